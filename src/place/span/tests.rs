use geo::{Buffer, Contains};
use proptest::prelude::*;

use super::*;
use crate::geometry::{Shape, samples};
use crate::place::fit::MAX_BEND;
use crate::text::Typeface;

/// The label of `name` at 20 px at most, which does not grow.
fn span(shape: &Shape, name: &str, obstacles: &[Obstacle], change: impl Fn(&mut Request)) -> Option<Found> {
    let typeface = Typeface::default();
    let (land, texts, advances) = ([PlacedShape::of(shape)], [typeface.measure(name, &[])], typeface.advances(name));
    let mut request = Request {
        land: &land,
        form: shape.form()?,
        tolerance: 0.0,
        texts: &texts,
        advances: &advances,
        sizes: [10.0, 20.0],
        next_size: &|size| size,
        has_collision_boxes: false,
        leeway: Leeway::Gaps,
        neighbours: &[],
        before: None,
        highest_price: 2.0,
    };
    change(&mut request);
    search(&request, obstacles, &|_| true)
}

fn label(shape: &Shape, name: &str) -> Label {
    span(shape, name, &[], |_| ()).unwrap().label
}

fn gap(label: &Label, name: &str) -> f64 {
    Typeface::default().measure(name, &[]).spacing_for(label.length / label.size)
}

fn upright_strip(x: f64, width: f64, text_size: Option<f64>, toll: Toll) -> Obstacle {
    Obstacle {
        outline: Rect::new(Point::new(x, -99.0), Point::new(x + width, 999.0)).corners().into(),
        text_size,
        toll,
    }
}

#[test]
fn capitals_reach_over_two_thirds_of_a_compact_area_level_and_central() {
    let found = label(&samples::rectangle(300.0, 250.0), "AVALON");
    assert!((found.length - found.size - 200.0).abs() < 1.0 && found.size == 20.0, "{found:?}");
    assert!(found.mid().distance(Point::new(150.0, 125.0)) < 0.1 && found.tilt_and_bend() == (0.0, 0.0));
    assert_eq!(found.letters.len(), 6);
}

#[test]
fn lower_case_is_spread_a_little_and_figures_and_codes_not_at_all() {
    let gaps =
        ["AVALON", "Avalon", "WARD 12", "AV"].map(|name| gap(&label(&samples::rectangle(900.0, 800.0), name), name));
    assert!(
        gaps[0] > 1.5 && gaps[0] <= 2.5 && (gaps[1] - 0.25).abs() < 1e-9 && gaps[2].max(gaps[3]) < 1e-9,
        "{gaps:?}"
    );
}

#[test]
fn a_name_bends_with_a_long_area_and_reads_upwards_in_an_upright_one() {
    let (tilt, bend) = label(&samples::banana(330.0, 270.0, 1.0), "CRESCENT").tilt_and_bend();
    assert!(tilt < 0.05 && (0.5..0.8).contains(&bend), "{tilt} {bend}");
    let leaning_left = Shape::new(vec![samples::points(&[(0, 0), (50, 0), (90, 400), (40, 400)])]);
    let found = label(&leaning_left, "STRAND");
    assert!(found.letters().all(|(at, _)| at.direction.y < -0.9), "{found:?}");
}

#[test]
fn an_obstacle_passes_between_two_letters_unless_it_is_a_like_name() {
    let shape = samples::rectangle(300.0, 250.0);
    let found = span(&shape, "AVALON", &[upright_strip(125.0, 12.0, None, Toll::Barred)], |_| ()).unwrap().label;
    let places = Vec::from_iter(found.letters().map(|(at, _)| at.mid.x));
    assert!(places.iter().all(|x| !(118.0..144.0).contains(x)) && places[0] < 118.0 && places[5] > 144.0, "{places:?}");
    let beside = span(&shape, "AVALON", &[upright_strip(125.0, 12.0, Some(20.0), Toll::Barred)], |_| ());
    assert!(beside.is_none_or(|found| found.label.ribbon().line().iter().all(|p| p.x > 137.0)));
}

#[test]
fn a_name_hides_a_lesser_place_rather_than_shrink() {
    let found =
        span(&samples::rectangle(300.0, 250.0), "AVALON", &[upright_strip(90.0, 120.0, None, Toll::Once(0.4))], |_| ());
    assert_eq!(found.unwrap().label.size, 20.0);
}

#[test]
fn a_gap_crosses_a_fjord_only_with_leeway() {
    let fjord = samples::points(&[(146, 1), (146, 249), (154, 249), (154, 1)]);
    let shape = Shape::new(vec![samples::rectangle(300.0, 250.0).rings()[0].clone(), fjord]);
    let crosses = |leeway| {
        let found = span(&shape, "AVALON", &[], |request| request.leeway = leeway);
        found.is_some_and(|found| !found.overruns && found.label.ribbon().bounds().contains(Point::new(150.0, 125.0)))
    };
    assert_eq!([Leeway::Gaps, Leeway::Nothing].map(crosses), [true, false]);
}

#[test]
fn letters_touch_the_sea_where_the_land_is_too_narrow() {
    let spit = samples::rectangle(300.0, 8.0);
    assert!(span(&spit, "SPIT", &[], |_| ()).is_none());
    assert!(span(&spit, "SPIT", &[], |request| request.leeway = Leeway::Letters).unwrap().overruns);
}

proptest! {
    #![proptest_config(samples::seeded(40))]

    #[test]
    fn every_letter_lies_inside_and_the_name_is_level_or_clearly_not(shape in samples::blob(), is_lower_case: bool) {
        let found = span(&shape, if is_lower_case { "Avalon" } else { "AVALON" }, &[], |_| ());
        for Found { label, overruns } in found.into_iter() {
            let (ribbon, (tilt, bend)) = (label.ribbon(), label.tilt_and_bend());
            for part in ribbon.line().chunks(if label.has_letters() { 2 } else { usize::MAX }) {
                let part: geo::LineString = part.iter().map(|p| (p.x, p.y)).collect();
                prop_assert!(!overruns && samples::to_geo(&shape).contains(&part.buffer(0.35 * label.size)), "{label:?}");
            }
            prop_assert!(bend <= MAX_BEND && (tilt + bend == 0.0 || tilt.max(bend) > 0.15), "{label:?}");
        }
    }
}
