//! The settings of a run, which are also the keys of a config file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, Result};
use crate::place::area::{ConformOptions, Placement};
use crate::place::boundary::PairOptions;
use crate::text::FontStack;
use crate::tile::MAX_ZOOM;

/// MapLibre draws no larger text.
const SIZES: RangeInclusive<f64> = 1.0..=255.0;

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
    /// Refuses what is wrong whatever the input.
    pub(crate) fn validate(&self) -> Result<()> {
        let general = LayerOptions::default();
        for (name, layer) in self
            .layers
            .iter()
            .map(|(name, layer)| (format!(" for layer {name}"), layer))
            .chain([(String::new(), &general)])
        {
            let min_size = layer.min_size.unwrap_or(self.min_size);
            within(&format!("--min-size{name}"), min_size, SIZES)?;
            let max_size = layer.max_size.unwrap_or(self.max_size);
            within(&format!("--max-size{name}"), max_size, SIZES)?;
            if min_size > max_size {
                return Err(Error::usage(format!(
                    "--min-size {min_size} is above --max-size {max_size}{name}; change either"
                )));
            }
            within(&format!("--letter-spacing{name}"), layer.letter_spacing.unwrap_or(self.letter_spacing), 0.0..=2.0)?;
        }
        let min_zoom = f64::from(self.min_zoom.unwrap_or(0));
        within("--min-zoom", min_zoom, 0.0..=MAX_ZOOM.into())?;
        within("--max-zoom", self.max_zoom.unwrap_or(MAX_ZOOM).into(), min_zoom..=MAX_ZOOM.into())?;
        within("--threads", self.threads.unwrap_or(1) as f64, 1.0..=1024.0)?;
        weights("--conform-weights", &self.conform.weights)?;
        validate_pairs(&self.pair)?;
        let malformed =
            |flag: &str, form: &str, spec: &String| Error::usage(format!("{flag} takes {form}, not '{spec}'"));
        for (flag, form, specs) in [
            ("--area", "LAYER or LAYER=FIELD", &self.area),
            ("--boundary", "LAYER or LAYER=LEFT,RIGHT", &self.boundary),
        ] {
            if let Some(spec) = specs.iter().find(|spec| spec.split(['=', ',']).any(|part| part.trim().is_empty())) {
                return Err(malformed(flag, form, spec));
            }
        }
        if let Some(spec) = self.names_from.iter().find(|spec| layer_and_fields(spec).1.len() != 1) {
            return Err(malformed("--names-from", "AREA_LAYER=POINT_LAYER", spec));
        }
        if self.no_area && self.no_boundary {
            return Err(Error::usage("--no-area and --no-boundary together leave nothing to do; drop one"));
        }
        if self.no_area && !self.callouts.is_empty() {
            return Err(Error::usage("--callouts stand in for area labels; drop --no-area"));
        }
        Ok(())
    }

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

pub(crate) fn validate_pairs(pair: &PairOptions) -> Result<()> {
    within("--pair-size", pair.size, 6.0..=64.0)?;
    within("--pair-spacing", pair.spacing, 50.0..=100_000.0)?;
    within("--pair-slide", pair.slide, 0.0..=400.0)?;
    within("--pair-threshold", pair.threshold, 0.0..=1.0)?;
    within("--pair-min-area", pair.min_area, 1.0..=100_000.0)?;
    weights("--pair-weights", &pair.weights)
}

fn within(flag: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    let message = || format!("{flag} must be from {} to {}, not {value}", range.start(), range.end());
    if range.contains(&value) { Ok(()) } else { Err(Error::usage(message())) }
}

fn weights(flag: &str, weights: &[f64]) -> Result<()> {
    weights.iter().try_for_each(|&weight| within(flag, weight, 0.0..=1000.0))?;
    within(&format!("the sum of {flag}"), weights.iter().sum(), 0.001..=4000.0)
}

/// Splits `LAYER=A,B`.
pub(crate) fn layer_and_fields(spec: &str) -> (&str, Vec<String>) {
    let (layer, fields) = spec.split_once('=').unwrap_or((spec, ""));
    (layer.trim(), fields.split(',').map(str::trim).filter(|field| !field.is_empty()).map(Into::into).collect())
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a value or a list of values")]
enum OneOrMany<T> {
    Many(Vec<T>),
    One(T),
}

impl<T> From<OneOrMany<T>> for Vec<T> {
    fn from(values: OneOrMany<T>) -> Vec<T> {
        match values {
            OneOrMany::Many(values) => values,
            OneOrMany::One(value) => vec![value],
        }
    }
}

fn one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> std::result::Result<Vec<T>, D::Error> {
    OneOrMany::deserialize(input).map(Into::into)
}

/// Values are compared as text, so `2` and `"2"` are the same.
fn filter<'de, D: Deserializer<'de>>(input: D) -> std::result::Result<BTreeMap<String, Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Scalar {
        Text(String),
        Whole(i64),
        Number(f64),
        Flag(bool),
    }
    let text = |scalar| match scalar {
        Scalar::Text(text) => text,
        Scalar::Whole(number) => number.to_string(),
        Scalar::Number(number) => number.to_string(),
        Scalar::Flag(flag) => flag.to_string(),
    };
    let given = BTreeMap::<String, OneOrMany<Scalar>>::deserialize(input)?;
    Ok(given.into_iter().map(|(key, values)| (key, Vec::from(values).into_iter().map(text).collect())).collect())
}
