//! What was released keeps working, and what it wrote keeps opening.

use arclabel::{
    ConformOptions, Error, LabelPair, LayerOptions, LayerReport, Options, PairOptions, PathGenerator, Placement,
    Report, TextLine,
};
use serde_json::Value;

use crate::support::{Scratch, rect};

const RELABEL: &str = "label labelled.mbtiles -o out.mbtiles --config labels.toml --report report.json";

fn of_format(version: u8) -> Scratch {
    let (scratch, folder) = (Scratch::new(), format!("{}/fixtures/format-{version}", env!("CARGO_MANIFEST_DIR")));
    for file in ["labelled.mbtiles", "labels.toml", "style.json"] {
        scratch.write(file, std::fs::read(format!("{folder}/{file}")).unwrap());
    }
    scratch
}

fn format_1() -> Scratch {
    of_format(1)
}

fn ids(style: &Value) -> Vec<&str> {
    style["layers"].as_array().unwrap().iter().map(|layer| layer["id"].as_str().unwrap()).collect()
}

/// The attributes that `expression` reads.
fn read_by(expression: &Value) -> Vec<&str> {
    match expression {
        Value::Array(items) if items.len() == 2 && items[0] == "get" => items[1].as_str().into_iter().collect(),
        Value::Array(items) => items.iter().flat_map(read_by).collect(),
        Value::Object(members) => members.values().flat_map(read_by).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn a_tileset_of_format_1_opens_in_every_command() {
    let scratch = format_1();
    assert_eq!(scratch.run("inspect labelled.mbtiles --json").json()["labelled"], true);
    let score = scratch.run("score labelled.mbtiles --zoom 5 --json").json();
    assert_eq!(score["total"][0]["labels"], scratch.tiles("labelled.mbtiles").own(5).len());
    let style = scratch.run("style labelled.mbtiles").json();
    let areas = style["layers"].as_array().unwrap().iter().find(|layer| layer["id"] == "arclabel-area").unwrap();
    assert_eq!(areas["layout"]["text-transform"], "uppercase");
    assert_eq!(areas["layout"]["text-size"][2], 24);
}

#[test]
fn a_config_file_of_format_1_is_obeyed() {
    let scratch = format_1();
    scratch.run(RELABEL).ok();
    let (before, after) = (scratch.tiles("labelled.mbtiles"), scratch.tiles("out.mbtiles"));
    assert_eq!(after.names(5), before.names(5));
    assert!(after.own(5).iter().all(|label| label.number("size") <= 24.0 && label.number("spacing") >= 0.1));
    assert!(!after.pairs(5).is_empty() && after.pairs(5).iter().flatten().all(|half| half.number("size") == 11.0));
}

#[test]
fn a_tileset_and_a_config_file_of_format_2_open_in_every_command() {
    let scratch = of_format(2);
    assert_eq!(scratch.run("inspect labelled.mbtiles --json").json()["labelled"], true);
    let score = scratch.run("score labelled.mbtiles --zoom 5 --json").json();
    let due = scratch.tiles("labelled.mbtiles").own(5).into_iter().filter(|label| label.number("minzoom") <= 5.0);
    assert_eq!(score["total"][0]["labels"], due.count());
    let style = scratch.run("style labelled.mbtiles --url /tiles/{z}/{x}/{y}.pbf").json();
    assert_eq!(style["layers"], scratch.json("style.json")["layers"]);
    scratch.run(RELABEL).ok();
    let own = scratch.tiles("out.mbtiles").own(5);
    assert!(own.len() > 5 && own.iter().all(|label| label.number("size") <= 30.0 && label.rows().len() <= 2));
}

#[test]
fn a_style_of_format_1_finds_its_attributes_and_merges_in_place() {
    let scratch = format_1();
    scratch.run(RELABEL).ok();
    let (style, tiles) = (scratch.json("style.json"), scratch.tiles("out.mbtiles"));
    for layer in style["layers"].as_array().unwrap().iter().filter(|layer| layer["type"] == "symbol") {
        let needed: Vec<&str> = read_by(layer).into_iter().filter(|field| *field != "maxzoom").collect();
        for label in (3..=5).flat_map(|z| tiles.layer(layer["source-layer"].as_str().unwrap(), z)) {
            assert!(needed.iter().all(|field| label.tags.contains_key(*field)), "{needed:?} in {label:?}");
        }
    }
    let merged = scratch.run("style labelled.mbtiles --merge style.json").json();
    assert_eq!(ids(&merged).into_iter().filter(|id| ids(&style).contains(id)).collect::<Vec<_>>(), ids(&style));
}

#[test]
fn the_released_flags_and_report_keys_remain() {
    let scratch = format_1();
    let label = "output in-place config report quiet force labels-only strict threads area boundary no-area \
        no-boundary callouts names-from min-zoom max-zoom placement min-size max-size repeat-zooms conform-weights \
        conform-paths conform-bezier pair-size pair-spacing pair-slide pair-threshold pair-weights pair-min-area \
        pair-straight keep fit-fields font glyphs uppercase letter-spacing";
    for (command, flags) in [
        ("label", label),
        ("inspect", "json"),
        ("score", "zoom json"),
        ("style", "merge url source glyphs-url language"),
        ("preview", "port maplibre font glyphs"),
        ("callouts", "output force layer name zoom text sides restricted max-per-side min-length keep-bends"),
    ] {
        let help = scratch.run(&format!("{command} --help")).ok().stdout;
        for flag in flags.split_whitespace() {
            assert!(help.split_whitespace().any(|word| word == format!("--{flag}")), "{command} --{flag}");
        }
    }
    scratch.run(RELABEL).ok();
    let report = scratch.json("report.json");
    let has = |object: &Value, keys: &str| keys.split(' ').all(|key| object.get(key).is_some());
    assert!(has(&report, "layers labels wanted_pairs skipped tiles_read tiles_written large_tiles timings warnings"));
    assert!(has(&report["layers"][0], "layer fields names_from areas area_labels repeats pairs callouts"));
}

#[test]
fn a_program_written_for_the_first_library_still_runs() -> Result<(), Error> {
    let scratch = format_1();
    let (mut options, mut layer) = (Options::default(), LayerOptions::default());
    (layer.field, layer.max_size, layer.placement) = (vec!["name".into()], Some(20.0), Some(Placement::Conform));
    layer.filter.insert("name".into(), vec!["Austria".into()]);
    options.layers.insert("countries".into(), layer);
    (options.pair, options.conform) = (PairOptions::default(), ConformOptions::default());
    (options.conform.paths, options.min_zoom, options.threads) = (PathGenerator::Longest, Some(4), Some(1));

    let Report { layers, labels, .. } =
        arclabel::label(scratch.path("labelled.mbtiles"), scratch.path("out.pmtiles"), &options)?;
    let LayerReport { layer, areas, names_from, .. } = &layers[0];
    assert_eq!((layer.as_str(), *areas, names_from), ("countries", 1, &None));
    assert_eq!(arclabel::label_in_place(scratch.path("labelled.mbtiles"), &options)?.labels, labels);

    let TextLine { size, line, .. } =
        arclabel::fit_label(&rect(0.0, 0.0, 300.0, 20.0), "Mere", Placement::Largest).unwrap();
    assert!((size - 20.0).abs() < 0.1 && line.0.len() >= 2);
    let pairs = arclabel::place_pairs(&vec![(0.0, 0.0), (450.0, 0.0)].into(), "North", "South", &options.pair)?;
    let LabelPair { left, right, quality, .. } = &pairs[0];
    assert!(left.line[0].y > right.line[0].y && *quality > 0.5);

    options.min_size = -1.0;
    assert!(arclabel::label_in_place(scratch.path("labelled.mbtiles"), &options).is_err_and(|error| error.is_usage()));
    Ok(())
}
