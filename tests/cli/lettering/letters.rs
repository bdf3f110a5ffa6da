//! Names that span their areas, and the layer that holds their letters.

use geo::{BooleanOps, Contains, Distance, Euclidean, Length, Rotate};
use serde_json::Value;

use crate::support::{Feature, Label, Scratch, World, label, rect};

/// Two neighbours, 360 by 300 px at zoom 1.
fn neighbours() -> World {
    let area = |(name, x, id)| Feature::area(name, rect(x, 400.0, 1440.0, 1200.0)).tag("name:de", "Auen").id(id);
    World::new(0..=3, [("Avalon", 400.0, 1), ("Lyonesse", 1840.0, 2)].map(area))
}

fn word(letters: &[Label]) -> String {
    letters.iter().map(|letter| letter.rows()[0]).collect()
}

#[test]
fn a_spread_name_is_a_line_and_a_point_for_each_letter() {
    let tiles = label(&neighbours(), "--keep name:de --verify");
    let (line, letters) = (tiles.only("Avalon", 1), tiles.letters("Avalon", 1));
    assert_eq!((word(&letters).as_str(), line.text(), &line.tags["has_letters"]), ("AVALON", "AVALON", &true.into()));
    assert!(line.number("spacing") == 1.0 && (1.0..=2.5).contains(&line.number("spread")), "{line:?}");
    assert!((0.6..0.8).contains(&(Euclidean.length(&line.line) / 360.0)), "{line:?}");
    for letter in &letters {
        assert!(letter.id == Some(1) && letter.number("angle") == 0.0, "{letter:?}");
        assert!(Euclidean.distance(&geo::Point(letter.line[0]), &line.line) < 0.1);
        let shared = ["layer", "size", "minzoom", "zoom", "max_size", "quality", "spread", "name:de"];
        assert!(shared.iter().all(|field| letter.tags[*field] == line.tags[*field]), "{letter:?}");
    }
}

#[test]
fn a_name_keeps_its_middle_and_holds_together_as_the_map_zooms() {
    let tiles = label(&neighbours(), "");
    for z in 0..3 {
        let (now, next) = (tiles.only("Lyonesse", z), tiles.only("Lyonesse", z + 1));
        assert!(Euclidean.distance(now.mid() * 2.0, next.mid()) < 1.0 && next.number("size") >= now.number("size"));
        let letters = tiles.letters("Lyonesse", z);
        let last_size = now.tags.get("max_size").and_then(Value::as_f64).unwrap_or(36.0);
        let last_step = |pair: &[Label]| 2.0 * (pair[1].line[0].x - pair[0].line[0].x) / last_size;
        assert!(letters.windows(2).all(|pair| last_step(pair) < 5.0), "{letters:?}");
    }
}

#[test]
fn a_steep_name_reads_upwards_whichever_way_it_leans() {
    for lean in [-6.0, 6.0] {
        let strip = Feature::area("SILVERSTRAND", rect(200.0, 120.0, 50.0, 200.0).rotate_around_center(lean));
        let letters = label(&World::new(0..=0, [strip]), "").letters("SILVERSTRAND", 0);
        assert!(
            letters.len() == 12 && letters.iter().all(|it| (it.number("angle") + 90.0).abs() < 20.0),
            "{letters:?}"
        );
    }
}

#[test]
fn a_gap_may_cross_an_inlet_unless_nothing_may_overrun() {
    let land = rect(100.0, 100.0, 300.0, 250.0).difference(&rect(246.0, 90.0, 8.0, 200.0));
    let scratch = Scratch::with(&World::new(0..=0, [Feature::area("AVALON", land.clone())]));
    let tiles = scratch.label("");
    let (line, letters) = (tiles.only("AVALON", 0), tiles.letters("AVALON", 0));
    assert!(!line.is_inside(&land) && !line.overruns() && letters.len() == 6, "{line:?}");
    assert!(letters.iter().all(|letter| land.contains(&letter.line[0])));
    assert!(scratch.label("--no-overrun").only("AVALON", 0).is_inside(&land));
}

#[test]
fn a_spread_name_is_not_set_as_the_next_word_of_another() {
    let area = |(name, x)| Feature::area(name, rect(x, 100.0, 130.0, 170.0));
    let tiles = label(&World::new(0..=1, [("Mull", 100.0), ("Iona", 230.0)].map(area)), "");
    let [west, east] = ["Mull", "Iona"].map(|name| tiles.letters(name, 1));
    let (step, between) = (west[3].line[0] - west[2].line[0], east[0].line[0] - west[3].line[0]);
    assert!(between.x > 2.0 * step.x || between.y.abs() > west[0].number("size"), "{between:?} {step:?}");
}

#[test]
fn lower_case_and_scripts_that_join_have_no_letters() {
    let area = |(name, x)| Feature::area(name, rect(x, 100.0, 200.0, 200.0));
    let tiles = label(&World::new(0..=0, [("Avalon", 20.0), ("الإسكندرية", 280.0)].map(area)), "");
    assert!(tiles.layer("label_letter", 0).is_empty() && !tiles.only("الإسكندرية", 0).tags.contains_key("spacing"));
    assert!(tiles.only("Avalon", 0).number("spacing") <= 1.0 / 3.0);
}

#[test]
fn a_style_in_another_language_draws_the_line_in_place_of_the_letters() {
    let scratch = Scratch::with(&neighbours());
    scratch.label("--keep name:de");
    let filter = |flags: &str, id: &str| {
        let style = scratch.run(&format!("style out.mbtiles {flags}")).json();
        style["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == id).map(|it| it["filter"].to_string())
    };
    for id in ["arclabel-area", "arclabel-area-letters"] {
        assert!(
            !filter("", id).unwrap().contains("name:de") && filter("--language de", id).unwrap().contains("name:de")
        );
    }
}

#[test]
fn a_layer_of_the_users_that_has_the_name_is_kept_and_names_are_lines() {
    let mut world = neighbours();
    world.features.push(Feature::new("label_letter", geo::Point::new(9.0, 9.0)).tag("name", "Mine"));
    let scratch = Scratch::with(&world);
    assert!(scratch.run("label in.mbtiles -o out.mbtiles").ok().stderr.contains("label_letter"));
    let tiles = scratch.tiles("out.mbtiles");
    assert_eq!(word(&tiles.layer("label_letter", 1)), "Mine");
    let line = tiles.only("Avalon", 1);
    assert!(line.tags.get("has_letters").is_none_or(Value::is_null) && line.number("spacing") <= 1.0, "{line:?}");
}
