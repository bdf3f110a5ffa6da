//! The straight twins that take the labels' place past the top zoom.

use geo::{BooleanOps, Buffer, Contains, LineString, Point};
use serde_json::json;

use crate::basemap::styled::{text_layer, with_style};
use crate::support::{Feature, Label, World, label, rect};

/// The twin as a label on a line, for text of `ems`.
fn on_line(twin: &Label, ems: f64) -> Label {
    let (angle, half) = (twin.number("angle").to_radians(), ems * twin.number("size") / 2.0);
    let end = |sign: f64| twin.line[0] + geo::coord! {x: angle.cos(), y: angle.sin()} * sign * half;
    Label { line: LineString(vec![end(-1.0), end(1.0)]), ..twin.clone() }
}

#[test]
fn only_the_top_zoom_has_twins_and_it_has_one_for_every_label() {
    let areas = [("North", 50.0), ("South", 350.0)].map(|(name, y)| Feature::area(name, rect(50.0, y, 1500.0, 300.0)));
    let tiles = label(&World::new(1..=2, areas), "--verify");
    let (lines, twins) =
        ([tiles.layer("label_area", 2), tiles.layer("label_boundary", 2)].concat(), tiles.layer("label_overzoom", 2));
    assert!(tiles.layer("label_overzoom", 1).is_empty() && !tiles.pairs(2).is_empty() && twins.len() == lines.len());
    for mut twin in twins {
        assert_eq!(twin.tags.remove("angle").unwrap(), 0);
        // A twin has room to grow on, and is one word.
        let shared = |line: &Label| {
            let mut tags = line.tags.clone();
            tags.retain(|field, _| !["max_size", "spread", "has_letters"].contains(&field.as_str()));
            tags
        };
        let is_its_line = |line: &Label| shared(line) == shared(&twin) && (line.mid().0 - twin.line[0]).x.abs() < 0.2;
        assert!(lines.iter().any(is_its_line), "{twin:?}");
    }
}

#[test]
fn the_twin_of_a_bent_label_is_inside_unless_it_must_overrun_to_stay_readable() {
    let disc = |radius: f64| Point::new(200.0, 300.0).buffer(radius);
    let crescent = disc(60.0).difference(&disc(48.0)).intersection(&rect(150.0, 200.0, 75.0, 80.0));
    let world = World::new(0..=0, [Feature::area("Long Crescent Water", crescent.clone())]);
    for (min_size, must_overrun) in [(20.0, false), (12.0, true)] {
        let tiles = label(&world, &format!("--no-overrun --max-lines 1 --min-size {min_size}"));
        let (line, twin) = (tiles.only("Long Crescent Water", 0), tiles.layer("label_overzoom", 0).remove(0));
        let ems = geo::Length::length(&geo::Euclidean, &line.line) / line.number("size");
        assert!(line.line.0.len() > 2 && twin.overruns() == must_overrun, "{twin:?}");
        assert_eq!(on_line(&twin, ems).is_inside(&crescent), !must_overrun);
        assert!(twin.number("size") * twin.number("minzoom").max(1.0).exp2() >= 0.99 * min_size);
    }
}

#[test]
fn a_twin_does_not_leave_its_area_to_pass_a_town() {
    let strip = rect(200.0, 200.0, 90.0, 22.0);
    let town = Feature::new("towns", Point::new(245.0, 211.0)).tag("name", "Middleton");
    let names = |layer: &str| text_layer(layer, layer, json!(true), json!({"text-transform": "uppercase"}));
    let mut towns = names("towns");
    towns["minzoom"] = 1.into();
    let scratch =
        with_style(&World::new(0..=0, [Feature::area("Narrowland", strip.clone()), town]), [towns, names("land")]);
    let twin = scratch.label("--style style.json").layer("label_overzoom", 0).remove(0);
    assert!(strip.contains(&twin.line[0]), "{twin:?}");
}
