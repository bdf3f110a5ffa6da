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
    assert!(report["timings"]["total"].is_f64());
    assert!(
        report["skipped"]
            .as_object()
            .unwrap()
            .keys()
            .all(|reason| ["minor_part", "sliver", "placeholder"].contains(&reason.as_str())),
        "{report}"
    );
}

#[test]
fn a_tile_that_grows_past_500_kb_is_reported() {
    let ballast = Feature::new("other", rect(0.0, 0.0, 9.0, 9.0)).tag("text", "x".repeat(499_800));
    let world = World::new(0..=0, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0)), ballast]);
    let scratch = Scratch::with(&World { compress: <[u8]>::to_vec, ..world });
    assert!(scratch.run("label in.mbtiles -o out.mbtiles --report report.json").ok().stderr.contains("500 kB: 0/0/0"));
    assert!(scratch.json("report.json")["large_tiles"]["0/0/0"].as_u64().unwrap() > 500_000);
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
        assert!(help.contains("Example") && !help.contains('\u{1b}'), "{command}");
    }
    assert!(scratch.run("completions bash").ok().stdout.contains("--names-from"));
    assert_eq!(scratch.run("--version").ok().stdout.trim(), concat!("arclabel ", env!("CARGO_PKG_VERSION")));
}
