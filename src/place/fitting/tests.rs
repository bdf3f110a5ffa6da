use geo::{Buffer, Contains};
use proptest::prelude::*;

use super::*;
use crate::geometry::{Point, polyline, samples};
use crate::options::{ConformOptions, PathGenerator};
use crate::text::{Spread, Typeface, Wording};

const TEXT: Measure = Measure { ems: 3.0, gaps: 5, spacing: 0.0, spread: Spread::Slight, wording: Wording::PLAIN };

fn sizing(placement: Placement) -> Sizing {
    Sizing { placement, min_size: 10.0, max_size: 36.0, conform: ConformOptions::default() }
}

fn fitting<'a>(shape: &'a Shape, sizing: &'a Sizing) -> Fitting<'a> {
    Fitting { shape, whole: shape, tolerance: 0.0, text: TEXT, sizing }
}

#[test]
fn a_label_grows_in_place_as_far_as_its_area_earns_and_then_is_spaced() {
    let sizing = sizing(Placement::Balanced);
    let first = fitting(&samples::rectangle(150.0, 5.0), &sizing).fit().unwrap();
    let second =
        fitting(&samples::rectangle(300.0, 10.0), &sizing).carry_on(&first.transformed(2.0, Point::ZERO)).unwrap();
    assert!((second.size - 2.0 * first.size).abs() < 0.01 && second.mid() == first.mid() * 2.0, "{second:?}");

    let (shape, before) = (samples::rectangle(600.0, 20.0), second.transformed(2.0, Point::ZERO));
    let earned = fitting(&shape, &sizing).carry_on(&before).unwrap();
    let spaced = fitting(&shape, &sizing).spread(&earned, before.length, DRIFT).unwrap();
    assert_eq!([earned.size, spaced.size], [sizing.size_for(shape.side()); 2]);
    assert!(earned.length < spaced.length && spaced.length <= before.length, "no jump in length: {spaced:?}");
    assert_eq!(spaced.mid(), before.mid());
}

#[test]
fn a_name_is_stacked_only_where_that_makes_it_clearly_larger() {
    let (sizing, typeface, name) = (sizing(Placement::Balanced), Typeface::default(), "Northern Highlands Reserve");
    let stacked = |rows| typeface.stack(name, &[], rows).unwrap().measure;
    let texts = [typeface.measure(name, &[]), stacked(2), stacked(3)];
    let rows =
        |width, height| fitting(&samples::rectangle(width, height), &sizing).fit_any(&texts).unwrap().wording.rows;
    assert_eq!([rows(400.0, 60.0), rows(100.0, 30.0), rows(80.0, 80.0), rows(900.0, 900.0)], [1, 2, 3, 1]);
}

#[test]
fn a_label_steps_off_an_island_that_appears() {
    let sizing = Sizing { max_size: 72.0, ..sizing(Placement::Balanced) };
    let before = Label::on(crate::geometry::Arc::level(Point::new(150.0, 30.0)), 24.0, 96.0);
    let island = samples::points(&[(148, 28), (148, 32), (152, 32), (152, 28)]);
    let shape = Shape::new(vec![samples::rectangle(300.0, 60.0).rings()[0].clone(), island]);
    let label = fitting(&shape, &sizing).carry_on(&before).unwrap();
    assert!(
        label.size >= 17.0 && !shape.any_edge(&shape.bounds(), |a, b| label.ribbon().padded(-0.1).touches_edge(a, b))
    );
}

#[test]
fn conform_takes_the_middle_two_thirds_of_a_strip() {
    for paths in [PathGenerator::Clearance, PathGenerator::Longest] {
        let sizing = Sizing { conform: ConformOptions { paths, ..Default::default() }, ..sizing(Placement::Conform) };
        let label = fitting(&samples::rectangle(300.0, 40.0), &sizing).fit().unwrap();
        assert!((label.length - 200.0).abs() < 5.0 && label.mid().distance(Point::new(150.0, 20.0)) < 3.0, "{label:?}");
        assert_eq!(label.tilt_and_bend(), (0.0, 0.0));
    }
}

#[test]
fn the_orientation_weight_can_level_a_label() {
    let tilt = |weights| {
        let sizing = Sizing { conform: ConformOptions { weights, ..Default::default() }, ..sizing(Placement::Conform) };
        fitting(&samples::banana(400.0, 20.0, 0.6), &sizing).fit().unwrap().tilt_and_bend().0
    };
    assert!(tilt([1.0, 0.0, 0.0]) > 1.0 && tilt([0.1, 0.0, 1.0]) < 0.1);
}

#[test]
fn a_bezier_follows_an_s_shaped_lake() {
    let sizing =
        Sizing { conform: ConformOptions { bezier: true, ..Default::default() }, ..sizing(Placement::Conform) };
    let lake = samples::wave(500.0, 18.0, 30.0);
    let text = Measure { ems: 8.0, gaps: 14, ..TEXT };
    let label = Fitting { text, ..fitting(&lake, &sizing) }.fit().unwrap();
    let turns: Vec<f64> = polyline::turns(&label.line()).collect();
    assert!(turns[1] * turns[turns.len() - 2] < 0.0, "{label:?}");
}

proptest! {
    #![proptest_config(samples::seeded(60))]

    #[test]
    fn no_placement_swallows_a_hole_or_a_spike(shape in samples::blob(), max_size in 6.0..40.0, bezier: bool) {
        for placement in [Placement::Largest, Placement::Balanced, Placement::Conform] {
            let sizing = Sizing { max_size, conform: ConformOptions { bezier, ..Default::default() }, ..sizing(placement) };
            let label = fitting(&shape, &sizing).fit().unwrap();
            let text: geo::LineString = label.ribbon().line().iter().map(|p| (p.x, p.y)).collect();
            prop_assert!(samples::to_geo(&shape).contains(&text.buffer(0.47 * label.size)), "{placement:?} {label:?}");
            prop_assert!(label.size <= max_size && label.tilt_and_bend().1 <= MAX_BEND + 1e-6);
        }
    }
}
