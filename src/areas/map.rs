//! The named areas and the border lines of one zoom.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::names::Gazetteer;
use super::polygons::PolygonNamer;
use super::regions::{Outline, Regions};
use super::sides::{Sides, Stretch};
use super::{Area, Areas, Neighbours};
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::Rect;
use crate::schema::AreaKind;
use crate::stitch::{self, Border, Line, Observed, Part, Reader, Skip, Stitched};
use crate::survey::{Attributes, Job, Plan, Role, Source};
use crate::tile::{TileId, TileRange, world};

pub struct Map {
    pub z: u8,
    pub areas: Areas,
    pub lines: Vec<Border>,
    /// The other lines that labels keep off, and the points.
    pub obstacles: Vec<Line>,
    /// Of a basemap's lines, once they are named.
    pub stretches: Vec<Stretch>,
    /// The blocks that were read, column by column.
    pub blocks: Vec<TileRange>,
    pub observed: Observed,
}

/// Rebuilds the map of any zoom, with what it has gathered from all.
pub struct MapReader<'a> {
    pub archive: &'a Archive,
    pub plan: &'a Plan,
    gazetteer: Gazetteer,
    regions: Regions,
}

impl<'a> MapReader<'a> {
    pub fn new(archive: &'a Archive, plan: &'a Plan) -> Result<Self> {
        let gazetteer = Gazetteer::gather(archive, plan)?;
        Ok(MapReader { regions: Regions::build(archive, plan, &gazetteer)?, archive, plan, gazetteer })
    }

    pub fn neighbours<'b>(&'b self, map: &'b Map) -> Neighbours<'b> {
        Neighbours { plan: self.plan, areas: &map.areas, regions: &self.regions, z: map.z }
    }

    /// The stored tiles of zoom `z` that have points or lines with the names of areas.
    pub fn name_tiles(&self, z: u8) -> &[TileId] {
        self.gazetteer.name_tiles.get(&z).map_or(&[], Vec::as_slice)
    }

    pub fn read(&self, z: u8) -> Result<Map> {
        // A zoom that gets no labels is read only to find old ones.
        let is_labelled = self.plan.zooms.contains(&z);
        let jobs = || self.plan.jobs.iter().filter(|_| is_labelled);
        let sources: Vec<&Source> = jobs().filter(|job| self.is_read_at(job, z)).map(|job| &job.source).collect();
        let is_wanted = |area: &Area| {
            let job = self.plan.job(area.attributes.source);
            job.kind.is_none() || job.labels_areas_at(z)
        };
        let namer = PolygonNamer { plan: self.plan, gazetteer: &self.gazetteer, z };
        let unnamed = Tally::default();
        let keep = |part: Part| {
            let (mut areas, reason) = namer.areas(part);
            reason.into_iter().for_each(|reason| unnamed.add(reason));
            areas.retain(is_wanted);
            areas
        };
        let Stitched { mut areas, borders, obstacles, blocks, mut observed } =
            stitch::sweep(&Reader::new(self.archive, &sources, self.plan.tiling, z)?, keep)?;
        for job in jobs().filter(|job| job.area_labels) {
            job.kind.into_iter().flat_map(|kind| self.regions.unnamed(kind, z)).for_each(|reason| unnamed.add(reason));
            areas.extend(self.regions_of(job, z, &observed.covered).filter(is_wanted));
        }
        unnamed.counts().for_each(|(reason, count)| *observed.skipped.entry(reason).or_default() += count);
        let areas = Areas::new(areas, self.plan, world(z));
        Ok(Map { z, areas, lines: borders, obstacles, stretches: Vec::new(), blocks, observed })
    }

    /// Names the sides of a basemap's lines. `before` is the last zoom that was read.
    pub fn name_lines(&self, map: &mut Map, before: Option<&Map>) -> Result<()> {
        if self.plan.zooms.contains(&map.z) && self.plan.jobs.iter().any(|job| job.kind.is_some() && job.pairs) {
            let before = before.filter(|before| self.plan.zooms.contains(&before.z));
            map.stretches = self.stretches(map.z, &map.lines, before)?;
        }
        Ok(())
    }

    /// Without `before`, as under a `min_zoom`, the lines of the zooms above are read for their names alone.
    fn stretches(&self, z: u8, lines: &[Border], before: Option<&Map>) -> Result<Vec<Stretch>> {
        let sides = Sides { plan: self.plan, regions: &self.regions, gazetteer: &self.gazetteer };
        if let Some(before) = before {
            return Ok(sides.stretches(z, lines, Some((before.z, &before.stretches))));
        }
        let Some(above) = self.archive.zooms().into_iter().rfind(|&above| above < z) else {
            return Ok(sides.stretches(z, lines, None));
        };
        let sources =
            self.plan.jobs.iter().map(|job| &job.source).filter(|source| matches!(source.role, Role::Enclosure { .. }));
        let sources: Vec<&Source> = sources.collect();
        let lines_above =
            stitch::sweep(&Reader::new(self.archive, &sources, self.plan.tiling, above)?, |_| Vec::<()>::new())?
                .borders;
        Ok(sides.stretches(z, lines, Some((above, &self.stretches(above, &lines_above, None)?))))
    }

    fn is_read_at(&self, job: &Job, z: u8) -> bool {
        let is_labelled = |kinds: &[AreaKind]| {
            self.plan
                .jobs
                .iter()
                .any(|job| job.kind.is_some_and(|kind| kinds.contains(&kind)) && job.labels_areas_at(z))
        };
        match (&job.source.role, job.kind) {
            (Role::SameAs(_) | Role::Derived, _) => false,
            (Role::Obstacles { .. }, _) => {
                self.plan.jobs.iter().any(|other| other.labels_areas_at(z) && other.avoids.contains(&job.source.id))
            }
            (_, None) | (Role::Enclosure { .. }, _) => true,
            (_, Some(AreaKind::Lake | AreaKind::River)) => {
                is_labelled(&[AreaKind::Lake, AreaKind::River, AreaKind::Island])
            }
            _ => job.labels_areas_at(z),
        }
    }

    fn regions_of(&self, job: &'a Job, z: u8, covered: &Rect) -> impl Iterator<Item = Area> + '_ {
        let outlines = if job.labels_areas_at(z) { self.regions.outlines(job, z, covered) } else { Vec::new() };
        outlines.into_iter().map(move |Outline { place, shape, tolerance }| {
            let point = &self.gazetteer.points(job.source.id).all()[place];
            let area = Area::new(
                Arc::new(Attributes { family_key: place as u64, ..point.attributes.clone() }),
                shape,
                self.plan,
                z,
            );
            Area { tolerance: area.tolerance + tolerance, ..area }
        })
    }
}

/// Counts reasons from any thread.
#[derive(Default)]
struct Tally(Mutex<BTreeMap<Skip, u64>>);

impl Tally {
    fn add(&self, reason: Skip) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(reason).or_default() += 1;
    }

    fn counts(self) -> impl Iterator<Item = (Skip, u64)> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter()
    }
}
