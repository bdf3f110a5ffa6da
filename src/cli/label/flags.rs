//! The flags that set [`Options`]. Each is optional, so that one not given leaves the config file's value.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::{PathGenerator, Placement};

const WHAT: &str = "What to label";
const AREAS: &str = "Area labels";
const PAIRS: &str = "Boundary labels";
const TEXT: &str = "Text";

#[derive(clap::Args)]
pub struct Flags {
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// Write a tileset of only the labels
    #[arg(long)]
    labels_only: bool,
    /// Read corrections to single labels from a TOML file; repeatable
    #[arg(long, value_name = "FILE.toml")]
    corrections: Vec<PathBuf>,
    /// Leave out the reasons that `explain` and the preview read
    #[arg(long)]
    no_reasons: bool,
    /// Fail on a corrupt tile or feature, or on a correction that is not used
    #[arg(long)]
    strict: bool,
    /// Read the finished output again, and fail before it takes its place if anything is lost or harmed
    #[arg(long)]
    verify: bool,
    /// [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// In a basemap, label these; +town or +waterway adds to the defaults, and -park takes from them
    /// [default: country,state,sea,lake,river,island,park]
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', allow_hyphen_values = true, help_heading = WHAT)]
    kinds: Vec<String>,
    /// openmaptiles, protomaps, protomaps-3, shortbread, one from the config file, or none [default: told from the layers]
    #[arg(long, value_name = "NAME", help_heading = WHAT)]
    schema: Option<String>,
    /// Label these areas, in this order of priority; repeatable [default: every polygon layer with names]
    #[arg(long, value_name = "LAYER[=FIELD,...]", help_heading = WHAT)]
    area: Vec<String>,
    /// Label the borders in this polygon layer, or this line layer with side names; repeatable [default: all]
    #[arg(long, value_name = "LAYER[=LEFT,RIGHT]", help_heading = WHAT)]
    boundary: Vec<String>,
    /// Set names along the lines of this layer, as of rivers; repeatable
    #[arg(long, value_name = "LAYER[=FIELD,...]", help_heading = WHAT)]
    line: Vec<String>,
    /// Write no area labels
    #[arg(long, conflicts_with = "area", help_heading = WHAT)]
    no_area: bool,
    /// Write no boundary labels
    #[arg(long, conflicts_with = "boundary", help_heading = WHAT)]
    no_boundary: bool,
    /// Name the areas of this layer or kind from outside, with a leader, while they are too small; repeatable
    #[arg(long, value_name = "LAYER", help_heading = WHAT)]
    callouts: Vec<String>,
    /// Give nameless polygons the name of the point or centre line that stands for them; repeatable
    #[arg(long, value_name = "AREA_LAYER=POINT_LAYER", help_heading = WHAT)]
    names_from: Vec<String>,
    /// Features that agree in these fields are one area; repeatable
    #[arg(long, value_name = "LAYER=FIELD,...", help_heading = WHAT)]
    group_by: Vec<String>,
    /// The first zoom to label
    #[arg(long, value_name = "Z", help_heading = WHAT)]
    min_zoom: Option<u8>,
    /// The last zoom to label; with --labels-only it may be deeper than the input
    #[arg(long, value_name = "Z", help_heading = WHAT)]
    max_zoom: Option<u8>,

