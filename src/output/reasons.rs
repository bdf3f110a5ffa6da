//! What became of each area at each zoom, kept in the output for `explain` and the preview.
//!
//! It is stored and not worked out again, so it agrees with the tiles and needs no other file.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Record;
use crate::archive::{Appendix, Archive};
use crate::areas::{Area, AreaKey, MapReader};
use crate::compression::Compression;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
use crate::layout::{Failure, Layout};
use crate::schema::{AreaKind, Construction};
use crate::stitch::Reason;
use crate::survey::{Attributes, Evidence, Job};
use crate::tile::world;

/// In bytes of JSON, of one part of the appendix.
const PART: usize = 1 << 19;
/// The zoom in whose pixels a point without an area is placed.
pub const POINT_ZOOM: u8 = 16;

/// One area at one zoom, as a line of JSON.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub name: String,
    /// As a style or a correction has it, if that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawn: Option<String>,
    pub layer: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<AreaKind>,
    /// `None` for a point that may name a polygon at any zoom.
    pub zoom: Option<u8>,
    /// `None` if the label is due when the zoom starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub corrected: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub callout: bool,
    /// The zoom from which a label in this zoom's tiles is due, if that is later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocked_by: Vec<String>,
    /// It is the same at every zoom.
    pub key: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<u64>,
    /// In whole pixels of its zoom: a place that belongs to the area, and how far the bounds lie to its west, north, east and south.
    pub place: [i64; 6],
}

impl Entry {
    fn new(job: &Job, named: &Attributes, zoom: Option<u8>, at: Point, bounds: Rect) -> Entry {
        let [at, before, after] = [at, at - bounds.min, bounds.max - at].map(Point::round);
        Entry {
            name: named.name.clone(),
            layer: job.layer().into(),
            kind: job.kind,
            zoom,
            evidence: named.evidence,
            corrected: named.corrected.is_some(),
            id: named.id,
            place: [at.x, at.y, before.x, before.y, after.x, after.y].map(|pixels| pixels as i64),
            ..Entry::default()
        }
    }

    /// Its place and its bounds, in the pixels of zoom 0. The bounds allow for rounding.
    pub fn ground(&self) -> (Point, Rect) {
        let [x, y, west, north, east, south] = self.place.map(|pixels| pixels as f64);
        let (at, scale) = (Point::new(x, y), (-f64::from(self.zoom.unwrap_or(POINT_ZOOM))).exp2());
        (at * scale, Rect::new(at - Point::new(west, north), at + Point::new(east, south)).padded(1.0).scaled(scale))
    }

    /// Visits all that a labelled tileset holds.
    pub fn read_all(archive: &Archive, record: &Record, mut visit: impl FnMut(Entry)) -> Result<()> {
        let cure = "run arclabel label on it again, without --no-reasons";
        let lacking = |cause: &str| Error::mismatch(archive.path(), cause, cure);
        let stored = record.reasons.as_ref().ok_or_else(|| lacking("does not hold the reasons for its labels"))?;
        let read = |part: &[u8]| {
            let lines = Compression::Zstd.inflate(part).unwrap_or_default();
            lines
                .split(|&byte| byte == b'\n')
                .filter_map(|line| serde_json::from_slice(line).ok())
                .for_each(&mut visit);
        };
        match archive.read_appendix(stored.checksum, read)? {
            true => Ok(()),
            false => Err(lacking("has lost the reasons for its labels, as when another tool rewrites it")),
        }
    }
}

pub struct ReasonLog<'a> {
    reader: &'a MapReader<'a>,
    lines: Vec<u8>,
    appendix: Appendix,
    /// The regions that the zoom in hand has had so far.
    outlined: BTreeSet<AreaKey>,
}

impl<'a> ReasonLog<'a> {
    pub fn new(reader: &'a MapReader<'a>) -> Self {
        ReasonLog { reader, lines: Vec::new(), appendix: Appendix::new(&reader.folder), outlined: BTreeSet::new() }
    }

    fn jobs(&self) -> impl Iterator<Item = &'a Job> + use<'a> {
        let plan = self.reader.plan;
        plan.jobs.iter().filter(|job| job.has_labels() && !plan.options().no_reasons)
    }

