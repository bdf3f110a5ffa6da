//! Every label of three small maps, as text in `tests/golden`. A change to the lettering shows there as a diff.
//!
//! `RENEW_GOLDEN=1 cargo test --test cli golden` writes the files anew.

use std::path::Path;

use geo::{Euclidean, Length};

use crate::support::{Label, Scratch, Tiles};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// The line of a label tells where its letters lie.
const LAYERS: [&str; 6] = ["area", "boundary", "callout", "leader", "overzoom", "point"];

/// Places are pixels at the label's zoom, rounded so that the last bits of a sine change nothing.
fn line_of(layer: &str, label: &Label) -> String {
    let mut words = vec![
        format!("z{}", label.tile.0),
        layer.into(),
        label.tags.get("text").unwrap_or(&label.tags["name"]).to_string(),
    ];
    let (first, last) = (label.line.0[0], label.line.0[label.line.0.len() - 1]);
    if label.line.0.len() == 1 {
        words.push(format!("at {:.0},{:.0}", first.x, first.y));
    } else {
        let (mid, length) = (label.mid(), Euclidean.length(&label.line));
        words.push(format!("from {:.0},{:.0} by {:.0},{:.0}", first.x, first.y, mid.x(), mid.y()));
        words.push(format!("to {:.0},{:.0} length {length:.0}", last.x, last.y));
    }
    let is_said = |field: &str| ["name", "zoom", "pair", "text"].contains(&field);
    let tags = label.tags.iter().filter(|(field, _)| !is_said(field));
    words
        .extend(tags.map(|(field, value)| format!("{field}={}", value.as_str().map_or(value.to_string(), Into::into))));
    words.join(" ")
}

fn as_text(tiles: &Tiles) -> String {
    let mut text = String::new();
    for (z, layer) in (0..=6).flat_map(|z| LAYERS.map(|layer| (z, layer))) {
        let labels = tiles.layer(&format!("label_{layer}"), z);
        let mut lines: Vec<String> = labels.iter().map(|label| line_of(layer, label) + "\n").collect();
        lines.sort();
        text.extend(lines);
    }
    text
}

fn assert_golden(name: &str, fixture: &str, flags: &str) {
    let (scratch, root) = (Scratch::new(), Path::new(ROOT));
    std::fs::copy(root.join("fixtures").join(fixture), scratch.path("in.mbtiles")).unwrap();
    std::fs::copy(root.join("scripts/americas-style.json"), scratch.path("style.json")).unwrap();
    let (made, path) = (as_text(&scratch.label(flags)), root.join(format!("tests/golden/{name}.txt")));
    if std::env::var_os("RENEW_GOLDEN").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    let kept = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    let only_in = |one: &str, other: &str, sign: char| -> String {
        one.lines()
            .filter(|line| !other.lines().any(|it| it == *line))
            .take(20)
            .map(|it| format!("{sign} {it}\n"))
            .collect()
    };
    assert!(
        made == kept,
        "the labels differ from {name}.txt; if that is meant, run again with RENEW_GOLDEN=1\n{}{}",
        only_in(&kept, &made, '-'),
        only_in(&made, &kept, '+')
    );
}

#[test]
fn plain_polygons() {
    assert_golden("europe", "europe.mbtiles", "--labels-only --max-zoom 4 --callouts countries");
}

#[test]
fn a_basemap() {
    assert_golden("americas", "americas-basemap.mbtiles", "");
}

#[test]
fn a_basemap_with_a_style() {
    assert_golden("americas-styled", "americas-basemap.mbtiles", "--style style.json");
}
