//! The record of a run, which is kept in the output's metadata.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::report::LayerReport;
use crate::archive::{Archive, Checksum, resolved};
use crate::error::{Error, Result};
use crate::lenient::known_parts;
use crate::options::Options;
use crate::schema::AreaKind;
use crate::stylesheet::TextLayer;
use crate::survey::{HandOver, Lettering, Plan};

pub(super) const KEY: &str = "arclabel";
const FORMAT_VERSION: u64 = 3;

/// What `style`, `preview` and `score` need to know of a labelled tileset.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub format_version: u64,
    pub generator: String,
    #[serde(deserialize_with = "known_parts")]
    pub options: Options,
    /// Of a basemap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    pub layers: Vec<LayerRecord>,
    /// With `--style`: the fingerprints of its layers, in whose fonts and case the names were measured.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub fitted_to: BTreeSet<String>,
    #[serde(default, deserialize_with = "known_parts", skip_serializing_if = "Option::is_none")]
    pub reasons: Option<ReasonsRecord>,
}

/// Of the reasons in the tileset's appendix.
#[derive(Serialize, Deserialize)]
pub struct ReasonsRecord {
    #[serde(flatten)]
    pub checksum: Checksum,
    /// Those that were labelled.
    pub zooms: Vec<u8>,
}

/// How the names of one source layer or kind were measured, and so must be drawn.
#[derive(Serialize, Deserialize)]
pub struct LayerRecord {
    pub layer: String,
    #[serde(default, deserialize_with = "known_parts", skip_serializing_if = "Option::is_none")]
    pub kind: Option<AreaKind>,
    /// Those that gave the names.
    pub fields: Vec<String>,
    /// Labels that differ in these may overlap, so a style must show only some.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub filter_fields: Vec<String>,
    #[serde(flatten)]
    pub typeface: TypefaceRecord,
    /// For each of its classes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<TypefaceRecord>,
    /// The highest of any class.
    pub max_size: f64,
    /// Those at which its areas may get labels. Empty in older files.
    #[serde(default)]
    pub zooms: Vec<u8>,
    /// Its labels are in `label_line`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub along_lines: bool,
    /// It has no area labels.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pairs_only: bool,
    #[serde(default, deserialize_with = "known_parts")]
    pub hand_over: HandOver,
}

#[derive(Serialize, Deserialize)]
pub struct TypefaceRecord {
    pub font: String,
    pub uppercase: bool,
}

impl TypefaceRecord {
    fn of(Lettering { typeface, .. }: &Lettering) -> TypefaceRecord {
        TypefaceRecord { font: typeface.fonts.name().into(), uppercase: typeface.case.is_capitals() }
    }
}

impl LayerRecord {
    /// Its own, and then those of its classes.
    pub fn typefaces(&self) -> impl Iterator<Item = &TypefaceRecord> {
        [&self.typeface].into_iter().chain(&self.classes)
    }
}

impl Record {
    pub fn read(archive: &Archive) -> Result<Record> {
        let fail = |cause: &str, cure: &str| Error::mismatch(archive.path(), cause, cure);
        let text =
            archive.metadata().get(KEY).ok_or_else(|| fail("has no labels", "run arclabel label on it first"))?;
        let damaged = || fail("its arclabel metadata is damaged", "run arclabel label on it again");
        let value: Value = serde_json::from_str(text).map_err(|_| damaged())?;
        if value["format_version"].as_u64().is_some_and(|version| version > FORMAT_VERSION) {
            return Err(fail("was labelled in a newer format", "upgrade arclabel"));
        }
        let mut record: Record = serde_json::from_value(value).map_err(|_| damaged())?;
        // A full path, as older files have, stays as it is.
        record.options.paths_mut().for_each(|path| *path = folder_of(archive.path()).join(&path));
        Ok(record)
    }

    /// Whether its labels hold their text in the case in which it is drawn.
    pub fn has_drawn_text(&self) -> bool {
        self.format_version >= 3
    }

    pub(super) fn of(plan: &Plan, output: &Path, checksum: Checksum) -> Record {
        let mut options = plan.options().clone();
        options.paths_mut().for_each(|path| *path = relative(path, &folder_of(output)).into());
        let record = |planned: LayerReport| {
            let job = plan.job(planned.source());
            LayerRecord {
                layer: planned.layer,
                kind: job.kind,
                fields: planned.fields,
                filter_fields: planned.filter_fields,
                typeface: TypefaceRecord::of(&job.lettering),
                classes: job.classes.iter().map(|class| TypefaceRecord::of(&class.lettering)).collect(),
                max_size: job.highest_cap(),
                zooms: plan.zooms.iter().copied().filter(|&z| job.labels_areas_at(z)).collect(),
                along_lines: job.is_of_lines(),
                pairs_only: !job.rules.area_labels,
                hand_over: job.hand_over.clone(),
            }
        };
        let layers = LayerReport::planned(plan).into_iter().map(record).collect();
        Record {
            format_version: FORMAT_VERSION,
            generator: concat!("arclabel ", env!("CARGO_PKG_VERSION")).into(),
            options,
            schema: plan.basemap.as_ref().map(|basemap| basemap.schema.clone()),
            layers,
            reasons: (!plan.options().no_reasons).then(|| ReasonsRecord { checksum, zooms: plan.zooms.clone() }),
            fitted_to: plan.styling.iter().flat_map(|styling| &styling.layers).map(TextLayer::fingerprint).collect(),
        }
    }
}

fn folder_of(tileset: &Path) -> PathBuf {
    resolved(tileset).parent().map(Into::into).unwrap_or_default()
}

/// The way from `folder` to `path`, with slashes on any system. From another drive there is none, and the name must do.
fn relative(path: &Path, folder: &Path) -> String {
    // A link keeps its own name, as its target may change.
    let in_real_folder = |path: PathBuf| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let path = std::path::absolute(path).ok().and_then(in_real_folder).unwrap_or_else(|| resolved(path));
    let shared = path.iter().zip(folder).take_while(|(a, b)| a == b).count();
    let (up, down) = match shared {
        0 => (0, path.iter().count().saturating_sub(1)),
        _ => (folder.iter().count() - shared, shared),
    };
    // JSON has no way to write a path that is not Unicode.
    let steps = std::iter::repeat_n("..".into(), up).chain(path.iter().skip(down).map(|step| step.to_string_lossy()));
    Some(steps.collect::<Vec<_>>().join("/")).filter(|way| !way.is_empty()).unwrap_or(".".into())
}
