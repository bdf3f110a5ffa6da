//! The polygon of a figure and its neighbours, from a tileset or from GeoJSON.

use std::path::Path;

use super::{geojson, search};
use crate::archive::Archive;
use crate::areas::Area;
use crate::error::{Error, Result};
use crate::geometry::{Point, Shape, polyline, signed_area};
use crate::message::{choices, list, spelling};
use crate::options::{Options, Request};
use crate::stitch::Reason;
use crate::survey::Plan;
use crate::text::is_too_long;
use crate::tile::world;

/// Which polygon is meant.
pub struct Choice {
    /// As `LAYER` or `LAYER=FIELD`.
    pub layer: Option<String>,
    pub name: Option<String>,
    pub zoom: Option<u8>,
}

/// In pixels at `zoom`.
pub struct Subject {
    pub name: String,
    pub shape: Shape,
    pub neighbours: Vec<(String, Shape)>,
    pub zoom: u8,
    /// How far apart two copies of one border may be.
    pub tolerance: f64,
    pub is_from_tiles: bool,
    /// The input has names past the limit, which were left out.
    pub has_long_names: bool,
}

impl Subject {
    pub fn from_tileset(archive: &Archive, choice: &Choice) -> Result<Subject> {
        let options = Options { area: choice.layer.iter().cloned().collect(), no_boundary: true, ..Options::default() };
        let (_, plan) = Plan::for_archive(archive, &Request::new(&options)?, Default::default())?;
        let no_such_zoom = || {
            Error::input(
                archive.path(),
                "has no such zoom",
                format!("choose from {}", list(plan.zooms.iter().map(u8::to_string))),
            )
        };
        let zoom = Some(choice.zoom.unwrap_or(plan.top_zoom))
            .filter(|zoom| plan.zooms.contains(zoom))
            .ok_or_else(no_such_zoom)?;
        let map = search::map_round(archive, &plan, choice.name.as_deref().map(str::trim), zoom)?;
        let all: Vec<&Area> = map.areas.iter().map(|(_, area)| area).collect();
        let named = all.iter().map(|area| (area.attributes.name.as_str(), &*area.shape));
        let source = all[pick(archive.path(), named.collect(), choice)?].attributes.source;
        let of_layer = all.into_iter().filter(|area| area.attributes.source == source);
        let areas = of_layer.map(|area| (area.attributes.name.clone(), Shape::clone(&area.shape))).collect();
        let subject = Subject::among(archive.path(), areas, choice, zoom)?;
        Ok(Subject {
            tolerance: map.stitched.observed.precision.tolerance(&subject.shape.bounds()),
            is_from_tiles: true,
            has_long_names: map.stitched.observed.skipped.contains_key(&Reason::NameTooLong),
            ..subject
        })
    }

    pub fn from_geojson(path: &Path, text: &str, choice: &Choice) -> Result<Subject> {
        /// Any zoom would do; at this one a pixel is a few centimetres.
        const ZOOM: u8 = 20;
        let mut areas = geojson::polygons(text, ZOOM)
            .map_err(|cause| Error::reading(path, cause, "give a tileset, or GeoJSON polygons in WGS 84"))?;
        let has_long_names = areas.iter().any(|(name, _)| is_too_long(name));
        areas.iter_mut().filter(|(name, _)| is_too_long(name)).for_each(|(name, _)| name.clear());
        Ok(Subject { has_long_names, ..Subject::among(path, areas, choice, ZOOM)? })
    }

    fn among(path: &Path, mut areas: Vec<(String, Shape)>, choice: &Choice, zoom: u8) -> Result<Subject> {
        let (name, shape) =
            areas.remove(pick(path, areas.iter().map(|(name, shape)| (name.as_str(), shape)).collect(), choice)?);
        let tolerance = shape.bounds().extent() / 1000.0;
        let reach = shape.bounds().padded(shape.bounds().extent() / 10.0);
        let copies = |(other, shape): (String, Shape)| {
            let shift =
                world(zoom).shifts().into_iter().find(|&shift| shape.bounds().moved(shift).intersects(&reach))?;
            let moved = shape.rings().iter().map(|ring| ring.iter().map(|&p| p + shift).collect()).collect();
            (other != name && !other.is_empty()).then(|| (other, Shape::new(moved)))
        };
        let neighbours = areas.into_iter().filter_map(copies).collect();
        Ok(Subject { name, shape, neighbours, zoom, tolerance, is_from_tiles: false, has_long_names: false })
    }

    /// The outer ring: clockwise, and not closed. That of an area from tiles is rid of the vertices at
    /// its seams, and with `coarse` of the detail that a figure cannot show.
    pub fn outline(&self, coarse: bool) -> Vec<Point> {
        let outer = self.shape.rings().iter().max_by(|a, b| signed_area(a).total_cmp(&signed_area(b)));
        let mut ring = outer.cloned().unwrap_or_default();
        ring.dedup();
        ring.pop();
        if self.is_from_tiles && !ring.is_empty() {
            // The first vertex always survives, so it must be a real corner.
            let centre = self.shape.bounds().centre();
            let corner = (0..ring.len()).max_by(|&a, &b| ring[a].distance(centre).total_cmp(&ring[b].distance(centre)));
            ring.rotate_left(corner.unwrap_or(0));
            ring.push(ring[0]);
            ring = polyline::simplify(
                &ring,
                (self.tolerance / 6.0).max(if coarse { self.shape.bounds().extent() / 1500.0 } else { 0.0 }),
            );
            ring.pop();
        }
        ring
    }
}

/// The index of the largest area of the chosen name. The name may be left out where all areas have the same.
fn pick(path: &Path, areas: Vec<(&str, &Shape)>, choice: &Choice) -> Result<usize> {
    let mut names: Vec<&str> = areas.iter().map(|area| area.0).collect();
    names.sort();
    names.dedup();
    let name = match (choice.name.as_deref().map(str::trim), names.as_slice()) {
        (_, []) => return Err(Error::input(path, "has no polygon", "give another input or zoom")),
        (None, [only]) | (Some(_), [only @ ""]) => *only,
        (None, _) => {
            return Err(Error::input(
                path,
                "has several areas",
                format!("choose one with --name from {}", list(names)),
            ));
        }
        (Some(wanted), _) => {
            let alike = names.iter().filter(|name| spelling(name) == spelling(wanted));
            let missing =
                || Error::input(path, format!("has no area named {}", list([wanted])), choices(wanted, &names));
            *alike.min_by_key(|name| **name != wanted).ok_or_else(missing)?
        }
    };
    let of_name = (0..areas.len()).filter(|&i| areas[i].0 == name);
    Ok(of_name.max_by(|&a, &b| areas[a].1.area().total_cmp(&areas[b].1.area())).unwrap_or(0))
}
