//! All that is known of one zoom before its tiles are written.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::areas::{self, Area, AreaIndex};
use super::callouts;
use super::own_labels::{Memory, Outcome, OwnLabels};
use super::recipe::Recipe;
use crate::archive::Archive;
use crate::error::Result;
use crate::place::Occupied;
use crate::place::leader::cluster::Callout;
use crate::stitch::{self, Border, Observed, Part, Reader, Skip, Stitched};
use crate::tile::{TileRange, world_width};

/// The smallest label, in units of the tiles' grid.
const LEAST_UNITS: f64 = 3.0;
/// That of extent 4096. A finer grid allows no smaller label, because its line could not be stored.
const USUAL_UNIT: f64 = 0.125;

pub struct Zoom {
    pub z: u8,
    /// In order of priority.
    pub areas: Vec<Area>,
    pub index: AreaIndex,
    /// One for each area.
    pub outcomes: Vec<Outcome>,
    /// Each names an area by its index.
    pub callouts: Vec<Callout>,
    /// The room taken by the areas' own labels and callouts.
    pub occupied: Occupied,
    pub lines: Vec<Border>,
    pub blocks: Vec<TileRange>,
    pub observed: Observed,
    pub stitching: Duration,
    pub placing: Duration,
}

/// The named areas of zoom `z` that are `wanted`, in order of priority, and its border lines.
pub fn stitch_zoom(
    archive: &Archive,
    recipe: &Recipe,
    z: u8,
    wanted: impl Fn(&Area) -> bool + Sync,
) -> Result<Stitched<Area>> {
    // A zoom that gets no labels is read only to find old ones.
    let sources = if recipe.zooms.contains(&z) { recipe.sources.as_slice() } else { &[] };
    let nameless = AtomicU64::new(0);
    let keep = |part: Part| {
        let area = Area::new(part, recipe, z);
        nameless.fetch_add(area.is_none().into(), Ordering::Relaxed);
        area.filter(&wanted)
    };
    let mut stitched = stitch::sweep(&Reader::new(archive, sources, recipe.tiling, z)?, keep)?;
    *stitched.observed.skipped.entry(Skip::NoName).or_default() += nameless.into_inner();
    areas::rank(&mut stitched.areas, recipe, world_width(z));
    Ok(stitched)
}

impl Zoom {
    pub fn prepare(archive: &Archive, recipe: &Recipe, z: u8, before: Option<&Zoom>) -> Result<Zoom> {
        let started = Instant::now();
        let may_matter = |area: &Area| {
            let large = area.shape.area() >= recipe.options.pair.min_area.powi(2);
            large
                || recipe.jobs[area.attributes.source].callouts
                || area.size_bound() >= OwnLabels::due_size(recipe, z, area)
        };
        let Stitched { areas, borders, blocks, observed } = stitch_zoom(archive, recipe, z, may_matter)?;
        let stitching = started.elapsed();

        let stored_top = archive.zooms().last().map_or(z, |&top| top.min(z));
        let least_size = (LEAST_UNITS * observed.unit.max(USUAL_UNIT)).min(2.0 * f64::from(1u32 << (z - stored_top)));
        let memory = before.map_or_else(Memory::default, |before| {
            Memory::new(&before.areas, &before.outcomes, world_width(z) / world_width(before.z))
        });
        let (outcomes, mut occupied) = OwnLabels { recipe, zoom: z, areas: &areas, least_size }
            .place(&memory, archive.zooms().first() == Some(&z));
        let index = AreaIndex::new(&areas, world_width(z));
        let callouts = callouts::place(recipe, z, &areas, &index, &outcomes, &mut occupied);
        let placing = started.elapsed() - stitching;
        Ok(Zoom { z, areas, index, outcomes, callouts, occupied, lines: borders, blocks, observed, stitching, placing })
    }
}