    pub fn observe(&mut self, layout @ Layout { plan, map, outcomes, .. }: &Layout) -> Result<()> {
        if plan.options().no_reasons {
            return Ok(());
        }
        let (with_callouts, duplicate) = (BTreeSet::from_iter(layout.areas_with_callouts()), Reason::Duplicate.into());
        for (id, area) in map.in_turn() {
            let entry = match &outcomes[id] {
                // A larger part tells of the feature.
                Err(_) if area.main_part.is_some() && !area.stands_alone => continue,
                Err(Failure { reason: Reason::InGroup, .. }) => continue,
                Err(failure) => self.entry(area, map.z, None, Some(failure)),
                Ok(placed) => {
                    let is_written = map.stitched.can_store_at(placed.label.mid());
                    let (due, lost) =
                        (Some(placed.minzoom).filter(|&due| due > map.z.into()), Reason::CorruptTile.into());
                    let failure = if is_written { due.and(placed.delay.as_deref()) } else { Some(&lost) };
                    let ground = Some((placed.label.mid(), placed.ground));
                    Entry { due: due.filter(|_| is_written), ..self.entry(area, map.z, ground, failure) }
                }
            };
            self.add_area(area, Entry { callout: with_callouts.contains(&id), ..entry })?;
        }
        let mut duplicates = map.areas.duplicates.iter();
        duplicates.try_for_each(|area| self.add_area(area, self.entry(area, map.z, None, Some(&duplicate))))
    }

    fn entry(&self, area: &Area, z: u8, ground: Option<(Point, Rect)>, failure: Option<&Failure>) -> Entry {
        /// In pixels. In a smaller area the middle of the bounds is near enough.
        const SMALL: f64 = 16.0;
        let (job, bounds) = (self.reader.plan.job(area.attributes.source), area.shape.bounds());
        let inner = || (bounds.extent() > SMALL).then(|| area.inner_point()).flatten();
        let (at, bounds) = ground.unwrap_or_else(|| (inner().unwrap_or(bounds.centre()), bounds));
        Entry {
            drawn: (area.drawn_name() != area.attributes.name).then(|| area.drawn_name().into()),
            // The stretches of a river are told of together.
            key: if job.construction() == Construction::Channels { 0 } else { area.key.short() },
            reason: failure.map(|failure| failure.reason),
            blocked_by: failure.map_or(Vec::new(), |failure| failure.blocked_by.clone()),
            ..Entry::new(job, &area.attributes, Some(z), at, bounds)
        }
    }

    fn add_area(&mut self, area: &Area, entry: Entry) -> Result<()> {
        let job = self.reader.plan.job(area.attributes.source);
        if job.rules.of_kind.is_region() {
            self.outlined.insert(area.key);
        }
        if job.has_labels() { self.add(&entry) } else { Ok(()) }
    }

    /// Adds the regions that zoom `z` has no outline for.
    pub fn end_zoom(&mut self, z: u8) -> Result<()> {
        let outlined = std::mem::take(&mut self.outlined);
        let is_labelled = self.reader.plan.zooms.contains(&z);
        for job in self.jobs().filter(|job| is_labelled && job.labels_areas_at(z)) {
            for (region, at, reason) in self.reader.regions_without_outline(job, z, |key| outlined.contains(&key)) {
                self.add(&Entry {
                    key: AreaKey::of_feature(&region).short(),
                    ..at_point(job, &region, Some(z), at, reason)
                })?;
            }
        }
        Ok(())
    }

    /// Adds the points that may name polygons. A reader passes over those that did.
    pub fn finish(mut self) -> Result<Appendix> {
        for job in self.jobs() {
            self.reader.for_each_point(job, |named, at, reason| self.add(&at_point(job, named, None, at, reason)))?;
        }
        self.flush().map(|()| self.appendix)
    }

    fn add(&mut self, entry: &Entry) -> Result<()> {
        serde_json::to_writer(&mut self.lines, entry).map_err(|cause| Error::writing(&self.reader.folder, cause))?;
        self.lines.push(b'\n');
        if self.lines.len() >= PART { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if !self.lines.is_empty() {
            let part =
                Compression::Zstd.deflate(&self.lines).map_err(|cause| Error::writing(&self.reader.folder, cause))?;
            self.appendix.add(&part)?;
            self.lines.clear();
        }
        Ok(())
    }
}

/// `at` is on the unit world.
fn at_point(job: &Job, named: &Attributes, zoom: Option<u8>, at: Point, reason: Reason) -> Entry {
    let at = at * world(zoom.unwrap_or(POINT_ZOOM)).width();
    Entry { reason: Some(reason), ..Entry::new(job, named, zoom, at, Rect::new(at, at)) }
}
