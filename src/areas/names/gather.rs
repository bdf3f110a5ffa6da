//! Collects the names of all zooms in one pass, because a lake is drawn long before its name is.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::courses::Course;
use super::sighting::{Sighted, sight};
use super::{Courses, NamePoint, NamePoints};
use crate::archive::Archive;
use crate::error::Result;
use crate::schema::{AreaKind, producer};
use crate::survey::{Plan, SourceId};
use crate::tile::{MAX_ZOOM, TILE_PX, TileId, TileRange, world};

#[derive(Default)]
pub struct Gazetteer {
    /// For each job.
    points: Vec<NamePoints>,
    courses: Vec<Courses>,
    /// The shallowest zoom that has borders between two areas of a kind.
    pub first_lines: BTreeMap<AreaKind, u8>,
    pub name_tiles: BTreeMap<u8, Vec<TileId>>,
}

impl Gazetteer {
    pub fn gather(archive: &Archive, plan: &Plan) -> Result<Gazetteer> {
        let mut gazetteer =
            Gazetteer { courses: plan.jobs.iter().map(|_| Courses::default()).collect(), ..Default::default() };
        let mut points: Vec<Vec<NamePoint>> = plan.jobs.iter().map(|_| Vec::new()).collect();
        let is_needed = plan.jobs.iter().any(|job| !job.names_from.is_empty());
        let zooms = archive.zooms();
        // From the deepest, where a point's place is most exact and its fields are most complete.
        for &z in zooms.iter().filter(|&&z| is_needed && z <= MAX_ZOOM).rev() {
            let blocks: Vec<TileRange> = archive.blocks(z).map(|(block, _)| block).collect();
            let found = blocks.par_iter().map(|block| in_block(archive, plan, block)).collect::<Result<Vec<_>>>()?;
            let mut sighted = Sighted::default();
            found.into_iter().flatten().for_each(|found| sighted.absorb(found));
            gazetteer.first_lines.extend(sighted.lines.into_iter().map(|kind| (kind, z)));
            gazetteer.name_tiles.insert(z, sighted.tiles);
            for job in &plan.jobs {
                let id = job.source.id;
                let courses: Vec<Course> = sighted.courses.extract_if(.., |course| course.0.source == id).collect();
                gazetteer.courses[id.0].add_zoom(z, courses);
                merge(
                    &mut points[id.0],
                    sighted.points.extract_if(.., |point| point.attributes.source == id).collect(),
                    z,
                );
            }
        }
        let thinned = producer::thinned_points(archive.metadata());
        for point in points.iter_mut().flatten() {
            // One that the first zoom has might have shown earlier still.
            point.first_zoom = point.first_zoom.filter(|z| !thinned && (*z == 0 || zooms.first() != Some(z)));
        }
        Ok(Gazetteer { points: points.into_iter().map(NamePoints::new).collect(), ..gazetteer })
    }

    pub fn points(&self, source: SourceId) -> &NamePoints {
        &self.points[source.0]
    }

    pub fn courses(&self, source: SourceId) -> &Courses {
        &self.courses[source.0]
    }
}

fn in_block(archive: &Archive, plan: &Plan, block: &TileRange) -> Result<Vec<Sighted>> {
    let tiles = archive.read(block)?;
    let in_tile = |(id, stored): &(TileId, Vec<u8>)| match archive.inflate(*id, stored)? {
        Some(tile) => Ok(archive.unless_corrupt(*id, sight(&tile, *id, plan))?.unwrap_or_default()),
        None => Ok(Sighted::default()),
    };
    // Equal tiles in a row are nearly always open sea or empty land, and then one look is enough.
    let in_row = |equal: &[(TileId, Vec<u8>)]| {
        let mut sighted = in_tile(&equal[0])?;
        if !sighted.tiles.is_empty() {
            equal[1..].iter().try_for_each(|tile| in_tile(tile).map(|more| sighted.absorb(more)))?;
        }
        Ok(sighted)
    };
    tiles.par_chunk_by(|a, b| a.1 == b.1).map(in_row).collect()
}

/// Adds the points `found` at zoom `z`. Those that `known` has from a deeper zoom only lower its first zoom.
fn merge(known: &mut Vec<NamePoint>, found: Vec<NamePoint>, z: u8) {
    /// In pixels: a point moves this far from zoom to zoom. The middle of a line's stretch moves by a tile.
    const SAME_PLACE: f64 = 4.0;
    if found.is_empty() {
        return;
    }
    let tree = RTree::bulk_load(
        found.iter().enumerate().map(|(i, point)| GeomWithData::new(point.at.to_array(), i)).collect(),
    );
    let mut is_known = vec![false; found.len()];
    for point in known.iter_mut() {
        let reach = if point.along_line.is_some() { TILE_PX / 2.0 } else { SAME_PLACE } / world(z).width();
        for near in tree.locate_within_distance(point.at.into(), reach * reach) {
            if found[near.data].attributes.name == point.attributes.name {
                (is_known[near.data], point.first_zoom) = (true, Some(z));
                point.setting = point.setting.or(found[near.data].setting);
            }
        }
    }
    known.extend(found.into_iter().zip(is_known).filter(|(_, is_known)| !is_known).map(|(point, _)| point));
}
