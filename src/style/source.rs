//! Where a style finds the tiles.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use crate::archive::Archive;
use crate::message::list;
use crate::output::Record;
use crate::stylesheet::{self, SOURCE, is_ours};

/// A cause and its cure.
pub type Refusal = (String, String);

/// Unless told otherwise, a style reads from the preview.
pub const PREVIEW_PORT: u16 = 8080;
pub const TILES_ROUTE: &str = "/tiles/{z}/{x}/{y}.pbf";

/// A vector source, which is also the core of a TileJSON document.
pub fn source(archive: &Archive, url: Option<&str>) -> Value {
    let preview = format!("http://127.0.0.1:{PREVIEW_PORT}{TILES_ROUTE}");
    let (url, zooms) = (url.unwrap_or(&preview), archive.zooms());
    let mut source = if url.contains("{z}") {
        json!({"type": "vector", "tiles": [url], "minzoom": zooms.first(), "maxzoom": zooms.last()})
    } else if url.ends_with(".pmtiles") && !url.starts_with("pmtiles://") {
        json!({"type": "vector", "url": format!("pmtiles://{url}")})
    } else {
        json!({"type": "vector", "url": url})
    };
    if let Some(attribution) = archive.metadata().get("attribution") {
        source["attribution"] = attribution.into();
    }
    source
}

/// The id of the style's source for the labels: that of `id`, one for `url`, which is added if need be, or the likeliest.
pub fn for_labels(
    style: &mut Value,
    archive: &Archive,
    record: &Record,
    id: Option<&str>,
    url: Option<&str>,
) -> Result<String, Refusal> {
    let mut sources = style["sources"].as_object().cloned().unwrap_or_default();
    let layers = stylesheet::layers(style);
    let earlier = layers.iter().find(|layer| is_ours(layer)).and_then(|layer| layer["source"].as_str());
    let found = match (id, url, earlier.filter(|id| sources.contains_key(*id))) {
        (Some(id), ..) if vector_sources(&sources).any(|known| known == id) => id.to_owned(),
        (Some(id), ..) => {
            return Err((
                format!("has no vector source {id}"),
                format!("choose from {}", list(vector_sources(&sources))),
            ));
        }
        (None, Some(url), _) => source_for_url(&mut sources, archive, url),
        (None, None, Some(earlier)) => earlier.into(),
        (None, None, None) => find_source(&sources, layers, archive, record)?,
    };
    style["sources"] = sources.into();
    Ok(found)
}

/// The ids of the sources from which the style draws the map that was labelled. That of the `labels` may be another.
pub fn of_map<'a>(style: &'a Value, record: &Record, labels: &str) -> Vec<&'a str> {
    let with_names = record.layers.iter().flat_map(|own| &own.hand_over.names).map(|names| &names.selector.layer);
    let layers: BTreeSet<&str> =
        with_names.chain(record.layers.iter().map(|own| &own.layer)).map(String::as_str).collect();
    let mut found = stylesheet::sources_drawing(style, &layers);
    if found.contains(&labels) {
        found.retain(|id| *id == labels);
    }
    found
}

fn vector_sources(sources: &Map<String, Value>) -> impl Iterator<Item = &String> {
    sources.iter().filter(|(_, source)| source["type"] == "vector").map(|(id, _)| id)
}

/// The source that already has this address, or else a new one.
fn source_for_url(sources: &mut Map<String, Value>, archive: &Archive, url: &str) -> String {
    let wanted = source(archive, Some(url));
    let has_address = |id: &&String| {
        ["url", "tiles"].iter().any(|key| wanted.get(key).is_some_and(|address| sources[*id].get(key) == Some(address)))
    };
    let known = vector_sources(sources).find(has_address).cloned();
    known.unwrap_or_else(|| {
        let mut ids = (1..).map(|n| if n == 1 { SOURCE.to_owned() } else { format!("{SOURCE}-{n}") });
        let id = ids.find(|id| !sources.contains_key(id)).unwrap_or_default();
        sources.insert(id.clone(), wanted);
        id
    })
}

/// The source from which the style draws the most of the tileset's layers, or whose address has its name.
fn find_source(
    sources: &Map<String, Value>,
    layers: &[Value],
    archive: &Archive,
    record: &Record,
) -> Result<String, Refusal> {
    let in_tileset = archive.metadata().vector_layers();
    let stem = archive.path().file_stem().unwrap_or_default().to_string_lossy();
    let evidence = |id: &String| {
        let is_drawn = |(name, _): &&(String, Value)| {
            layers.iter().any(|layer| layer["source"] == **id && layer["source-layer"] == **name)
        };
        let address = format!("{} {}", sources[id]["url"], sources[id]["tiles"]);
        (in_tileset.iter().filter(is_drawn).count(), address.split(['/', '.', '"']).any(|part| part == stem))
    };
    let mut ranked: Vec<(&String, (usize, bool))> = vector_sources(sources).map(|id| (id, evidence(id))).collect();
    ranked.sort_by_key(|&(_, evidence)| std::cmp::Reverse(evidence));
    match ranked[..] {
        [(only, evidence)] if !record.options.labels_only || evidence != (0, false) => Ok(only.clone()),
        [(best, most), (_, next), ..] if most > next => Ok(best.clone()),
        _ => Err((
            "it is not clear which of its sources serves this tileset".into(),
            format!("add one with --url, or choose with --source from {}", list(vector_sources(sources))),
        )),
    }
}
