//! What the eye takes in of a shape at a glance: its middle, its length, and the curve along it.

use glam::DVec3;

use super::parabola::Parabola;
use super::{Arc, Coverage, PlacedShape, Point, Rect, Shape};

/// The shape is looked at through a grid of this many cells a side.
const CELLS: usize = 20;

#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// It has as much of the area to its west as to its east, and to its north as to its south.
    pub centre: Point,
    /// The long axis, pointing east.
    pub direction: Point,
    /// The standard deviations of the area along that axis and across it.
    pub spread: Point,
    /// The arc that fits the area best, with its `mid` beside the centre.
    pub spine: Arc,
}

impl Form {
    /// Of all the stamps together. `None` if they cover nothing.
    pub fn of(placed_shapes: &[PlacedShape]) -> Option<Form> {
        /// Less is the rounding of single precision.
        const NOTHING: f64 = 1e-4;
        let ((bounds, coverage), mut cells) = (glance(placed_shapes)?, Vec::with_capacity(CELLS * CELLS));
        coverage.cells().filter(|&(_, covered)| covered > NOTHING).for_each(|cell| cells.push(cell));
        let total = Some(cells.iter().map(|cell| cell.1).sum::<f64>()).filter(|&total| total > 0.0)?;
        let mean = cells.iter().map(|&(p, weight)| p * weight).sum::<Point>() / total;

        let squares = |&(p, weight): &(Point, f64)| {
            let p = p - mean;
            DVec3::new(p.x * p.x, p.y * p.y, p.x * p.y) * weight
        };
        let within_cell = (bounds.size() / CELLS as f64).powf(2.0) / 12.0;
        let [xx, yy, xy] = (cells.iter().map(squares).sum::<DVec3>() / total + within_cell.extend(0.0)).to_array();
        let lopsided = Point::new((xx - yy) / 2.0, xy);
        let direction = Point::from_angle(lopsided.to_angle() / 2.0);
        let variances = Point::new(1.0, -1.0) * lopsided.length() + (xx + yy) / 2.0;
        let spread = variances.max(Point::splat(within_cell.min_element())).map(f64::sqrt);

        let centre = coverage.median();
        Some(Form { centre, direction, spread, spine: parabola(&cells, &Arc::straight(centre, direction), spread.x) })
    }

    /// The `centre` alone, for less work.
    pub fn centre_of(shape: &Shape) -> Option<Point> {
        let fills_bounds = shape.area() > 0.0 && shape.area() >= shape.bounds().size().element_product();
        if fills_bounds { Some(shape.bounds().centre()) } else { Some(glance(&[PlacedShape::of(shape)])?.1.median()) }
    }

    /// How many times as long as wide it is.
    pub fn elongation(&self) -> f64 {
        self.spread.x / self.spread.y
    }

    /// That of a rectangle with the same spread.
    pub fn length(&self) -> f64 {
        12f64.sqrt() * self.spread.x
    }

    /// The same, measured in this `direction`.
    pub fn length_along(&self, direction: Point) -> f64 {
        12f64.sqrt()
            * (self.spread * Point::new(direction.dot(self.direction), direction.perp_dot(self.direction))).length()
    }

    /// `offset` along and across the long axis, in standard deviations.
    pub fn in_spreads(&self, offset: Point) -> Point {
        Point::new(offset.dot(self.direction), self.direction.perp_dot(offset)) / self.spread
    }
}

fn glance(placed_shapes: &[PlacedShape]) -> Option<(Rect, Coverage)> {
    let bounds = PlacedShape::bounds_of(placed_shapes);
    let has_room = bounds.size().min_element() > 0.0 && bounds.extent().is_finite();
    has_room.then(|| (bounds, Coverage::new(placed_shapes, &bounds, [CELLS; 2])))
}

/// The least-squares parabola over `axis`, as the arc that touches it beside `axis.mid`.
fn parabola(cells: &[(Point, f64)], axis: &Arc, unit: f64) -> Arc {
    /// Two clumps fit any parabola. This little price on its bend picks the straight one.
    const STIFFNESS: f64 = 0.02;
    let (mut sums, along) = (Parabola::default(), axis.direction / unit);
    for &(p, weight) in cells {
        sums.add(Point::new((p - axis.mid).dot(along), along.perp_dot(p - axis.mid)), weight);
    }
    sums.terms(STIFFNESS)
        .map_or(*axis, |terms| axis.shifted(terms.x * unit).turned(terms.y.atan()).bent(2.0 * terms.z / unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Shape, samples};

    fn form(shape: &Shape) -> Form {
        Form::of(&[PlacedShape::of(shape)]).unwrap()
    }

    #[test]
    fn a_rectangle_has_its_own_proportions() {
        let form = form(&samples::rectangle(30.0, 120.0));
        assert!((form.elongation() - 4.0).abs() < 0.01 && (form.length() - 120.0).abs() < 0.1, "{form:?}");
        assert!(form.centre.distance(Point::new(15.0, 60.0)) < 0.01 && form.direction.x < 1e-3, "{form:?}");
        assert!(form.spine.curvature.abs() < 1e-6, "{form:?}");
    }

    #[test]
    fn the_spine_of_a_banana_runs_within_it() {
        let spine = form(&samples::banana(210.0, 190.0, 1.2)).spine;
        assert!(spine.mid.distance(Point::new(0.0, -200.0)) < 2.0, "{spine:?}");
        assert!((1.0 / spine.curvature - 200.0).abs() < 25.0, "{spine:?}");
    }

    #[test]
    fn a_line_has_no_form() {
        for ring in [vec![], samples::points(&[(0, 0), (9, 0)]), samples::points(&[(0, 0), (9, 9)])] {
            assert!(Form::of(&[PlacedShape::of(&Shape::new(vec![ring]))]).is_none());
        }
    }
}
