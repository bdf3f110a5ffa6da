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
    let added: Vec<Value> = merged["layers"].as_array_mut().unwrap().drain(1..3).collect();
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