    /// [default: balanced]
    #[arg(long, help_heading = AREAS)]
    placement: Option<Placement>,
    /// Rank the areas of this layer or kind by a field, lower first; LAYER= for no rank; repeatable
    /// [default: by scalerank or labelrank]
    #[arg(long, value_name = "LAYER=FIELD", help_heading = AREAS)]
    rank: Vec<String>,
    /// The size at which a label appears [default: 10]
    #[arg(long, value_name = "PX", help_heading = AREAS)]
    min_size: Option<f64>,
    /// The size at which a label stops growing [default: 36]
    #[arg(long, value_name = "PX", help_heading = AREAS)]
    max_size: Option<f64>,
    /// The most rows that a name is broken into [default: 3]
    #[arg(long, value_name = "N", help_heading = AREAS)]
    max_lines: Option<u8>,
    /// Keep every label wholly inside its area; small areas are then named later
    #[arg(long, help_heading = AREAS)]
    no_overrun: bool,
    /// Fields with shorter forms of the name, or '' for none [default: short_name,abbrev,postal,ref]
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',', help_heading = AREAS)]
    short_fields: Vec<String>,
    /// Keep off this layer's points, lines and outlines where there is a choice; repeatable
    #[arg(long, value_name = "LAYER", help_heading = AREAS)]
    avoid: Vec<String>,
    /// For how many zooms a name is repeated deep inside an area larger than the screen [default: 4]
    #[arg(long, value_name = "N", help_heading = AREAS)]
    repeat_zooms: Option<u8>,
    /// Weights of coverage, curvature and orientation [default: 1,0.25,0.1]
    #[arg(long, value_name = "W,W,W", value_delimiter = ',', help_heading = AREAS)]
    conform_weights: Vec<f64>,
    /// Where --placement conform finds its candidates [default: clearance]
    #[arg(long, value_name = "PATHS", help_heading = AREAS)]
    conform_paths: Option<PathGenerator>,
    /// Let --placement conform also try S-shaped curves
    #[arg(long, help_heading = AREAS)]
    conform_bezier: bool,

    /// The font size [default: 12]
    #[arg(long, value_name = "PX", help_heading = PAIRS)]
    pair_size: Option<f64>,
    /// The distance between pairs [default: 450]
    #[arg(long, value_name = "PX", help_heading = PAIRS)]
    pair_spacing: Option<f64>,
    /// How far a pair may slide along its border [default: 140]
    #[arg(long, value_name = "PX", help_heading = PAIRS)]
    pair_slide: Option<f64>,
    /// The least quality of a pair, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "Q", help_heading = PAIRS)]
    pair_threshold: Option<f64>,
    /// Weights of even spacing, closeness, fit and level text [default: 0.2,0.35,0.35,0.1]
    #[arg(long, value_name = "W,W,W,W", value_delimiter = ',', help_heading = PAIRS)]
    pair_weights: Vec<f64>,
    /// Pairs start when both areas are as large as a square of this side [default: 200]
    #[arg(long, value_name = "PX", help_heading = PAIRS)]
    pair_min_area: Option<f64>,
    /// Keep pairs straight
    #[arg(long, help_heading = PAIRS)]
    pair_straight: bool,

    /// Fit the names as this MapLibre style draws them, and keep clear of its other labels
    #[arg(long, value_name = "STYLE.json", help_heading = TEXT)]
    style: Option<PathBuf>,
    /// Write no stand-ins, so that a merge leaves the style's own labels as they are
    #[arg(long, help_heading = TEXT)]
    no_hand_over: bool,
    /// Copy these fields to the labels; * stands for any text
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',', help_heading = TEXT)]
    keep: Vec<String>,
    /// Keep these name fields and fit each label to the longest, so that a style can switch language
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',', help_heading = TEXT)]
    fit_fields: Vec<String>,
    /// Measure with this font; repeatable, as a fallback stack [default: Noto Sans]
    #[arg(long, value_name = "FILE", help_heading = TEXT)]
    font: Vec<PathBuf>,
    /// Measure with the glyph ranges (0-255.pbf, ...) in this folder, or in its folder for each font
    #[arg(long, value_name = "DIR", help_heading = TEXT)]
    glyphs: Option<PathBuf>,
    /// Set all names in capitals, and not only those of the top level that divides the land
    #[arg(long, help_heading = TEXT)]
    uppercase: bool,
    /// Leave all names in the case of the data
    #[arg(long, conflicts_with = "uppercase", help_heading = TEXT)]
    no_uppercase: bool,
    /// Letter spacing before any spreading [default: 0]
    #[arg(long, value_name = "EMS", help_heading = TEXT)]
    letter_spacing: Option<f64>,
}

fn set<T>(option: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *option = value;
    }
}

fn given<T>(values: Vec<T>) -> Option<Vec<T>> {
    (!values.is_empty()).then_some(values)
}

fn weights<const N: usize>(flag: &str, values: Vec<f64>) -> Result<Option<[f64; N]>> {
    given(values)
        .map(|values| {
            values.try_into().map_err(|_| Error::usage(format!("{flag} takes {N} numbers with commas between")))
        })
        .transpose()
}

