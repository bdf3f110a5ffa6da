//! A cubic Bézier curve through a path, for areas that wind one way and then the other.

use glam::DMat2;

use super::{Path, Point};

const SEGMENTS: usize = 32;

/// The curve between the path's ends that is closest to it, as a line of points.
///
/// The inner control points come from least squares. Put on the path itself, they would cut its bends.
pub fn fit(path: &Path) -> Vec<Point> {
    let (start, end) = (path.at(0.0), path.at(path.length()));
    let shares = (0..=SEGMENTS).map(|i| i as f64 / SEGMENTS as f64);
    let inner_weights = |t: f64| Point::new(1.0 - t, t) * (3.0 * t * (1.0 - t));
    let from_ends = |t: f64| start + (end - start) * t.powi(3);
    let (mut normal, mut right) = (DMat2::ZERO, DMat2::ZERO);
    for t in shares.clone() {
        let (weights, rest) = (inner_weights(t), path.at(t * path.length()) - from_ends(t));
        normal += DMat2::from_cols(weights * weights.x, weights * weights.y);
        right += DMat2::from_cols(weights * rest.x, weights * rest.y);
    }
    let controls = (normal.inverse() * right).transpose();
    shares.map(|t| from_ends(t) + controls * inner_weights(t)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_s_is_followed_closely() {
        let wave = |x: f64| 10.0 * (x / 200.0 * std::f64::consts::TAU).sin();
        let path = Path::new((0..=200).map(f64::from).map(|x| Point::new(x, wave(x))).collect()).unwrap();
        for p in fit(&path) {
            assert!((p.y - wave(p.x)).abs() < 1.5, "{p}");
        }
    }
}
