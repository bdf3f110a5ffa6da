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
    /// The rows are the letters of a spread name.
    is_spread: bool,
}

/// A text of this share of another's size is like it, and would be read as a part of it.
const ALIKE: f64 = 0.7;
/// The sine of 35 degrees. Two spread names that meet at a greater angle cross, and each keeps its own letters.
const CROSSING: f64 = 0.57;

impl Ribbon {
    pub fn new(line: impl IntoIterator<Item = Point>, radius: f64) -> Ribbon {
        Ribbon::in_rows(1, line, radius)
    }

    /// `line` holds `rows` lines of equally many points.
    pub fn in_rows(rows: usize, line: impl IntoIterator<Item = Point>, radius: f64) -> Ribbon {
        let line = SmallVec::from_iter(line);
        Ribbon {
            bounds: Rect::around(&line).padded(radius),
            per_row: (line.len() / rows).max(1),
            line,
            radius,
            is_spread: false,
        }
    }

    /// Of a spread name, from the two ends of each letter. A smaller text may lie in its gaps.
    pub fn of_letters(letters: impl Iterator<Item = [Point; 2]>, radius: f64) -> Ribbon {
        let line = SmallVec::from_iter(letters.flatten());
        let letters = Ribbon { line, per_row: 2, radius, bounds: Rect::EMPTY, is_spread: true };
        Ribbon { bounds: letters.with_gaps().bounds, ..letters }
    }

    /// Of a spread name: all its course, and half a gap more at each end, where another name would stand in line.
    pub fn with_gaps(&self) -> Ribbon {
        let ([first, _, second, ..], [.., last_but_one, _, last], true) =
            (&self.line[..], &self.line[..], self.is_spread)
        else {
            return Ribbon::in_rows(self.line.len() / self.per_row, self.line.clone(), self.radius);
        };
        let ends = [first.lerp(*second, -0.5), last.lerp(*last_but_one, -0.5)];
        Ribbon::new([ends[0]].into_iter().chain(self.line.iter().copied().step_by(2)).chain([ends[1]]), self.radius)
    }

    /// Of a spread name: the ground before and after it, on which another would read as its next word.
    pub fn continuations(&self) -> Vec<Ribbon> {
        /// In steps from letter to letter. A word gap is two.
        const REACH: f64 = 2.0;
        let ([first, _, second, ..], [.., last_but_one, _, last]) = (&self.line[..], &self.line[..]) else {
            return Vec::new();
        };
        let beyond = |(end, inner): (&Point, &Point)| Ribbon::new([*end, end.lerp(*inner, -REACH)], self.radius);
        [(first, second), (last, last_but_one)].into_iter().filter(|_| self.is_spread).map(beyond).collect()
    }

    pub fn is_spread(&self) -> bool {
        self.is_spread
    }

    /// Whether a text of this `radius` must keep out of its gaps.
    pub fn is_closed_to(&self, radius: f64) -> bool {
        self.is_spread && Ribbon::is_alike(self.radius, radius)
    }

    /// Whether a text of the `other` size is too large for the gaps of one of `size`.
    pub fn is_alike(size: f64, other: f64) -> bool {
        other >= ALIKE * size
    }

    fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        self.line.chunks(self.per_row).flat_map(polyline::edges)
    }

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
        if !self.bounds.intersects(&other.bounds) {
            return false;
        }
        let crosses =
            self.is_spread && other.is_spread && self.direction().perp_dot(other.direction()).abs() > CROSSING;
        let is_in_gaps =
            |spread: &Ribbon, text: &Ribbon| spread.is_closed_to(text.radius) && spread.with_gaps().touches(text);
        self.touches(other) || (!crosses && (is_in_gaps(self, other) || is_in_gaps(other, self)))
    }

    fn touches(&self, other: &Ribbon) -> bool {
        other.edges().any(|(a, b)| self.reaches(a, b, self.radius + other.radius))
    }

    fn direction(&self) -> Point {
        self.line
            .first()
            .zip(self.line.last())
            .map_or(Point::X, |(first, last)| (*last - *first).normalize_or(Point::X))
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
    fn the_gaps_of_a_spread_name_take_a_smaller_name_or_one_that_crosses() {
        let spread = |start: Point, step: Point| {
            Ribbon::of_letters((0..4).map(|i| [0.0, 0.05].map(|end| start + step * (f64::from(i) + end))), 10.0)
        };
        let name = spread(Point::ZERO, Point::X * 80.0);
        let word = |x: i32, radius: f64| Ribbon::new(points(&[(x, 0), (x + 10, 0)]), radius);
        assert_eq!([word(35, 5.0), word(35, 9.0), word(75, 5.0)].map(|it| name.overlaps(&it)), [false, true, true]);
        assert!(word(275, 9.0).overlaps(&name), "in line with it");
        assert!(!name.overlaps(&spread(Point::new(120.0, -120.0), Point::Y * 80.0)));
        assert!(name.overlaps(&spread(Point::new(40.0, 0.0), Point::X * 80.0)));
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
