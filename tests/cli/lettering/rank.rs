use std::collections::BTreeMap;

use geo::Intersects;

use crate::support::{Feature, Label, Scratch, World, label, rect};

#[test]
fn size_follows_the_area_more_than_the_name() {
    let areas = [("Io", 50.0, 150.0), ("Callisto", 210.0, 150.0), ("Ra", 400.0, 80.0)];
    let tiles =
        label(&World::new(0..=0, areas.map(|(name, x, side)| Feature::area(name, rect(x, 100.0, side, side)))), "");
    let [short, long, small] = areas.map(|area| tiles.only(area.0, 0).number("size"));
    assert!(short == long && small < 0.75 * long, "{short} {long} {small}");
}

/// Two states of four counties each, and a state that is its only county.
fn nested() -> World {
    let county = |i: u32| {
        let plot = rect(100.0 + 400.0 * f64::from(i % 4), 100.0 + 400.0 * f64::from(i / 4), 400.0, 400.0);
        Feature::area(&format!("Shire {i}"), plot).layer("counties")
    };
    let states =
        [("Westmark", 100.0), ("Eastmark", 900.0)].map(|(name, x)| Feature::area(name, rect(x, 100.0, 800.0, 800.0)));
    let city = Feature::area("Freeport", rect(100.0, 900.0, 400.0, 400.0));
    let states = states.into_iter().chain([city.clone()]).map(|state| state.layer("states"));
    World::new(0..=2, (0..8).map(county).chain([city.layer("counties")]).chain(states))
}

#[test]
fn the_upper_level_is_in_spaced_capitals_in_pairs_too() {
    let scratch = Scratch::with(&nested());
    let tiles = scratch.label("");
    let halves: Vec<Label> = tiles.pairs(2).into_iter().flatten().collect();
    assert!(["states", "counties"].iter().all(|layer| halves.iter().any(|half| half.tags["layer"] == *layer)));
    for found in [halves, tiles.own(0)].concat() {
        assert_eq!(found.tags.contains_key("spacing"), found.tags["layer"] == "states", "{found:?}");
    }
    assert_eq!(tiles.only("Westmark", 0).tags["text"], "WESTMARK");
    assert!(!tiles.only("Shire 0", 0).tags.contains_key("text"));

    scratch.write("labels.toml", "[layers.states]\nuppercase = false\nletter-spacing = 0");
    let halves = scratch.label("--config labels.toml").layer("label_boundary", 2);
    assert!(halves.iter().all(|half| !half.tags.contains_key("spacing") && !half.tags.contains_key("text")));
}

#[test]
fn a_place_in_two_layers_is_named_once() {
    let tiles = label(&nested(), "");
    assert!((0..=2).all(|z| tiles.only("Freeport", z).tags["layer"] == "states"));
    let halves = tiles.layer("label_boundary", 2);
    assert!(halves.iter().filter(|half| half.name() == "Freeport").all(|half| half.tags["layer"] == "states"));
    assert_eq!(label(&nested(), "--area counties").only("Freeport", 2).tags["layer"], "counties");
}

#[test]
fn parks_in_a_country_are_no_level() {
    let park = |i: u32| {
        Feature::area(&format!("Park {i}"), rect(120.0 + 90.0 * f64::from(i), 120.0, 70.0, 70.0)).layer("parks")
    };
    let world = World::new(0..=0, (0..3).map(park).chain([Feature::area("Land", rect(100.0, 100.0, 300.0, 160.0))]));
    assert_eq!(label(&world, "").only("Land", 0).text(), "Land");
}

fn ranked_lakes() -> Scratch {
    let lake = |(name, x, rank, min_label): (&str, f64, u32, u32)| {
        let lake = Feature::area(name, rect(x, 400.0, 500.0, 400.0)).layer("lakes");
        lake.tag("SCALERANK", rank).tag("min_label", min_label).tag("order", 9 - rank)
    };
    let lakes = [("Alder", 100.0, 0, 1), ("Birch", 700.0, 8, 1), ("Cedar", 1300.0, 8, 3)];
    Scratch::with(&World::new(0..=2, lakes.map(lake)))
}

#[test]
fn the_data_rank_their_areas_and_hold_names_back() {
    let scratch = ranked_lakes();
    let tiles = scratch.label("");
    assert!(tiles.only("Alder", 1).number("size") > 1.15 * tiles.only("Birch", 1).number("size"));
    assert_eq!((tiles.names(1), tiles.only("Cedar", 2).number("minzoom")), (vec!["Alder".into(), "Birch".into()], 2.0));
    assert!(scratch.run("inspect in.mbtiles").ok().stdout.contains("ranked by SCALERANK, held back by min_label"));
}

#[test]
fn another_field_ranks_on_request_and_none_if_that_is_empty() {
    let scratch = ranked_lakes();
    let sizes = |flags: &str| {
        let tiles = scratch.label(flags);
        (["Alder", "Birch"].map(|name| tiles.only(name, 1).number("size")), tiles.names(1).len())
    };
    assert!(matches!(sizes("--rank lakes=order"), ([alder, birch], 2) if alder < birch));
    assert!(matches!(sizes("--rank lakes="), ([alder, birch], 3) if alder == birch));
    scratch.run("label in.mbtiles -f -o out.mbtiles --rank lakes").fails(2, &["LAYER=FIELD"]);
}

#[test]
fn lesser_layers_cost_the_countries_neither_names_nor_size() {
    let country =
        |i: u32| Feature::area(&format!("Realm of {i}"), rect(100.0 + 240.0 * f64::from(i), 400.0, 240.0, 200.0));
    let lake = |i: u32| Feature::area("Mere", rect(150.0 + 240.0 * f64::from(i), 470.0, 140.0, 60.0)).layer("lakes");
    let scratch = Scratch::with(&World::new(0..=3, (0..5).map(country).chain((0..5).map(lake))));
    let sizes = |flags: &str| {
        let tiles = scratch.label(flags);
        let countries = (0..=3).flat_map(|z| tiles.own(z)).filter(|found| found.tags["layer"] == "land");
        countries.map(|found| ((found.tile.0, found.name().to_string()), found.number("size"))).collect()
    };
    let [alone, with_lakes]: [BTreeMap<_, _>; 2] = ["--area land", ""].map(sizes);
    assert!(alone.len() > 15 && alone.keys().eq(with_lakes.keys()), "{alone:?} {with_lakes:?}");
    assert!(alone.iter().all(|(key, size)| with_lakes[key] >= 0.85 * size), "{alone:?} {with_lakes:?}");
}

#[test]
fn a_small_lake_does_not_strike_through_the_name_of_a_large_one() {
    let pond = rect(240.0, 220.0, 20.0, 10.0);
    let lakes = [Feature::area("Great Water", rect(100.0, 100.0, 300.0, 250.0)), Feature::area("Pond", pond.clone())];
    let tiles = label(&World::new(0..=0, lakes.map(|lake| lake.layer("lakes"))), "");
    assert!(!tiles.only("Great Water", 0).text_box().intersects(&pond));
}
