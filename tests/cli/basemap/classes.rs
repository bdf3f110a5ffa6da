//! The classes of lines, waters and lands, read as their schemas mean them.

use geo::{BooleanOps, LineString, Point};
use serde_json::json;

use super::schemas::Schema::{Planetiler, Protomaps, Shortbread};
use super::schemas::{all_labels, continent, paired};
use super::styled::{text_layer, with_style};
use crate::support::{Feature, Scratch, World, label, rect};

const BORDER: [(f64, f64); 2] = [(1800.0, 600.0), (1800.0, 2600.0)];

#[test]
fn a_claim_unnames_no_country_and_a_border_in_a_lake_has_pairs() {
    let claim = Planetiler.border(2, &[(1800.0, 1000.0), (2700.0, 1000.0)]).tag("claimed_by", "XW");
    let mut features = Planetiler.west_and_east();
    features[0] = Planetiler.limit(&BORDER);
    features.extend([claim, Planetiler.lake(rect(1600.0, 600.0, 400.0, 2000.0))]);
    let tiles = label(&Planetiler.continent(features), "");
    assert_eq!(
        (tiles.names(3), paired(&tiles, 3)),
        (vec!["Eastland".into(), "Westland".into()], vec!["Eastland|Westland".into()])
    );
}

#[test]
fn land_that_a_claim_closes_off_has_no_name_and_the_claim_no_pairs() {
    let claim = Planetiler.border(2, &[(1800.0, 2000.0), (3000.0, 2000.0)]).tag("claimed_by", "XW");
    let tiles = label(&Planetiler.continent(Planetiler.west_and_east().into_iter().chain([claim])), "");
    let is_on_claimed_land = |found: &crate::support::Label| found.mid().x() > 1800.0 && found.mid().y() > 1950.0;
    assert!(tiles.names(3).len() == 2 && !all_labels(&tiles, 3).iter().any(is_on_claimed_land));
}

#[test]
fn borders_that_are_not_settled_part_countries_and_tilezens_claims_do_not() {
    let count = |kind: &str, is_tilezen: bool| {
        let line =
            Feature::new("boundaries", LineString::from(BORDER.to_vec())).tag("kind", kind).tag("kind_detail", 2);
        let mut features = Protomaps.west_and_east();
        features[0] = if is_tilezen { line.tag("source", "naturalearthdata.com") } else { line };
        label(&Protomaps.continent(features), "").own(3).len()
    };
    assert_eq!(
        [count("unrecognized_country", false), count("line_of_control", true), count("unrecognized_country", true)],
        [2, 2, 0]
    );
}

#[test]
fn a_line_of_level_three_parts_two_states() {
    let between = Feature::new("boundaries", LineString::from(BORDER.to_vec())).tag("admin_level", 3);
    let lines = [1200.0, 2400.0].map(|x| Shortbread.border(4, &[(x, 600.0), (x, 2600.0)]));
    let states =
        [("A", 900.0), ("B", 1500.0), ("C", 2100.0), ("D", 2700.0)].map(|(name, x)| Shortbread.state(name, x, 1600.0));
    let tiles = label(&Shortbread.continent(lines.into_iter().chain(states).chain([between])), "");
    assert_eq!(tiles.names(3), ["A", "B", "C", "D"]);
}

/// Equal basins in the continent, each with its point.
fn basins(points: impl IntoIterator<Item = impl Fn(f64, f64) -> Feature>) -> World {
    let corner = |i: u32| (700.0 + 780.0 * f64::from(i % 3), 700.0 + 900.0 * f64::from(i / 3));
    let (mut land, mut features) = (geo::MultiPolygon::from(continent()), Vec::new());
    for (point, (x, y)) in points.into_iter().zip((0..).map(corner)) {
        land = land.difference(&rect(x, y, 640.0, 640.0));
        features.push(point(x + 320.0, y + 320.0));
    }
    Planetiler.world(&land.0, features)
}

#[test]
fn oceans_seas_gulfs_bays_and_straits_are_named_in_that_order() {
    let classes = ["ocean", "sea", "gulf", "bay", "strait"];
    let tiles = label(&basins(classes.map(|class| move |x, y| Planetiler.water_name(class, class, x, y))), "");
    let sizes = classes.map(|class| tiles.only(class, 3).number("size"));
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
}

#[test]
fn a_name_of_a_new_class_is_empty_to_older_styles() {
    let world = basins(["sea", "bay"].map(|class| move |x, y| Planetiler.water_name(class, class, x, y)));
    let scratch = with_style(&world, [text_layer("waters", "water_name", json!(true), json!({}))]);
    for flags in ["", "--style style.json"] {
        let tiles = scratch.label(flags);
        let (sea, bay) = (tiles.only("sea", 3), tiles.only("bay", 3));
        assert_eq!((&sea.tags["name"], &bay.tags["name"], bay.text()), (&json!("sea"), &json!(""), "bay"));
        assert!(tiles.layer("label_overzoom", 3).iter().all(|twin| twin.name() == "sea" || twin.tags["name"] == ""));
        assert!(tiles.layer("label_point", 3).iter().all(|stand_in| stand_in.number("minzoom") > 3.0));
    }
}

