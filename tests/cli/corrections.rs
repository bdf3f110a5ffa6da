//! Corrections to the labels of single areas.

use geo::{Distance, Euclidean, Point};
use serde_json::json;

use crate::basemap::schemas::paired;
use crate::basemap::styled::{self, countries, with_style};
use crate::support::{Feature, Scratch, Tiles, World, rect};

/// Longitude and latitude of a pixel at zoom 3, as TOML.
pub fn place(x: f64, y: f64) -> String {
    let latitude = ((0.5 - y / 4096.0) * std::f64::consts::TAU).sinh().atan().to_degrees();
    format!("[{}, {latitude}]", x / 4096.0 * 360.0 - 180.0)
}

/// Three neighbours at zooms 0 to 3.
pub fn land(more: impl IntoIterator<Item = Feature>) -> Scratch {
    let areas = [
        Feature::area("Avalon", rect(1000.0, 1000.0, 500.0, 400.0)).id(1),
        Feature::area("Brenna", rect(1500.0, 1000.0, 500.0, 400.0)).id(2),
        Feature::area("Corvel", rect(1000.0, 1400.0, 1000.0, 400.0)).id(3),
    ];
    Scratch::with(&World::new(0..=3, areas.into_iter().chain(more)))
}

/// Each of `entries` is a correction, with semicolons between its keys.
pub fn write(scratch: &Scratch, entries: &[&str]) {
    let entry = |keys: &&str| format!("[[correction]]\n{}\n", keys.replace("; ", "\n"));
    scratch.write("fixes.toml", entries.iter().map(entry).collect::<String>());
}

#[track_caller]
fn corrected(scratch: &Scratch, entries: &[&str], flags: &str) -> Tiles {
    write(scratch, entries);
    scratch.label(&format!("--corrections fixes.toml --strict {flags}"))
}

fn stand_ins(tiles: &Tiles, z: u8) -> Vec<String> {
    tiles.layer("label_point", z).iter().map(|it| it.name().into()).collect()
}

#[test]
fn a_name_is_hidden_at_its_zooms_with_its_pairs() {
    let tiles = corrected(&land([]), &["name = 'avalon'; hide = true; zooms = [3, 9]"], "");
    assert_eq!([tiles.names(2), tiles.names(3)], [&["Avalon", "Brenna", "Corvel"][..], &["Brenna", "Corvel"]]);
    assert_eq!((paired(&tiles, 3), stand_ins(&tiles, 3)), (vec!["Brenna|Corvel".into()], vec![]));
}

#[test]
fn a_text_is_drawn_as_written_and_pairs_have_it_on_one_line() {
    let tiles = corrected(&land([]), &["id = 1; text = \"Isle of\\nApples\""], "");
    let label = tiles.only("Isle of Apples", 3);
    assert_eq!((label.text(), &label.tags["data_name"]), ("Isle of\nApples", &json!("Avalon")));
    assert!(label.is_inside(&rect(1000.0, 1000.0, 500.0, 400.0)));
    assert_eq!(paired(&tiles, 3), ["Brenna|Corvel", "Brenna|Isle of Apples", "Corvel|Isle of Apples"]);
}

#[test]
fn a_moved_name_has_its_middle_there_stays_inside_and_leaves_others_alone() {
    let scratch = land([]);
    let (before, tiles) =
        (scratch.label(""), corrected(&scratch, &[&format!("name = 'Avalon'; at = {}", place(1120.0, 1080.0))], ""));
    for (z, scale) in [(2, 0.5), (3, 1.0)] {
        assert!(Euclidean.distance(tiles.only("Avalon", z).mid(), Point::new(1120.0, 1080.0) * scale) < 0.5);
        assert!(!tiles.only("Avalon", z).overruns());
        assert_eq!(tiles.only("Corvel", z).line, before.only("Corvel", z).line);
    }
    let twin =
        tiles.layer("label_overzoom", 3).into_iter().find(|it| it.name() == "Avalon" && !it.tags.contains_key("pair"));
    assert!(Euclidean.distance(twin.unwrap().mid(), Point::new(1120.0, 1080.0)) < 0.5);
}

