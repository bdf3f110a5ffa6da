use geo::Contains;
use proptest::prelude::*;

use super::*;
use crate::geometry::samples::{self, points};
use crate::geometry::{Form, PlacedShape};
use crate::place::fit::MAX_BEND;
use crate::place::fit::balance::{self, Wish};

fn largest(shape: &Shape, aspect: f64) -> Option<Fit> {
    super::largest(shape, aspect, Freedom::Curved)
}

fn balanced(shape: &Shape, aspect: f64, enough: f64) -> Fit {
    let (form, wish) = (Form::of(&[PlacedShape::of(shape)]).unwrap(), Wish { enough, lasting: enough });
    balance::balanced(shape, &form, aspect, wish, Freedom::Curved).unwrap()
}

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
fn a_square_takes_the_diagonal_unless_balanced() {
    let square = samples::rectangle(100.0, 100.0);
    // A box of aspect a on the diagonal has height √2 · side / (a + 1).
    let diagonal = largest(&square, 9.0).unwrap();
    assert!(diagonal.height > 14.1 && (diagonal.arc.tilt().abs().to_degrees() - 45.0).abs() < 10.0, "{diagonal:?}");
    let level = balanced(&square, 9.0, f64::INFINITY);
    assert!(level.height > 11.0 && level.arc == Arc::level(level.arc.mid), "{level:?}");
    assert!(level.arc.mid.distance(Point::splat(50.0)) < 1.0, "{level:?}");
}

#[test]
fn a_long_area_is_followed_even_where_a_level_label_has_room() {
    let upright = balanced(&samples::rectangle(100.0, 400.0), 4.0, 10.0);
    assert!(upright.arc.tilt().abs() > 1.5 && upright.arc.mid.distance(Point::new(50.0, 200.0)) < 1.0, "{upright:?}");
    let bent = balanced(&samples::banana(240.0, 160.0, 1.8), 8.0, 14.0);
    assert!((160.0..280.0).contains(&bent.arc.curvature.recip()), "{bent:?}");
}

#[test]
fn a_thin_ring_is_compact_but_is_not_lettered_across() {
    let fit = balanced(&samples::ring(210.0, 200.0, 240), 12.0, f64::INFINITY);
    assert!(fit.height > 9.0 && fit.arc.curvature != 0.0, "{fit:?}");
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
        let (tallest, calm) = (largest(&shape, aspect).unwrap(), balanced(&shape, aspect, f64::INFINITY));
        for fit in [tallest, calm] {
            prop_assert!(samples::to_geo(&shape).contains(&label_box(&fit, aspect)), "{fit:?}");
            prop_assert!(fit.arc.curvature.abs() * aspect * fit.height <= MAX_BEND + 1e-9);
        }
    }

    #[test]
    fn a_rectangle_that_is_not_long_gets_a_level_label_at_its_centre(
        width in 60.0..100.0, height in 60.0..100.0, turn in 0.0..3.0, aspect in 2.0..12.0,
    ) {
        let turned = |p: &Point| Point::from_angle(turn).rotate(*p);
        let shape = Shape::new(vec![samples::rectangle(width, height).rings()[0].iter().map(turned).collect()]);
        let fit = balanced(&shape, aspect, f64::INFINITY);
        prop_assert!(fit.arc == Arc::level(fit.arc.mid) && fit.arc.mid.distance(shape.centroid()) < 3.0, "{fit:?}");
    }
}
