//! Finds a named area in a tileset without reading all of it.

use crate::archive::{Archive, Window};
use crate::areas::{Area, Map, MapReader};
use crate::error::Result;
use crate::geometry::Rect;
use crate::message::spelling;
use crate::survey::Plan;
use crate::tile::world;

/// The map of `zoom` round the largest area called `name`, or else all of it.
///
/// The shallowest zoom that has the name tells where to look.
pub fn map_round(archive: &Archive, plan: &Plan, name: Option<&str>, zoom: u8) -> Result<Map> {
    /// In pixels at that zoom: how far new detail may reach beyond the outline.
    const DETAIL: f64 = 4.0;
    let read = |archive: &Archive, z: u8| MapReader::new(archive, plan)?.read(z);
    // Where a feature is stored only once, it may be in any tile.
    let Some(name) = name.filter(|_| !plan.tiling.stored_once) else { return read(archive, zoom) };
    for &z in plan.zooms.iter().filter(|&&z| z < zoom) {
        let Some(rough) = bounds_of(name, &read(&archive.through(Window { last_whole_zoom: z, place: None }), z)?)
        else {
            continue;
        };
        let mut place = rough.padded(rough.extent() / 8.0 + DETAIL * world(0).width() / world(z).width());
        loop {
            let map = read(&archive.through(Window { last_whole_zoom: z, place: Some(place) }), zoom)?;
            match bounds_of(name, &map) {
                Some(bounds) if place.encloses(&bounds) || place.encloses(&world(0).rect()) => return Ok(map),
                Some(_) => place = place.padded(place.extent()),
                None => return read(archive, zoom),
            }
        }
    }
    read(archive, zoom)
}

/// Of the largest area of that name, or failing that in another spelling, in pixels at zoom 0.
fn bounds_of(name: &str, map: &Map) -> Option<Rect> {
    let namesakes =
        map.areas.iter().map(|(_, area)| area).filter(|area| spelling(&area.attributes.name) == spelling(name));
    let is_exact = |area: &Area| area.attributes.name == name;
    let largest =
        namesakes.max_by(|a, b| is_exact(a).cmp(&is_exact(b)).then(a.shape.area().total_cmp(&b.shape.area())))?;
    Some(largest.shape.bounds().scaled(world(0).width() / map.areas.world.width()))
}