#[test]
fn a_moved_name_comes_first_and_others_make_way() {
    let islet = Feature::area("Dun", rect(1490.0, 1810.0, 30.0, 30.0)).id(4);
    let tiles =
        corrected(&land([islet]), &[&format!("name = 'Dun'; at = {}; min-zoom = 2", place(1505.0, 1775.0))], "");
    assert!(tiles.names(1).iter().all(|name| name != "Dun") && tiles.only("Dun", 2).number("minzoom") == 2.0);
    assert!(tiles.only("Dun", 3).overruns() && tiles.names(3).len() == 4);
    (0..=3).for_each(|z| tiles.assert_no_overlap(z));
}

#[test]
fn a_name_spans_its_baseline_whichever_way_that_bends_or_runs() {
    let arch = [(1200.0, 1650.0), (1500.0, 1560.0), (1750.0, 1650.0)];
    let wave = [(1750.0, 1600.0), (1600.0, 1660.0), (1350.0, 1540.0), (1200.0, 1600.0)];
    for rough in [&arch[..], &wave] {
        let along = Vec::from_iter(rough.iter().map(|&(x, y)| place(x, y))).join(", ");
        let tiles = corrected(&land([]), &[&format!("name = 'Corvel'; along = [{along}]")], "");
        let (line, letters) = (tiles.only("Corvel", 3).line, tiles.letters("Corvel", 3));
        assert!(rough.iter().all(|&at| Euclidean.distance(&Point::from(at), &line) < 20.0), "{line:?}");
        assert!(letters.len() == 6 && letters.iter().all(|it| Euclidean.distance(&it.mid(), &line) < 1.0));
        assert!(letters.iter().any(|it| it.tags["name"] == "C" && it.mid().x() < 1260.0));
    }
}

#[test]
fn later_corrections_add_to_earlier_ones_and_a_size_may_pass_the_cap() {
    let scratch = land([]);
    let tiles = corrected(&scratch, &["name = 'Corvel'; text = 'Old'; min-size = 44", "id = 3; text = 'New'"], "");
    assert_eq!(tiles.only("New", 3).number("size"), 44.0);
    assert!(tiles.only("Avalon", 3).number("max_size") <= 36.0);
    assert!(scratch.run("style out.mbtiles").ok().stdout.contains("44"));
}

#[test]
fn namesakes_are_told_apart_by_place_id_or_layer_and_else_left_alone() {
    let others = [
        Feature::area("Avalon", rect(3000.0, 1000.0, 500.0, 400.0)).id(9),
        Feature::area("Avalon", rect(3000.0, 3000.0, 300.0, 300.0)).layer("parks"),
    ];
    let scratch = land(others);
    let left =
        |tiles: Tiles| tiles.own(3).iter().filter(|it| it.name() == "Avalon").map(|it| it.id.unwrap_or(0)).sum::<u64>();
    for (choice, ids) in
        [(format!("near = {}", place(2900.0, 1100.0)), 1), ("id = 1".into(), 9), ("layer = 'parks'".into(), 10)]
    {
        let tiles = corrected(&scratch, &[&format!("name = 'Avalon'; hide = true; {choice}")], "");
        assert_eq!((tiles.names(3).len(), left(tiles)), (4, ids), "{choice}");
    }
    write(&scratch, &["name = 'Avalon'; hide = true"]);
    assert_eq!(scratch.label("--corrections fixes.toml --report report.json").names(3).len(), 5);
    assert_eq!(scratch.json("report.json")["unused_corrections"][0]["reason"], "several_matches");
}

