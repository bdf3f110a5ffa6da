//! The settings that a single layer or kind may have of its own.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Placement;
use crate::lenient::{filter, one_or_many, some_one_or_many};

/// Settings for one layer. Those that are `None` come from [`Options`](crate::Options), where they are explained.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct LayerOptions {
    /// The name fields, of which a feature uses the first that it has.
    #[serde(deserialize_with = "one_or_many")]
    pub field: Vec<String>,
    /// Only features that have one of the listed values for every key are labelled.
    #[serde(deserialize_with = "filter")]
    pub filter: BTreeMap<String, Vec<String>>,
    /// Features that agree in these fields are one area.
    #[serde(alias = "group_by", deserialize_with = "one_or_many")]
    pub group_by: Vec<String>,
    /// Fields that tell overlapping sets apart, such as levels. A pair names two areas of one set.
    ///
    /// Unless this, `alternatives` or `period` is given, if only as an empty list, all three are found from the tiles.
    #[serde(deserialize_with = "some_one_or_many")]
    pub sets: Option<Vec<String>>,
    /// Fields of which a map shows one value at a time, such as a year or a point of view.
    #[serde(deserialize_with = "some_one_or_many")]
    pub alternatives: Option<Vec<String>>,
    /// The two fields with the dates from which and until which a map shows an area.
    #[serde(deserialize_with = "some_one_or_many")]
    pub period: Option<Vec<String>>,
    /// The field that ranks its areas, where lower is more important. An empty list turns ranks off.
    #[serde(deserialize_with = "some_one_or_many")]
    pub rank: Option<Vec<String>>,
    /// Where labels compete, the layer with the higher number wins.
    pub priority: i32,
    /// See [`Options::placement`](crate::Options::placement).
    pub placement: Option<Placement>,
    /// See [`Options::min_size`](crate::Options::min_size).
    #[serde(alias = "min_size")]
    pub min_size: Option<f64>,
    /// See [`Options::max_size`](crate::Options::max_size).
    #[serde(alias = "max_size")]
    pub max_size: Option<f64>,
    /// See [`Options::max_lines`](crate::Options::max_lines).
    #[serde(alias = "max_lines")]
    pub max_lines: Option<u8>,
    /// See [`Options::no_overrun`](crate::Options::no_overrun).
    #[serde(alias = "no_overrun")]
    pub no_overrun: Option<bool>,
    /// See [`Options::short_fields`](crate::Options::short_fields).
    #[serde(alias = "short_fields", deserialize_with = "some_one_or_many")]
    pub short_fields: Option<Vec<String>>,
    /// See [`Options::avoid`](crate::Options::avoid).
    #[serde(deserialize_with = "some_one_or_many")]
    pub avoid: Option<Vec<String>>,
    /// The first zoom at which its areas get labels.
    #[serde(alias = "min_zoom")]
    pub min_zoom: Option<u8>,
    /// The last.
    #[serde(alias = "max_zoom")]
    pub max_zoom: Option<u8>,
    /// See [`Options::font`](crate::Options::font). If not empty, it also sets aside the general `glyphs`.
    #[serde(deserialize_with = "one_or_many")]
    pub font: Vec<PathBuf>,
    /// See [`Options::glyphs`](crate::Options::glyphs).
    pub glyphs: Option<PathBuf>,
    /// See [`Options::uppercase`](crate::Options::uppercase).
    pub uppercase: Option<bool>,
    /// See [`Options::letter_spacing`](crate::Options::letter_spacing).
    #[serde(alias = "letter_spacing")]
    pub letter_spacing: Option<f64>,
    /// For a layer of lines: the name lies on its line and spans it, as a range's does, and not beside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_line: Option<bool>,
    /// Settings for the features that pass each entry's `filter`. The first that matches wins.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub class: Vec<LayerOptions>,
}

impl LayerOptions {
    pub(crate) fn or(self, other: LayerOptions) -> LayerOptions {
        let has_fonts = !self.font.is_empty() || self.glyphs.is_some();
        let (font, glyphs) = if has_fonts { (self.font, self.glyphs) } else { (other.font, other.glyphs) };
        LayerOptions {
            field: if self.field.is_empty() { other.field } else { self.field },
            filter: other.filter.into_iter().chain(self.filter).collect(),
            group_by: if self.group_by.is_empty() { other.group_by } else { self.group_by },
            sets: self.sets.or(other.sets),
            alternatives: self.alternatives.or(other.alternatives),
            period: self.period.or(other.period),
            rank: self.rank.or(other.rank),
            priority: if self.priority == 0 { other.priority } else { self.priority },
            placement: self.placement.or(other.placement),
            min_size: self.min_size.or(other.min_size),
            max_size: self.max_size.or(other.max_size),
            max_lines: self.max_lines.or(other.max_lines),
            no_overrun: self.no_overrun.or(other.no_overrun),
            short_fields: self.short_fields.or(other.short_fields),
            avoid: self.avoid.or(other.avoid),
            min_zoom: self.min_zoom.or(other.min_zoom),
            max_zoom: self.max_zoom.or(other.max_zoom),
            font,
            glyphs,
            uppercase: self.uppercase.or(other.uppercase),
            letter_spacing: self.letter_spacing.or(other.letter_spacing),
            on_line: self.on_line.or(other.on_line),
            class: [self.class, other.class].concat(),
        }
    }

    pub(super) fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let of_classes = self.class.iter_mut().flat_map(LayerOptions::paths_mut);
        self.font.iter_mut().chain(&mut self.glyphs).chain(of_classes).collect()
    }
}
