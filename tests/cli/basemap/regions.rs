//! Countries, states and towns.

use geo::Point;

use super::schemas::Schema::*;
use super::schemas::{ALL, all_labels, assert_in_place, continent, paired, ring};
use crate::support::{Feature, Scratch, World, label, rect};

const AMERICAS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/americas-basemap.mbtiles");

fn west() -> (&'static str, geo::Polygon) {
    ("Westland", rect(600.0, 600.0, 1200.0, 2000.0))
}

fn east() -> (&'static str, geo::Polygon) {
    ("Eastland", rect(1800.0, 600.0, 1200.0, 2000.0))
}

#[test]
fn lines_with_gaps_make_countries_and_states_in_every_schema() {
    for schema in ALL {
        let world = schema.continent([
            schema.border(2, &[(1800.0, 603.0), (1800.0, 1200.0)]),
            schema.border(2, &[(1800.0, 2590.0), (1800.0, 1206.0)]),
            schema.border(4, &[(602.0, 1600.0), (1797.0, 1600.0)]),
            schema.country("Westland", 1100.0, 1500.0),
            schema.country("Eastland", 2500.0, 1400.0),
            schema.state("Upper", 1200.0, 1100.0),
            schema.state("Lower", 1200.0, 2100.0),
        ]);
        let scratch = Scratch::with(&world);
        let tiles = scratch.label("");
        assert_eq!(tiles.names(3), ["Eastland", "Lower", "Upper", "Westland"], "{schema:?}");
        assert_eq!(tiles.names(1), ["Eastland", "Westland"], "{schema:?}");
        assert_eq!(paired(&tiles, 3), ["Eastland|Westland", "Lower|Upper"], "{schema:?}");
        let states = [("Upper", rect(600.0, 600.0, 1200.0, 1000.0)), ("Lower", rect(600.0, 1600.0, 1200.0, 1000.0))];
        (0..=3).for_each(|z| assert_in_place(&tiles, z, 3, &[[west(), east()], states.clone()].concat()));
        assert_eq!(
            ["Westland", "Upper"].map(|name| tiles.only(name, 3).tags["label_kind"].clone()),
            ["country", "state"]
        );
        tiles.assert_no_overlap(3);
        assert_eq!(scratch.run("inspect in.mbtiles --json").json()["schema"], schema.name());
    }
}

#[test]
fn a_point_in_the_sea_names_the_land_beside_it_and_none_further_off() {
    for schema in ALL {
        let (near, far) = (rect(3200.0, 1000.0, 500.0, 400.0), rect(3200.0, 2000.0, 500.0, 400.0));
        let features = schema.west_and_east().into_iter().chain([schema.country("Isles", 3450.0, 1410.0)]);
        let tiles = label(&schema.world(&[continent(), near.clone(), far], features), "");
        assert!(tiles.only("Isles", 3).is_inside(&near), "{schema:?}");
    }
}

#[test]
fn limits_at_sea_give_a_country_its_islands() {
    for schema in [Planetiler, Shortbread] {
        let islands = [rect(3200.0, 700.0, 500.0, 400.0), rect(3200.0, 2000.0, 500.0, 400.0)];
        let foreign = rect(1000.0, 3000.0, 600.0, 500.0);
        let waters = schema.limit(&ring(&rect(3100.0, 600.0, 700.0, 1900.0)));
        let features = schema.west_and_east().into_iter().chain([waters, schema.country("Isles", 3450.0, 1550.0)]);
        let tiles = label(&schema.world(&[continent(), islands[0].clone(), islands[1].clone(), foreign], features), "");
        assert_eq!(tiles.names(3), ["Eastland", "Isles", "Isles", "Westland"], "{schema:?}");
        assert_in_place(&tiles, 3, 3, &[west(), east(), ("Isles", islands[0].clone()), ("Isles", islands[1].clone())]);
        assert_eq!(paired(&tiles, 3), ["Eastland|Westland"]);
    }
}

#[test]
fn codes_name_a_part_without_a_point_whichever_side_the_producer_calls_left() {
    for [left, right] in [["adm0_l", "adm0_r"], ["adm0_r", "adm0_l"]] {
        // Going south, the east is on the left.
        let southward = |x: f64| Planetiler.border(2, &[(x, 600.0), (x, 2600.0)]);
        let world = Planetiler.continent([
            southward(1400.0).tag(left, "AUT").tag(right, "DEU"),
            southward(2200.0).tag(left, "DEU").tag(right, "AUT"),
            Planetiler.country("Outer", 1000.0, 1500.0).tag("iso_a2", "DE"),
            Planetiler.country("Inner", 1800.0, 1500.0).tag("iso_a2", "AT"),
        ]);
        let tiles = label(&world, "");
        assert_eq!(tiles.names(2), ["Inner", "Outer", "Outer"]);
        let strip = |x: f64| rect(x, 600.0, 800.0, 2000.0);
        assert_in_place(&tiles, 3, 3, &[("Outer", strip(600.0)), ("Inner", strip(1400.0)), ("Outer", strip(2200.0))]);
    }
}

