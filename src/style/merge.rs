//! Adds the label layers to a user's style.

use serde_json::{Map, Value};

use super::labels::{ID_PREFIX, LabelLayers};
use super::source::SOURCE;
use super::text_font;
use crate::archive::Archive;
use crate::error::list;
use crate::output::Record;
use crate::text::DEFAULT_FONT;

pub struct Merge<'a> {
    /// The id of the style's source for the tileset.
    pub source: Option<&'a str>,
    /// Where the tileset is served.
    pub url: Option<&'a str>,
    pub language: Option<&'a str>,
}

/// A cause and its cure.
type Refusal = (String, String);

/// Replaces the layers of an earlier merge where they are. Otherwise they go above the map and
/// below the style's own labels, which they never hide.
pub fn merge(
    mut style: Value,
    archive: &Archive,
    record: &Record,
    how: &Merge,
    warn: fn(&str),
) -> Result<Value, Refusal> {
    let (Some(layers), Some(sources)) = (style["layers"].as_array(), style["sources"].as_object()) else {
        return Err(("has no layers or no sources".into(), "give a MapLibre style of version 8".into()));
    };
    let is_ours = |layer: &Value| {
        layer["id"].as_str().is_some_and(|id| id.starts_with(ID_PREFIX))
            && layer["source-layer"].as_str().is_some_and(|name| name.starts_with("label_"))
    };
    let position = layers.iter().position(is_ours).unwrap_or_else(|| usual_position(layers));
    let earlier_source = layers.iter().find(|layer| is_ours(layer)).and_then(|layer| layer["source"].as_str());
    let (mut layers, mut sources): (Vec<Value>, _) =
        (layers.iter().filter(|layer| !is_ours(layer)).cloned().collect(), sources.clone());

    let source = match (how.source, how.url) {
        (Some(id), _) if sources.get(id).is_some_and(|source| source["type"] == "vector") => id.to_owned(),
        (Some(id), _) => {
            return Err((
                format!("has no vector source {id}"),
                format!("choose from {}", list(vector_sources(&sources))),
            ));
        }
        (None, Some(url)) => source_for_url(&mut sources, archive, url),
        (None, None) => match earlier_source.filter(|id| sources.contains_key(*id)) {
            Some(id) => id.into(),
            None => find_source(&sources, &layers, archive, record)?,
        },
    };
    let has_glyphs = style["glyphs"].is_string();
    let font = has_glyphs.then(|| substitute_font(&layers, record, warn)).flatten();
    let labels = LabelLayers {
        record,
        source: &source,
        has_glyphs,
        font: font.as_ref(),
        text: super::language::text(archive, how.language),
    };
    let mut added = labels.for_tileset(archive);
    // MapLibre places symbols from the top down, so any below the labels would have to give way to them.
    if layers[..position].iter().any(is_symbol) {
        for layer in added.iter_mut().filter(|layer| is_symbol(layer)) {
            layer["layout"]["text-ignore-placement"] = true.into();
        }
    }
    if let Some(taken) = added.iter().find(|new| layers.iter().any(|layer| layer["id"] == new["id"])) {
        return Err((format!("has a layer {} of its own", taken["id"]), "rename that layer".into()));
    }
    layers.splice(position..position, added);
    (style["layers"], style["sources"]) = (layers.into(), sources.into());
    Ok(style)
}

fn vector_sources(sources: &Map<String, Value>) -> impl Iterator<Item = &String> {
    sources.iter().filter(|(_, source)| source["type"] == "vector").map(|(id, _)| id)
}

/// The source that already has this address, or else a new one.
fn source_for_url(sources: &mut Map<String, Value>, archive: &Archive, url: &str) -> String {
    let wanted = super::source(archive, Some(url));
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

/// Above the map, and below the style's last run of labels. Lines and circles on top of those, such as a route, stay on top.
fn usual_position(layers: &[Value]) -> usize {
    let is_overlay = |layer: &Value| matches!(layer["type"].as_str(), Some("line" | "circle" | "heatmap"));
    let top = layers.iter().rposition(|layer| !is_overlay(layer)).filter(|&top| is_symbol(&layers[top]));
    layers[..top.unwrap_or(layers.len())].iter().rposition(|layer| !is_symbol(layer)).map_or(0, |last| last + 1)
}

fn is_symbol(layer: &Value) -> bool {
    layer["type"] == "symbol"
}

/// The style's glyph server may lack the built-in font. If the style does not use it, the labels take the style's own.
fn substitute_font(layers: &[Value], record: &Record, warn: fn(&str)) -> Option<Value> {
    let stacks: Vec<Vec<&str>> = layers.iter().flat_map(text_font::stacks).collect();
    if record.layers.iter().any(|layer| layer.font != DEFAULT_FONT)
        || stacks.iter().any(|stack| stack == &[DEFAULT_FONT])
    {
        return None;
    }
    let preference = |stack: &&Vec<&str>| {
        (stack[0] == DEFAULT_FONT, stack[0].ends_with("Regular"), stacks.iter().filter(|other| other == stack).count())
    };
    let stack = stacks.iter().max_by_key(preference)?;
    if stack[0] != DEFAULT_FONT {
        warn(&format!(
            "the labels were measured in {DEFAULT_FONT} but are drawn in the style's {}; label with --glyphs or --font for an exact fit",
            stack[0]
        ));
    }
    Some(stack.clone().into())
}
