//! Names along rivers and other lines.

use geo::{Distance, Euclidean, Intersects, Length, LineString, Point};
use serde_json::json;

use crate::basemap::schemas::ALL;
use crate::basemap::styled::{text_layer, with_style};
use crate::corrections::{place, write};
use crate::support::{Feature, Label, Scratch, Tiles, World, label, rect};

/// From west to east at about `y`, with a long bend and short meanders.
fn meander(west: f64, east: f64, y: f64) -> LineString {
    let at = |step: u32| west + 2.0 * f64::from(step);
    (0..=((east - west) / 2.0) as u32)
        .map(at)
        .map(|x| (x, y + 60.0 * (x / 300.0).sin() + 5.0 * (x / 5.0).sin()))
        .collect()
}

fn river(name: &str, line: LineString) -> Feature {
    Feature::new("rivers", line).tag("name", name)
}

fn named(tiles: &Tiles, name: &str, z: u8) -> Vec<Label> {
    tiles
        .layer("label_line", z)
        .into_iter()
        .filter(|it| it.name() == name && it.number("minzoom") <= z.into())
        .collect()
}

#[test]
fn a_name_lies_above_its_river_and_recurs_along_it() {
    let line = meander(200.0, 3800.0, 1000.0);
    let tiles = label(&World::new(0..=3, [river("Meander", line.clone())]), "--line rivers --verify");
    let labels = named(&tiles, "Meander", 3);
    assert!((4..=8).contains(&labels.len()) && labels.iter().filter(|it| !it.tags.contains_key("repeat")).count() == 1);
    for (i, label) in labels.iter().enumerate() {
        let (mid, course) = (label.mid(), |x: f64| 1000.0 + 60.0 * (x / 300.0).sin());
        assert!(!label.text_box().intersects(&line) && Euclidean.distance(&mid, &line) < 2.0 * label.number("size"));
        assert!(mid.y() < course(mid.x()) && label.line[0].x < mid.x());
        assert!(labels[..i].iter().all(|other| Euclidean.distance(other.mid(), mid) > 290.0));
    }
}

#[test]
fn labels_keep_their_places_as_the_map_zooms() {
    let tiles = label(&World::new(0..=3, [river("Meander", meander(200.0, 3800.0, 1000.0))]), "--line rivers");
    for z in 0..3 {
        let (before, after) = (named(&tiles, "Meander", z), named(&tiles, "Meander", z + 1));
        let stays = |old: &Label| after.iter().any(|new| Euclidean.distance(old.mid() * 2.0, new.mid()) < 40.0);
        assert!(!before.is_empty() && before.iter().all(stays), "from zoom {z}");
    }
}

#[test]
fn a_twin_is_anchored_on_the_river_and_older_styles_pass_over_it() {
    let line = meander(200.0, 900.0, 1000.0);
    let tiles = label(&World::new(3..=3, [river("Meander", line.clone())]), "--line rivers");
    let twin = tiles.layer("label_overzoom", 3).remove(0);
    assert!(Euclidean.distance(&twin.mid(), &line) < 0.5);
    assert_eq!(
        ["name", "text", "beside"].map(|field| &twin.tags[field]),
        [&json!(""), &json!("Meander"), &json!("above")]
    );
}

#[test]
fn a_name_keeps_off_a_tributary_that_could_be_taken_for_its_river() {
    let straight = |points: &[(f64, f64)]| LineString::from(points.to_vec());
    let main = river("Main", straight(&[(1000.0, 1000.0), (1400.0, 1000.0)]));
    let sides = [982.0, 1018.0].map(|y| river("Side", straight(&[(1100.0, y), (1290.0, y), (1300.0, 1000.0)])));
    let tiles = label(&World::new(3..=3, sides.into_iter().chain([main])), "--line rivers");
    let mid = named(&tiles, "Main", 3)[0].mid();
    assert!(!(1100.0..1300.0).contains(&mid.x()), "{mid:?}");
}

#[test]
fn the_features_of_one_river_are_one_and_namesakes_are_two() {
    let reversed = LineString::from_iter(meander(700.0, 1200.0, 1000.0).0.into_iter().rev());
    let pieces =
        [meander(200.0, 700.0, 1000.0), reversed, meander(1300.0, 1700.0, 1000.0), meander(200.0, 900.0, 3000.0)];
    let rivers = pieces.into_iter().zip(1..).map(|(line, id)| river("Avon", line).id(id).tag("reach", id));
    let scratch = Scratch::with(&World::new(2..=3, rivers));
    scratch.label("--line rivers --report report.json");
    assert_eq!(scratch.json("report.json")["layers"][0]["named"], 2);
    let areas = scratch.run("explain out.mbtiles avon --json").json();
    assert!(areas.as_array().unwrap().len() == 2 && areas[1]["zooms"][1]["outcome"] == "labelled", "{areas}");
}

#[test]
fn rank_decides_size_and_first_zoom_and_areas_come_first() {
    let ranked = |name: &str, y: f64, rank: u64| river(name, meander(200.0, 2000.0, y)).tag("scalerank", rank);
    let features = [
        ranked("Great", 1000.0, 1),
        ranked("Less", 2000.0, 9).tag("min_label", "3.5"),
        Feature::area("Realm", rect(200.0, 700.0, 1800.0, 600.0)),
    ];
    let scratch = Scratch::with(&World::new(0..=3, features));
    let (plain, tiles) = (scratch.label(""), scratch.label("--line rivers"));
    assert!(named(&tiles, "Great", 3)[0].number("size") > named(&tiles, "Less", 3)[0].number("size") + 2.0);
    assert!(
        named(&tiles, "Less", 2).is_empty()
            && tiles.layer("label_line", 2).iter().any(|it| it.number("minzoom") == 2.5)
    );
    assert!(plain.layer("label_line", 3).is_empty() && (0..=3).all(|z| plain.own(z) == tiles.own(z)));
    assert!(scratch.run("inspect in.mbtiles").ok().stdout.contains("add --line rivers"));
    scratch.run("score out.mbtiles").ok();
}

