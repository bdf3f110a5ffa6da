//! What people type or paste is understood or named.

use serde_json::json;

use crate::basemap::styled::{style, text_layer};
use crate::support::{BINARY, Feature, Run, Scratch, World, rect};

const LABEL: &str = "label in.mbtiles -f -o out.mbtiles";

fn scratch() -> Scratch {
    let plot = |name: &str, x: f64| Feature::area(name, rect(x, 50.0, 200.0, 200.0));
    Scratch::with(&World::new(0..=0, [plot("Mill Field", 50.0), plot("Old\u{a0}Meadow", 250.0)]))
}

#[test]
fn hidden_characters_in_files_and_arguments_are_named() {
    let scratch = scratch();
    for (config, words) in [
        ("\nmax-size\u{a0}= 30", ["line 2", "no-break space (U+00A0) after 'max-size'"]),
        ("\u{200b}max-size = 30", ["line 1", "U+200B"]),
        ("placement = “largest”", ["line 1", "straight quotes"]),
    ] {
        scratch.write("labels.toml", config);
        scratch.run(&format!("{LABEL} --config labels.toml")).fails(2, &words);
    }
    scratch.write("style.json", "{\"layers\":\u{a0}[]}");
    scratch.run(&format!("{LABEL} --style style.json")).fails(1, &["U+00A0"]);
    let with = |argument: &str| Run::of(scratch.command(BINARY, LABEL).arg(argument));
    assert!(with("--max-size\u{a0}30").stderr.contains("no-break space (U+00A0) after '--max-size'"));
    with("--area=la\u{200b}nd").fails(1, &[r"la\u{200b}nd", "the nearest is land"]);
}

#[test]
fn a_name_is_found_whichever_spaces_it_has() {
    let scratch = scratch();
    for name in ["mill\u{a0}field\u{200b}", "Old Meadow"] {
        Run::of(scratch.command(BINARY, "callouts in.mbtiles -f -o plot.svg --name").arg(name)).ok();
    }
}

#[test]
fn an_unknown_key_gets_a_nearest_one_only_if_that_is_near() {
    let scratch = scratch();
    for (config, words) in [
        ("colour = 'red'", ["`colour`", "choose from area, boundary"]),
        ("pair-size = 9", ["`pair-size`", "[pair]"]),
        ("[[schemas.shortbread.areas.sea]]\nnames = [{ layer = 'a', fliter = {} }]", ["line 2", "nearest is `filter`"]),
    ] {
        scratch.write("labels.toml", config);
        scratch.run(&format!("{LABEL} --config labels.toml")).fails(2, &words);
    }
}

#[test]
fn a_layer_with_a_value_of_the_wrong_type_is_named_and_left_as_it_is() {
    let scratch = scratch();
    let doubled =
        (0..30).fold(json!(["var", "v"]), |body, _| json!(["let", "v", ["concat", ["var", "v"], ["var", "v"]], body]));
    for (key, value) in [("text-size", json!("24")), ("text-field", json!(["let", "v", "ab", doubled]))] {
        let layer = text_layer("names", "land", json!(true), json!({key: value}));
        scratch.write("style.json", style([layer.clone()]).to_string());
        let labelled = scratch.run(&format!("{LABEL} --style style.json")).ok();
        let merged = scratch.run("style out.mbtiles --merge style.json").ok();
        for said in [&labelled.stderr, &merged.stderr] {
            assert!(said.contains("layer names is passed over") && said.contains(key), "{said}");
        }
        assert!(merged.json()["layers"].as_array().unwrap().contains(&layer));
    }
}

#[test]
fn a_figure_leaves_out_a_huge_name_and_names_the_flags_that_it_cannot_use() {
    let plot = |name: &str, x: i32| {
        let ring = [[x, 47], [x + 1, 47], [x + 1, 48], [x, 48], [x, 47]];
        json!({"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    let (scratch, plots) = (Scratch::new(), [plot("Meadow", 7), plot("Mill", 8), plot(&"long".repeat(9999), 9)]);
    scratch.write("plots.json", json!({"type": "FeatureCollection", "features": plots}).to_string());
    let said = scratch.run("callouts plots.json --name Mill -o plot.svg --layer a --zoom 3 --min-length 5").ok().stderr;
    assert!(["256 characters", "--layer", "--zoom", "--min-length"].iter().all(|word| said.contains(word)), "{said}");
    let figure = String::from_utf8(scratch.read("plot.svg")).unwrap();
    assert!(figure.contains("Meadow") && !figure.contains("longlong"));
}