#[test]
fn an_unused_correction_is_named_with_its_line_and_fails_a_strict_run() {
    let (scratch, far) = (land([]), format!("name = 'Brenna'; at = {}", place(3500.0, 3500.0)));
    write(
        &scratch,
        &[
            "name = 'Avallon'; hide = true",
            &far,
            "id = 3; hide = true; zooms = [8, 9]",
            "id = 3; kind = 'lake'; hide = true",
        ],
    );
    let said = scratch.run("label in.mbtiles -o out.mbtiles --corrections fixes.toml --report report.json").ok().stderr;
    let words = [
        "line 1: the correction for Avallon matches no area; the nearest name is Avalon",
        "line 4",
        "far",
        "at its zooms",
        "kind",
    ];
    assert!(words.iter().all(|it| said.contains(it)), "{said}");
    assert_eq!(scratch.json("report.json")["unused_corrections"].as_array().unwrap().len(), 4);
    assert_eq!(scratch.tiles("out.mbtiles").own(3), scratch.label("").own(3));
    scratch
        .run("label in.mbtiles -o new.mbtiles --corrections fixes.toml --strict")
        .fails(1, &["Avallon", "3 more", "--strict"]);
    assert!(!scratch.path("new.mbtiles").exists());
}

#[test]
fn a_wrong_correction_is_refused_with_its_line_in_either_file() {
    let scratch = land([]);
    for (keys, line, word) in [
        ("name = 'A'; hdie = true", 6, "hide"),
        ("hide = true", 4, "name or id"),
        ("name = 'A'", 4, "changes nothing"),
        ("name = 'A'; hide = true; text = 'B'", 4, "drop"),
        ("name = 'A'; at = [0, 95]", 4, "[longitude, latitude]"),
        ("name = 'A'; at = [0, 1]; along = [[0, 1], [1, 1]]", 4, "drop one"),
        ("name = 'A'; along = []", 4, "two different places"),
        ("name = 'A'; hide = true; zooms = [1, 2, 3]", 7, "length"),
        ("name = 'A'; text = ' '", 4, "blank"),
        ("name = 'A'; max-size = 0", 4, "max-size"),
        ("name = 'A'; max-size = '9'", 6, "a number"),
        ("name = 'A'; hide = true; kind = 'lkae'", 4, "lake"),
    ] {
        write(&scratch, &["name = 'Avalon'; hide = true", keys]);
        for flag in ["--corrections", "--config"] {
            let run = scratch.run(&format!("label in.mbtiles -o out.mbtiles {flag} fixes.toml"));
            run.fails(2, &[&format!("fixes.toml: line {line}:"), word]);
        }
    }
    assert_eq!(scratch.files(), ["fixes.toml", "in.mbtiles"]);
}

#[test]
fn in_a_basemap_corrections_decide_what_is_left_to_the_style() {
    let scratch = with_style(&styled::world([]), [countries(json!({"text-field": "{name:de}"}))]);
    let entries =
        ["name = 'Abendland'; kind = 'country'; keep-style-label = true", "name = 'Eastland'; text = 'Orient'"];
    let tiles = corrected(&scratch, &entries, "--style style.json");
    assert_eq!(tiles.names(3), ["Orient"]);
    assert!((0..=3).all(|z| stand_ins(&tiles, z) == ["Westland"]) && tiles.pairs(3).is_empty());
    let near = format!("name = 'Westland'; near = {}; hide = true", place(1000.0, 1000.0));
    let tiles = corrected(&scratch, &[&near], "--style style.json");
    assert!((0..=3).all(|z| !stand_ins(&tiles, z).contains(&"Westland".into())) && tiles.names(3) == ["Morgenland"]);
    let tiles = corrected(
        &scratch,
        &["name = 'Eastland'; text = 'Orient'", "name = 'Mere'; layer = 'water_name'; hide = true"],
        "",
    );
    assert_eq!(
        (tiles.names(3), paired(&tiles, 3)),
        (vec!["Orient".into(), "Westland".into()], vec!["Orient|Westland".into()])
    );
}
