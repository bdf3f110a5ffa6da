//! The constrained Delaunay triangulation between polygon and frame, and drawing leaders through it.
//!
//! ```text
//!   c0 ________________ c1     Each side of the frame has one exit triangle. Between two
//!     |\\    exit    //|       exits is the fan of triangles at their shared corner. The base
//!     | \ \        / / |       of a fan triangle is an edge of the polygon, or the lid of a
//!     |  \  \    /  /  |       pocket, whose triangles form a tree with one way out.
//!     |   \fan\/fan/   |
//! ```

use spade::handles::FixedDirectedEdgeHandle as EdgeId;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::{Leader, Problem, Side};
use crate::geometry::Point;

/// A triangle on the way round the polygon, by its edges: the spoke by which one comes in going
/// clockwise, the spoke by which one leaves, and its third edge.
#[derive(Clone, Copy)]
pub struct Cell {
    edges: [EdgeId; 3],
    /// `corners[i]` is opposite `edges[i]`.
    corners: [Point; 3],
}

/// An exit triangle and the fan that follows it.
pub struct Sector {
    pub exit: Cell,
    /// Each with the number of leaders that come in through its base.
    pub fan: Vec<(Cell, i32)>,
}

pub struct Mesh {
    triangulation: ConstrainedDelaunayTriangulation<Point2<f64>>,
    pub sectors: Vec<Sector>,
    /// The length of the leaders within pockets, which is the same in every drawing.
    pub pocket_length: f64,
    /// For each directed edge, how many leaders leave its triangle through it; negative if they come in.
    outflow: Vec<i32>,
    /// For each site, its edge as the triangle outside the polygon has it.
    sites: Vec<EdgeId>,
}

impl Cell {
    /// The length of the leaders in the triangle, given how many come in through each edge. They sum to 0.
    pub fn length(&self, inflow: [i32; 3]) -> f64 {
        let round_corner = |corner: usize| {
            let (first, second) = ((corner + 1) % 3, (corner + 2) % 3);
            if inflow[first].signum() * inflow[second].signum() >= 0 {
                return 0.0;
            }
            // The k-th leader from the corner is k times as long as the first.
            let step = |edge: usize, end: usize| {
                (self.corners[end] - self.corners[corner]) / f64::from(inflow[edge].abs() + 1)
            };
            let count = f64::from(inflow[first].abs().min(inflow[second].abs()));
            count * (count + 1.0) / 2.0 * step(first, second).distance(step(second, first))
        };
        (0..3).map(round_corner).sum()
    }
}

impl Sector {
    pub fn sites(&self) -> i32 {
        self.fan.iter().map(|(_, joining)| joining).sum()
    }

    /// The fan's triangles with their inflows, when `entering` leaders come in from the exit triangle.
    pub fn fan_flows(&self, mut entering: i32) -> impl Iterator<Item = (&Cell, [i32; 3])> {
        self.fan.iter().map(move |(cell, joining)| {
            entering += joining;
            (cell, [entering - joining, -entering, *joining])
        })
    }
}

impl Mesh {
    /// `None` unless the ring is simple and inside the frame.
    pub fn new(problem: &Problem) -> Option<Mesh> {
        let count = problem.ring.len();
        let mut triangulation = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let vertices = problem.frame.corners().into_iter().chain(problem.ring.iter().copied());
        let vertices: Vec<_> =
            vertices.map(|p| triangulation.insert(Point2::new(p.x, p.y)).ok()).collect::<Option<_>>()?;
        let (corners, ring) = vertices.split_at(4);
        if count < 3 || triangulation.num_vertices() != count + 4 || triangulation.convex_hull_size() != 4 {
            return None;
        }
        // `add_constraint` would panic on a crossing. More than one edge means a vertex lies on this one.
        if !(0..count).all(|i| triangulation.try_add_constraint(ring[i], ring[(i + 1) % count]).len() == 1) {
            return None;
        }
        let edge = |from, to| triangulation.get_edge_from_neighbors(from, to).map(|edge| edge.fix());
        // A directed edge belongs to the triangle on its right, as seen on screen.
        let clockwise = crate::geometry::signed_area(&[problem.ring, &problem.ring[..1]].concat()) > 0.0;
        let outside = |&i: &usize| {
            edge(*ring.get(i)?, ring[(i + 1) % count]).map(|edge| if clockwise { edge.rev() } else { edge })
        };
        let sites: Vec<EdgeId> = problem.sites.iter().map(outside).collect::<Option<_>>()?;
        let frame_edges: Vec<EdgeId> = (0..4).map(|i| edge(corners[i], corners[(i + 1) % 4])).collect::<Option<_>>()?;
        let mut outflow = vec![0; triangulation.num_directed_edges()];
        sites.iter().for_each(|site| outflow[site.index()] = -1);
        let mut mesh = Mesh { triangulation, sectors: Vec::new(), pocket_length: 0.0, outflow, sites };
        for (side, &frame_edge) in frame_edges.iter().enumerate() {
            let sector = mesh.sector(frame_edge, frame_edges[(side + 1) % 4]);
            mesh.sectors.push(sector);
        }
        Some(mesh)
    }

