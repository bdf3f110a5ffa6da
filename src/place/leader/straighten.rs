//! Removes the bends that a leader has only because of the triangulation.

use super::Leader;
use crate::geometry::polyline::{self, squared_distance_between_edges};
use crate::geometry::{Point, Rect, Shape};

/// Takes every shortcut that keeps `clearance` from the polygon and the other leaders.
///
/// `sites` are those of the problem that `leaders` solve. A leader runs in the corridor between the
/// leaders of the next site on each side, so those are the only ones that a shortcut could cross first.
pub fn straighten(leaders: &mut [Leader], ring: &[Point], sites: &[usize], clearance: f64) {
    /// A straightened leader makes room for its neighbours, so a few passes gain more than one.
    const PASSES: usize = 4;
    let polygon = Shape::new(vec![ring.to_vec()]);
    let mut order: Vec<usize> = (0..leaders.len()).collect();
    order.sort_by_key(|&i| sites[i]);
    for (rank, &i) in (0..PASSES).flat_map(|_| order.iter().enumerate()) {
        let neighbours = [order.len() - 1, 1].map(|step| order[(rank + step) % order.len()]);
        let corridor = Corridor {
            polygon: &polygon,
            site: (ring[sites[i]], ring[(sites[i] + 1) % ring.len()]),
            neighbours: neighbours.map(|other| if other == i { &[] } else { leaders[other].points.as_slice() }),
            clearance,
        };
        leaders[i].points = corridor.shortened(&leaders[i]);
    }
}

struct Corridor<'a> {
    polygon: &'a Shape,
    site: (Point, Point),
    neighbours: [&'a [Point]; 2],
    clearance: f64,
}

impl Corridor<'_> {
    fn shortened(&self, leader: &Leader) -> Vec<Point> {
        let mut points = leader.points.clone();
        let mut from = 0;
        while from + 2 < points.len() {
            let allowed = |&to: &usize| self.allows(&points[..=from], &[points[from], points[to]], &points[to..]);
            if let Some(to) = (from + 2..points.len()).rev().find(allowed) {
                points.drain(from + 1..to);
            }
            from += 1;
        }
        // A bend that must stay is pulled in, so that it is no spike.
        for bend in 1..points.len() - 1 {
            let (before, after) = (points[bend - 1], points[bend + 1]);
            let towards = [before.midpoint(after), after, before];
            let mut pulled: Vec<Point> =
                towards.iter().flat_map(|&to| [0.6, 0.35, 0.15].map(|share| points[bend].lerp(to, share))).collect();
            let length = |p: &Point| p.distance(before) + p.distance(after);
            pulled.sort_by(|a, b| length(a).total_cmp(&length(b)));
            let allowed =
                |&p: &Point| self.is_open(p) && self.allows(&points[..bend], &[before, p, after], &points[bend + 1..]);
            points[bend] = pulled.into_iter().find(allowed).unwrap_or(points[bend]);
        }
        points
    }

    /// Whether `stretch` may replace what lies between the parts `before` and `after` of a leader.
    fn allows(&self, before: &[Point], stretch: &[Point], after: &[Point]) -> bool {
        /// The sine of the least angle at which a leader leaves its edge; flatter ones seem to belong to the next.
        const STEEP: f64 = 0.35;
        let leaving = (stretch[1] - stretch[0]).normalize_or_zero().perp_dot((self.site.1 - self.site.0).normalize());
        let crosses_itself =
            |edge| polyline::edges(before).chain(polyline::edges(after)).any(|own| polyline::edges_cross(own, edge));
        (before.len() > 1 || leaving.abs() >= STEEP)
            && polyline::edges(stretch).all(|(a, b)| self.is_clear(a, b) && !crosses_itself((a, b)))
    }

    /// Whether a bend at `p` would have room round it.
    fn is_open(&self, p: Point) -> bool {
        let room = 3.0 * self.clearance;
        let is_near = |a, b| polyline::squared_distance_to_edge(p, a, b) < room * room;
        !self.polygon.any_edge(&Rect::new(p, p).padded(room), is_near)
            && !self.neighbours.iter().flat_map(|points| polyline::edges(points)).any(|(a, b)| is_near(a, b))
    }

    fn is_clear(&self, a: Point, b: Point) -> bool {
        let near = Rect::new(a, b).padded(self.clearance);
        // An end may be nearer an edge than the clearance, as the site is. The shortcut may then come half as near.
        let blocks = |c: Point, d: Point| {
            let at_ends = polyline::squared_distance_to_edge(a, c, d).min(polyline::squared_distance_to_edge(b, c, d));
            squared_distance_between_edges((a, b), (c, d)) <= (self.clearance * self.clearance).min(at_ends / 4.0)
        };
        let leaves_site = a == self.site.0.lerp(self.site.1, 0.5) || a == self.site.1.lerp(self.site.0, 0.5);
        let mut beside = self.neighbours.iter().flat_map(|points| polyline::edges(points));
        !beside.any(|(c, d)| near.intersects(&Rect::new(c, d)) && blocks(c, d))
            && !self.polygon.any_edge(&near, |c, d| !(leaves_site && (c, d) == self.site) && blocks(c, d))
    }
}
