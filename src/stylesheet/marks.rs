//! The marks that a merge leaves in a style, by which it is undone.

use serde_json::{Value, json};

use super::text_layer::as_expression;

/// The id of every layer that a merge adds starts with this.
pub const ID_PREFIX: &str = "arclabel-";
/// The id of a source that arclabel adds. A number follows where that is taken.
pub const SOURCE: &str = "arclabel";
/// In the metadata of a layer that was narrowed: those of its keys that were changed, as they were.
const BEFORE: &str = "arclabel:before";

pub fn is_ours(layer: &Value) -> bool {
    layer["id"].as_str().is_some_and(|id| id.starts_with(ID_PREFIX))
        && layer["source-layer"].as_str().is_some_and(|name| name.starts_with("label_"))
}

/// Lets `layer`, which is an object, draw only the features that also pass `test`.
pub fn narrow(layer: &mut Value, test: Value) {
    let mut before = json!({});
    for key in ["filter", "metadata"] {
        // Metadata that is an object only gains a key.
        let is_changed = |value: &&Value| key == "filter" || value.as_object().is_none_or(|own| own.is_empty());
        if let Some(value) = layer.get(key).filter(is_changed) {
            before[key] = value.clone();
        }
    }
    layer["filter"] = json!(["all", as_expression(&layer["filter"]), test]);
    if !layer["metadata"].is_object() {
        layer["metadata"] = json!({});
    }
    layer["metadata"][BEFORE] = before;
}

fn widen(layer: &mut Value) -> Option<()> {
    let metadata = layer.get_mut("metadata")?.as_object_mut()?;
    let (before, had_own_metadata) = (metadata.shift_remove(BEFORE)?, !metadata.is_empty());
    // An edit to the user's own part of the filter is kept, and so is a filter that they have replaced whole.
    let own_part = match layer["filter"].as_array().map(Vec::as_slice) {
        Some([all, own, _]) if all == "all" => Some(own.clone()),
        _ => None,
    };
    let layer = layer.as_object_mut()?;
    let mut restore = |key: &str, value: Option<Value>| match value {
        Some(value) => layer.insert(key.into(), value),
        None => layer.shift_remove(key),
    };
    if let Some(own) = own_part {
        let is_unedited = own == as_expression(&before["filter"]);
        restore("filter", if is_unedited { before.get("filter").cloned() } else { Some(own) });
    }
    if !had_own_metadata {
        restore("metadata", before.get("metadata").cloned());
    }
    Some(())
}

/// With its layers as they were before any merge. Sources stay.
pub fn without_labels(mut style: Value) -> Value {
    if let Some(layers) = style.get_mut("layers").and_then(Value::as_array_mut) {
        layers.retain(|layer| !is_ours(layer));
        layers.iter_mut().for_each(|layer| widen(layer).unwrap_or_default());
    }
    style
}

/// The style as it was before any merge.
pub fn unmerge(style: Value) -> Value {
    let is_added = |id: &str| {
        id.strip_prefix(SOURCE)
            .is_some_and(|rest| rest.is_empty() || rest.trim_start_matches('-').parse::<u32>().is_ok())
    };
    let mut style = without_labels(style);
    let in_use: Vec<Value> = super::layers(&style).iter().map(|layer| layer["source"].clone()).collect();
    if let Some(sources) = style.get_mut("sources").and_then(Value::as_object_mut) {
        sources.retain(|id, _| !is_added(id) || in_use.iter().any(|used| used == id));
    }
    style
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrowed_layer_comes_back_key_for_key() {
        for layer in [
            json!({"id": "a"}),
            json!({"filter": ["in", "class", "sea", "bay"], "metadata": {"group": 1}, "id": "a"}),
            json!({"metadata": {}, "filter": null}),
            json!({"metadata": "note", "id": "a"}),
        ] {
            let mut changed = layer.clone();
            narrow(&mut changed, json!(["has", "x"]));
            assert_eq!(changed["filter"][2], json!(["has", "x"]));
            widen(&mut changed);
            assert_eq!(changed.to_string(), layer.to_string());
        }
    }

    #[test]
    fn an_edit_to_a_narrowed_filter_is_kept() {
        let mut layer = json!({"filter": ["==", "rank", 1]});
        narrow(&mut layer, json!(["has", "x"]));
        layer["filter"][1][2] = 2.into();
        widen(&mut layer);
        assert_eq!(layer, json!({"filter": ["==", ["get", "rank"], 2]}));
    }
}
