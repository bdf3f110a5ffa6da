//! What a run did.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use serde::Serialize;

use super::tiles::Written;
use crate::archive::{Archive, Changes, LARGE_TILE_BYTES};
use crate::areas::{Map, MapReader};
use crate::error::{Error, Result};
use crate::message::list;
use crate::options::Correction;
use crate::stitch::{Observed, Reason, Stitched};
use crate::survey::{Job, Plan, Role, SourceId};
use crate::text::MAX_NAME_CHARS;
use crate::tile::LabelLayer;

/// Of a layer's unnamed areas, the report lists so many.
pub(super) const MOST_LISTED: usize = 20;

/// What a run did. `--report` writes it as JSON.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The schema, if the input is a basemap.
    pub schema: Option<String>,
    /// The layers that were labelled.
    pub layers: Vec<LayerReport>,
    /// The features in each label layer, over all zooms.
    pub labels: BTreeMap<String, u64>,
    /// The positions along borders at which a pair was sought.
    pub wanted_pairs: u64,
    /// What got no label, by reason. Corrupt tiles and features are counted at all zooms, the rest at the last.
    pub skipped: BTreeMap<String, u64>,
    /// The tiles in the input.
    pub tiles_read: u64,
    /// The tiles that were changed or created.
    pub tiles_written: u64,
    /// The tiles that labels made larger and that exceed 500 kB, as `z/x/y`, with their size in bytes.
    pub large_tiles: BTreeMap<String, u64>,
    /// Seconds by stage. Stages overlap, so they may add up to more than `total`.
    pub timings: BTreeMap<String, f64>,
    /// The corrections that could not be followed.
    pub unused_corrections: Vec<UnusedCorrection>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// A correction that could not be followed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnusedCorrection {
    /// Its file and line, or its number in [`Options::correction`](crate::Options::correction).
    pub origin: String,
    /// The name that it gives.
    pub name: Option<String>,
    /// The id that it gives.
    pub id: Option<u64>,
    /// `no_match`, `several_matches`, `far_from_area` or `outside_zooms`.
    pub reason: String,
    /// The cause and the cure, in words.
    pub message: String,
}

/// The labels made from one layer of the input.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct LayerReport {
    /// Its name.
    pub layer: String,
    /// In a basemap, the kind of area that was made from it.
    pub kind: Option<String>,
    /// Its names run along lines. The counts of areas are then those of lines.
    pub along_lines: bool,
    /// The further layers that the kind was made from.
    pub other_layers: Vec<String>,
    /// Where the tiles lack the kind's points or lines, in words.
    pub data_gaps: Vec<String>,
    /// The fields that gave the names: those tried in turn, or a line's left and right.
    pub fields: Vec<String>,
    /// Where arclabel chose the field: those that came next, the best first.
    pub close_fields: Vec<String>,
    /// The layer whose points named its polygons, or several with commas between.
    pub names_from: Option<String>,
    /// The fields that tell its overlapping sets apart. Its labels carry them.
    pub set_fields: Vec<String>,
    /// Those of them by which a style must filter the labels.
    pub filter_fields: Vec<String>,
    /// The field that ranks its areas.
    pub rank_field: Option<String>,
    /// The field that holds each name back until a zoom.
    pub first_zoom_field: Option<String>,
    /// The areas that get their name. The parts of one feature count once.
    pub named: u64,
    /// The others that have a name, by the reason why they get no label.
    pub unnamed: BTreeMap<String, u64>,
    /// Up to 20 of those, the larger first.
    pub unnamed_areas: Vec<UnnamedArea>,
    /// The areas that have a label at the last zoom.
    pub areas: u64,
    /// Area labels over all zooms, less repeats.
    pub area_labels: u64,
    /// Repeats over all zooms.
    pub repeats: u64,
    /// Pairs of boundary labels over all zooms.
    pub pairs: u64,
    /// Callouts over all zooms.
    pub callouts: u64,
    #[serde(skip)]
    source: SourceId,
}

/// An area that has a name and gets no label.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnnamedArea {
    /// Its name.
    pub name: String,
    /// A key of [`LayerReport::unnamed`].
    pub reason: String,
    /// The names that were in its way.
    pub blocked_by: Vec<String>,
}

