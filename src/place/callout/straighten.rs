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
        /// The sine of the least angle at which a leader leaves its edge; flatter ones seem to belong to the next.
        const STEEP: f64 = 0.35;
        let (points, last) = (&leader.points, leader.points.len() - 1);
        let (mut kept, mut from) = (vec![points[0]], 0);
        while from < last {
            let allowed = |&to: &usize| {
                let direction = (points[to] - points[from]).normalize_or_zero();
                let leaves_well =
                    from > 0 || direction.perp_dot((self.site.1 - self.site.0).normalize()).abs() >= STEEP;
                let crosses = |own: &[Point]| {
                    polyline::edges(own).any(|edge| polyline::edges_cross(edge, (points[from], points[to])))
                };
                leaves_well && self.is_clear(points[from], points[to]) && !crosses(&kept) && !crosses(&points[to..])
            };
            from = (from + 2..=last).rev().find(allowed).unwrap_or(from + 1);
            kept.push(points[from]);
        }
        kept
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
