//! Corrections: a cartographer's changes to the label of one area.

use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::{LayerOptions, Options, Placement, toml_file};
use crate::error::{Error, Result};
use crate::lenient::exactly;
use crate::message::choices;
use crate::schema::AreaKind;
use crate::text::{MAX_NAME_CHARS, MAX_ROWS, is_too_long};
use crate::tile::MAX_ZOOM;

/// A change to the label of one area. Places are longitude and latitude, in degrees.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let output = folder.path().join("labelled.mbtiles");
/// let mut correction = arclabel::Correction::default();
/// correction.name = Some("Germany".into());
/// correction.text = Some("Deutschland".into());
///
/// let mut options = arclabel::Options::default();
/// options.correction.push(correction);
/// # options.max_zoom = Some(3);
/// let report = arclabel::label("fixtures/europe.mbtiles", &output, &options)?;
/// assert!(report.unused_corrections.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Correction {
    /// The area's name, in any letter case.
    pub name: Option<String>,
    /// The id of the area's feature.
    pub id: Option<u64>,
    /// The layer that holds the area.
    pub layer: Option<String>,
    /// In a basemap, the area's kind.
    pub kind: Option<String>,
    /// Of several areas, the one that is nearest to this place.
    #[serde(deserialize_with = "exactly")]
    pub near: Option<[f64; 2]>,
    /// The first and last zoom at which the correction holds.
    #[serde(deserialize_with = "exactly")]
    pub zooms: Option<[u8; 2]>,
    /// Draw no label, and hide the style's own.
    pub hide: bool,
    /// Draw no label, and keep the style's own.
    pub keep_style_label: bool,
    /// Drawn as written, with its line breaks.
    pub text: Option<String>,
    /// The label's middle.
    #[serde(deserialize_with = "exactly")]
    pub at: Option<[f64; 2]>,
    /// A rough baseline, which is smoothed. The name spans it.
    #[serde(deserialize_with = "exactly")]
    pub along: Option<Vec<[f64; 2]>>,
    /// The first zoom at which the area gets a label.
    pub min_zoom: Option<u8>,
    /// The last.
    pub max_zoom: Option<u8>,
    /// See [`Options::min_size`].
    pub min_size: Option<f64>,
    /// See [`Options::max_size`].
    pub max_size: Option<f64>,
    /// See [`Options::max_lines`].
    pub max_lines: Option<u8>,
    /// See [`Options::placement`].
    pub placement: Option<Placement>,
    /// See [`LayerOptions::priority`]. Without it, the label is placed before all that have no correction.
    pub priority: Option<i32>,
    /// See [`Options::uppercase`].
    pub uppercase: Option<bool>,
    /// See [`Options::letter_spacing`].
    pub letter_spacing: Option<f64>,
    /// See [`Options::no_overrun`].
    pub no_overrun: Option<bool>,
    /// Where it is written, for messages.
    #[serde(skip)]
    pub(crate) origin: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CorrectionsFile {
    #[serde(default)]
    correction: Vec<Spanned<Correction>>,
}

#[derive(Deserialize)]
struct ConfigFile {
    correction: Vec<Spanned<Correction>>,
}

impl Correction {
    /// Those of the options and then of their files, checked.
    pub(super) fn all_of(options: &Options) -> Result<Vec<Correction>> {
        let mut all = options.correction.clone();
        for (correction, number) in all.iter_mut().zip(1..).filter(|(it, _)| it.origin.is_empty()) {
            correction.origin = format!("correction {number}");
        }
        for path in &options.corrections {
            let text = crate::text_file::read(path)?;
            all.extend(with_origins(toml_file::parse::<CorrectionsFile>(path, &text)?.correction, path, &text));
        }
        for correction in &all {
            correction.check().map_err(|fault| Error::usage(format!("{}: {fault}", correction.origin)))?;
        }
        Ok(all)
    }

    /// Those in the `text` of a config file that has any, each with its line.
    pub(crate) fn in_config(path: &Path, text: &str) -> Result<Vec<Correction>> {
        Ok(with_origins(toml_file::parse::<ConfigFile>(path, text)?.correction, path, text))
    }