    /// The triangle of `first`, with its edges in the order `first`, then `next`, then `prev`, rearranged by `order`.
    fn cell(&self, first: EdgeId, order: [usize; 3]) -> Cell {
        let first = self.triangulation.directed_edge(first);
        let edges = order.map(|i| [first, first.next(), first.prev()][i]);
        let opposite = edges.map(|edge| edge.next().to().position());
        Cell { edges: edges.map(|edge| edge.fix()), corners: opposite.map(|p| Point::new(p.x, p.y)) }
    }

    fn sector(&mut self, frame_edge: EdgeId, next_frame_edge: EdgeId) -> Sector {
        let exit = self.cell(frame_edge, [2, 1, 0]);
        let mut fan = Vec::new();
        let mut cell = self.cell(exit.edges[1].rev(), [0, 1, 2]);
        while cell.edges[1] != next_frame_edge {
            fan.push((cell, self.drain_pocket(cell.edges[2])));
            cell = self.cell(cell.edges[1].rev(), [0, 1, 2]);
        }
        Sector { exit, fan }
    }

    /// Leads out the sites behind `base`, and returns their number.
    fn drain_pocket(&mut self, base: EdgeId) -> i32 {
        let (mut cells, mut lids) = (Vec::new(), vec![base]);
        while let Some(lid) = lids.pop() {
            if !self.triangulation.is_constraint_edge(lid.as_undirected()) {
                let cell = self.cell(lid.rev(), [0, 1, 2]);
                lids.extend(&cell.edges[1..]);
                cells.push(cell);
            }
        }
        for cell in cells.iter().rev() {
            let [_, first, second] = cell.edges.map(|edge| -self.outflow[edge.index()]);
            self.pocket_length += cell.length([-first - second, first, second]);
            self.outflow[cell.edges[0].index()] = first + second;
            self.outflow[cell.edges[0].rev().index()] = -first - second;
        }
        -self.outflow[base.index()]
    }

    /// The leaders when `entering[side]` of them come clockwise into each exit triangle.
    pub fn draw(&self, entering: [i32; 4]) -> Option<Vec<Leader>> {
        let mut outflow = self.outflow.clone();
        for (side, sector) in self.sectors.iter().enumerate() {
            let passing = entering[(side + 1) % 4] - sector.sites();
            let exit = (&sector.exit, [entering[side], -passing, passing - entering[side]]);
            for (cell, inflow) in sector.fan_flows(passing).chain([exit]) {
                cell.edges.iter().zip(inflow).for_each(|(edge, count)| outflow[edge.index()] = -count);
            }
        }
        self.sites.iter().map(|&site| self.follow(site, &outflow)).collect()
    }

    fn follow(&self, site: EdgeId, outflow: &[i32]) -> Option<Leader> {
        let point = |edge: EdgeId, place: i32| {
            let [from, to] = self.triangulation.directed_edge(edge).positions().map(|p| Point::new(p.x, p.y));
            from.lerp(to, f64::from(place) / f64::from(outflow[edge.index()].abs() + 1))
        };
        // The leader comes in through `edge`, as the `place`-th from that edge's start.
        let (mut edge, mut place) = (self.triangulation.directed_edge(site), 1);
        let mut points = vec![point(site, 1)];
        while points.len() <= outflow.len() * (self.sites.len() + 1) {
            let (before, after) = (outflow[edge.prev().index()], outflow[edge.next().index()]);
            let (out, out_place) = if place <= before {
                (edge.prev(), before + 1 - place)
            } else {
                (edge.next(), Some(1 - outflow[edge.index()] - place).filter(|&place| place <= after)?)
            };
            points.push(point(out.fix(), out_place));
            if let Some(side) = self.sectors.iter().position(|sector| sector.exit.edges[2] == out.fix()) {
                return Some(Leader { points, side: Side::ALL[side] });
            }
            (edge, place) = (out.rev(), outflow[out.index()] + 1 - out_place);
        }
        None
    }
}
