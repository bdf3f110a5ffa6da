//! Collects the names of all zooms in one pass, because a lake is drawn long before its name is.
//!
//! It sets aside the layers that later passes read, so that they need not read the tiles again.

use std::collections::BTreeMap;
use std::path::Path;

use super::points::Collector;
use super::tile_names::{TileNames, names_in};
use super::{Courses, NamePoints};
use crate::archive::Excerpts;
use crate::error::Result;
use crate::parallel::{self, relay};
use crate::progress::Task;
use crate::schema::{AreaKind, producer};
use crate::spill::Slot;
use crate::survey::{Job, Plan, SourceId};
use crate::tile::{TileId, TileRange, TileSet};

#[derive(Default)]
pub struct Gazetteer {
    /// For each job.
    points: Vec<NamePoints>,
    courses: Vec<Courses>,
    /// The shallowest zoom that has borders between two areas of a kind.
    pub first_lines: BTreeMap<AreaKind, u8>,
    /// The tiles that have points or lines with the names of areas.
    pub name_tiles: TileSet,
}

/// What some tiles hold, and where their excerpts are.
#[derive(Default)]
struct Found {
    tile_names: TileNames,
    excerpts: Vec<(TileId, Slot)>,
}

impl Found {
    fn and(mut self, other: Found) -> Found {
        self.tile_names.absorb(other.tile_names);
        self.excerpts.extend(other.excerpts);
        self
    }
}

impl Gazetteer {
    /// From the zooms up to `deepest`.
    pub fn gather(tiles: &mut Excerpts, plan: &Plan, deepest: u8, folder: &Path, task: Task) -> Result<Gazetteer> {
        let archive = tiles.archive;
        let courses = plan.jobs.iter().map(|_| Courses::new(folder)).collect();
        let mut gazetteer = Gazetteer { courses, ..Default::default() };
        let mut collectors: Vec<Collector> = plan.jobs.iter().map(|_| Collector::new(folder)).collect();
        // From the deepest zoom, where a point's place is most exact and its fields are most complete.
        let zooms = archive.zooms().into_iter().filter(|&z| plan.borrows_names() && z <= deepest).rev();
        let blocks: Vec<_> = zooms.flat_map(|z| archive.blocks(z)).collect();
        let mut lists = Vec::new();
        let in_block = |(block, count): &(TileRange, u32)| {
            let columns = parallel::over(block.columns()).try_map(|column| in_column(tiles, plan, &column))?;
            let found = columns.into_iter().fold(Found::default(), Found::and);
            task.part(f64::from(*count) / archive.tile_count() as f64).done()?;
            Ok((block.clone(), found))
        };
        let mut file = |(block, found): (TileRange, Found)| {
            gazetteer.add(&block, found.tile_names, &mut collectors)?;
            lists.push((block, tiles.list(&found.excerpts)?));
            Ok(())
        };
        relay(
            blocks.chunks(rayon::current_num_threads()),
            |batch| parallel::over(batch).try_map(in_block),
            |found: Vec<_>| found.into_iter().try_for_each(&mut file),
        )?;
        tiles.use_lists(lists);

        // One that the first zoom has might have shown earlier still.
        let (thinned, first) = (producer::thinned_points(archive.metadata()), archive.zooms().first().copied());
        let tells_rank = |z: u8| !thinned && (z == 0 || first != Some(z));
        let finish =
            |(collector, job): (Collector, &Job)| collector.finish(folder, job.rules.of_kind.is_region(), tells_rank);
        Ok(Gazetteer { points: parallel::over(collectors.into_iter().zip(&plan.jobs)).try_map(finish)?, ..gazetteer })
    }

    fn add(&mut self, block: &TileRange, mut tile_names: TileNames, collectors: &mut [Collector]) -> Result<()> {
        self.first_lines.extend(tile_names.lines.into_iter().map(|kind| (kind, block.z)));
        self.name_tiles.extend(tile_names.tiles);
        for (id, (collector, courses)) in collectors.iter_mut().zip(&mut self.courses).enumerate() {
            courses.add(block, tile_names.courses.extract_if(.., |course| course.0.source.0 == id).collect())?;
            collector
                .add(tile_names.points.extract_if(.., |point| point.attributes.source.0 == id).collect(), block.z)?;
        }
        Ok(())
    }

    /// Frees the memory of what has been read back.
    pub fn put_away(&self) {
        self.points.iter().for_each(NamePoints::put_away);
        self.courses.iter().for_each(Courses::put_away);
    }

    /// Whether any point or line has a name for the source's areas.
    pub fn has_names(&self, source: SourceId) -> bool {
        !self.points(source).is_empty() || !self.courses(source).is_empty()
    }

    pub fn points(&self, source: SourceId) -> &NamePoints {
        &self.points[source.0]
    }

    pub fn courses(&self, source: SourceId) -> &Courses {
        &self.courses[source.0]
    }
}

fn in_column(tiles: &Excerpts, plan: &Plan, column: &TileRange) -> Result<Found> {
    let mut tile_names = TileNames::default();
    let excerpts = tiles.set_aside(column, |id, tile| {
        let names = names_in(tile, id, plan)?;
        let layers = names.layers.clone();
        tile_names.absorb(names);
        Ok(layers)
    })?;
    Ok(Found { tile_names, excerpts })
}
