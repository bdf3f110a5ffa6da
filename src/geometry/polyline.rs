//! Lines given as lists of points.

use super::{Point, Rect};

pub fn edges(points: &[Point]) -> impl Iterator<Item = (Point, Point)> + '_ {
    points.windows(2).map(|pair| (pair[0], pair[1]))
}

pub fn length(points: &[Point]) -> f64 {
    edges(points).map(|(a, b)| a.distance(b)).sum()
}

/// The point halfway along.
pub fn midpoint(points: &[Point]) -> Point {
    let mut left = length(points) / 2.0;
    for (a, b) in edges(points) {
        let step = a.distance(b);
        if step > 0.0 && left <= step {
            return a.lerp(b, left / step);
        }
        left -= step;
    }
    points.first().copied().unwrap_or_default()
}

/// The signed turn at each inner vertex, in radians.
pub fn turns(points: &[Point]) -> impl Iterator<Item = f64> + '_ {
    points.windows(3).map(|p| {
        let (before, after) = (p[1] - p[0], p[2] - p[1]);
        before.perp_dot(after).atan2(before.dot(after))
    })
}

/// The share of the way from `a` to `b` at which the edge is nearest to `p`.
pub fn nearest_share(p: Point, a: Point, b: Point) -> f64 {
    ((p - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub fn squared_distance_to_edge(p: Point, a: Point, b: Point) -> f64 {
    p.distance_squared(a + (b - a) * nearest_share(p, a, b))
}

/// Whether the edges cross at a point inside both.
pub fn edges_cross((a, b): (Point, Point), (c, d): (Point, Point)) -> bool {
    (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0 && (d - c).perp_dot(a - c) * (d - c).perp_dot(b - c) < 0.0
}

pub fn squared_distance_between_edges((a, b): (Point, Point), (c, d): (Point, Point)) -> f64 {
    if edges_cross((a, b), (c, d)) {
        return 0.0;
    }
    let to = squared_distance_to_edge;
    to(a, c, d).min(to(b, c, d)).min(to(c, a, b)).min(to(d, a, b))
}

/// Douglas-Peucker: no dropped point is further than `tolerance` from the result. The ends stay.
pub fn simplify(points: &[Point], tolerance: f64) -> Vec<Point> {
    /// Longer runs are halved unseen, which bounds the method's quadratic worst case.
    const LONGEST_RUN: usize = 512;
    if points.len() < 3 {
        return points.to_vec();
    }
    let (mut kept, mut ends, mut from) = (Vec::with_capacity(points.len().min(64)), Vec::with_capacity(16), 0);
    kept.push(points[0]);
    ends.push(points.len() - 1);
    while let Some(&to) = ends.last() {
        let mut farthest = (tolerance * tolerance, None);
        if to - from > LONGEST_RUN {
            farthest.1 = Some((from + to) / 2);
        } else {
            let (a, edge) = (points[from], points[to] - points[from]);
            let per_square = edge / edge.length_squared().max(f64::MIN_POSITIVE);
            for (i, &p) in (from + 1..).zip(&points[from + 1..to]) {
                let distance = (p - a).distance_squared(edge * (p - a).dot(per_square).clamp(0.0, 1.0));
                if distance > farthest.0 {
                    farthest = (distance, Some(i));
                }
            }
        }
        match farthest.1 {
            Some(split) => ends.push(split),
            None => {
                kept.push(points[to]);
                from = to;
                ends.pop();
            }
        }
    }
    kept
}

/// A line that is addressed by the distance along it.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Path {
    points: Vec<Point>,
    distances: Vec<f64>,
    bounds: Rect,
}

impl Path {
    /// `None` unless the points have some length.
    pub fn new(mut points: Vec<Point>) -> Option<Path> {
        points.dedup();
        let mut total = 0.0;
        let steps = edges(&points).map(|(a, b)| {
            total += a.distance(b);
            total
        });
        let distances = std::iter::once(0.0).chain(steps).collect();
        (total > 0.0 && total.is_finite()).then(|| Path { bounds: Rect::around(&points), points, distances })
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn distance_to(&self, vertex: usize) -> f64 {
        self.distances[vertex]
    }

    /// Distances at most `step` apart, each in the middle of an equal stretch.
    pub fn stations(&self, step: f64) -> impl ExactSizeIterator<Item = f64> + use<> {
        let (length, count) = (self.length(), (self.length() / step).ceil());
        (0..count as usize).map(move |i| (i as f64 + 0.5) * length / count)
    }

    pub fn scaled(&self, factor: f64) -> Path {
        Path {
            bounds: self.bounds.scaled(factor),
            points: self.points.iter().map(|&p| p * factor).collect(),
            distances: self.distances.iter().map(|distance| distance * factor).collect(),
        }
    }

    /// The index of the first point of the edge at `distance`.
    pub fn edge_at(&self, distance: f64) -> usize {
        self.distances.partition_point(|&d| d <= distance).clamp(1, self.points.len() - 1) - 1
    }

    pub fn at(&self, distance: f64) -> Point {
        let i = self.edge_at(distance);
        let step = (self.distances[i + 1] - self.distances[i]).max(f64::MIN_POSITIVE);
        self.points[i].lerp(self.points[i + 1], ((distance - self.distances[i]) / step).clamp(0.0, 1.0))
    }

    pub fn direction_at(&self, distance: f64) -> Point {
        let i = self.edge_at(distance);
        (self.points[i + 1] - self.points[i]).normalize_or(Point::X)
    }

    pub fn slice(&self, from: f64, to: f64) -> Vec<Point> {
        let inner = self.points.get(self.edge_at(from) + 1..=self.edge_at(to)).unwrap_or_default();
        let mut points = Vec::with_capacity(inner.len() + 2);
        points.push(self.at(from));
        points.extend(inner);
        points.push(self.at(to));
        points
    }

    /// The stretch of `length` with equal remainders at both ends.
    pub fn middle(&self, length: f64) -> Vec<Point> {
        let spare = (self.length() - length).max(0.0) / 2.0;
        self.slice(spare, self.length() - spare)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn simplify_keeps_what_exceeds_the_tolerance() {
        let line = points(&[(0, 0), (5, 1), (10, 0), (10, 10)]);
        assert_eq!(simplify(&line, 1.5), points(&[(0, 0), (10, 0), (10, 10)]));
        assert_eq!(simplify(&line, 0.5), line);
    }

    #[test]
    fn a_path_is_cut_by_distance() {
        let path = Path::new(points(&[(0, 0), (10, 0), (10, 0), (10, 10)])).unwrap();
        assert_eq!(path.slice(5.0, 12.0), points(&[(5, 0), (10, 0), (10, 2)]));
        assert_eq!(path.at(99.0), Point::new(10.0, 10.0));
        assert!(Path::new(points(&[(1, 1), (1, 1)])).is_none());
    }
}