#[test]
fn an_enclave_has_its_own_name_or_none() {
    for schema in ALL {
        let (named, nameless) = (rect(900.0, 1800.0, 500.0, 400.0), rect(2100.0, 1800.0, 600.0, 500.0));
        // The second shows only at the last zoom, so the zoom above would call it Eastland.
        let enclaves = [schema.border(2, &ring(&named)), Feature { min_zoom: 3, ..schema.border(2, &ring(&nameless)) }];
        let features =
            schema.west_and_east().into_iter().chain(enclaves).chain([schema.country("Inland", 1150.0, 2000.0)]);
        let tiles = label(&schema.continent(features), "");
        assert!(tiles.only("Inland", 3).is_inside(&named), "{schema:?}");
        assert!(all_labels(&tiles, 3).iter().all(|label| !geo::Intersects::intersects(&nameless, &label.line)));
        assert_eq!(paired(&tiles, 3), ["Eastland|Westland", "Inland|Westland"]);
    }
}

#[test]
fn a_microstate_that_has_not_closed_neither_takes_nor_spoils_its_neighbours_name() {
    for schema in ALL {
        let wall = Feature { min_zoom: 3, ..schema.border(2, &ring(&rect(2600.0, 2200.0, 12.0, 12.0))) };
        let mut features = schema.west_and_east();
        features.extend([wall, schema.country("Speck", 2606.0, 2206.0)]);
        assert_eq!(label(&schema.continent(features.clone()), "").names(2), ["Eastland", "Westland"], "{schema:?}");
        features.remove(2);
        assert_eq!(label(&schema.continent(features), "").names(2), ["Westland"], "{schema:?}");
    }
}

#[test]
fn disputed_lines_close_countries_and_the_land_between_them_gets_no_name() {
    for schema in ALL {
        let claim = |x: f64| schema.border(2, &[(1800.0, 1600.0), (x, 1700.0), (x, 2600.0)]).tag("disputed", 1);
        let mut features = schema.west_and_east();
        features.splice(..1, [schema.border(2, &[(1800.0, 600.0), (1800.0, 1600.0)]), claim(1500.0), claim(2100.0)]);
        let tiles = label(&schema.continent(features), "");
        assert_eq!(tiles.names(3), ["Eastland", "Westland"], "{schema:?}");
        let disputed = rect(1500.0, 1700.0, 600.0, 900.0);
        assert!(all_labels(&tiles, 3).iter().all(|label| !geo::Intersects::intersects(&disputed, &label.line)));
        assert!(!tiles.pairs(3).is_empty() && tiles.pairs(3).iter().flatten().all(|half| half.mid().y() < 1600.0));
    }
}

#[test]
fn two_points_in_one_face_or_a_line_that_stops_halfway_mean_no_label() {
    for schema in ALL {
        let rival = schema.country("Rival", 2400.0, 2200.0);
        let stub = schema.border(2, &[(3000.0, 1800.0), (2200.0, 1800.0)]);
        for (extra, reason) in [(rival, "several_names"), (stub, "open_outline")] {
            let scratch = Scratch::with(&schema.continent(schema.west_and_east().into_iter().chain([extra])));
            let tiles = scratch.label("--report report.json");
            (0..=3).for_each(|z| assert_in_place(&tiles, z, 3, &[west()]));
            assert_eq!(tiles.names(3), ["Westland"]);
            assert_eq!(scratch.json("report.json")["skipped"][reason], 1, "{schema:?}");
        }
    }
}

#[test]
fn another_zoom_closes_what_one_leaves_open() {
    let mut features = Planetiler.west_and_east();
    features[0].min_zoom = 3;
    let tiles = label(&Planetiler.continent(features), "");
    assert_eq!(tiles.names(1), ["Eastland", "Westland"]);
    assert_in_place(&tiles, 1, 3, &[west(), east()]);
}

#[test]
fn a_state_without_lines_does_not_name_its_country() {
    for schema in ALL {
        let features = schema.west_and_east().into_iter().chain([schema.state("Midshire", 2400.0, 1600.0)]);
        assert_eq!(label(&schema.continent(features), "").names(3), ["Eastland", "Westland"], "{schema:?}");
    }
}

