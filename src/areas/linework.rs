//! Joins the border lines of each strip, and names a basemap's by those of the zoom above.

use std::path::Path;

use super::backlog::Filing;
use super::sides::{Sides, Stretch, Trace};
use super::strips::{Strip, column_at};
use super::{Map, MapReader};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::progress::Task;
use crate::spill::Shelves;
use crate::stitch::{self, Border, Reader};
use crate::survey::{Role, Source};
use crate::tile::{TILE_PX, world};

/// The border lines of a strip, and somewhat beyond it.
#[derive(Default)]
pub struct Linework {
    pub borders: Vec<Border>,
    /// Of a basemap's borders.
    pub stretches: Vec<Stretch>,
}

/// Takes strips in the order in which they are laid out.
pub struct LineJoiner<'a> {
    reader: &'a MapReader<'a>,
    above: Option<Traces>,
    in_hand: Option<Traces>,
}

impl<'a> LineJoiner<'a> {
    pub fn new(reader: &'a MapReader<'a>) -> Self {
        LineJoiner { reader, above: None, in_hand: None }
    }

    pub fn complete(&mut self, map: Map) -> Result<Map> {
        // Only pairs need them, and a zoom that gets no labels was read without its lines.
        let plan = self.reader.plan;
        let has_pairs = plan.zooms.contains(&map.z) && plan.jobs.iter().any(|job| job.pairs);
        Ok(if has_pairs { Map { lines: self.linework(&map)?, ..map } } else { map })
    }

    fn linework(&mut self, Map { z, strip, stitched, .. }: &Map) -> Result<Linework> {
        let (plan, z) = (self.reader.plan, *z);
        // So a line that is cut off there is still long enough for pairs.
        let margin = (2.0 * TILE_PX).max(plan.options.pair.min_area);
        let around = strip.rects().map_or(world(z).rect(), |[own, _]| own).padded(margin);
        let borders = stitched.borders.joined(&around, |rect| stitched.observed.grain.tolerance(rect))?;
        if !plan.jobs.iter().any(|job| job.kind.is_some() && job.pairs) {
            return Ok(Linework { borders, stretches: Vec::new() });
        }
        if strip.is_first() {
            self.start_zoom(z)?;
        }
        let scale = self.above.as_ref().map_or(1.0, |above| world(z).width() / world(above.z).width());
        let parents = self.above.as_ref().map(|above| above.near(&around.scaled(scale.recip()))).transpose()?;
        let sides = Sides { plan, regions: &self.reader.regions, gazetteer: &self.reader.gazetteer };
        let stretches = sides.stretches(z, &borders, &parents.unwrap_or_default(), scale);
        if let Some(in_hand) = self.in_hand.as_mut().filter(|_| z < plan.top_zoom) {
            in_hand.add(strip, &stretches)?;
        }
        Ok(Linework { borders, stretches })
    }

    fn start_zoom(&mut self, z: u8) -> Result<()> {
        let zooms = self.reader.tiles.archive.zooms().into_iter().chain(self.reader.plan.zooms.clone());
        let above = zooms.filter(|&above| above < z).max();
        if let Some(missed) = above.filter(|&above| self.in_hand.as_ref().is_none_or(|last| last.z != above)) {
            self.read_for_names(missed)?;
        }
        self.above = self.in_hand.replace(Traces::new(z, &self.reader.folder));
        Ok(())
    }

    /// A zoom that is passed over, as under a `min_zoom`, still has names to hand down.
    fn read_for_names(&mut self, z: u8) -> Result<()> {
        let MapReader { tiles, plan, folder, .. } = self.reader;
        let all = plan.jobs.iter().map(|job| &job.source);
        let sources: Vec<&Source> = all.filter(|source| matches!(source.role, Role::Enclosure { .. })).collect();
        let reader = Reader::new(tiles, &sources, plan.tiling, z)?;
        let stitched = stitch::sweep(&reader, folder, |_, _| Ok(()), Task::default())?;
        let (mut backlog, mut map) = (Filing::new(z, folder).close(stitched), None::<Map>);
        while !map.as_ref().is_some_and(|map| map.strip.is_last()) {
            let next = backlog.next_strip(map.as_ref(), plan)?;
            self.linework(map.insert(next))?;
        }
        Ok(())
    }
}

/// The named borders of one zoom, by the first column of their strip.
struct Traces {
    z: u8,
    shelves: Shelves<i64, Trace>,
}

impl Traces {
    fn new(z: u8, folder: &Path) -> Traces {
        const MOST_HELD: usize = 2 << 20;
        Traces { z, shelves: Shelves::new(folder, MOST_HELD) }
    }

    fn add(&mut self, strip: &Strip, stretches: &[Stretch]) -> Result<()> {
        let within = |Stretch { trace, .. }: &Stretch| {
            let paths = strip.stretches_of(&trace.path);
            paths.into_iter().map(|path| Trace { path, ..*trace }).collect::<Vec<_>>()
        };
        let traces: Vec<Trace> = stretches.iter().flat_map(within).collect();
        let vertices: usize = traces.iter().map(|trace| trace.path.points().len()).sum();
        let weight = size_of_val(traces.as_slice()) + vertices * size_of::<(Point, f64)>();
        self.shelves.put(strip.columns().start, traces, weight)
    }

    fn near(&self, rect: &Rect) -> Result<Vec<Trace>> {
        let first = self.shelves.keys(..=column_at(rect.min.x)).next_back().map_or(0, |(column, _)| column);
        let mut traces = Vec::new();
        for (column, _) in self.shelves.keys(first..=column_at(rect.max.x)) {
            traces.extend(self.shelves.copy(column)?);
        }
        traces.retain(|trace| trace.path.bounds().intersects(rect));
        Ok(traces)
    }
}
