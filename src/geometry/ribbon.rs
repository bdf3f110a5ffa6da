use super::polyline::{self, squared_distance_between_edges};
use super::{Point, Rect};

/// The points within `radius` of a line: the room that a piece of text takes up.
#[derive(Clone, Debug)]
pub struct Ribbon {
    line: Vec<Point>,
    radius: f64,
    bounds: Rect,
}

impl Ribbon {
    pub fn new(line: Vec<Point>, radius: f64) -> Ribbon {
        Ribbon { bounds: Rect::around(&line).padded(radius), line, radius }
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
        Ribbon::new(self.line, self.radius + margin)
    }

    pub fn moved(&self, by: Point) -> Ribbon {
        Ribbon::new(self.line.iter().map(|&p| p + by).collect(), self.radius)
    }

    pub fn touches_edge(&self, a: Point, b: Point) -> bool {
        self.reaches(a, b, self.radius)
    }

    pub fn overlaps(&self, other: &Ribbon) -> bool {
        self.bounds.intersects(&other.bounds)
            && polyline::edges(&other.line).any(|(a, b)| self.reaches(a, b, self.radius + other.radius))
    }

    fn reaches(&self, a: Point, b: Point, reach: f64) -> bool {
        let near = Rect::new(a, b).padded(reach);
        polyline::edges(&self.line).any(|edge| {
            near.intersects(&Rect::new(edge.0, edge.1)) && squared_distance_between_edges(edge, (a, b)) < reach * reach
        })
    }

    /// An outer ring with square ends that holds the ribbon.
    pub fn outline(&self) -> Vec<Point> {
        let last = self.line.len().saturating_sub(1);
        let side = |i: usize, sign: f64| {
            let along = (self.line[(i + 1).min(last)] - self.line[i.saturating_sub(1)]).normalize_or(Point::X);
            let overhang = f64::from(i == last) - f64::from(i == 0);
            self.line[i] + (along * overhang + along.perp() * sign) * self.radius
        };
        let vertices = 0..self.line.len();
        vertices.clone().map(|i| side(i, -1.0)).chain(vertices.rev().map(|i| side(i, 1.0))).collect()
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
        let outline = Ribbon::new(points(&[(0, 0), (20, 0)]), 2.0).outline();
        assert_eq!(Shape::new(vec![outline]).area(), 24.0 * 4.0);
    }
}
