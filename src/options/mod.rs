//! The settings of a run, which are also the keys of a config file.

mod correction;
mod layer;
mod placement;
mod request;
pub(crate) mod toml_file;
mod validate;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use correction::Correction;
pub use layer::LayerOptions;
pub use placement::{ConformOptions, PairOptions, PathGenerator, Placement, Sizing};
pub(crate) use request::{LayerSpec, Request};
pub(crate) use validate::validate_pairs;

use crate::error::Result;
use crate::lenient::{one_or_many, some_one_or_many};
use crate::schema::{AreaKind, Profile};
use crate::text::FontStack;

/// What to label, and how. The defaults label every polygon layer that has names, and the areas of a basemap.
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
    /// Layers of lines that get names along them, as rivers do, each as `LAYER` or `LAYER=FIELD,...`.
    #[serde(deserialize_with = "one_or_many", skip_serializing_if = "Vec::is_empty")]
    pub line: Vec<String>,
    /// Write no area labels.
    #[serde(alias = "no_area")]
    pub no_area: bool,
    /// Write no boundary labels.
    #[serde(alias = "no_boundary")]
    pub no_boundary: bool,
    /// Layers whose areas get a name outside, with a leader, while they are too small for it.
    #[serde(deserialize_with = "one_or_many")]
    pub callouts: Vec<String>,
    /// Each as `AREA_LAYER=POINT_LAYER`: nameless polygons take the name of the point that stands for them.
    #[serde(alias = "names_from", deserialize_with = "one_or_many")]
    pub names_from: Vec<String>,
    /// Each as `LAYER=FIELD,...`: features that agree in these fields are one area.
    #[serde(alias = "group_by", deserialize_with = "one_or_many")]
    pub group_by: Vec<String>,
    /// Each as `LAYER=FIELD`: the field that ranks the areas, where lower is more important. `LAYER=` is for no rank.
    #[serde(deserialize_with = "one_or_many")]
    pub rank: Vec<String>,
    /// In a basemap, the kinds of area to label. `+town` adds to the defaults, and `-park` takes from them.
    #[serde(deserialize_with = "one_or_many")]
    pub kinds: Vec<String>,
    /// The basemap's schema, or `none`. By default it is told from the layers.
    pub schema: Option<String>,
    /// How an area's label is chosen.
    pub placement: Placement,
    /// The size at which an area label appears.
    #[serde(alias = "min_size")]
    pub min_size: f64,
    /// The size at which an area label stops growing.
    #[serde(alias = "max_size")]
    pub max_size: f64,
    /// The most rows that an area's name is broken into.
    #[serde(alias = "max_lines")]
    pub max_lines: u8,
    /// Keep every area label wholly inside its area.
    #[serde(alias = "no_overrun")]
    pub no_overrun: bool,
    /// Fields with shorter forms of the name. By default `short_name`, `abbrev`, `postal` and `ref`, where they are plain.
    #[serde(alias = "short_fields", deserialize_with = "some_one_or_many")]
    pub short_fields: Option<Vec<String>>,
    /// Layers whose points and lines area labels keep off, where they have a choice.
    #[serde(deserialize_with = "one_or_many")]
    pub avoid: Vec<String>,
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
    /// A MapLibre style. Names are fitted as it would draw them, and keep clear of its other labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub style: Option<PathBuf>,
    /// Write no stand-ins, so that a merge leaves the style's own labels as they are.
    #[serde(alias = "no_hand_over")]
    pub no_hand_over: bool,
    /// Font files to measure with, as a fallback stack. Noto Sans comes last.
    #[serde(deserialize_with = "one_or_many")]
    pub font: Vec<PathBuf>,
    /// A folder of glyph ranges to measure with, before any font, or a folder with one of those for each font.
    pub glyphs: Option<PathBuf>,
    /// Set all names in capitals. Without it, only those of the top level that divides the land are.
    pub uppercase: bool,
    /// Leave all names in the case of the data, unless their layer's `uppercase` says otherwise.
    #[serde(alias = "no_uppercase")]
    pub no_uppercase: bool,
    /// Letter spacing in ems, before any spreading.
    #[serde(alias = "letter_spacing")]
    pub letter_spacing: f64,
    /// Changes to the labels of single areas.
    #[serde(skip_serializing)]
    pub correction: Vec<Correction>,
    /// TOML files with more of those, each under `[[correction]]`.
    #[serde(deserialize_with = "one_or_many", skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<PathBuf>,
    /// Leave out the reasons that `arclabel explain` reads.
    #[serde(skip_serializing)]
    pub no_reasons: bool,
    /// Write only the label layers.
    #[serde(alias = "labels_only")]
    pub labels_only: bool,
    /// Fail on a corrupt tile or feature or an unused correction, which otherwise get a warning.
    pub strict: bool,
    /// Read the finished output with other code than wrote it, and fail if it has lost or harmed anything.
    #[serde(skip_serializing)]
    pub verify: bool,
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
    /// Settings for single kinds of area in a basemap.
    pub(crate) kind: BTreeMap<AreaKind, LayerOptions>,
    /// New schemas, and additions to the built-in ones.
    pub(crate) schemas: BTreeMap<String, Profile>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            area: Vec::new(),
            boundary: Vec::new(),
            line: Vec::new(),
            no_area: false,
            no_boundary: false,
            callouts: Vec::new(),
            names_from: Vec::new(),
            group_by: Vec::new(),
            rank: Vec::new(),
            kinds: Vec::new(),
            schema: None,
            placement: Placement::default(),
            min_size: 10.0,
            max_size: 36.0,
            max_lines: 3,
            no_overrun: false,
            short_fields: None,
            avoid: Vec::new(),
            min_zoom: None,
            max_zoom: None,
            repeat_zooms: 4,
            keep: Vec::new(),
            fit_fields: Vec::new(),
            style: None,
            no_hand_over: false,
            font: Vec::new(),
            glyphs: None,
            uppercase: false,
            no_uppercase: false,
            letter_spacing: 0.0,
            correction: Vec::new(),
            corrections: Vec::new(),
            no_reasons: false,
            labels_only: false,
            strict: false,
            verify: false,
            force: false,
            threads: None,
            pair: PairOptions::default(),
            conform: ConformOptions::default(),
            layers: BTreeMap::new(),
            kind: BTreeMap::new(),
            schemas: BTreeMap::new(),
        }
    }
}

