//! Cutting rings and edges to a rectangle.

use super::{Point, Rect};

/// Sutherland-Hodgman on a closed ring. The result is closed, or empty.
///
/// A ring that the cut parts stays one ring, joined by runs along the rectangle that cancel out.
/// New vertices lie exactly on the rectangle.
pub fn ring(points: &[Point], rect: &Rect) -> Vec<Point> {
    let mut clipped = (points.len() > LONG_RING).then(|| shortened(points, rect));
    let bounds = Rect::around(clipped.as_deref().unwrap_or(points));
    if !bounds.intersects(rect) {
        return Vec::new();
    }
    for axis in 0..2 {
        for (limit, extreme, inward) in
            [(rect.min[axis], bounds.min[axis], 1.0), (rect.max[axis], bounds.max[axis], -1.0)]
        {
            if (extreme - limit) * inward < 0.0 {
                clipped = Some(half_plane(clipped.as_deref().unwrap_or(points), axis, limit, inward));
            }
        }
    }
    clipped.unwrap_or_else(|| points.to_vec())
}

const LONG_RING: usize = 200;

/// With a chord for each stretch that lies beyond one side of `rect`, as nearly all of a large outline does.
fn shortened(points: &[Point], rect: &Rect) -> Vec<Point> {
    const STRETCH: usize = 24;
    let mut kept = Vec::with_capacity(LONG_RING);
    for start in (0..points.len() - 1).step_by(STRETCH) {
        let stretch = &points[start..points.len().min(start + STRETCH + 1)];
        let needed = if Rect::around(stretch).intersects(rect) { stretch.len() - 1 } else { 1 };
        kept.extend_from_slice(&stretch[..needed]);
    }
    kept.extend(points.last());
    kept
}

fn half_plane(points: &[Point], axis: usize, limit: f64, inward: f64) -> Vec<Point> {
    let mut kept = Vec::with_capacity(points.len().min(1024) + 4);
    for (a, b) in super::polyline::edges(points) {
        let (depth_a, depth_b) = ((a[axis] - limit) * inward, (b[axis] - limit) * inward);
        if depth_a >= 0.0 {
            kept.push(a);
        }
        if depth_a * depth_b < 0.0 {
            let mut crossing = a + (b - a) * (depth_a / (depth_a - depth_b));
            crossing[axis] = limit;
            kept.push(crossing);
        }
    }
    kept.extend(kept.first().copied());
    kept
}

/// Liang-Barsky: the shares of the way from `a` to `b` between which the edge is in `rect`.
pub fn interval(a: Point, b: Point, rect: &Rect) -> Option<(f64, f64)> {
    let (mut from, mut to) = (0.0f64, 1.0f64);
    for axis in 0..2 {
        let step = b[axis] - a[axis];
        if step != 0.0 {
            let (enter, leave) = ((rect.min[axis] - a[axis]) / step, (rect.max[axis] - a[axis]) / step);
            from = from.max(enter.min(leave));
            to = to.min(enter.max(leave));
        } else if a[axis] < rect.min[axis] || a[axis] > rect.max[axis] {
            return None;
        }
    }
    (from <= to).then_some((from, to))
}

pub fn edge(a: Point, b: Point, rect: &Rect) -> Option<(Point, Point)> {
    if rect.contains(a) && rect.contains(b) {
        return Some((a, b));
    }
    interval(a, b, rect).map(|(from, to)| (a.lerp(b, from), a.lerp(b, to)))
}

/// The runs of an open line that lie in `rect`.
pub fn line(points: &[Point], rect: &Rect) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    for (a, b) in super::polyline::edges(points).filter_map(|(a, b)| edge(a, b, rect)).filter(|(a, b)| a != b) {
        match runs.last_mut() {
            Some(run) if run.last() == Some(&a) => run.push(b),
            _ => runs.push(vec![a, b]),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;
    use crate::geometry::signed_area;

    const SQUARE: Rect = Rect { min: Point::ZERO, max: Point::splat(10.0) };

    #[test]
    fn a_parted_ring_keeps_the_area_inside() {
        let u = points(&[(1, 5), (3, 5), (3, 12), (6, 12), (6, 5), (8, 5), (8, 15), (1, 15), (1, 5)]);
        assert_eq!(signed_area(&ring(&u, &SQUARE)), 20.0);
    }

    #[test]
    fn a_line_that_leaves_and_returns_gives_two_runs() {
        let runs = line(&points(&[(2, 5), (2, 15), (8, 15), (8, 5)]), &SQUARE);
        assert_eq!(runs, [points(&[(2, 5), (2, 10)]), points(&[(8, 10), (8, 5)])]);
    }
}
