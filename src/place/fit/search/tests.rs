use geo::Contains;
use proptest::prelude::*;

use super::*;
use crate::geometry::samples::{self, points};
use crate::place::fit::MAX_BEND;

/// The label's box, a hair smaller, as a polygon for the oracle.
fn label_box(fit: &Fit, aspect: f64) -> geo::Polygon {
    let height = 0.99 * fit.height;
    let edge = |side: f64| {
        (-20..=20).map(move |i| fit.arc.slid(f64::from(i) / 40.0 * aspect * height).shifted(side * height).mid)
    };
    samples::to_geo(&Shape::new(vec![edge(-0.5).chain(edge(0.5).rev()).collect()]))
}

#[test]
fn a_long_rectangle_is_filled_from_side_to_side_in_its_middle() {
    let fit = largest(&samples::rectangle(300.0, 20.0), 5.0).unwrap();
    assert!((fit.height - 20.0).abs() < 0.05, "{fit:?}");
    assert!(fit.arc.mid.distance(Point::new(150.0, 10.0)) < 10.0, "{fit:?}");
}

#[test]
fn a_square_takes_the_diagonal_unless_balanced_is_given_enough() {
    let square = samples::rectangle(100.0, 100.0);
    // A box of aspect a on the diagonal has height √2 · side / (a + 1).
    let diagonal = largest(&square, 9.0).unwrap();
    assert!(diagonal.height > 14.1 && (diagonal.arc.tilt().abs().to_degrees() - 45.0).abs() < 10.0, "{diagonal:?}");
    let level = balanced(&square, 9.0, 10.0).unwrap();
    assert!(level.height >= 9.99 && level.arc.tilt().abs() < 1e-3 && (level.arc.mid.y - 50.0).abs() < 5.0, "{level:?}");
}

#[test]
fn a_ring_and_a_banana_are_followed() {
    for shape in [samples::ring(210.0, 190.0, 240), samples::banana(210.0, 190.0, 1.2)] {
        let fit = largest(&shape, 8.0).unwrap();
        assert!((fit.height - 20.0).abs() < 0.3, "{fit:?}");
        assert!((1.0 / fit.arc.curvature.abs() - 200.0).abs() < 10.0, "{fit:?}");
    }
}

#[test]
fn a_tight_ring_is_limited_by_the_bend() {
    let fit = largest(&samples::ring(60.0, 40.0, 120), 12.0).unwrap();
    assert!(fit.arc.curvature.abs() * 12.0 * fit.height <= MAX_BEND + 1e-9);
    assert!(fit.height > 6.0, "{fit:?}");
}

#[test]
fn a_hole_in_the_middle_halves_the_room() {
    let hole = points(&[(199, 29), (199, 31), (201, 31), (201, 29)]);
    let shape = Shape::new(vec![samples::rectangle(400.0, 60.0).rings()[0].clone(), hole]);
    // Beside the hole a label is 199 / 8 = 24.9 high; above or below it, 29.
    let fit = largest(&shape, 8.0).unwrap();
    assert!((28.9..31.0).contains(&fit.height), "{fit:?}");
    assert!(samples::to_geo(&shape).contains(&label_box(&fit, 8.0)));
}

#[test]
fn shapes_without_an_inside_get_nothing() {
    for ring in
        [vec![], points(&[(0, 0), (5, 5)]), points(&[(0, 0), (5, 5), (9, 9)]), points(&[(0, 0), (0, 9), (9, 0)])]
    {
        assert!(largest(&Shape::new(vec![ring]), 4.0).is_none());
    }
}

proptest! {
    #![proptest_config(samples::seeded(150))]

    #[test]
    fn a_label_never_leaves_its_polygon(shape in samples::blob(), aspect in 1.3..15.0) {
        let (tallest, calm) = (largest(&shape, aspect).unwrap(), balanced(&shape, aspect, f64::INFINITY).unwrap());
        for fit in [tallest, calm] {
            prop_assert!(samples::to_geo(&shape).contains(&label_box(&fit, aspect)), "{fit:?}");
            prop_assert!(fit.arc.curvature.abs() * aspect * fit.height <= MAX_BEND + 1e-9);
        }
    }

    #[test]
    fn balanced_is_no_smaller_than_flat_at_the_pole(shape in samples::blob(), aspect in 2.0..12.0) {
        let pole = polylabel::polylabel(&samples::to_geo(&shape), &0.05).unwrap();
        let flat = height_at(&shape, &Arc::level(Point::new(pole.x(), pole.y())), aspect, 500.0);
        let fit = balanced(&shape, aspect, f64::INFINITY).unwrap();
        prop_assert!(fit.height >= 0.99 * flat, "{fit:?} against {flat}");
    }
}