impl Options {
    /// Those of `kind`, and where it is silent and its areas are the polygons of `layer`, those of that.
    pub(crate) fn settings(&self, layer: &str, kind: Option<AreaKind>, group_by: Option<Vec<String>>) -> LayerOptions {
        let mut of_layer = self.layers.get(layer).cloned().unwrap_or_default();
        of_layer.group_by = group_by.unwrap_or(of_layer.group_by);
        let of_layer = if kind.is_none_or(AreaKind::has_polygons) { of_layer } else { LayerOptions::default() };
        match kind.and_then(|kind| self.kind.get(&kind)) {
            Some(own) => own.clone().or(of_layer),
            None => of_layer,
        }
    }

    /// Visits the table of each layer, kind and class.
    pub(crate) fn for_each_table(&mut self, mut visit: impl FnMut(&mut LayerOptions)) {
        for table in self.layers.values_mut().chain(self.kind.values_mut()) {
            visit(table);
            table.class.iter_mut().for_each(&mut visit);
        }
    }

    pub(crate) fn fonts_for(&self, own: &LayerOptions) -> Result<FontStack> {
        if own.font.is_empty() {
            let stack = FontStack::load(&self.font, own.glyphs.as_deref().or(self.glyphs.as_deref()));
            // A style chooses its own fonts among several, and these serve only the names that it lacks.
            stack.or_else(|error| if self.style.is_some() { FontStack::load(&self.font, None) } else { Err(error) })
        } else {
            FontStack::load(&own.font, own.glyphs.as_deref())
        }
    }

    /// Whether `kinds` names it, as opposed to leaving it among the defaults.
    pub(crate) fn asks_for(&self, kind: AreaKind) -> bool {
        self.kinds.iter().any(|word| AreaKind::named(word.trim().trim_start_matches('+')) == Some(kind))
    }

    /// Every style, font file, glyph folder and file of corrections that is named.
    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let of_layers = self.layers.values_mut().chain(self.kind.values_mut()).flat_map(LayerOptions::paths_mut);
        let files = self.font.iter_mut().chain(&mut self.corrections);
        files.chain(&mut self.glyphs).chain(&mut self.style).chain(of_layers)
    }
}
