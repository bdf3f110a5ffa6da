//! `inspect`, `--report`, and what the commands say of themselves.

use serde_json::json;

use crate::support::{Feature, Scratch, World, rect};

#[test]
fn inspect_says_what_label_would_do() {
    let scratch = Scratch::with_europe();
    let found = scratch.run("inspect in.mbtiles --json").json();
    assert_eq!((&found["format"], &found["minzoom"], &found["maxzoom"]), (&json!("mbtiles"), &json!(0), &json!(6)));
    assert_eq!(
        found["layers"],
        json!([{"name": "countries", "geometry": ["polygon"], "name_field": "name", "fields": {"name": "String"}}])
    );
    assert!(scratch.run("inspect in.mbtiles").ok().stdout.contains("area labels and boundary pairs for countries"));

    let nameless = Scratch::with(&World::new(0..=0, [Feature::new("land", rect(0.0, 0.0, 9.0, 9.0))]));
    assert!(nameless.run("inspect in.mbtiles").ok().stdout.contains("label would fail"));
}

#[test]
fn the_report_counts_what_is_in_the_tiles() {
    let scratch = Scratch::with_europe();
    let run = scratch.run("label in.mbtiles -o out.mbtiles -q --report report.json").ok();
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
    let (report, tiles) = (scratch.json("report.json"), scratch.tiles("out.mbtiles"));
    for layer in ["label_area", "label_boundary"] {
        assert_eq!(report["labels"][layer], (0..=6).map(|z| tiles.layer(layer, z).len()).sum::<usize>());
    }
    assert_eq!(report["layers"][0]["areas"], tiles.own(6).len());
    let input = scratch.tiles("in.mbtiles");
    let changed = tiles.0.iter().filter(|(key, stored)| input.0.get(key) != Some(stored)).count();
    assert_eq!((&report["tiles_read"], &report["tiles_written"]), (&json!(input.0.len()), &json!(changed)));
    assert_eq!(report["layers"][0]["pairs"], (0..=6).map(|z| tiles.pairs(z).len()).sum::<usize>());
    assert_eq!(report["layers"][0]["area_labels"], (0..=6).map(|z| tiles.own(z).len()).sum::<usize>());
    let mut reasons = report["skipped"].as_object().unwrap().keys();
    assert!(reasons.all(|reason| ["minor_part", "sliver", "placeholder"].contains(&reason.as_str())), "{report}");
    assert!(report["timings"]["total"].is_f64());
    let stages = Vec::from_iter(report["timings"].as_object().unwrap().keys());
    assert_eq!(stages, ["finish", "place", "stitch", "survey", "total", "write"]);
}

#[test]
fn the_report_and_the_summary_say_why_an_area_has_no_name() {
    let areas = [
        Feature::area("Realm", rect(100.0, 400.0, 300.0, 200.0)),
        Feature::area("Realm", rect(405.0, 400.0, 20.0, 20.0)),
        Feature::area("Upper", rect(100.0, 100.0, 44.0, 16.0)),
        Feature::area("Under", rect(101.0, 100.5, 42.0, 15.0)),
        Feature::area("Littleton", rect(300.0, 100.0, 12.0, 4.0)),
        Feature::new("land", rect(600.0, 100.0, 50.0, 50.0)),
    ];
    let scratch = Scratch::with(&World::new(1..=1, areas));
    // With a deeper zoom to come, a name that is too small may yet be shown.
    scratch.db("in.mbtiles").execute("INSERT INTO tiles VALUES (2, 3, 0, x'')", []).unwrap();
    let run = scratch.run("label in.mbtiles -o out.mbtiles --max-zoom 1 --no-overrun --report report.json").ok();
    assert!(run.stdout.contains("2 of 4 areas named (1 no room, 1 too small)"), "{}", run.stdout);
    let report = scratch.json("report.json");
    assert_eq!(scratch.tiles("out.mbtiles").names(1), ["Realm", "Upper"]);
    assert_eq!(report["skipped"], json!({"minor_part": 1, "no_name": 1, "no_room": 1, "too_small": 1}));
    let unnamed = json!([
        {"name": "Under", "reason": "no_room", "blocked_by": ["Upper"]},
        {"name": "Littleton", "reason": "too_small", "blocked_by": []},
    ]);
    assert_eq!(report["layers"][0]["unnamed_areas"], unnamed);
}

#[test]
fn a_tile_that_grows_past_500_kb_is_reported() {
    let ballast = Feature::new("other", rect(0.0, 0.0, 9.0, 9.0)).tag("text", "x".repeat(499_800));
    let world = World::new(0..=0, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0)), ballast]);
    let scratch = Scratch::with(&World { compress: <[u8]>::to_vec, ..world });
    assert!(scratch.run("label in.mbtiles -o out.mbtiles --report report.json").ok().stderr.contains("500 kB: 0/0/0"));
    let size = scratch.tiles("out.mbtiles").0[&(0, 0, 0)].len();
    assert_eq!(scratch.json("report.json")["large_tiles"], json!({"0/0/0": size}));
}

#[test]
fn inspect_names_the_flag_that_would_cure_a_failure() {
    let scratch = Scratch::with(&World::new(0..=0, [Feature::new("land", rect(50.0, 50.0, 300.0, 200.0))]));
    for command in ["inspect in.mbtiles", "inspect in.mbtiles --json"] {
        let said = scratch.run(command).ok().stdout;
        assert!(said.contains("--area LAYER=FIELD"), "{said}");
    }
}

#[test]
fn help_has_examples_and_there_are_completions_and_a_version() {
    let scratch = Scratch::new();
    for command in ["", "label", "inspect", "score", "style", "preview", "callouts", "completions"] {
        let help = scratch.run(&format!("{command} --help")).ok().stdout;
        assert!(
            help.split("Example").nth(1).unwrap().contains(&format!("arclabel {command}")) && !help.contains('\u{1b}'),
            "{command}"
        );
    }
    assert!(scratch.run("completions bash").ok().stdout.contains("--names-from"));
    assert_eq!(scratch.run("--version").ok().stdout.trim(), concat!("arclabel ", env!("CARGO_PKG_VERSION")));
}
