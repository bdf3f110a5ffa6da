//! Whether a point is one that a producer would compute for a polygon.

use crate::geometry::{Point, Shape};

/// How far simplifying may move such a point: this share of the shape's side, within these pixels.
const DRIFT: f64 = 0.05;
const DRIFT_PIXELS: [f64; 2] = [1.5, 6.0];

fn tolerance(shape: &Shape) -> f64 {
    (DRIFT * shape.side()).clamp(DRIFT_PIXELS[0], DRIFT_PIXELS[1])
}

/// The centroid of a bent shape lies outside it.
pub fn is_centroid(shape: &Shape, p: Point) -> bool {
    shape.centroid().distance(p) <= tolerance(shape)
}

/// `p` must be inside.
pub fn is_centre(shape: &Shape, p: Point) -> bool {
    is_centroid(shape, p) || is_point_on_surface(shape, p) || is_pole(shape, p)
}

/// That of JTS and GEOS: the middle of the widest chord, between the two vertices nearest to half the height.
fn is_point_on_surface(shape: &Shape, p: Point) -> bool {
    /// Simplifying can change which of two such chords is the wider.
    const NEARLY_WIDEST: f64 = 0.8;
    let (half, tolerance) = (shape.bounds().centre().y, tolerance(shape));
    let heights = || shape.rings().iter().flatten().map(|vertex| vertex.y);
    let above = heights().filter(|&y| y <= half).fold(f64::MIN, f64::max);
    let below = heights().filter(|&y| y > half).fold(f64::MAX, f64::min);
    if [half, above.midpoint(below)].iter().all(|y| (p.y - y).abs() > tolerance) {
        return false;
    }
    let chords = shape.chords(p.y);
    let widest = chords.iter().map(|[west, east]| east - west).fold(0.0, f64::max);
    let is_its_middle = |[west, east]: &[f64; 2]| (west.midpoint(*east) - p.x).abs() <= tolerance;
    chords.iter().any(|chord| chord[1] - chord[0] >= NEARLY_WIDEST * widest && is_its_middle(chord))
}

/// The pole of inaccessibility.
fn is_pole(shape: &Shape, p: Point) -> bool {
    /// Of the pole's distance from the outline. Producers find their poles only roughly.
    const NEARLY: f64 = 0.95;
    let clearance = |p: Point| shape.distance_within(p, shape.side()).unwrap_or(0.0);
    // No pole is nearer to the outline than this.
    let least = shape.area() / shape.perimeter();
    clearance(p) >= least && shape.pole().is_some_and(|pole| clearance(p) >= NEARLY * clearance(pole))
}

#[cfg(test)]
mod tests {
    use geo::InteriorPoint;

    use super::*;
    use crate::geometry::samples;

    #[test]
    fn the_points_that_producers_compute_are_centres_and_others_are_not() {
        let horn = samples::banana(200.0, 160.0, 4.0);
        let on_surface = samples::to_geo(&horn).interior_point().unwrap();
        assert!(is_centre(&horn, Point::new(on_surface.x(), on_surface.y())));
        assert!(is_centre(&horn, horn.pole().unwrap()));
        assert!(is_centroid(&horn, horn.centroid()) && !horn.contains(horn.centroid()));
        assert!(!is_centre(&samples::rectangle(300.0, 200.0), Point::new(40.0, 30.0)));
    }
}
