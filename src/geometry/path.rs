use super::polyline::edges;
use super::{Point, Rect, clip};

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

    /// What `read` gives at each of `samples`. Where two readings a `stride` apart agree, those between are taken to agree too.
    pub fn readings<T: Copy + PartialEq>(&self, step: f64, stride: usize, read: impl Fn(f64) -> T) -> Vec<(f64, T)> {
        let (mut places, mut readings) = (self.samples(step), Vec::<(f64, T)>::new());
        readings.extend(places.next().map(|along| (along, read(along))));
        for stretch in Vec::from_iter(places).chunks(stride) {
            let (&[ref between @ .., end], Some(&(_, at_start))) = (stretch, readings.last()) else { continue };
            let at_end = read(end);
            readings
                .extend(between.iter().map(|&along| (along, if at_start == at_end { at_end } else { read(along) })));
            readings.push((end, at_end));
        }
        readings
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn distance_to(&self, vertex: usize) -> f64 {
        self.distances[vertex]
    }

    /// Distances at most `step` apart, each in the middle of an equal stretch.
    pub fn samples(&self, step: f64) -> impl ExactSizeIterator<Item = f64> + use<> {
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
        self.on_edge(self.edge_at(distance), distance)
    }

    /// Like `at`, where its edge is known.
    pub fn on_edge(&self, i: usize, distance: f64) -> Point {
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

    /// Its stretches in `rect`.
    pub fn within(&self, rect: &Rect) -> impl Iterator<Item = Path> + use<> {
        clip::line(&self.points, rect).into_iter().filter_map(Path::new)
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
    fn a_path_is_cut_by_distance() {
        let path = Path::new(points(&[(0, 0), (10, 0), (10, 0), (10, 10)])).unwrap();
        assert_eq!(path.slice(5.0, 12.0), points(&[(5, 0), (10, 0), (10, 2)]));
        assert_eq!(path.at(99.0), Point::new(10.0, 10.0));
        assert!(Path::new(points(&[(1, 1), (1, 1)])).is_none());
    }
}