impl LayerReport {
    /// One for each source that gets labels, with nothing counted yet.
    pub(crate) fn planned(plan: &Plan) -> Vec<LayerReport> {
        let planned = |job: &Job| {
            let names = job.source.name_layers.iter().find(|names| names.is_evidence);
            // A kind's further selectors are details of its schema.
            let name_layers =
                if job.kind.is_some() { names.map_or(&[][..], std::slice::from_ref) } else { &job.source.name_layers };
            LayerReport {
                layer: job.source.selector.layer.clone(),
                kind: job.kind.map(|kind| kind.name().into()),
                along_lines: job.is_of_lines(),
                fields: job.name_fields().into(),
                close_fields: job.source.close_fields.clone(),
                names_from: names.map(|_| Vec::from_iter(name_layers.iter().map(|it| &*it.selector.layer)).join(", ")),
                set_fields: job.source.sets.all().cloned().collect(),
                filter_fields: job.source.sets.filtered().cloned().collect(),
                rank_field: job.source.ranking.field.clone(),
                first_zoom_field: job.source.ranking.first_zoom_field.clone(),
                source: job.source.id,
                ..LayerReport::default()
            }
        };
        plan.jobs.iter().filter(|job| job.has_labels()).map(planned).collect()
    }

    pub(crate) fn source(&self) -> SourceId {
        self.source
    }

    pub(crate) fn note_gaps(&mut self, reader: &MapReader) {
        self.data_gaps = reader.plan.job(self.source).kind.map_or(Vec::new(), |kind| reader.gaps(kind));
    }

    /// Joins the entries of a kind that a schema holds in several ways.
    pub(crate) fn join_kinds(layers: &mut Vec<LayerReport>) {
        layers.dedup_by(|next, first| {
            let is_same = first.kind.is_some() && first.kind == next.kind;
            if is_same {
                first.absorb(std::mem::take(next));
            }
            is_same
        });
    }

    fn absorb(&mut self, other: LayerReport) {
        let is_new = other.layer != self.layer && !self.other_layers.contains(&other.layer);
        self.other_layers.extend(is_new.then_some(other.layer));
        other.unnamed.into_iter().for_each(|(reason, count)| *self.unnamed.entry(reason).or_default() += count);
        self.unnamed_areas.extend(other.unnamed_areas);
        self.unnamed_areas.truncate(MOST_LISTED);
        self.named += other.named;
        self.areas += other.areas;
        self.area_labels += other.area_labels;
        self.repeats += other.repeats;
        self.pairs += other.pairs;
        self.callouts += other.callouts;
    }
}

impl Report {
    pub(crate) fn new(archive: &Archive, plan: &Plan) -> Report {
        Report {
            schema: plan.basemap.as_ref().map(|basemap| basemap.schema.clone()),
            layers: LayerReport::planned(plan),
            tiles_read: archive.tile_count(),
            warnings: plan.warnings.clone(),
            ..Report::default()
        }
    }

    /// Counts the time that `work` takes towards `stage`.
    pub(crate) fn timed<T>(&mut self, stage: &str, work: impl FnOnce() -> T) -> T {
        let (started, outcome) = (Instant::now(), work());
        *self.timings.entry(stage.into()).or_default() += started.elapsed().as_secs_f64();
        outcome
    }

    pub(super) fn skip(&mut self, reason: Reason, count: u64) {
        *self.skipped.entry(reason.key().into()).or_default() += count;
    }

    pub(super) fn layer_of(&mut self, source: SourceId) -> Option<&mut LayerReport> {
        self.layers.iter_mut().find(|layer| layer.source == source)
    }

    /// Counts what did not become an area. Fails under `strict` if the zoom has a corrupt tile or feature.
    pub(crate) fn add_zoom(&mut self, archive: &Archive, plan: &Plan, stitched: &Stitched) -> Result<()> {
        let Observed { faulty, skipped, .. } = &stitched.observed;
        for (reason, what) in
            [(Reason::CorruptTile, "corrupt tile"), (Reason::CorruptFeature, "corrupt feature in tile")]
        {
            let tiles = faulty.iter().filter(|fault| fault.1 == reason).map(|(tile, _)| tile.to_string());
            let Some(tiles) = Some(Vec::from_iter(tiles)).filter(|tiles| !tiles.is_empty()) else { continue };
            let fault = format!("{what} {}", list(tiles));
            if plan.options().strict {
                let cure = "tile it again, or drop `strict` to pass that on untouched";
                return Err(Error::input(archive.path(), fault, cure));
            }
            self.warnings.push(format!("{fault}: passed on untouched"));
        }
        let is_last = plan.zooms.last() == Some(&stitched.z);
        for (&reason, &count) in skipped.iter().filter(|(reason, _)| is_last || reason.is_corruption()) {
            self.skip(reason, count);
        }
        Ok(())
    }