#[test]
fn a_name_on_its_line_spans_it() {
    let ridge = LineString::from_iter(
        (0..=60).map(|i| 1000.0 + 10.0 * f64::from(i)).map(|x| (x, 1000.0 + 60.0 * (x / 200.0).sin())),
    );
    let scratch = Scratch::with(&World::new(3..=3, [Feature::new("ranges", ridge.clone()).tag("title", "Long Ridge")]));
    scratch.write("labels.toml", "line = 'ranges'\n[layers.ranges]\nfield = 'title'\non-line = true\nuppercase = true");
    let tiles = scratch.label("--config labels.toml");
    let (label, letters) = (named(&tiles, "Long Ridge", 3).remove(0), tiles.layer("label_letter", 3));
    assert!(Euclidean.length(&label.line) > 380.0 && letters.len() == 9);
    assert!(letters.iter().all(|letter| Euclidean.distance(&letter.mid(), &ridge) < 6.0));
}

#[test]
fn a_layer_without_lines_or_names_is_refused() {
    let features = [
        Feature::area("Realm", rect(0.0, 0.0, 99.0, 99.0)),
        Feature::new("tracks", meander(0.0, 99.0, 200.0)).tag("gauge", 1),
    ];
    let scratch = Scratch::with(&World::new(0..=0, features));
    scratch.run("label in.mbtiles -o out.mbtiles --line land").fails(1, &["layer land has no lines", "tracks"]);
    scratch.run("label in.mbtiles -o out.mbtiles --line tracks").fails(1, &["no name field", "--line tracks=FIELD"]);
    scratch.run("label in.mbtiles -o out.mbtiles --line tracks=nome").fails(1, &["no field nome"]);
}

#[test]
fn corrections_diff_and_export_know_these_names() {
    let rivers = [river("Avon", meander(200.0, 800.0, 1000.0)), river("Brue", meander(200.0, 800.0, 2000.0))];
    let scratch = Scratch::with(&World::new(3..=3, rivers));
    scratch.run("label in.mbtiles -o old.mbtiles --line rivers").ok();
    write(
        &scratch,
        &[&format!("name = 'Avon'; text = 'Afon'; at = {}", place(300.0, 1090.0)), "name = 'Brue'; hide = true"],
    );
    let tiles = scratch.label("--line rivers --corrections fixes.toml --strict");
    let own = named(&tiles, "Afon", 3).into_iter().find(|it| !it.tags.contains_key("repeat")).unwrap();
    assert!(Euclidean.distance(own.mid(), Point::new(300.0, 1090.0)) < 0.5 && tiles.layer("label_point", 3).is_empty());
    assert_eq!(
        scratch.run("diff old.mbtiles out.mbtiles --json").json()["counts"],
        json!({"added": 1, "removed": 2, "moved": 0})
    );
    scratch.run("export out.mbtiles --zoom 3 -o map.svg").ok();
    assert!(String::from_utf8(scratch.read("map.svg")).unwrap().contains(">Afon</textPath>"));
}

#[test]
fn every_schema_has_waterways_on_request() {
    let line = Vec::from_iter(meander(700.0, 1700.0, 1000.0).0.into_iter().map(Into::into));
    for schema in ALL {
        let scratch =
            Scratch::with(&schema.continent(schema.west_and_east().into_iter().chain([schema.course("Avon", &line)])));
        assert!(scratch.label("").layer("label_line", 3).is_empty());
        assert_eq!(
            named(&scratch.label("--kinds +waterway"), "Avon", 3)[0].tags["label_kind"],
            "waterway",
            "{}",
            schema.name()
        );
    }
}

#[test]
fn with_a_style_the_name_is_taken_over_in_its_look_and_at_its_zooms() {
    let schema = ALL[0];
    let line = Vec::from_iter(meander(700.0, 1100.0, 1000.0).0.into_iter().map(Into::into));
    let world = schema.continent(schema.west_and_east().into_iter().chain([schema.course("Avon", &line)]));
    let layout = json!({"symbol-placement": "line", "text-size": 15, "text-transform": "uppercase"});
    let mut rivers = text_layer("rivers", "waterway", json!(["has", "name"]), layout);
    rivers["minzoom"] = 3.into();
    let scratch = with_style(&world, [rivers]);
    let tiles = scratch.label("--style style.json --kinds +waterway");
    let label = named(&tiles, "Avon", 3).remove(0);
    assert!(label.text() == "AVON" && label.number("size") >= 15.0 && named(&tiles, "Avon", 2).is_empty());
    assert!(tiles.layer("label_point", 3).iter().all(|stand_in| stand_in.number("minzoom") > 3.0));
    let merged = scratch.run("style out.mbtiles --merge style.json").json();
    let ours = merged["layers"].as_array().unwrap().iter().find(|layer| layer["source-layer"] == "label_line").unwrap();
    assert_eq!((&ours["paint"]["text-color"], &ours["minzoom"]), (&json!("#123456"), &json!(3)));
}
