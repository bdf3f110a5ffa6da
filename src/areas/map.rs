//! The named areas and the border lines of one zoom.

use std::sync::atomic::{AtomicU64, Ordering};

use super::name_points::NamePoints;
use super::{Area, Areas};
use crate::archive::Archive;
use crate::error::Result;
use crate::stitch::{self, Border, Observed, Part, Reader, Skip, Stitched};
use crate::survey::{Job, Plan};
use crate::tile::{TileRange, world};

pub struct Map {
    pub z: u8,
    pub areas: Areas,
    pub lines: Vec<Border>,
    /// The blocks that were read, column by column.
    pub blocks: Vec<TileRange>,
    pub observed: Observed,
}

/// Rebuilds the map of any zoom, with the names that it has gathered from all.
pub struct MapReader<'a> {
    pub archive: &'a Archive,
    pub plan: &'a Plan,
    /// For each job.
    name_points: Vec<Option<NamePoints>>,
}

impl<'a> MapReader<'a> {
    pub fn new(archive: &'a Archive, plan: &'a Plan) -> Result<Self> {
        let load = |job: &Job| job.names_from.as_ref().map(|from| NamePoints::load(archive, &job.source, from));
        let name_points = plan.jobs.iter().map(|job| load(job).transpose()).collect::<Result<_>>()?;
        Ok(MapReader { archive, plan, name_points })
    }

    /// With only the areas that are `wanted`.
    pub fn read(&self, z: u8, wanted: impl Fn(&Area) -> bool + Sync) -> Result<Map> {
        // A zoom that gets no labels is read only to find old ones.
        let sources = if self.plan.zooms.contains(&z) { self.plan.sources() } else { Vec::new() };
        let nameless = AtomicU64::new(0);
        let keep = |part: Part| {
            let area = self.named(part, z);
            nameless.fetch_add(area.is_none().into(), Ordering::Relaxed);
            area.filter(&wanted)
        };
        let Stitched { areas, borders, blocks, mut observed } =
            stitch::sweep(&Reader::new(self.archive, &sources, self.plan.tiling, z)?, keep)?;
        *observed.skipped.entry(Skip::NoName).or_default() += nameless.into_inner();
        Ok(Map { z, areas: Areas::new(areas, self.plan, world(z)), lines: borders, blocks, observed })
    }

    fn named(&self, part: Part, z: u8) -> Option<Area> {
        let attributes = match &self.name_points[part.attributes.source.0] {
            Some(points) if part.attributes.name.is_empty() => points.name(&part, z)?,
            _ => part.attributes,
        };
        Some(Area::new(attributes, part.shape, self.plan))
    }
}
