//! The text of a label in the language that was asked for.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::archive::Archive;
use crate::output::{Record, SPARE_TEXT, TEXT};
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

/// Those fields, and the two usual spellings in any case, because the tileset may be built anew.
pub fn spellings(archive: &Archive, code: &str) -> Vec<String> {
    let usual = [format!("name:{code}"), format!("name_{code}")];
    let others = language_fields(archive, code).into_iter().filter(|field| !usual.contains(field));
    usual.iter().cloned().chain(others).collect()
}

/// An expression for the first of `translations` that a label has, or else for its own name.
pub fn text(record: &Record, translations: &[String]) -> Value {
    let own: &[&str] = if record.has_drawn_text() { &[SPARE_TEXT, TEXT, "name"] } else { &["name"] };
    let fields = translations.iter().map(String::as_str).chain(own.iter().copied());
    match Vec::from_iter(fields.map(|field| json!(["get", field])))[..] {
        [ref only] => only.clone(),
        ref all => [json!("coalesce")].iter().chain(all).cloned().collect(),
    }
}
