//! Turns areas from tiles, whose rings may touch and cross, into the simple polygons that leaders need.

use crate::geometry::{Point, Shape, overlay, polyline, signed_area};

/// The outer rings of the union of `shapes`, each grown by `margin`: clockwise, not closed, the largest first.
pub fn merged(shapes: &[&Shape], margin: f64) -> Vec<Vec<Point>> {
    let outer_rings = shapes.iter().flat_map(|shape| shape.rings()).filter(|ring| signed_area(ring) > 0.0);
    let simplified: Vec<Vec<Point>> = outer_rings.map(|ring| polyline::simplify(ring, margin / 2.0)).collect();
    let mut grown = overlay::grown(&simplified, margin);
    grown.sort_by(|a, b| Shape::area(b).total_cmp(&Shape::area(a)));
    let outline = |shape: &Shape| Some(shape.rings().first()?.split_last()?.1.to_vec());
    grown.iter().filter_map(outline).filter(|ring| ring.len() >= 3).collect()
}

/// The middle edge, by length, of the longest run of consecutive edges for which `wanted` holds.
pub fn middle_of_longest_run(ring: &[Point], wanted: impl Fn(usize) -> bool) -> Option<usize> {
    let count = ring.len();
    let length = |edge: usize| ring[edge].distance(ring[(edge + 1) % count]);
    let start = (0..count).find(|&edge| !wanted(edge)).unwrap_or(0);
    let edges: Vec<usize> = (start..start + count).map(|edge| edge % count).collect();
    let middle = |run: &[usize]| {
        let total: f64 = run.iter().map(|&edge| length(edge)).sum();
        let mut passed = 0.0;
        let reaches_half = |edge: &usize| {
            passed += length(*edge);
            passed >= total / 2.0
        };
        Some((run.iter().copied().find(reaches_half)?, total))
    };
    edges.split(|&edge| !wanted(edge)).filter_map(middle).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(edge, _)| edge)
}

/// The middle of an edge of a clockwise ring, and the direction out of the ring there.
pub fn facing(ring: &[Point], edge: usize) -> (Point, Point) {
    let (a, b) = (ring[edge], ring[(edge + 1) % ring.len()]);
    (a.midpoint(b), (a - b).perp().normalize_or_zero())
}
