//! Adds the label layers to a user's style.

use serde_json::{Value, json};

use super::by_layer::is_of;
use super::ink::Ink;
use super::labels::LabelLayers;
use super::source::{self, Refusal};
use super::take_over::TakeOver;
use crate::archive::Archive;
use crate::output::Record;
use crate::stylesheet::{self, ID_PREFIX, TextLayer, filter, is_ours, text_font};
use crate::text::DEFAULT_FONT;

/// In the metadata of an added layer that belongs with one of the style's: the id of that.
const FOLLOWS: &str = "arclabel:follows";

pub struct Merge<'a> {
    /// The id of the style's source for the tileset.
    pub source: Option<&'a str>,
    /// Where the tileset is served.
    pub url: Option<&'a str>,
    pub language: Option<&'a str>,
}

/// Labels whose names the style draws go in the place of its own. The rest go where an earlier merge
/// put them, or else above the map and below the style's labels, which they never hide.
///
/// `style` has layers and sources.
pub fn merge(
    mut style: Value,
    archive: &Archive,
    record: &Record,
    how: &Merge,
    warn: fn(&str),
) -> Result<Value, Refusal> {
    let source = source::for_labels(&mut style, archive, record, how.source, how.url)?;
    let earlier_position = earlier_position(stylesheet::layers(&style));
    let mut style = stylesheet::without_labels(style);
    let text_layers = TextLayer::all(&style, &source::of_map(&style, record, &source), warn);
    let take_over = TakeOver::new(record, &text_layers);
    let is_fitted = !record.fitted_to.is_empty();
    if let Some(other) = take_over.followed().find(|layer| is_fitted && !take_over.is_fitted_to(layer)) {
        let id = other.id();
        warn(&format!(
            "the labels were fitted to another font or case than layer {id} has, and keep that; label with this --style"
        ));
    }

    let (own, has_glyphs) = (stylesheet::layers(&style), style["glyphs"].is_string());
    let mut labels = LabelLayers::new(archive, record, &source, has_glyphs, how.language);
    labels.font = (has_glyphs && !is_fitted).then(|| substitute_font(own, record, warn)).flatten();
    labels.inks = Ink::of_style(record, &style, &take_over.main_layers());
    labels.handed_over = take_over.filter();
    labels.left_out = filter::any(take_over.left_out().map(is_of));

    let position = earlier_position.unwrap_or_else(|| usual_position(own));
    let areas = if take_over.takes_all() { Vec::new() } else { labels.areas() };
    // Pairs that were kept clear of the style's places go above its roads' names, which move aside for them.
    let levels = take_over.main_layers().into_iter().zip(&record.layers);
    let levels = levels.filter(|(_, own)| is_fitted && own.kind.is_none_or(|kind| kind.is_level()));
    let pairs_position = levels.filter_map(|(layer, _)| Some(layer?.index)).min();
    let (mut pairs, mut raised_pairs) = (labels.pairs(), Vec::new());
    if pairs_position.is_some() {
        raised_pairs = std::mem::take(&mut pairs);
    } else if take_over.followed().next().is_some() {
        pairs.iter_mut().for_each(give_way);
    }
    let mut rest = [labels.leaders(), pairs, areas, labels.callouts()].concat();
    // MapLibre places symbols from the top down, so any below the labels would have to give way to them.
    if own[..position].iter().any(is_symbol) {
        let symbols = rest.iter_mut().filter(|layer| is_symbol(layer));
        symbols.for_each(|layer| layer["layout"]["text-ignore-placement"] = true.into());
    }

    let mut layers: Vec<Value> = Vec::new();
    for (index, layer) in own.iter().enumerate() {
        if index == position {
            layers.append(&mut rest);
        }
        let following = |mut added: Value| {
            if is_ours(&added) {
                added["metadata"] = json!({FOLLOWS: layer["id"]});
            }
            added
        };
        if Some(index) == pairs_position {
            layers.extend(raised_pairs.drain(..).map(following));
        }
        layers.extend(take_over.in_place_of(index, layer, &labels, warn).into_iter().map(following));
    }
    layers.extend(rest);
    keep_first_id(&mut layers);
    if let Some(taken) = layers.iter().find(|new| is_ours(new) && own.iter().any(|layer| layer["id"] == new["id"])) {
        return Err((format!("has a layer {} of its own", taken["id"]), "rename that layer".into()));
    }
    style["layers"] = layers.into();
    Ok(style)
}

/// How many of the style's own layers lie below those that an earlier merge added as one block.
fn earlier_position(layers: &[Value]) -> Option<usize> {
    let is_in_block = |layer: &Value| is_ours(layer) && layer["metadata"][FOLLOWS].is_null();
    Some(layers[..layers.iter().position(is_in_block)?].iter().filter(|layer| !is_ours(layer)).count())
}

/// For labels that were placed with no knowledge of the style's, and are better dropped than overprinted.
fn give_way(layer: &mut Value) {
    layer["layout"]["text-allow-overlap"] = false.into();
    layer["layout"]["text-ignore-placement"] = true.into();
}

/// Pages put their own layers under `arclabel-area`, so the lowest layer of area labels always has that id.
fn keep_first_id(layers: &mut [Value]) {
    let id = format!("{ID_PREFIX}area");
    let follows = |layer: &&mut Value| {
        is_ours(layer) && layer["id"].as_str().is_some_and(|own| own.starts_with(&format!("{id}:")))
    };
    if layers.iter().all(|layer| layer["id"] != id)
        && let Some(first) = layers.iter_mut().find(follows)
    {
        first["id"] = id.into();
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
    if record.layers.iter().flat_map(|layer| layer.typefaces()).any(|typeface| typeface.font != DEFAULT_FONT)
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
