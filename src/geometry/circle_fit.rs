//! Least-squares lines and circles through a line of points.
//!
//! Distances are measured square to the fitted curve, so no direction is special, and are
//! weighted by length, so the density of the vertices does not matter.

use super::parabola::Parabola;
use super::{Arc, Point, polyline};

/// A fitted straight line.
pub struct LineFit {
    /// Runs the way the points do; `mid` is their centre of mass.
    pub arc: Arc,
    /// The variance across the line over the variance along it: 0 for a straight line.
    pub scatter: f64,
}

pub fn line(points: &[Point]) -> Option<LineFit> {
    let (&origin, &end) = (points.first()?, points.last()?);
    let (mut mass, mut sum, mut squares, mut product) = (0.0, Point::ZERO, Point::ZERO, 0.0);
    for (a, b) in polyline::edges(points) {
        let (centre, step) = ((a + b) / 2.0 - origin, b - a);
        let weight = step.length();
        mass += weight;
        sum += centre * weight;
        squares += (centre * centre + step * step / 12.0) * weight;
        product += (centre.x * centre.y + step.x * step.y / 12.0) * weight;
    }
    if mass <= 0.0 {
        return None;
    }
    let mean = sum / mass;
    let (variance, covariance) = (squares / mass - mean * mean, product / mass - mean.x * mean.y);
    let half_difference = (variance.x - variance.y) / 2.0;
    let spread = Point::new(half_difference, covariance).length();
    let axis = if half_difference >= 0.0 {
        Point::new(half_difference + spread, covariance)
    } else {
        Point::new(covariance, spread - half_difference)
    };
    let direction = axis.normalize_or(Point::X) * axis.dot(end - origin).signum();
    let average = variance.element_sum() / 2.0;
    Some(LineFit { arc: Arc::straight(origin + mean, direction), scatter: (average - spread) / (average + spread) })
}

/// The best circle, with `mid` beside the middle of the points. It may be a straight line.
///
/// One of the `rounds` is enough where the points stray little from it.
pub fn circle(points: &[Point], rounds: usize) -> Option<Arc> {
    let (&start, &end, middle) = (points.first()?, points.last()?, polyline::midpoint(points));
    let mut arc = through(start, middle, end).or_else(|| Some(line(points)?.arc))?;
    let length = polyline::length(points);
    let per_length = length.recip();
    // Gauss-Newton: fit a parabola to the offsets from the arc, and add it to the arc.
    for _ in 0..rounds {
        let (mut sums, mut previous) = (Parabola::default(), arc.locate(start) * per_length);
        for (a, b) in polyline::edges(points) {
            let (next, weight) = (arc.locate(b) * per_length, a.distance(b) * per_length);
            // Simpson's rule.
            sums.add(previous, weight);
            sums.add((previous + next) / 2.0, 4.0 * weight);
            sums.add(next, weight);
            previous = next;
        }
        let Some(change) = sums.terms(0.0) else { break };
        arc = arc.shifted(change.x * length).turned(change.y.atan()).bent(2.0 * change.z * per_length);
    }
    (arc.mid.is_finite() && arc.curvature.is_finite()).then_some(arc)
}

/// With `mid` as its own.
pub fn through(a: Point, mid: Point, b: Point) -> Option<Arc> {
    let (before, after) = (mid - a, b - mid);
    let direction = (before * after.length_squared() + after * before.length_squared()).try_normalize()?;
    let curvature = 2.0 * before.perp_dot(after) / (before.length() * after.length() * a.distance(b));
    curvature.is_finite().then_some(Arc { mid, direction, curvature })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn a_north_south_line_is_found() {
        let fit = line(&points(&[(3, 10), (3, 9), (3, -20)])).unwrap();
        assert_eq!((fit.arc.direction, fit.arc.mid, fit.scatter), (Point::NEG_Y, Point::new(3.0, -5.0), 0.0));
    }

    #[test]
    fn noise_on_a_circle_averages_out() {
        let truth = Arc { mid: Point::new(5.0, 5.0), direction: Point::Y, curvature: -0.02 };
        let wobble = |i: i32| truth.slid(f64::from(i) * 2.0).shifted(if i % 2 == 0 { 0.5 } else { -0.5 }).mid;
        let fit = circle(&(-20..=20).map(wobble).collect::<Vec<_>>(), 1).unwrap();
        assert!((fit.curvature + 0.02).abs() < 5e-4 && truth.locate(fit.mid).y.abs() < 0.1, "{fit:?}");
    }

    #[test]
    fn straight_and_degenerate_input() {
        assert!(circle(&points(&[(0, 0), (4, 4), (10, 10)]), 2).unwrap().curvature.abs() < 1e-9);
        assert!(circle(&points(&[(1, 1), (1, 1)]), 2).is_none());
        assert!(circle(&[], 2).is_none());
    }
}
