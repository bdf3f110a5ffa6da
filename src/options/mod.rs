//! The settings of a run, which are also the keys of a config file.

mod placement;
mod validate;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use placement::{ConformOptions, PairOptions, PathGenerator, Placement, Sizing};
pub(crate) use validate::validate_pairs;

use crate::error::Result;
use crate::lenient::{filter, one_or_many};
use crate::text::FontStack;

/// What to label, and how. The defaults label every polygon layer that has names.
///
/// Sizes are pixels on 512 px tiles. Each field is the flag of the same name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Options {
    /// Layers for area labels, in order of priority, each as `LAYER` or `LAYER=FIELD,...`.
    #[serde(deserialize_with = "one_or_many")]
    pub area: Vec<String>,
    /// Layers for paired names, each as `LAYER` or, for lines, `LAYER=LEFT,RIGHT`.
    #[serde(deserialize_with = "one_or_many")]
    pub boundary: Vec<String>,
    /// Write no area labels.
    #[serde(alias = "no_area")]
    pub no_area: bool,
    /// Write no boundary labels.
    #[serde(alias = "no_boundary")]
    pub no_boundary: bool,
    /// Layers whose areas get a name outside, with a leader, while they are too small for it.
    #[serde(deserialize_with = "one_or_many")]
    pub callouts: Vec<String>,
    /// Each as `AREA_LAYER=POINT_LAYER`: nameless polygons take the name of the point inside them.
    #[serde(alias = "names_from", deserialize_with = "one_or_many")]
    pub names_from: Vec<String>,
    /// How an area's label is chosen.
    pub placement: Placement,
    /// The size at which an area label appears.
    #[serde(alias = "min_size")]
    pub min_size: f64,
    /// The size at which an area label stops growing.
    #[serde(alias = "max_size")]
    pub max_size: f64,
    /// The first zoom to label.
    #[serde(alias = "min_zoom")]
    pub min_zoom: Option<u8>,
    /// The last zoom to label. With `labels_only` it may be deeper than the input.
    #[serde(alias = "max_zoom")]
    pub max_zoom: Option<u8>,
    /// For how many zooms a name is repeated far from the outline of an area larger than the screen.
    #[serde(alias = "repeat_zooms")]
    pub repeat_zooms: u8,
    /// Fields that labels carry. A `*` stands for any text.
    #[serde(deserialize_with = "one_or_many")]
    pub keep: Vec<String>,
    /// Fields whose text must also fit in the label, for styles that switch language. They are kept too.
    #[serde(alias = "fit_fields", deserialize_with = "one_or_many")]
    pub fit_fields: Vec<String>,
    /// Font files to measure with, as a fallback stack. Noto Sans comes last.
    #[serde(deserialize_with = "one_or_many")]
    pub font: Vec<PathBuf>,
    /// A folder of glyph ranges to measure with, before any font.
    pub glyphs: Option<PathBuf>,
    /// Set names in capitals.
    pub uppercase: bool,
    /// Letter spacing in ems, before any spreading.
    #[serde(alias = "letter_spacing")]
    pub letter_spacing: f64,
    /// Write only the label layers.
    #[serde(alias = "labels_only")]
    pub labels_only: bool,
    /// Fail on a corrupt tile or feature, which is otherwise passed on with a warning.
    pub strict: bool,
    /// Replace an existing output.
    #[serde(skip_serializing)]
    pub force: bool,
    /// The number of threads; by default, one for each core. It does not change the result.
    #[serde(skip_serializing)]
    pub threads: Option<usize>,
    /// Settings for paired names.
    pub pair: PairOptions,
    /// Settings for placing by conformity.
    pub conform: ConformOptions,
    /// Settings for single layers, by name.
    pub layers: BTreeMap<String, LayerOptions>,
}

/// Settings for one layer. Those that are `None` come from [`Options`], where they are explained.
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
    /// Where labels compete, the layer with the higher number wins.
    pub priority: i32,
    /// See [`Options::placement`].
    pub placement: Option<Placement>,
    /// See [`Options::min_size`].
    #[serde(alias = "min_size")]
    pub min_size: Option<f64>,
    /// See [`Options::max_size`].
    #[serde(alias = "max_size")]
    pub max_size: Option<f64>,
    /// See [`Options::font`]. If not empty, it also sets aside the general `glyphs`.
    #[serde(deserialize_with = "one_or_many")]
    pub font: Vec<PathBuf>,
    /// See [`Options::glyphs`].
    pub glyphs: Option<PathBuf>,
    /// See [`Options::uppercase`].
    pub uppercase: Option<bool>,
    /// See [`Options::letter_spacing`].
    #[serde(alias = "letter_spacing")]
    pub letter_spacing: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            area: Vec::new(),
            boundary: Vec::new(),
            no_area: false,
            no_boundary: false,
            callouts: Vec::new(),
            names_from: Vec::new(),
            placement: Placement::default(),
            min_size: 10.0,
            max_size: 36.0,
            min_zoom: None,
            max_zoom: None,
            repeat_zooms: 4,
            keep: Vec::new(),
            fit_fields: Vec::new(),
            font: Vec::new(),
            glyphs: None,
            uppercase: false,
            letter_spacing: 0.0,
            labels_only: false,
            strict: false,
            force: false,
            threads: None,
            pair: PairOptions::default(),
            conform: ConformOptions::default(),
            layers: BTreeMap::new(),
        }
    }
}

impl Options {
    pub(crate) fn fonts_for(&self, layer: &str) -> Result<FontStack> {
        match self.layers.get(layer) {
            Some(own) if !own.font.is_empty() => FontStack::load(&own.font, own.glyphs.as_deref()),
            own => FontStack::load(&self.font, own.and_then(|own| own.glyphs.as_deref()).or(self.glyphs.as_deref())),
        }
    }

    /// Every font file and glyph folder that is named.
    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let of_layers = self.layers.values_mut().flat_map(|layer| layer.font.iter_mut().chain(&mut layer.glyphs));
        self.font.iter_mut().chain(&mut self.glyphs).chain(of_layers)
    }
}

/// Splits `LAYER=A,B`.
pub(crate) fn layer_and_fields(spec: &str) -> (&str, Vec<String>) {
    let (layer, fields) = spec.split_once('=').unwrap_or((spec, ""));
    (layer.trim(), fields.split(',').map(str::trim).filter(|field| !field.is_empty()).map(Into::into).collect())
}
