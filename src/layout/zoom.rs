//! All that is known of one zoom before its tiles are written.

use std::time::{Duration, Instant};

use super::carried::Carried;
use super::obstacles::Obstacles;
use super::scene::Scene;
use super::{Occupied, Outcome, callouts, own_labels};
use crate::areas::{AreaId, ByArea, Map, MapReader};
use crate::error::Result;
use crate::place::leader::cluster::Callout;

pub struct Layout {
    pub map: Map,
    pub outcomes: ByArea<Outcome>,
    pub callouts: Vec<(AreaId, Callout)>,
    /// The room taken by the areas' own labels and callouts.
    pub occupied: Occupied,
    pub stitching: Duration,
    pub placing: Duration,
}

impl Layout {
    pub fn new(reader: &MapReader, z: u8, before: Option<&Layout>) -> Result<Layout> {
        let (started, plan, stored_zooms) = (Instant::now(), reader.plan, reader.archive.zooms());
        let mut map = reader.read(z)?;
        reader.name_lines(&mut map, before.map(|before| &before.map))?;
        let stitching = started.elapsed();

        let overzoom = z - stored_zooms.last().map_or(z, |&top| top.min(z));
        let carried = before.map_or_else(Carried::default, |before| {
            Carried::new(&before.map.areas, &before.outcomes, map.areas.world.width() / before.map.areas.world.width())
        });
        let (areas, neighbours) = (&map.areas, reader.neighbours(&map));
        let pasts = areas.map(|id| carried.recall(&areas[id], areas.world).map(Box::new));
        let obstacles = Obstacles::new(plan, &map);
        let scene = Scene { plan, zoom: z, overzoom, areas, grain: &map.observed.grain, neighbours, obstacles, pasts };
        let (outcomes, mut occupied) = own_labels::place(scene, stored_zooms.first() == Some(&z));
        let callouts = callouts::place(plan, z, areas, &neighbours, &outcomes, &mut occupied);
        let placing = started.elapsed() - stitching;
        Ok(Layout { map, outcomes, callouts, occupied, stitching, placing })
    }
}