    pub(crate) fn add_map(&mut self, plan: &Plan, map: &Map) {
        if plan.zooms.last() == Some(&map.z) && map.specks > 0 {
            self.skip(Reason::MinorPart, map.specks);
        }
        if plan.zooms.last() == Some(&map.z) && map.strip.is_first() {
            self.warnings.extend(plan.jobs.iter().filter_map(|job| shared_name(job, map)));
        }
    }

    /// Fails under `strict` if any is unused.
    pub(crate) fn add_corrections(&mut self, reader: &MapReader) -> Result<()> {
        for (Correction { origin, name, id, .. }, reason, words) in reader.corrector.unused(reader.plan) {
            let area = name.clone().unwrap_or_else(|| format!("id {}", id.unwrap_or(0)));
            let message = format!("{origin}: the correction for {area} {words}");
            let (origin, name, reason) = (origin.clone(), name.clone(), reason.into());
            self.unused_corrections.push(UnusedCorrection { origin, name, id: *id, reason, message });
        }
        let unused = &self.unused_corrections;
        let more = |shown: usize| unused.len().checked_sub(shown).filter(|&more| more > 0);
        if let Some(first) = unused.first().filter(|_| reader.plan.options().strict) {
            let others = more(1).map(|more| format!(" and {more} more")).unwrap_or_default();
            let cure = format!("mend that{others}, or drop `strict`");
            return Err(Error::mismatch(reader.tiles.archive.path(), &first.message, cure));
        }
        self.warnings.extend(unused.iter().take(MOST_LISTED).map(|unused| unused.message.clone()));
        self.warnings
            .extend(more(MOST_LISTED).map(|more| format!("{more} more corrections are unused; --report lists them")));
        Ok(())
    }

    pub(crate) fn add_written(&mut self, plan: &Plan, written: &Written, changes: &Changes) {
        for (&(source, layer, is_repeat), &count) in &written.counts {
            *self.labels.entry(layer.name().into()).or_default() += count;
            if let Some(report) = self.layer_of(source) {
                match layer {
                    LabelLayer::Area | LabelLayer::Line if is_repeat => report.repeats += count,
                    LabelLayer::Area | LabelLayer::Line => report.area_labels += count,
                    LabelLayer::Boundary => report.pairs += count / 2,
                    LabelLayer::Callout => report.callouts += count,
                    LabelLayer::Leader | LabelLayer::Overzoom | LabelLayer::Point | LabelLayer::Letter => {}
                }
            }
        }
        self.layers.retain(|layer| !plan.job(layer.source).source.is_tentative || layer.area_labels + layer.pairs > 0);
        self.tiles_written = changes.tiles;
        self.large_tiles = changes.large_tiles.iter().map(|(tile, size)| (tile.to_string(), *size as u64)).collect();
        if !self.large_tiles.is_empty() {
            let tiles = list(self.large_tiles.keys());
            self.warnings.push(format!("tiles grew past {} kB: {tiles}", LARGE_TILE_BYTES / 1000));
        }
        if let Some(count) = self.skipped.get(Reason::NameTooLong.key()) {
            self.warnings.push(format!(
                "{count} features have a name past the limit of {MAX_NAME_CHARS} characters, and get no label"
            ));
        }
        if self.labels.is_empty() {
            self.warnings.push("no labels were written: no area has both a name and room for it".into());
        }
    }
}

/// A warning if most of a layer's features have one name, which is then likely to be their parent's.
fn shared_name(job: &Job, map: &Map) -> Option<String> {
    /// Two namesakes are no sign of that.
    const FEWEST: usize = 3;
    let Role::Areas { fields, nameless_too: false } = &job.source.role else { return None };
    let own = map.areas.iter().map(|(_, area)| &area.attributes).filter(|area| area.source == job.source.id);
    let mut own = own.peekable();
    // One area at many dates has one name, and rightly.
    let moment = &own.peek().copied()?.visibility;
    let features: BTreeSet<(&str, u64)> =
        own.filter(|area| area.visibility.meets(moment)).map(|area| (area.name.as_str(), area.family_key)).collect();
    let features = Vec::from_iter(features);
    let namesakes = features.chunk_by(|a, b| a.0 == b.0).max_by_key(|namesakes| namesakes.len())?;
    let (layer, name, count, all) = (&job.source.selector.layer, namesakes[0].0, namesakes.len(), features.len());
    (count >= FEWEST && 2 * count > all).then(|| {
        format!(
            "{count} of {all} areas in layer {layer} share the name {name} from field {}; \
             choose another with --area {layer}=FIELD, or make them one area with --group-by",
            list(fields)
        )
    })
}
