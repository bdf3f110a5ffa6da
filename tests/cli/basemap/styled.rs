//! `label --style`.

use geo::{Intersects, Point};
use serde_json::{Value, json};

use super::schemas::Schema::Planetiler;
use super::schemas::paired;
use crate::support::{Feature, Scratch, World, rect};

pub fn text_layer(id: &str, source_layer: &str, filter: Value, layout: Value) -> Value {
    let mut layer = json!({
        "id": id, "type": "symbol", "source": "map", "source-layer": source_layer, "filter": filter,
        "layout": {"text-field": "{name}", "text-font": ["Noto Sans Regular"], "text-size": 12},
        "paint": {"text-color": "#123456"},
    });
    layer["layout"].as_object_mut().unwrap().extend(layout.as_object().unwrap().clone());
    layer
}

pub fn countries(layout: Value) -> Value {
    text_layer("countries", "place", json!(["==", "class", "country"]), layout)
}

pub fn style(layers: impl IntoIterator<Item = Value>) -> Value {
    let sources = json!({"map": {"type": "vector", "url": "/map.json"}});
    json!({"version": 8, "glyphs": "/{fontstack}/{range}.pbf", "sources": sources, "layers": Vec::from_iter(layers)})
}

pub fn with_style(world: &World, layers: impl IntoIterator<Item = Value>) -> Scratch {
    let scratch = Scratch::with(world);
    scratch.write("style.json", style(layers).to_string());
    scratch
}

/// Two countries with German names, and a lake.
pub fn world(more: impl IntoIterator<Item = Feature>) -> World {
    let features = [
        Planetiler.border(2, &[(1800.0, 600.0), (1800.0, 2600.0)]),
        Planetiler.country("Westland", 1200.0, 1600.0).tag("name:de", "Abendland").tag("rank", 1),
        Planetiler.country("Eastland", 2400.0, 1600.0).tag("name:de", "Morgenland").tag("rank", 3),
        Planetiler.lake(rect(700.0, 700.0, 200.0, 60.0)),
        Planetiler.water_name("lake", "Mere", 800.0, 730.0),
    ];
    Planetiler.continent(features.into_iter().chain(more))
}

pub fn city(name: &str, x: f64, y: f64) -> Feature {
    Feature::new("place", Point::new(x, y)).tag("class", "city").tag("name", name)
}

pub fn cities() -> Value {
    text_layer("cities", "place", json!(["==", ["get", "class"], "city"]), json!({}))
}

#[test]
fn names_are_set_in_the_styles_language_case_spacing_and_proportion() {
    let layout = json!({
        "text-field": ["coalesce", ["get", "name:de"], ["get", "name"]], "text-transform": "uppercase",
        "text-letter-spacing": 0.2, "text-size": {"stops": [[0, 9], [3, 12]]},
    });
    let tiles = with_style(&world([]), [countries(layout)]).label("--style style.json --verify");
    assert_eq!(tiles.names(3), ["Abendland", "Morgenland"], "the style names no lake");
    assert_eq!(paired(&tiles, 3), ["Abendland|Morgenland"]);
    assert_eq!([2, 3].map(|z| tiles.only("Abendland", z).number("size")), [22.0, 24.0]);
    let plain = with_style(&world([]), [countries(json!({"text-field": "{name:de}"}))]).label("--style style.json");
    let ems = |found: crate::support::Label| geo::Length::length(&geo::Euclidean, &found.line) / found.number("size");
    let (spaced, close) = (tiles.pairs(3)[0][0].clone(), plain.pairs(3)[0][0].clone());
    assert!(spaced.number("spacing") >= 0.199 && ems(spaced) > ems(close) + 2.5);
}

#[test]
fn a_name_shows_only_where_and_when_a_layer_of_the_style_would_draw_it() {
    let mut major =
        text_layer("major", "place", json!(["all", ["==", "class", "country"], ["<", "rank", 3]]), json!({}));
    major["minzoom"] = 2.into();
    let scratch = with_style(&world([]), [major]);
    let tiles = scratch.label("--style style.json");
    assert_eq!([1, 2].map(|z| tiles.names(z)), [vec![], vec!["Westland"]]);
    assert!(tiles.pairs(3).is_empty());
    assert_eq!(scratch.label("--style style.json --kinds +lake").names(3), ["Mere", "Westland"]);
}

