//! All that is known of one zoom before its tiles are written.

use std::time::{Duration, Instant};

use super::carried::{Carried, Outcome};
use super::own_labels::OwnLabels;
use super::{Occupied, callouts};
use crate::areas::{Area, AreaId, ByArea, Map, MapReader};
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
        let may_matter = |area: &Area| {
            let large = area.shape.area() >= plan.options.pair.min_area.powi(2);
            large
                || plan.job(area.attributes.source).callouts
                || area.size_bound() >= OwnLabels::due_size(plan, z, area)
        };
        let mut map = reader.read(z, may_matter)?;
        reader.name_lines(&mut map, before.map(|before| &before.map))?;
        let stitching = started.elapsed();

        let overzoom = z - stored_zooms.last().map_or(z, |&top| top.min(z));
        let carried = before.map_or_else(Carried::default, |before| {
            Carried::new(&before.map.areas, &before.outcomes, map.areas.world.width() / before.map.areas.world.width())
        });
        let (outcomes, mut occupied) =
            OwnLabels { plan, zoom: z, areas: &map.areas, grain: &map.observed.grain, overzoom }
                .place(&carried, stored_zooms.first() == Some(&z));
        let callouts = callouts::place(plan, z, &map.areas, &outcomes, &mut occupied);
        let placing = started.elapsed() - stitching;
        Ok(Layout { map, outcomes, callouts, occupied, stitching, placing })
    }
}
