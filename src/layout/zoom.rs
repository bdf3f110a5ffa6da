//! All that is known of one zoom before its tiles are written.

use std::time::{Duration, Instant};

use super::carried::Carried;
use super::obstacles::Obstacles;
use super::scene::Scene;
use super::style_labels::StyleLabels;
use super::{Occupied, Outcome, callouts, own_labels};
use crate::areas::{AreaId, ByArea, Map, MapReader};
use crate::error::Result;
use crate::place::leader::cluster::Callout;

pub struct Layout<'a> {
    pub map: Map,
    pub outcomes: ByArea<Outcome>,
    pub callouts: Vec<(AreaId, Callout)>,
    /// The room taken by the areas' own labels and callouts.
    pub occupied: Occupied,
    pub(super) style_labels: StyleLabels<'a>,
    pub stitching: Duration,
    pub placing: Duration,
}

impl<'a> Layout<'a> {
    pub fn new(reader: &MapReader<'a>, z: u8, before: Option<&Layout>) -> Result<Layout<'a>> {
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
        let (obstacles, style_labels) = (Obstacles::new(plan, &map), StyleLabels::new(reader.archive, plan, z));
        let scene = Scene {
            plan,
            zoom: z,
            overzoom,
            areas,
            grain: &map.observed.grain,
            neighbours,
            obstacles,
            style_labels: &style_labels,
            pasts,
        };
        let (outcomes, mut occupied) = own_labels::place(scene, stored_zooms.first() == Some(&z));
        let callouts = callouts::place(plan, z, &neighbours, &style_labels, &outcomes, &mut occupied);
        let placing = started.elapsed() - stitching;
        Ok(Layout { map, outcomes, callouts, occupied, style_labels, stitching, placing })
    }
}
