//! The medial axis of a shape, approximated by the Voronoi diagram of points along its outline.
//!
//! It guides the search for a label and is never trusted to keep one inside.

use delaunator::EMPTY;

use super::{Point, Shape, polyline};

/// A Voronoi vertex inside the shape.
pub struct Node {
    pub position: Point,
    /// The distance to the outline.
    pub clearance: f64,
    links: [Link; 3],
    degree: usize,
}

/// A Voronoi edge, seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub to: usize,
    pub length: f64,
    /// The least distance to the outline along the edge.
    pub clearance: f64,
}

impl Node {
    pub fn links(&self) -> &[Link] {
        &self.links[..self.degree]
    }
}

pub struct Skeleton {
    pub nodes: Vec<Node>,
}

struct Sample {
    position: Point,
    /// Points into the shape; zero on a ring too small to tell.
    inward: Point,
}

impl Skeleton {
    /// Parts of the shape narrower than `spacing` may be missed.
    pub fn new(shape: &Shape, spacing: f64) -> Skeleton {
        let samples = sample(shape, spacing);
        let origin = shape.bounds().centre();
        let sites: Vec<_> = samples
            .iter()
            .map(|s| (s.position - origin) / spacing)
            .map(|p| delaunator::Point { x: p.x, y: p.y })
            .collect();
        let delaunay = delaunator::triangulate(&sites);
        let mut nodes = Vec::with_capacity(samples.len());
        let mut node_of_triangle = Vec::with_capacity(delaunay.len());
        for corners in delaunay.triangles.chunks_exact(3) {
            let node = voronoi_vertex(shape, [0, 1, 2].map(|i| &samples[corners[i]]));
            node_of_triangle.push(node.is_some().then_some(nodes.len()));
            nodes.extend(node);
        }
        for (edge, &twin) in delaunay.halfedges.iter().enumerate().filter(|&(edge, &twin)| twin != EMPTY && edge < twin)
        {
            let (Some(from), Some(to)) = (node_of_triangle[edge / 3], node_of_triangle[twin / 3]) else { continue };
            let (a, b) = (samples[delaunay.triangles[edge]].position, samples[delaunay.triangles[twin]].position);
            let (p, q) = (&nodes[from], &nodes[to]);
            // The edge is narrowest where it crosses the Delaunay edge, or else at one of its ends.
            let crosses = (b - a).perp_dot(p.position - a) * (b - a).perp_dot(q.position - a) < 0.0;
            let clearance = if crosses { a.distance(b) / 2.0 } else { p.clearance.min(q.clearance) };
            let length = p.position.distance(q.position);
            for (here, to) in [(from, to), (to, from)] {
                let node = &mut nodes[here];
                node.links[node.degree] = Link { to, length, clearance };
                node.degree += 1;
            }
        }
        Skeleton { nodes }
    }

    /// The radius of the largest circle found inside the shape.
    pub fn max_clearance(&self) -> f64 {
        self.nodes.iter().map(|node| node.clearance).fold(0.0, f64::max)
    }

    pub fn positions(&self, path: &[usize]) -> Vec<Point> {
        path.iter().map(|&node| self.nodes[node].position).collect()
    }
}

fn voronoi_vertex(shape: &Shape, corners: [&Sample; 3]) -> Option<Node> {
    let [a, b, c] = corners.map(|corner| corner.position);
    let (u, v) = (b - a, c - a);
    let offset = (u * v.length_squared() - v * u.length_squared()).perp() / (2.0 * u.perp_dot(v));
    let position = a + offset;
    if !shape.bounds().contains(position) {
        return None;
    }
    let facing_away = corners.iter().filter(|corner| (position - corner.position).dot(corner.inward) < 0.0).count();
    let inside = facing_away == 0 || (facing_away < 3 && shape.contains(position));
    inside.then(|| Node { position, clearance: offset.length(), links: Default::default(), degree: 0 })
}

/// Points about `spacing` apart as the crow flies, so that a ragged coast gets no more than a smooth one.
fn sample(shape: &Shape, spacing: f64) -> Vec<Sample> {
    let mut samples = Vec::new();
    let mut points = Vec::new();
    for ring in shape.rings() {
        points.clear();
        let mut last = ring[0];
        points.push(last);
        for (a, b) in polyline::edges(ring) {
            let length_squared = a.distance_squared(b);
            let steps = if length_squared > spacing * spacing { (length_squared.sqrt() / spacing).ceil() } else { 1.0 };
            // A divided edge has steps of half the spacing or more, and keeps them all.
            let closest = spacing * if steps > 1.0 { 0.49 } else { 0.8 };
            for step in 1..=steps as usize {
                let p = a.lerp(b, step as f64 / steps);
                if p.distance_squared(last) > closest * closest {
                    points.push(p);
                    last = p;
                }
            }
        }
        if points.len() > 1 && last == ring[0] {
            points.pop();
        }
        let count = points.len();
        samples.extend(points.iter().enumerate().map(|(i, &position)| Sample {
            position,
            inward: (points[(i + 1) % count] - points[(i + count - 1) % count]).perp(),
        }));
    }
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples;

    #[test]
    fn a_strip_has_its_axis_down_the_middle() {
        let skeleton = Skeleton::new(&samples::rectangle(200.0, 20.0), 4.0);
        let middle: Vec<_> = skeleton.nodes.iter().filter(|node| (20.0..180.0).contains(&node.position.x)).collect();
        assert!(middle.len() > 20);
        for node in middle {
            assert!((node.position.y - 10.0).abs() < 0.3, "{}", node.position);
            assert!(node.links().iter().all(|link| (link.clearance - 10.0).abs() < 0.5));
        }
    }

    #[test]
    fn the_axis_of_a_ring_avoids_the_hole() {
        let skeleton = Skeleton::new(&samples::ring(100.0, 60.0, 90), 8.0);
        assert!(!skeleton.nodes.is_empty());
        assert!(skeleton.nodes.iter().all(|node| (node.position.length() - 80.0).abs() < 1.0));
    }
}
