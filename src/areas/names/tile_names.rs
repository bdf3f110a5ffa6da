//! The names in one tile.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::courses::Course;
use super::point::{NamePoint, Underlying};
use super::underlying::TilePolygons;
use crate::geometry::{Path, Point, Shape, clip, polyline};
use crate::schema::{AreaKind, Construction, codes};
use crate::stitch::{Features, name_in};
use crate::survey::{Attributes, Job, NameLayer, Plan, Role};
use crate::text::is_too_long;
use crate::tile::{Fault, Feature, Kind, TILE, Tile, TileId, lon_lat, world};

/// The equator, in metres.
const WORLD_METRES: f64 = 40_075_016.686;

#[derive(Default)]
pub struct TileNames {
    pub points: Vec<NamePoint>,
    pub courses: Vec<Course>,
    /// The kinds whose own borders were seen.
    pub lines: BTreeSet<AreaKind>,
    /// Those with a feature that may carry a name, if only in their buffer.
    pub tiles: Vec<TileId>,
    /// The layers of those features.
    pub layers: BTreeSet<String>,
}

impl TileNames {
    pub fn absorb(&mut self, other: TileNames) {
        self.points.extend(other.points);
        self.courses.extend(other.courses);
        self.lines.extend(other.lines);
        self.tiles.extend(other.tiles);
        self.layers.extend(other.layers);
    }
}

pub fn names_in(tile: &Tile, id: TileId, plan: &Plan) -> Result<TileNames, Fault> {
    let names = || {
        plan.jobs
            .iter()
            .flat_map(|job| job.source.name_layers.iter().enumerate().map(move |(i, names)| (job, i, names)))
    };
    let enclosing =
        || plan.jobs.iter().filter(|job| matches!(job.source.role, Role::Enclosure { own_level: true, .. }));
    let is_read = |layer: &str| {
        names().any(|(.., names)| names.selector.layer == layer)
            || enclosing().any(|job| job.source.selector.layer == layer)
    };
    let mut tile_names = TileNames::default();
    for layer in tile.layers(is_read).flatten() {
        let names: Vec<_> = names().filter(|(.., names)| names.selector.layer == layer.name).collect();
        let enclosing: Vec<&Job> = enclosing().filter(|job| job.source.selector.layer == layer.name).collect();
        let mut has_names = false;
        for feature in layer.features().flatten().filter(|feature| feature.kind() != Some(Kind::Polygon)) {
            tile_names
                .lines
                .extend(enclosing.iter().filter(|job| job.source.selector.accepts(&feature)).flat_map(|job| job.kind));
            for &(job, precedence, names) in names.iter().filter(|(.., names)| names.selector.accepts(&feature)) {
                NameFeature { id, plan, job, names, precedence, feature: &feature }.add_to(&mut tile_names);
                has_names = true;
            }
        }
        tile_names.layers.extend(has_names.then(|| layer.name.into()));
    }
    tile_names.tiles.extend((!tile_names.layers.is_empty()).then_some(id));
    for job in plan.jobs.iter().filter(|job| matches!(job.source.role, Role::Areas { .. })) {
        let mut points: Vec<&mut NamePoint> =
            tile_names.points.iter_mut().filter(|point| point.attributes.source == job.source.id).collect();
        if !points.is_empty() {
            let polygons = Features::read(tile, &[&job.source], plan.tiling.placeholder)?.polygons;
            let polygons: Vec<_> =
                polygons.into_iter().map(|(attributes, rings)| (attributes, Shape::new(rings))).collect();
            let tile_polygons = TilePolygons::new(id, &polygons);
            points.iter_mut().for_each(|point| point.underlying = tile_polygons.underlying(point));
        }
    }
    Ok(tile_names)
}

/// A feature that may carry a name for the areas of a job.
struct NameFeature<'a> {
    id: TileId,
    plan: &'a Plan,
    job: &'a Job,
    names: &'a NameLayer,
    precedence: usize,
    feature: &'a Feature<'a>,
}

impl NameFeature<'_> {
    /// Only what lies within the tile proper, so that the copies in its neighbours' buffers are left out.
    fn add_to(&self, tile_names: &mut TileNames) {
        /// In pixels.
        const COURSE_TOLERANCE: f64 = 0.5;
        let paths = || self.feature.paths().into_iter().flatten();
        let runs = || paths().flat_map(|path| clip::line(&path, &TILE));
        match (self.feature.kind(), self.job.construction() == Construction::Channels) {
            _ if !self.names.is_evidence => {}
            (Some(Kind::Point), false) => {
                tile_names
                    .points
                    .extend(paths().flatten().find(|&p| TILE.contains(p)).and_then(|at| self.point(at, None)));
            }
            (Some(Kind::Line), false) if self.names.lines_too => {
                let longest = runs().filter_map(Path::new).max_by(|a, b| a.length().total_cmp(&b.length()));
                let places = longest.map(|run| [0.5, 0.2, 0.8].map(|share| run.at(share * run.length())));
                tile_names
                    .points
                    .extend(places.and_then(|[middle, before, after]| self.point(middle, Some([before, after]))));
            }
            (Some(Kind::Line), true) => {
                let Some(attributes) = self.attributes().map(Arc::new) else { return };
                let in_world = |run: Vec<Point>| {
                    polyline::simplify(&run, COURSE_TOLERANCE).into_iter().map(|p| p + self.id.origin())
                };
                tile_names.courses.extend(runs().map(|run| (attributes.clone(), in_world(run).collect())));
            }
            _ => {}
        }
    }

    fn attributes(&self) -> Option<Attributes> {
        let name = name_in(&self.job.source, self.feature, &self.names.fields).filter(|name| !is_too_long(name))?;
        let attributes = self.job.source.attributes(name, self.feature.id(), self.feature.tags());
        Some(Attributes {
            is_new_to_styles: attributes.is_new_to_styles || self.names.selector.since_format_3,
            ..attributes
        })
    }

    fn point(&self, at: Point, along_line: Option<[Point; 2]>) -> Option<NamePoint> {
        let on_unit_world = |p: Point| (p + self.id.origin()) / world(self.id.z).width();
        let stated_area = self.names.selector.area.as_ref().and_then(|stated| {
            let value = self.feature.get(&stated.field)?.as_number().filter(|value| *value > 0.0)?;
            let [_, latitude] = lon_lat(at + self.id.origin(), self.id.z);
            let area = value * stated.unit / (WORLD_METRES * WORLD_METRES);
            Some([area, area / latitude.to_radians().cos().powi(2)])
        });
        let code_field = self.plan.basemap.as_ref().and_then(|basemap| basemap.profile.code.as_ref());
        Some(NamePoint {
            number: 0,
            zoom: self.id.z,
            at: on_unit_world(at),
            attributes: self.attributes()?,
            precedence: self.precedence,
            first_zoom: Some(self.id.z),
            stated_area,
            code: code_field.and_then(|field| self.feature.get(field)).map(|code| codes::alpha3(&code.to_string())),
            along_line: along_line.map(|places| places.map(on_unit_world)),
            underlying: Underlying::Unknown,
        })
    }
}
