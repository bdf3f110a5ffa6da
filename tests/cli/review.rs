//! `explain`, `diff` and `export`.

use serde_json::{Value, json};

use crate::basemap::schemas::Schema::Planetiler;
use crate::basemap::styled;
use crate::corrections::{land, write};
use crate::support::{BINARY, Feature, Run, Scratch, World, rect};

fn explained(scratch: &Scratch, tileset: &str, name: &str) -> Value {
    Run::of(scratch.command(BINARY, &format!("explain {tileset} --json")).arg(name)).json()
}

fn outcomes(area: &Value) -> Vec<&str> {
    area["zooms"].as_array().unwrap().iter().map(|zoom| zoom["outcome"].as_str().unwrap()).collect()
}

#[test]
fn explain_agrees_with_the_tiles_for_every_name_of_a_real_map() {
    let scratch = Scratch::with_europe();
    let tiles = scratch.label("--max-zoom 4");
    for name in tiles.names(4).into_iter().chain(["Monaco".into()]).collect::<std::collections::BTreeSet<_>>() {
        let areas = explained(&scratch, "out.mbtiles", &name.to_uppercase());
        for z in 0..=4 {
            let said = areas.as_array().unwrap().iter().any(|area| outcomes(area)[usize::from(z)] == "labelled");
            let is_due = tiles.own(z).iter().any(|it| it.name() == name && it.number("minzoom") <= z.into());
            assert_eq!(said, is_due, "{name} at zoom {z}");
        }
    }
}

#[test]
fn explain_names_what_is_in_the_way_and_needs_nothing_but_the_labels() {
    let strip = |name: &str, layer: &str| Feature::area(name, rect(1000.0, 1000.0, 74.0, 13.0)).layer(layer);
    let scratch = Scratch::with(&World::new(0..=4, [strip("Avalon Bank", "upper"), strip("Brenna Reef", "lower")]));
    scratch
        .run("label in.mbtiles -o out.pmtiles --labels-only --no-overrun --no-uppercase --area upper --area lower")
        .ok();
    std::fs::remove_file(scratch.path("in.mbtiles")).unwrap();
    let areas = explained(&scratch, "out.pmtiles", "brenna reef");
    assert_eq!((areas.as_array().unwrap().len(), &areas[0]["zooms"][4]["blocked_by"]), (1, &json!(["Avalon Bank"])));
    assert_eq!(outcomes(&areas[0]), ["too_small", "too_small", "too_small", "too_small", "no_room"]);
    let said = Run::of(scratch.command(BINARY, "explain out.pmtiles").arg("Brenna Reef")).ok().stdout;
    assert!(
        said.contains("zoom 4: Other names take the room. In the way: Avalon Bank.") && said.contains("min-size"),
        "{said}"
    );
    scratch.run("explain out.pmtiles Brenna").fails(1, &["no area called 'Brenna'", "Brenna Reef"]);
}

#[test]
fn explain_tells_of_corrections_and_of_namesakes() {
    let scratch = land([Feature::area("Brenna", rect(3000.0, 1000.0, 600.0, 600.0)).id(9)]);
    write(
        &scratch,
        &[
            "id = 1; hide = true; zooms = [2, 2]",
            "id = 1; keep-style-label = true; zooms = [3, 3]",
            "id = 3; text = 'New'",
        ],
    );
    scratch.label("--corrections fixes.toml --min-zoom 1");
    assert_eq!(outcomes(&explained(&scratch, "out.mbtiles", "Avalon")[0]), ["labelled", "hidden", "style_label"]);
    assert_eq!(explained(&scratch, "out.mbtiles", "new")[0]["name"], "Corvel");
    let namesakes = explained(&scratch, "out.mbtiles", "Brenna");
    assert_eq!([&namesakes[0]["id"], &namesakes[1]["id"], &namesakes[2]], [&json!(9), &json!(2), &Value::Null]);
}

#[test]
fn explain_gives_a_basemaps_evidence_and_says_why_a_point_names_nothing() {
    let more = [Planetiler.country("Rival", 2600.0, 2000.0), Planetiler.water_name("lake", "Mirage", 1200.0, 2200.0)];
    let scratch = Scratch::with(&styled::world(more));
    scratch.label("");
    let [west, rival, mere, mirage] =
        ["Westland", "Rival", "Mere", "Mirage"].map(|name| explained(&scratch, "out.mbtiles", name));
    assert!(
        west[0]["evidence"].as_str().unwrap().contains("enclose")
            && mere[0]["evidence"].as_str().unwrap().contains("point")
    );
    assert_eq!(
        [&west, &rival, &mere, &mirage].map(|it| outcomes(&it[0])[3]),
        ["labelled", "several_names", "labelled", "no_outline"]
    );
    assert_eq!((outcomes(&mere[0])[0], &mere[1]), ("outside_zooms", &Value::Null));
}

