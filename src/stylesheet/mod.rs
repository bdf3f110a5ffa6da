//! Reading a user's MapLibre style: which of its layers draw which names, and how.

pub mod expression;
pub mod filter;
mod marks;
mod names;
mod point_label;
mod property;
pub mod text_font;
mod text_layer;
mod validity;

use std::path::Path;

use serde_json::Value;

pub use marks::{ID_PREFIX, SOURCE, is_ours, narrow, unmerge, without_labels};
pub use names::{NameFeatures, NamingLayer};
pub use point_label::PointLabels;
pub use property::{Property, Subject};
pub use text_layer::{Drawn, TextLayer, sources_drawing};

use crate::error::{Error, Result};
use crate::message::hidden_character;

/// On a label, this comes before the fields of the feature that gave its name.
pub const SOURCE_FIELD_PREFIX: &str = "source:";

/// A style with a list of layers and an object of sources.
pub fn read(path: &Path) -> Result<Value> {
    let text = crate::text_file::read(path)?;
    let style: Value = serde_json::from_str(&text).map_err(|cause| {
        let hidden = text.lines().nth(cause.line().saturating_sub(1)).and_then(hidden_character);
        let cure = hidden.map_or("correct it, or give a MapLibre style".into(), |it| format!("that line has {it}"));
        Error::input(path, format!("is not valid JSON: {cause}"), cure).caused_by(cause)
    })?;
    if !style["layers"].is_array() || !style["sources"].is_object() {
        return Err(Error::input(path, "has no layers or no sources", "give a MapLibre style of version 8"));
    }
    Ok(style)
}

pub fn layers(style: &Value) -> &[Value] {
    style["layers"].as_array().map_or(&[], Vec::as_slice)
}
