//! A plain map under the labels, for a tileset of any schema.

use serde_json::{Value, json};

use super::outline_map;
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::output::Record;
use crate::schema::Profile;
use crate::schema::layer_names::{is_sea, is_water};
use crate::stylesheet::SOURCE;
use crate::tile::{LabelLayer, lon_lat, mercator, world};

pub fn layers(archive: &Archive, record: &Record) -> Vec<Value> {
    let of_map = archive.metadata().vector_layers().into_iter().filter(|(_, it)| LabelLayer::declared(it).is_none());
    let mut names: Vec<String> = of_map.map(|(name, _)| name).collect();
    let profile =
        Profile::all(&record.options.schemas).into_iter().find(|(name, _)| Some(name) == record.schema.as_ref());
    let under = match profile {
        Some((_, profile)) => {
            let under = outline_map::layers(
                &profile,
                &Vec::from_iter(record.layers.iter().filter_map(|it| it.kind)),
                |layer| names.iter().any(|name| name == layer),
            );
            names.retain(|name| record.layers.iter().any(|layer| layer.kind.is_none() && layer.layer == *name));
            under
        }
        None => vec![json!({"id": "background", "type": "background", "paint": {"background-color": "#e4eef2"}})],
    };
    // Seas lie under the land, and lakes on it.
    names.sort_by_key(|name| (is_water(name) && !is_sea(name), !is_water(name), name.clone()));
    names.dedup();
    let fill = |name: &String| {
        let (colour, opacity) = if is_water(name) { ("#cfe2ea", 1.0) } else { ("#f5edd6", 0.9) };
        json!({
            "id": format!("{name}-fill"), "type": "fill", "source": SOURCE, "source-layer": name,
            "filter": ["==", ["geometry-type"], "Polygon"],
            "paint": {"fill-color": colour, "fill-opacity": opacity},
        })
    };
    let line = |name: &String| {
        json!({
            "id": format!("{name}-line"), "type": "line", "source": SOURCE, "source-layer": name,
            "layout": {"line-join": "round"},
            "paint": {"line-color": if is_water(name) { "#a9c6d4" } else { "#a8997b" }, "line-width": 0.8},
        })
    };
    under.into_iter().chain(names.iter().map(fill)).chain(names.iter().map(line)).collect()
}

/// The longitude, latitude and zoom at which a screen shows the data.
pub fn opening_view(archive: &Archive) -> Result<([f64; 2], f64)> {
    const SCREEN: Point = Point::new(1200.0, 750.0);
    /// With more blocks than this, their own extent is exact enough.
    const FEW_BLOCKS: usize = 16;
    let zooms = archive.zooms();
    let (first, top) = (zooms.first().copied().unwrap_or(0), zooms.last().copied().unwrap_or(0));
    let mut covered = Rect::EMPTY;
    let few = archive.blocks(top).count() <= FEW_BLOCKS;
    for (block, _) in archive.blocks(top) {
        let ranges = if few { archive.read(&block)?.iter().map(|(id, _)| id.range()).collect() } else { vec![block] };
        covered = ranges.iter().fold(covered, |covered, range| covered.union(&range.rect()));
    }
    // Stated bounds are finer than tiles, but are often the whole world or plain wrong.
    let corner = |lon: f64, lat: f64| mercator([lon, lat.clamp(-85.0, 85.0)], top);
    let stated = archive
        .metadata()
        .bounds()
        .map(|[west, south, east, north]| Rect::new(corner(west, south), corner(east, north)));
    let view =
        stated.filter(|stated| stated.intersects(&covered)).map_or(covered, |stated| stated.intersection(&covered));
    let fitting = ((SCREEN / view.size()).min_element() * world(top).width() / world(0).width()).log2();
    let rounded = |value: f64, steps: f64| (value * steps).round() / steps;
    Ok((
        lon_lat(view.centre(), top).map(|degrees| rounded(degrees, 1e5)),
        rounded(fitting.min(f64::from(top) + 2.0).max(first.into()), 10.0),
    ))
}
