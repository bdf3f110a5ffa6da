//! Choosing kinds, extending a profile, and what labels and styles carry.

use geo::Point;
use serde_json::json;

use super::schemas::Schema::*;
use super::schemas::{all_labels, paired};
use crate::support::{Feature, Scratch, rect};

fn scratch() -> Scratch {
    let mut features = Planetiler.west_and_east();
    features[0] = features[0].clone().tag("disputed", 1);
    features[1] = features[1].clone().tag("name:de", "Das weite Land im fernen Westen").tag("max_size", 7);
    features.extend([
        Planetiler.lake(rect(2000.0, 2000.0, 500.0, 300.0)),
        Planetiler.water_name("lake", "Mere", 2250.0, 2150.0),
        Feature::new("landuse", rect(800.0, 2000.0, 500.0, 300.0)).tag("class", "cemetery"),
        Feature::new("poi", Point::new(1050.0, 2150.0)).tag("class", "cemetery").tag("name", "Rest"),
        Feature::area("Depot", rect(3200.0, 200.0, 500.0, 200.0)).layer("mine"),
    ]);
    Scratch::with(&Planetiler.continent(features))
}

#[test]
fn kinds_are_listed_added_or_taken_away_and_a_users_layer_stays_labelled() {
    let scratch = scratch();
    assert_eq!(scratch.label("").names(3), ["Depot", "Eastland", "Mere", "Westland"]);
    assert_eq!(scratch.label("--kinds -lake").names(3), ["Depot", "Eastland", "Westland"]);
    let lakes = scratch.label("--kinds lake");
    assert!(lakes.names(3) == ["Depot", "Mere"] && lakes.pairs(3).is_empty());
    assert!(!lakes.only("Depot", 3).tags.contains_key("label_kind"));
    scratch.run("label in.mbtiles -o x --kinds +city").fails(2, &["+city", "country, sea, state, town"]);
    scratch.run("label in.mbtiles -o x --schema tilezen").fails(2, &["tilezen", "shortbread"]);
    scratch.run("label in.mbtiles -o x --schema none --kinds lake").fails(1, &["no known basemap", "--kinds"]);
    assert!(scratch.run("label in.mbtiles -o x --kinds river").ok().stderr.contains("of the kind river"));
}

#[test]
fn the_flags_for_layers_keep_their_meaning() {
    let scratch = scratch();
    let narrowed = scratch.label("--area water");
    assert_eq!((narrowed.names(3), paired(&narrowed, 3)), (vec!["Mere".into()], vec!["Eastland|Westland".into()]));
    assert!(scratch.label("--no-boundary").pairs(3).is_empty() && scratch.label("--no-area").own(3).is_empty());
    assert_eq!(scratch.label("--names-from water=water_name").only("Mere", 3).tags["label_kind"], "lake");
    scratch.write("labels.toml", "[layers.water]\nmax-size = 12\nfilter = { class = 'lake' }");
    assert_eq!(scratch.label("--config labels.toml").only("Mere", 3).number("size"), 11.19);
}

#[test]
fn inspect_and_the_report_name_the_schema_and_the_kinds() {
    let scratch = scratch();
    let said = scratch.run("inspect in.mbtiles").ok().stdout;
    assert!(
        said.contains("schema openmaptiles") && said.contains("boundary pairs for country from boundary"),
        "{said}"
    );
    scratch.label("--report report.json");
    let report = scratch.json("report.json");
    let country = report["layers"].as_array().unwrap().iter().find(|layer| layer["kind"] == "country").unwrap();
    assert_eq!((&report["schema"], &country["areas"]), (&json!("openmaptiles"), &json!(2)));
}

#[test]
fn a_kind_has_its_own_zooms_and_sizes() {
    let scratch = scratch();
    let sizes = |flags| {
        Some(scratch.label(flags)).map(|tiles| ["Westland", "Mere"].map(|name| tiles.only(name, 3).number("size")))
    };
    assert_eq!((sizes(""), sizes("--max-size 27")), (Some([32.0, 13.57]), Some([24.0, 11.19])));
    scratch.write(
        "labels.toml",
        "[kind.lake]\nmin-zoom = 2\nmax-size = 25\nplacement = 'largest'\n[kind.country]\nmax-zoom = 2",
    );
    let tiles = scratch.label("--config labels.toml");
    assert_eq!((tiles.only("Mere", 2).number("size"), tiles.names(3)), (25.0, vec!["Depot".into(), "Mere".into()]));
    assert!(!tiles.pairs(3).is_empty());
}

#[test]
fn the_config_file_extends_a_profile() {
    let scratch = scratch();
    let cemeteries = "polygons = { layer = 'landuse', filter = { class = 'cemetery' } }\nnames = { layer = 'poi' }";
    let config = |schema: &str, kind: &str| {
        scratch
            .write("labels.toml", format!("kind.park.min-zoom = 0\n[[schemas.{schema}.areas.{kind}]]\n{cemeteries}"));
    };
    config("openmaptiles", "park");
    assert_eq!(scratch.label("--config labels.toml").only("Rest", 3).tags["label_kind"], "park");
    config("graveyards", "park");
    assert_eq!(
        scratch.label("--config labels.toml --schema graveyards --kinds park").names(3),
        ["Depot", "Mere", "Rest"]
    );
    scratch.run("label in.mbtiles -o x --config labels.toml").fails(2, &["graveyards", "openmaptiles"]);
    config("openmaptiles", "state");
    scratch.run("label in.mbtiles -o x --config labels.toml").fails(2, &["areas.state", "lines"]);
}

#[test]
fn kept_and_fitted_fields_come_from_points_and_lines() {
    let scratch = scratch();
    let (plain, fitted) = (scratch.label(""), scratch.label("--fit-fields name:de --keep disputed,max_size"));
    let of_west = all_labels(&fitted, 3).into_iter().filter(|label| label.name() == "Westland");
    assert!(of_west.map(|label| label.tags).all(|tags| tags["name:de"].is_string() && tags["max_size"] == 7));
    assert!(!fitted.pairs(3).is_empty() && fitted.pairs(3).iter().flatten().all(|half| half.tags["disputed"] == 1));
    assert!(fitted.only("Westland", 0).number("size") < plain.only("Westland", 0).number("size"));
}

#[test]
fn the_style_tells_the_kinds_apart() {
    let scratch = scratch();
    scratch.label("");
    let style = scratch.run("style out.mbtiles").json();
    let areas = style["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == "arclabel-area").unwrap();
    let case = |expression: &serde_json::Value, kind: &str| {
        let items = expression.as_array().unwrap();
        assert_eq!(items[1], json!(["get", "label_kind"]));
        items.iter().position(|item| item == kind).map_or(items.last().unwrap(), |i| &items[i + 1]).clone()
    };
    assert_ne!(case(&areas["paint"]["text-color"], "lake"), case(&areas["paint"]["text-color"], "country"));
    assert_eq!(["country", "lake"].map(|kind| case(&areas["layout"]["text-size"][2], kind)), [32, 16]);
}