    fn check(&self) -> std::result::Result<(), String> {
        let changes_label =
            self.text.is_some() || self.is_placed() || self.priority.is_some() || self.settings() != Default::default();
        let is_on_map = |&[lon, lat]: &[f64; 2]| lon.abs() <= 360.0 && lat.abs() <= 85.06;
        let mut places = self.near.iter().chain(&self.at).chain(self.along.iter().flatten());
        let is_blank = |row: &str| row.trim().is_empty() || row.contains(char::is_control);
        let is_unfit = |text: &String| {
            is_too_long(text) || text.split('\n').any(is_blank) || text.lines().count() > MAX_ROWS.into()
        };
        let faults = [
            (self.name.is_none() && self.id.is_none(), "the correction does not say which area; give name or id"),
            (
                !(self.hide || self.keep_style_label || changes_label),
                "the correction changes nothing; give hide, text, at, along or a setting",
            ),
            (self.hide && self.keep_style_label, "hide and keep-style-label contradict each other; drop one"),
            (
                (self.hide || self.keep_style_label) && changes_label,
                "hide and keep-style-label leave no label to change; drop the other keys",
            ),
            (self.at.is_some() && self.along.is_some(), "at and along contradict each other; drop one"),
            (
                self.along.as_ref().is_some_and(|places| places.iter().all(|place| *place == places[0])),
                "along needs at least two different places, each as [longitude, latitude]",
            ),
            (!places.all(is_on_map), "a place is off the map; write each as [longitude, latitude]"),
            (
                self.zooms.is_some_and(|[first, last]| first > last || last > MAX_ZOOM),
                "zooms takes the first and then the last zoom, each from 0 to 24",
            ),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|(is_faulty, _)| *is_faulty) {
            return Err(fault.into());
        } else if self.text.as_ref().is_some_and(is_unfit) {
            return Err(format!(
                "text takes up to {MAX_NAME_CHARS} characters on up to {MAX_ROWS} lines, none of them blank"
            ));
        } else if let Some(kind) = self.kind.as_ref().filter(|kind| AreaKind::named(kind).is_none()) {
            return Err(format!("there is no kind '{kind}'; {}", choices(kind, AreaKind::ALL.map(AreaKind::name))));
        }
        self.settings().validate_alone().map_err(|error| error.to_string().replace('`', "").replace('_', "-"))
    }

    /// Whether it says where the label lies.
    pub(crate) fn is_placed(&self) -> bool {
        self.at.is_some() || self.along.is_some()
    }

    pub(crate) fn holds_at(&self, zoom: u8) -> bool {
        self.zooms.is_none_or(|[first, last]| (first..=last).contains(&zoom))
    }

    /// Those that a layer has too, but for `priority`.
    pub(crate) fn settings(&self) -> LayerOptions {
        LayerOptions {
            min_zoom: self.min_zoom,
            max_zoom: self.max_zoom,
            min_size: self.min_size,
            max_size: self.max_size,
            max_lines: self.max_lines,
            placement: self.placement,
            uppercase: self.uppercase,
            letter_spacing: self.letter_spacing,
            no_overrun: self.no_overrun,
            ..LayerOptions::default()
        }
    }

    /// With the changes of an `earlier` correction to the same area, where this one is silent.
    pub(crate) fn over(self, earlier: Correction) -> Correction {
        let (at, along) = if self.is_placed() { (self.at, self.along) } else { (earlier.at, earlier.along) };
        Correction {
            hide: self.hide || (earlier.hide && !self.keep_style_label),
            keep_style_label: self.keep_style_label || (earlier.keep_style_label && !self.hide),
            text: self.text.or(earlier.text),
            at,
            along,
            min_zoom: self.min_zoom.or(earlier.min_zoom),
            max_zoom: self.max_zoom.or(earlier.max_zoom),
            min_size: self.min_size.or(earlier.min_size),
            max_size: self.max_size.or(earlier.max_size),
            max_lines: self.max_lines.or(earlier.max_lines),
            placement: self.placement.or(earlier.placement),
            priority: self.priority.or(earlier.priority),
            uppercase: self.uppercase.or(earlier.uppercase),
            letter_spacing: self.letter_spacing.or(earlier.letter_spacing),
            no_overrun: self.no_overrun.or(earlier.no_overrun),
            ..self
        }
    }
}

fn with_origins(corrections: Vec<Spanned<Correction>>, path: &Path, text: &str) -> Vec<Correction> {
    let line_ends = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
    let with_origin = |spanned: Spanned<Correction>| {
        let line = 1 + line_ends.partition_point(|&end| end < spanned.span().start);
        Correction { origin: format!("{}: line {line}", path.display()), ..spanned.into_inner() }
    };
    corrections.into_iter().map(with_origin).collect()
}