impl Flags {
    /// A flag overrides the config file, for single layers too.
    pub fn over(self, mut options: Options) -> Result<Options> {
        options.for_each_table(|layer| {
            layer.placement = layer.placement.filter(|_| self.placement.is_none());
            layer.min_size = layer.min_size.filter(|_| self.min_size.is_none());
            layer.max_size = layer.max_size.filter(|_| self.max_size.is_none());
            layer.max_lines = layer.max_lines.filter(|_| self.max_lines.is_none());
            layer.no_overrun = layer.no_overrun.filter(|_| !self.no_overrun);
            layer.short_fields = layer.short_fields.take().filter(|_| self.short_fields.is_empty());
            layer.avoid = layer.avoid.take().filter(|_| self.avoid.is_empty());
            layer.letter_spacing = layer.letter_spacing.filter(|_| self.letter_spacing.is_none());
            layer.uppercase = layer.uppercase.filter(|_| !self.uppercase && !self.no_uppercase);
            layer.priority = if self.area.len() > 1 { 0 } else { layer.priority };
            if !self.font.is_empty() || self.glyphs.is_some() {
                (layer.font, layer.glyphs) = (Vec::new(), None);
            }
        });
        options.no_area = self.no_area || (options.no_area && self.area.is_empty());
        options.no_boundary = self.no_boundary || (options.no_boundary && self.boundary.is_empty());
        options.force |= self.force;
        options.labels_only |= self.labels_only;
        options.no_overrun |= self.no_overrun;
        options.no_hand_over |= self.no_hand_over;
        options.style = self.style.or(options.style);
        options.corrections.extend(self.corrections);
        options.no_reasons |= self.no_reasons;
        options.strict |= self.strict;
        options.verify |= self.verify;
        options.uppercase = self.uppercase || (options.uppercase && !self.no_uppercase);
        options.no_uppercase = self.no_uppercase || (options.no_uppercase && !self.uppercase);
        options.conform.bezier |= self.conform_bezier;
        options.pair.curved &= !self.pair_straight;
        options.threads = self.threads.or(options.threads);
        options.min_zoom = self.min_zoom.or(options.min_zoom);
        options.max_zoom = self.max_zoom.or(options.max_zoom);
        options.glyphs = self.glyphs.or(options.glyphs.filter(|_| self.font.is_empty()));
        let trimmed = |fields: Vec<String>| given(fields.iter().map(|field| field.trim().to_owned()).collect());
        options.schema = self.schema.or(options.schema);
        options.short_fields = trimmed(self.short_fields).or(options.short_fields);
        set(&mut options.avoid, given(self.avoid));
        set(&mut options.max_lines, self.max_lines);
        set(&mut options.kinds, given(self.kinds));
        set(&mut options.area, given(self.area));
        set(&mut options.boundary, given(self.boundary));
        set(&mut options.line, given(self.line));
        set(&mut options.callouts, given(self.callouts));
        set(&mut options.names_from, given(self.names_from));
        set(&mut options.group_by, given(self.group_by));
        set(&mut options.rank, given(self.rank));
        set(&mut options.keep, trimmed(self.keep));
        set(&mut options.fit_fields, trimmed(self.fit_fields));
        set(&mut options.font, given(self.font));
        set(&mut options.placement, self.placement);
        set(&mut options.min_size, self.min_size);
        set(&mut options.max_size, self.max_size);
        set(&mut options.repeat_zooms, self.repeat_zooms);
        set(&mut options.letter_spacing, self.letter_spacing);
        set(&mut options.conform.weights, weights("--conform-weights", self.conform_weights)?);
        set(&mut options.conform.paths, self.conform_paths);
        set(&mut options.pair.size, self.pair_size);
        set(&mut options.pair.spacing, self.pair_spacing);
        set(&mut options.pair.slide, self.pair_slide);
        set(&mut options.pair.threshold, self.pair_threshold);
        set(&mut options.pair.weights, weights("--pair-weights", self.pair_weights)?);
        set(&mut options.pair.min_area, self.pair_min_area);
        Ok(options)
    }
}