#[test]
fn the_styles_line_breaks_are_kept_and_an_empty_line_is_not() {
    let scratch = with_style(&world([]), [countries(json!({"text-field": "{name}\n{name:de}\n{name:xx}"}))]);
    let tiles = scratch.label("--style style.json");
    assert_eq!(tiles.only("Westland", 2).rows(), ["Westland", "Abendland"]);
    assert_eq!(tiles.pairs(3)[0].each_ref().map(|half| half.rows().len()), [1, 1]);
}

#[test]
fn a_country_keeps_clear_of_the_styles_places_and_of_the_capital_that_its_old_label_hid() {
    let places = [("Capital", 1200.0, 1600.0), ("Upton", 1200.0, 1300.0), ("Downton", 1200.0, 1900.0)];
    let features = places.map(|(name, x, y)| city(name, x, y).tag("capital", if name == "Capital" { 2 } else { 0 }));
    let scratch = with_style(&world(features), [cities(), countries(json!({}))]);
    for (flags, is_clear) in [("", false), ("--style style.json", true)] {
        let tiles = scratch.label(flags);
        for z in 1..=3 {
            let (name, scale) = (tiles.only("Westland", z).text_box(), f64::from(1 << (3 - z)));
            let is_hit =
                |&(_, x, y): &(&str, f64, f64)| name.intersects(&rect(x / scale - 16.0, y / scale - 7.0, 32.0, 14.0));
            assert_eq!(!places.iter().any(is_hit), is_clear, "{flags} at zoom {z}");
        }
    }
}

#[test]
fn a_name_is_not_set_beside_a_place_of_the_same_name_or_across_a_named_road() {
    let lakes = text_layer("lakes", "water_name", json!(true), json!({}));
    let beside =
        with_style(&world([city("Mere", 950.0, 730.0)]), [lakes.clone(), cities()]).label("--style style.json");
    assert!(beside.own(3).iter().all(|found| found.number("minzoom") > 3.0));

    let bridge = geo::LineString::from(vec![(800.0, 650.0), (800.0, 800.0)]);
    let road = Feature::new("transportation_name", bridge.clone()).tag("name", "Causeway");
    let roads = text_layer("roads", "transportation_name", json!(true), json!({"symbol-placement": "line"}));
    let crossed = with_style(&world([road]), [lakes, roads]).label("--style style.json");
    assert!(!crossed.only("Mere", 3).text_box().intersects(&bridge));
}

#[test]
fn a_font_that_is_not_found_gets_a_safe_width_and_a_warning() {
    let length = |font: &str| {
        let scratch = with_style(&world([]), [countries(json!({"text-font": [font]}))]);
        let warning = scratch.run("label in.mbtiles -o out.mbtiles --style style.json").ok().stderr;
        (geo::Length::length(&geo::Euclidean, &scratch.tiles("out.mbtiles").pairs(3)[0][0].line), warning)
    };
    let ((known, silence), (unknown, warning)) = (length("Noto Sans Regular"), length("House Black"));
    assert!(silence.is_empty() && warning.contains("House Black") && warning.contains("--glyphs"), "{warning}");
    assert!(unknown > 1.15 * known);
}

#[test]
fn a_style_that_is_of_no_use_says_why_and_a_broken_layer_is_passed_over() {
    let scratch = Scratch::with(&world([]));
    let other = text_layer("other", "elsewhere", json!(true), json!({}));
    for (text, words) in
        [("{", "not valid JSON"), (&style([other]).to_string(), "none of"), (&style([cities()]).to_string(), "--kinds")]
    {
        scratch.write("style.json", text);
        scratch.run("label in.mbtiles -o out.mbtiles --style style.json").fails(1, &["style.json", words]);
    }
    let broken =
        text_layer("broken", "place", json!(["all", ["==", ["get"], 1]]), json!({"text-size": [], "text-font": 7}));
    scratch.write("style.json", style([json!(3), json!({"type": "symbol"}), broken, countries(json!({}))]).to_string());
    assert!(scratch.run("label in.mbtiles -o out.mbtiles --style style.json").ok().stderr.contains("layer broken"));
    scratch.run("style out.mbtiles --merge style.json").ok();
}

#[test]
fn a_merged_style_or_a_config_file_gives_the_same_tiles() {
    let scratch = with_style(&world([city("Upton", 1200.0, 1300.0)]), [cities(), countries(json!({}))]);
    let first = scratch.label("--style style.json --threads 1");
    scratch.write("merged.json", scratch.run("style out.mbtiles --merge style.json").ok().stdout);
    scratch.write("labels.toml", "style = 'merged.json'");
    assert!(scratch.label("--config labels.toml") == first);
}