#[test]
fn a_sea_is_named_once_and_at_its_point_whatever_lies_beyond_an_open_side() {
    let mut world = basins([|x, y| Planetiler.water_name("sea", "Amber Sea", x, y - 100.0)]);
    world.features.push(Planetiler.water_name("sea", "Amber Sea", 1020.0, 1120.0));
    world.features.push(Feature::new("place", Point::new(300.0, 1600.0)).tag("class", "sea").tag("name", "Offing"));
    let tiles = label(&world, "");
    assert_eq!(tiles.names(2), ["Amber Sea", "Offing"]);
    assert!((tiles.only("Offing", 2).mid().x() - 150.0).abs() < 25.0);
}

#[test]
fn a_great_sea_takes_in_the_lesser_ones_that_show_much_later() {
    let size = |lesser: &[f64]| {
        let mut world = basins([|x, y| Planetiler.water_name("sea", "Great Sea", x, y)]);
        world.features.extend(
            lesser
                .iter()
                .map(|&x| Feature { min_zoom: 3, ..Planetiler.water_name("sea", &format!("Sea {x}"), x, 1020.0) }),
        );
        label(&world, "").only("Great Sea", 1).number("size")
    };
    assert_eq!(size(&[]), size(&[900.0, 1140.0]));
}

#[test]
fn native_lands_are_a_class_of_park() {
    let land = |feature: Feature| feature.tag("class", "aboriginal_lands").tag("name", "Red Willow Nation");
    let features = [
        land(Feature::new("boundary", rect(900.0, 900.0, 600.0, 400.0))),
        land(Feature::new("place", Point::new(1200.0, 1100.0))),
        Planetiler.border(2, &BORDER),
    ];
    let scratch = Scratch::with(&World::new(6..=6, features));
    scratch.write("labels.toml", "[[kind.park.class]]\nfilter = { class = 'aboriginal_lands' }\nuppercase = true");
    let found = scratch.label("--config labels.toml").only("Red Willow Nation", 6);
    assert_eq!(
        (found.text().replace('\n', " ").as_str(), &found.tags["label_kind"]),
        ("RED WILLOW NATION", &json!("park"))
    );
}

#[test]
fn a_long_lake_is_never_named_after_the_river_that_runs_through_it() {
    let features = [
        Planetiler.lake(rect(100.0, 1000.0, 3600.0, 200.0)),
        Planetiler.lake(rect(100.0, 100.0, 100.0, 100.0)),
        Planetiler.water_name("lake", "Round Lake", 150.0, 150.0),
        Feature { min_zoom: 9, ..Planetiler.water_name("lake", "Long Lake", 1900.0, 1100.0) },
        Planetiler.course("Ash River", &[(50.0, 1100.0), (3800.0, 1100.0)]),
    ];
    let names = label(&World::new(0..=9, features), "").names(9);
    assert!(names.contains(&"Round Lake".into()) && !names.contains(&"Ash River".into()), "{names:?}");
}

#[test]
fn a_rivers_label_also_takes_over_the_point_of_its_polygon() {
    let features = [
        Shortbread.river(rect(100.0, 900.0, 900.0, 50.0)),
        Shortbread.course("Wend", &[(150.0, 925.0), (950.0, 925.0)]),
        Shortbread.water_name("river", "Wend", 550.0, 925.0),
    ];
    let scratch = with_style(
        &World::new(12..=12, features),
        [text_layer("waters", "water_polygons_labels", json!(true), json!({}))],
    );
    assert_eq!(scratch.label("").names(12), ["Wend"]);
    let merged = scratch.run("style out.mbtiles --merge style.json").json();
    let own = merged["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == "waters").unwrap();
    assert!(own["filter"].to_string().contains(r#"["river","canal"]"#), "{own}");
}

#[test]
fn overtures_divisions_are_named_once_on_their_land() {
    let division = |class: &str, id: u64, height: f64| {
        let area = Feature::area("Westmark", rect(100.0, 100.0, 300.0, height)).id(id);
        area.tag("class", class).tag("subtype", "country").tag("division_id", "08d")
    };
    let tiles = label(&World::new(0..=0, [division("land", 1, 150.0), division("maritime", 2, 380.0)]), "");
    assert_eq!(tiles.only("Westmark", 0).id, Some(1));
}

#[test]
fn the_name_of_a_country_keeps_off_its_territorial_waters() {
    let sea = Feature::area("Amber Sea", rect(10.0, 230.0, 490.0, 270.0)).layer("seas");
    let tiles = label(&World::new(0..=0, [Feature::area("Portavel", rect(100.0, 100.0, 300.0, 280.0)), sea]), "");
    assert!(tiles.only("Portavel", 0).is_inside(&rect(100.0, 100.0, 300.0, 130.0)));
}
