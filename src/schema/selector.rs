use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::lenient::{filter, one_or_many};
use crate::tile::Feature;

/// Values by field, as text.
pub type FieldValues = BTreeMap<String, Vec<String>>;

/// Some of the features of one layer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Selector {
    pub layer: String,
    /// A feature must have one of the listed values in every one of these fields.
    #[serde(default, deserialize_with = "filter")]
    pub filter: FieldValues,
    /// It must have none of these.
    #[serde(default, deserialize_with = "filter")]
    pub except: FieldValues,
    /// Nor any of these fields.
    #[serde(default, deserialize_with = "one_or_many", skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Styles that were merged before format version 3 still draw these names themselves.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub since_format_3: bool,
    /// For name points that state the size of what they name.
    #[serde(default)]
    pub area: Option<StatedArea>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatedArea {
    pub field: String,
    /// In square metres.
    pub unit: f64,
}

impl Selector {
    pub fn all_of(layer: &str) -> Selector {
        Selector { layer: layer.into(), ..Selector::default() }
    }

    /// `feature` must be of its layer.
    pub fn accepts(&self, feature: &Feature) -> bool {
        self.filter.iter().all(|(field, values)| has_value(feature, field, values))
            && !self.except.iter().any(|(field, values)| has_value(feature, field, values))
            && !self.without.iter().any(|field| feature.has(field))
    }
}

pub fn has_value(feature: &Feature, field: &str, values: &[String]) -> bool {
    feature.get(field).is_some_and(|value| values.iter().any(|text| value.reads_as(text)))
}