#[test]
fn reasons_that_are_lacking_or_of_another_build_are_never_given() {
    let scratch = land([]);
    scratch.label("");
    scratch.run("label out.mbtiles -o bare.mbtiles --no-reasons").ok();
    scratch.run("explain bare.mbtiles Avalon").fails(1, &["bare.mbtiles", "--no-reasons"]);
    assert!(scratch.db("bare.mbtiles").prepare("SELECT * FROM arclabel_reasons").is_err());
    for harm in ["UPDATE arclabel_reasons SET data = x'00'", "DROP TABLE arclabel_reasons"] {
        scratch.db("out.mbtiles").execute_batch(harm).unwrap();
        scratch.run("explain out.mbtiles Avalon").fails(1, &["has lost the reasons", "again"]);
    }
    scratch.run("explain in.mbtiles Avalon").fails(1, &["has no labels"]);
}

#[test]
fn diff_lists_what_changed_by_name_with_the_most_important_first() {
    let scratch = land([Feature::area("Dun", rect(3000.0, 3000.0, 150.0, 100.0)).id(4)]);
    scratch.run("label in.mbtiles -o old.pmtiles").ok();
    let moved = format!("id = 2; at = {}; zooms = [3, 3]", crate::corrections::place(1750.0, 1080.0));
    write(&scratch, &["id = 4; text = 'Ey'", "id = 3; hide = true; zooms = [2, 3]", &moved]);
    scratch.label("--corrections fixes.toml");
    let diff = scratch.run("diff old.pmtiles out.mbtiles --json").json();
    let listed =
        |key: &str| Vec::from_iter(diff[key].as_array().unwrap().iter().map(|it| json!([it["name"], it["wholly"]])));
    assert_eq!(listed("removed"), [json!(["Corvel", false]), json!(["Dun", true])]);
    assert_eq!([listed("added"), listed("moved")], [[json!(["Ey", true])], [json!(["Brenna", false])]]);
    assert_eq!([&diff["removed"][0]["zooms"], &diff["moved"][0]["zooms"]], [&json!([2, 3]), &json!([3])]);
    let gate = |most: u32| scratch.run(&format!("diff old.pmtiles out.mbtiles --max-lost {most}"));
    assert!(gate(2).ok().stdout.contains("zooms 2 to 3") && gate(1).code == Some(1));
    assert_eq!(scratch.run("diff out.mbtiles out.mbtiles").ok().stdout, "removed: 0\nadded: 0\nmoved: 0\n");
    scratch.run("diff in.mbtiles out.mbtiles").fails(1, &["in.mbtiles", "has no labels"]);
}

#[test]
fn export_writes_the_due_labels_of_a_view_in_degrees() {
    let scratch = land([Feature::area("Speck", rect(3000.0, 3000.0, 2.0, 2.0))]);
    let tiles = scratch.label("--no-boundary");
    scratch.run("export out.mbtiles --zoom 3 -o all.geojson").ok();
    let features = scratch.json("all.geojson")["features"].take();
    let avalon = features.as_array().unwrap().iter().find(|it| it["properties"]["name"] == "Avalon").unwrap();
    let start = (avalon["geometry"]["coordinates"][0][0].as_f64().unwrap() + 180.0) / 360.0 * 4096.0;
    assert!(features.as_array().unwrap().len() == 3 && (start - tiles.only("Avalon", 3).line[0].x).abs() < 0.01);
    assert!(
        scratch
            .run("export out.mbtiles --zoom 3 --bounds -90,55,-60,66 -o part.geojson")
            .ok()
            .stdout
            .contains(" 1 labels")
    );
    scratch.run("export out.mbtiles --zoom 3 -o all.geojson").fails(1, &["--force"]);
    scratch.run("export out.mbtiles --zoom 4 -o deep.geojson").fails(1, &["choose from 0, 1, 2, 3"]);
}

#[test]
fn an_svg_has_live_text_in_groups_over_outlines_without_seams() {
    let areas = [Feature::area("Tom & <Jo>", rect(300.0, 100.0, 500.0, 200.0)).layer("a\"b")];
    let scratch = Scratch::with(&World::new(1..=1, areas));
    scratch.label("--no-uppercase");
    scratch.run("export out.mbtiles --zoom 1 -o map.svg").ok();
    let svg = String::from_utf8(scratch.read("map.svg")).unwrap();
    let (outlines, names) = svg.split_once("inkscape:label=\"a&quot;b\"").unwrap();
    assert!(names.contains(">Tom &amp; &lt;Jo&gt;</textPath>") && outlines.contains("a&quot;b outlines"), "{svg}");
    let points = outlines.split("d=\"M").skip(1).map(|path| Vec::from_iter(path.split('"').next().unwrap().split(' ')));
    assert!(
        points
            .flat_map(|path| Vec::from_iter(path.windows(2).map(|edge| edge.concat())))
            .all(|edge| edge.matches("512.00,").count() < 2)
    );
}

#[test]
fn a_view_too_large_for_a_page_is_refused_with_the_cure() {
    let far = [(100.0, "West"), (20_000.0, "East")].map(|(x, name)| Feature::area(name, rect(x, 100.0, 300.0, 100.0)));
    let scratch = Scratch::with(&World::new(6..=6, far));
    scratch.label("");
    scratch.run("export out.mbtiles --zoom 6 -o map.svg").fails(1, &["zoom 6", "--bounds"]);
    assert_eq!(scratch.files(), ["in.mbtiles", "out.mbtiles"]);
}
