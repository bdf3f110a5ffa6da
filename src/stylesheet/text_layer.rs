//! A layer of a style that draws text.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::expression;
use super::property::{Property, Subject};
use super::text_font::DEFAULT_STACK;
use super::validity::unreadable_key;
use crate::text::{Case, tidy};
use crate::tile::MAX_ZOOM;

pub struct TextLayer {
    /// Its place among all layers, from the bottom.
    pub index: usize,
    /// The layer, with expressions in place of legacy filters, functions and tokens.
    pub json: Value,
    state: Value,
    text: Property,
    size: Property,
    opacity: Property,
    font: Property,
    transform: Property,
    spacing: Property,
}

/// The text that a layer draws for one feature.
pub struct Drawn {
    /// It may have line breaks.
    pub text: String,
    pub size: f64,
    pub fonts: Vec<String>,
    pub case: Case,
    pub spacing: f64,
}

/// A filter of either syntax. One that is neither stays as it is.
pub(super) fn as_expression(filter: &Value) -> Value {
    maplibre_expr::convert_legacy_filter(filter).unwrap_or_else(|_| filter.clone())
}

/// The ids of the vector sources from which the style draws the most of these source layers, if it draws any.
pub fn sources_drawing<'a>(style: &'a Value, source_layers: &BTreeSet<&str>) -> Vec<&'a str> {
    let drawn = |id: &str| {
        let own = super::layers(style).iter().filter(|layer| layer["source"] == id);
        let names = own.filter_map(|layer| layer["source-layer"].as_str());
        names.filter(|name| source_layers.contains(name)).collect::<BTreeSet<_>>().len()
    };
    let ids = style["sources"].as_object().into_iter().flatten().map(|(id, _)| id.as_str());
    let counted: Vec<(&str, usize)> = ids.map(|id| (id, drawn(id))).collect();
    let most = counted.iter().map(|&(_, count)| count).max().unwrap_or(0).max(1);
    counted.into_iter().filter(|&(_, count)| count == most).map(|(id, _)| id).collect()
}

impl TextLayer {
    /// The visible ones that read any of `sources`, from the top, which is the order in which they take room.
    ///
    /// One with a value that cannot be read is left out, with a warning.
    pub fn all(style: &Value, sources: &[&str], mut warn: impl FnMut(&str)) -> Vec<TextLayer> {
        let draws_text = |(_, layer): &(usize, &Value)| {
            layer["type"] == "symbol"
                && layer["id"].is_string()
                && sources.iter().any(|&source| layer["source"] == source)
                && !layer["layout"]["text-field"].is_null()
                && layer["layout"]["visibility"] != "none"
        };
        let is_readable = |(_, layer): &(usize, &Value)| {
            let Some(key) = unreadable_key(layer) else { return true };
            warn(&format!(
                "the style's layer {} is passed over, as its {key} is of the wrong type or cannot be evaluated; correct that value",
                layer["id"].as_str().unwrap_or_default()
            ));
            false
        };
        let layers = super::layers(style).iter().enumerate().rev().filter(draws_text).filter(is_readable);
        layers.map(|(index, layer)| TextLayer::new(index, layer.clone(), &style["state"])).collect()
    }

    fn new(index: usize, mut json: Value, state: &Value) -> TextLayer {
        json["filter"] = as_expression(&json["filter"]);
        for group in ["layout", "paint"] {
            for (name, value) in json.get_mut(group).and_then(Value::as_object_mut).into_iter().flatten() {
                *value = maplibre_expr::migrate::migrate_property(name, value);
            }
        }
        let layout = |name: &str| Property::new(&json["layout"][name], state);
        TextLayer {
            text: layout("text-field"),
            size: layout("text-size"),
            opacity: Property::new(&json["paint"]["text-opacity"], state),
            font: layout("text-font"),
            transform: layout("text-transform"),
            spacing: layout("text-letter-spacing"),
            state: state.clone(),
            index,
            json,
        }
    }

    pub fn id(&self) -> &str {
        self.json["id"].as_str().unwrap_or_default()
    }

    pub fn source_layer(&self) -> &str {
        self.json["source-layer"].as_str().unwrap_or_default()
    }

    pub fn layout(&self, name: &str) -> &Value {
        &self.json["layout"][name]
    }

    pub fn compile(&self, value: &Value) -> Property {
        Property::new(value, &self.state)
    }

    /// Its `minzoom`, and its `maxzoom` if that ends it.
    pub fn zooms(&self) -> (f64, Option<f64>) {
        let until = self.json["maxzoom"].as_f64().filter(|&zoom| zoom < MAX_ZOOM.into());
        (self.json["minzoom"].as_f64().unwrap_or(0.0), until)
    }

    /// At any time before the next zoom.
    pub fn shows_at(&self, zoom: u8) -> bool {
        let (from, until) = self.zooms();
        from < f64::from(zoom) + 1.0 && until.is_none_or(|until| f64::from(zoom) < until)
    }

    /// The fields that the filter, the `layout` properties of these names and the text's paint read.
    pub fn fields(&self, layout: &[&str]) -> BTreeSet<&str> {
        let values = layout.iter().map(|name| self.layout(name)).chain(self.text_paint().map(|(_, value)| value));
        values.chain([&self.json["filter"]]).flat_map(expression::fields).collect()
    }

    /// Less `text-translate`, which would move a label off its line.
    pub fn text_paint(&self) -> impl Iterator<Item = (&String, &Value)> {
        let paint = self.json["paint"].as_object().into_iter().flatten();
        paint.filter(|(name, _)| name.starts_with("text-") && !name.starts_with("text-translate"))
    }

    /// Equal for two layers whose labels take the same room at the same size.
    pub fn fingerprint(&self) -> String {
        let telling = json!([self.source_layer(), self.layout("text-font"), self.layout("text-transform")]);
        format!("{:08x}", xxhash_rust::xxh3::xxh3_64(telling.to_string().as_bytes()) as u32)
    }

    /// What it draws for a feature that passes its filter. `None` if that cannot be seen.
    pub fn draws(&self, subject: &mut Subject, zoom: u8) -> Option<Drawn> {
        let is_transparent =
            self.opacity.number(subject.at(f64::from(zoom) + 0.5)).is_some_and(|opacity| opacity <= 0.0);
        let drawn = self.lettering(subject.at(zoom.into()));
        (!is_transparent && drawn.size >= 1.0 && !drawn.text.is_empty()).then_some(drawn)
    }

    pub fn size(&self, subject: &Subject) -> f64 {
        self.size.number(subject).unwrap_or(16.0).clamp(0.0, 255.0)
    }

    /// With the specification's defaults.
    pub fn lettering(&self, subject: &Subject) -> Drawn {
        let fonts = self.font.texts(subject);
        Drawn {
            text: self.text.text(subject).lines().filter_map(tidy).collect::<Vec<_>>().join("\n"),
            size: self.size(subject),
            fonts: if fonts.is_empty() { DEFAULT_STACK.map(Into::into).into() } else { fonts },
            case: match self.transform.text(subject).as_str() {
                "uppercase" => Case::CAPITALS,
                "lowercase" => Case::Lower,
                _ => Case::AsWritten,
            },
            spacing: self.spacing.number(subject).unwrap_or(0.0).clamp(0.0, 2.0),
        }
    }
}