#[test]
fn an_extract_takes_its_names_from_the_zoom_above() {
    for schema in ALL {
        // The last zoom has neither point.
        let world =
            World { has_tile: |(z, x, y)| z < 3 || (x == 3 && y >= 3), ..schema.continent(schema.west_and_east()) };
        let tiles = label(&world, "");
        assert_eq!(paired(&tiles, 3), ["Eastland|Westland"], "{schema:?}");
        assert_in_place(&tiles, 3, 3, &[west(), east()]);
        assert!(tiles.0.keys().all(|&key| (world.has_tile)(key)));
    }
}

#[test]
fn an_extract_without_a_coast_names_its_country_and_not_the_void_round_it() {
    let country = rect(1500.0, 1500.0, 600.0, 500.0);
    let features = [
        Shortbread.border(2, &ring(&country)),
        Shortbread.border(2, &[(2100.0, 1500.0), (2200.0, 1400.0)]),
        Shortbread.country("Midland", 1800.0, 1750.0),
        Shortbread.country("Beyond", 1400.0, 1700.0),
    ];
    let tiles = label(&World::new(0..=3, features), "");
    assert_eq!(tiles.names(3), ["Midland"]);
    (0..=3).for_each(|z| assert_in_place(&tiles, z, 3, &[("Midland", country.clone())]));
}

#[test]
fn towns_are_labelled_on_request_and_a_village_is_none() {
    let place = |class: &str, name: &str, x: f64| {
        Feature::new("place", Point::new(x, 1300.0)).tag("class", class).tag("name", name)
    };
    let lines = [1000.0, 1600.0, 2200.0].map(|x| Planetiler.border(8, &ring(&rect(x, 1000.0, 600.0, 600.0))));
    let places = [place("town", "Ashby", 1300.0), place("city", "Brill", 1900.0), place("village", "Cold End", 2500.0)];
    let scratch = Scratch::with(&World::new(11..=11, lines.into_iter().chain(places)));
    assert!(all_labels(&scratch.label(""), 11).is_empty());
    let tiles = scratch.label("--kinds +town");
    assert_eq!(
        (tiles.names(11), paired(&tiles, 11)),
        (vec!["Ashby".into(), "Brill".into()], vec!["Ashby|Brill".into()])
    );
    assert_eq!(tiles.pairs(11).len(), 1);
}

#[test]
fn a_stacked_name_that_overran_is_broken_anew_when_it_first_fits() {
    let scratch = Scratch::new();
    scratch.write("in.mbtiles", std::fs::read(AMERICAS).unwrap());
    let tiles = scratch.label("");
    let [across, inside, later] = [0, 1, 3].map(|z| tiles.only("United States of America", z));
    assert!(across.overruns() && !inside.overruns() && inside.rows().len() < across.rows().len());
    assert!(later.number("size") > 1.8 * inside.number("size"));
}

#[test]
fn the_americas_are_named_from_lines_and_points() {
    let scratch = Scratch::new();
    scratch.write("in.mbtiles", std::fs::read(AMERICAS).unwrap());
    let tiles = scratch.label("");
    let at = |lon: f64, lat: f64| {
        Point::new(lon / 360.0 + 0.5, 0.5 - lat.to_radians().tan().asinh() / std::f64::consts::TAU) * 8192.0
    };
    for (name, kind, [west, north, east, south]) in [
        ("Bolivia", "country", [-70.0, -9.0, -57.0, -23.0]),
        ("Cuba", "country", [-85.0, 23.5, -74.0, 19.5]),
        ("Wyoming", "state", [-111.0, 45.0, -104.0, 41.0]),
        ("Florida", "state", [-88.0, 31.0, -80.0, 25.0]),
        ("Gulf of Mexico", "sea", [-95.0, 28.0, -85.0, 22.0]),
    ] {
        let (found, bounds) = (tiles.only(name, 4), geo::Rect::new(at(west, north), at(east, south)));
        assert!(geo::Intersects::intersects(&bounds, &found.mid()) && found.tags["label_kind"] == kind, "{found:?}");
    }
    assert!(tiles.own(4).iter().filter(|label| label.tags["label_kind"] == "state").count() >= 46);
    assert!(paired(&tiles, 4).contains(&"Canada|United States of America".into()));
    assert!(scratch.label("--threads 1") == tiles);
    scratch.label("--no-overrun");
    let score = scratch.run("score out.mbtiles --zoom 4 --json").json();
    assert!(score["total"][0]["arclabel"]["inside"].as_f64() > Some(95.0), "{score}");
}
