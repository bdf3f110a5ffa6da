use smallvec::SmallVec;

use super::polyline::{self, squared_distance_between_edges};
use super::{Point, Rect};

/// The points within `radius` of a line, or of several rows: the room that a piece of text takes up.
#[derive(Clone, Debug)]
pub struct Ribbon {
    /// Most are one or two straight rows, which need no allocation.
    line: SmallVec<[Point; 4]>,
    /// `line` holds the rows one after another, each with this many points.
    per_row: usize,
    radius: f64,
    bounds: Rect,
}

impl Ribbon {
    pub fn new(line: impl IntoIterator<Item = Point>, radius: f64) -> Ribbon {
        Ribbon::in_rows(1, line, radius)
    }

    /// `line` holds `rows` lines of equally many points.
    pub fn in_rows(rows: usize, line: impl IntoIterator<Item = Point>, radius: f64) -> Ribbon {
        let line = SmallVec::from_iter(line);
        Ribbon { bounds: Rect::around(&line).padded(radius), per_row: (line.len() / rows).max(1), line, radius }
    }

    fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        self.line.chunks(self.per_row).flat_map(polyline::edges)
    }

    #[cfg(test)]
    pub fn line(&self) -> &[Point] {
        &self.line
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub fn padded(self, margin: f64) -> Ribbon {
        Ribbon { radius: self.radius + margin, bounds: self.bounds.padded(margin), ..self }
    }

    pub fn moved(&self, by: Point) -> Ribbon {
        Ribbon { line: self.line.iter().map(|&p| p + by).collect(), bounds: self.bounds.moved(by), ..*self }
    }

    pub fn touches_edge(&self, a: Point, b: Point) -> bool {
        self.reaches(a, b, self.radius)
    }

    pub fn overlaps(&self, other: &Ribbon) -> bool {
        self.bounds.intersects(&other.bounds)
            && other.edges().any(|(a, b)| self.reaches(a, b, self.radius + other.radius))
    }

    fn reaches(&self, a: Point, b: Point, reach: f64) -> bool {
        let near = Rect::new(a, b).padded(reach);
        let is_near = |edge: (Point, Point)| {
            near.meets_bounds_of(edge.0, edge.1) && squared_distance_between_edges(edge, (a, b)) < reach * reach
        };
        near.intersects(&self.bounds) && self.edges().any(is_near)
    }

    /// For each row, an outer ring with square ends that holds it.
    pub fn outlines(&self) -> Vec<Vec<Point>> {
        let outline = |line: &[Point]| {
            let last = line.len() - 1;
            let side = |i: usize, sign: f64| {
                let along = (line[(i + 1).min(last)] - line[i.saturating_sub(1)]).normalize_or(Point::X);
                let overhang = f64::from(i == last) - f64::from(i == 0);
                line[i] + (along * overhang + along.perp() * sign) * self.radius
            };
            (0..=last).map(|i| side(i, -1.0)).chain((0..=last).rev().map(|i| side(i, 1.0))).collect()
        };
        self.line.chunks(self.per_row).map(outline).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Shape;
    use crate::geometry::samples::points;

    #[test]
    fn ribbons_overlap_within_their_radii() {
        let ribbon = Ribbon::new(points(&[(0, 0), (20, 0)]), 2.0);
        assert!(ribbon.overlaps(&ribbon.moved(Point::new(5.0, 3.9))));
        assert!(!ribbon.overlaps(&ribbon.moved(Point::new(5.0, 4.1))));
        assert!(ribbon.overlaps(&Ribbon::new(points(&[(10, -50), (10, 50)]), 0.1)));
    }

    #[test]
    fn the_outline_is_an_outer_ring() {
        let ribbon = Ribbon::new(points(&[(0, 0), (20, 0)]), 2.0);
        assert_eq!(Shape::new(ribbon.outlines()).area(), 24.0 * 4.0);
    }

    #[test]
    fn nothing_joins_one_row_to_the_next() {
        let rows = Ribbon::in_rows(2, points(&[(0, 0), (20, 0), (0, 30), (20, 30)]), 2.0);
        let across = |y: i32| Ribbon::new(points(&[(0, y), (20, y)]), 1.0);
        assert_eq!([0, 15, 30].map(|y| rows.overlaps(&across(y))), [true, false, true]);
        assert_eq!(rows.outlines().len(), 2);
    }
}
