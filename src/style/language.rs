//! The text of a label in the language that was asked for.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::archive::Archive;
use crate::schema::is_in_language;
use crate::tile::LabelLayer;

/// The fields of the tileset's labels that hold names in the language `code`, however they spell it.
pub fn language_fields(archive: &Archive, code: &str) -> BTreeSet<String> {
    let layers = archive.metadata().vector_layers();
    let of_labels =
        layers.iter().filter(|(_, layer)| LabelLayer::declared(layer).is_some_and(|layer| !layer.is_auxiliary()));
    let fields = of_labels.filter_map(|(_, layer)| layer["fields"].as_object()).flat_map(|fields| fields.keys());
    fields.filter(|field| is_in_language(field, code)).cloned().collect()
}

/// An expression for the name. It has the two usual spellings in any case, because the tileset may be built anew.
pub fn text(archive: &Archive, language: Option<&str>) -> Value {
    let Some(code) = language else { return json!(["get", "name"]) };
    let usual = [format!("name:{code}"), format!("name_{code}")];
    let others = language_fields(archive, code).into_iter().filter(|field| !usual.contains(field));
    let fields = usual.iter().cloned().chain(others).chain(["name".into()]);
    [json!("coalesce")].into_iter().chain(fields.map(|field| json!(["get", field]))).collect()
}
