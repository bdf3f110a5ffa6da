//! `arclabel style`. The browser tests check what the styles draw.

use serde_json::{Value, json};

use crate::support::{Feature, Scratch, World, rect};

const MERGE: &str = "style out.mbtiles --merge style.json";

fn scratch() -> Scratch {
    let scratch = Scratch::with(&World::new(0..=1, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0))]));
    scratch.label("");
    scratch.write("style.json", users_style().to_string());
    scratch
}

fn users_style() -> Value {
    json!({
        "zoom": 1.2345678901234567,
        "version": 8,
        "glyphs": "/{fontstack}/{range}.pbf",
        "sources": {"roads": {"type": "vector", "url": "/roads.json"}, "base": {"type": "vector", "url": "/base.json"}},
        "layers": [
            {"id": "fill", "type": "fill", "source": "base", "source-layer": "land"},
            {"id": "street-names", "type": "symbol", "source": "roads", "source-layer": "roads", "layout": {"text-font": ["Open Sans Regular"]}},
        ],
    })
}

#[test]
fn the_url_may_be_a_template_tilejson_or_pmtiles() {
    let scratch = scratch();
    let source =
        |url: &str| scratch.run(&format!("style out.mbtiles --url {url}")).json()["sources"]["arclabel"].clone();
    assert_eq!(
        source("/t/{z}/{x}/{y}"),
        json!({"type": "vector", "tiles": ["/t/{z}/{x}/{y}"], "minzoom": 0, "maxzoom": 1, "attribution": "made up"})
    );
    assert_eq!(source("/tiles.json")["url"], "/tiles.json");
    assert!(["pmtiles:///a.pmtiles", "/a.pmtiles"].iter().all(|url| source(url)["url"] == "pmtiles:///a.pmtiles"));
    scratch.run("style in.mbtiles").fails(1, &["no labels", "arclabel label"]);
}

#[test]
fn merging_finds_the_source_and_keeps_all_else_in_order() {
    let run = scratch().run(MERGE);
    assert!(run.stderr.contains("Open Sans Regular"));
    let mut merged = run.json();
    let added: Vec<Value> = merged["layers"].as_array_mut().unwrap().drain(1..14).collect();
    assert!(
        added
            .iter()
            .all(|layer| layer["source"] == "base" && layer["layout"]["text-font"] == json!(["Open Sans Regular"]))
    );
    assert_eq!(merged.to_string(), users_style().to_string());
}

#[test]
fn merging_twice_changes_nothing() {
    for flags in ["", "--url /labels/{z}/{x}/{y}", "--source roads"] {
        let scratch = scratch();
        let once = scratch.run(&format!("{MERGE} {flags}")).ok().stdout;
        scratch.write("style.json", format!("\u{feff}{once}"));
        assert!(
            [flags, ""].iter().all(|flags| scratch.run(&format!("{MERGE} {flags}")).ok().stdout == once),
            "{flags}"
        );
    }
}

#[test]
fn a_style_that_cannot_be_merged_says_why() {
    let scratch = scratch();
    let mut unclear = users_style();
    unclear["layers"] = json!([]);
    for (style, words) in
        [(unclear.to_string(), "--source from roads, base"), ("{\n,".into(), "line 2"), ("[]".into(), "no layers")]
    {
        scratch.write("style.json", style);
        scratch.run(MERGE).fails(1, &["style.json", words]);
    }
}

#[test]
fn merged_labels_hide_none_of_the_styles_own_in_any_order_of_layers() {
    let scratch = scratch();
    for (types, position, ignores_placement) in [
        ("fill symbol line", 1, false),
        ("fill line", 2, false),
        ("fill symbol line symbol circle", 3, true),
        ("symbol fill", 2, true),
    ] {
        let mut style = users_style();
        let layer = |(i, kind): (usize, &str)| json!({"id": i.to_string(), "type": kind, "source": "base", "source-layer": "land"});
        style["layers"] = types.split(' ').enumerate().map(layer).collect();
        scratch.write("style.json", style.to_string());
        let first = scratch.run(MERGE).json()["layers"][position].clone();
        assert_eq!(first["id"], "arclabel-area", "{types}");
        assert_eq!(first["layout"]["text-ignore-placement"] == true, ignores_placement, "{types}");
    }
}

#[test]
fn merged_labels_take_a_font_that_the_style_names_in_an_expression() {
    let (scratch, mut style) = (scratch(), users_style());
    style["layers"][1]["layout"]["text-font"] = json!(["coalesce", ["get", "font"], ["literal", ["House Regular"]]]);
    scratch.write("style.json", style.to_string());
    assert_eq!(scratch.run(MERGE).json()["layers"][1]["layout"]["text-font"], json!(["House Regular"]));
}
