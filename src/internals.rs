//! Inner stages for the benchmarks and fuzz targets. Not a stable interface.

use std::path::Path;

use crate::Error;
use crate::archive::Archive;
use crate::areas::{Area, MapReader};
use crate::compression::{Compression, Member};
use crate::geometry::{Point, Rect};
use crate::options::{Options, Request};
use crate::place::leader::{self, Problem};
use crate::schema::Selector;
use crate::score::stored::due_labels;
use crate::stitch;
use crate::survey::{FieldPatterns, Ids, Plan, Role, Source, SourceId};
use crate::tile::{LabelLayer, Tile};
use crate::verify;

/// A tileset that is ready to be stitched.
pub struct Tileset {
    archive: Archive,
    plan: Plan,
}

/// The areas and borders of one zoom, in pixels with y down.
pub struct Map {
    /// Names and polygons, the largest first.
    pub areas: Vec<(String, geo::Polygon)>,
    /// The names on the two sides of each shared border, and its line.
    pub borders: Vec<([String; 2], geo::LineString)>,
}

fn line(points: &[Point]) -> geo::LineString {
    points.iter().map(|p| p.to_array()).collect()
}

impl Tileset {
    /// With the default options.
    pub fn open(path: &Path) -> Result<Tileset, Error> {
        let archive = Archive::open(path)?;
        let (_, plan) = Plan::for_archive(&archive, &Request::new(&Options::default())?, Default::default())?;
        Ok(Tileset { archive, plan })
    }

    /// Returns the number of areas.
    pub fn stitch(&self, zoom: u8) -> Result<usize, Error> {
        Ok(MapReader::new(&self.archive, &self.plan)?.read(zoom)?.areas.len())
    }

    /// The names and midpoints of the area labels of `layer` that are due at `zoom`.
    pub fn area_labels(&self, zoom: u8, layer: &str) -> Result<Vec<(String, geo::Point)>, Error> {
        let labels = due_labels(&self.archive, zoom)?
            .into_iter()
            .filter(|label| label.kind == LabelLayer::Area && label.layer == layer);
        Ok(labels.map(|label| (label.name, label.block.mid().to_array().into())).collect())
    }

    /// The areas that get a label of their own, and the borders between them.
    pub fn map(&self, zoom: u8, layer: Option<&str>) -> Result<Map, Error> {
        let map = MapReader::new(&self.archive, &self.plan)?.read(zoom)?;
        let mut areas: Vec<&Area> = map.areas.iter().map(|(_, area)| area).collect();
        areas.retain(|area| {
            area.stands_alone
                && layer.is_none_or(|layer| self.plan.job(area.attributes.source).source.selector.layer == layer)
        });
        let (shapes, name): (Vec<_>, _) =
            (areas.iter().map(|area| &*area.shape).collect(), |i: usize| areas[i].attributes.name.clone());
        let tolerance = |rect: &Rect| map.stitched.observed.precision.tolerance(rect);
        let borders = stitch::shared_borders(&shapes, tolerance, 1.0, map.areas.world);
        let named = |i: usize| Some((name(i), shapes[i].to_polygon(Point::ZERO)?));
        Ok(Map {
            areas: (0..shapes.len()).filter_map(named).collect(),
            borders: borders.iter().map(|border| (border.shapes.map(name), line(border.path.points()))).collect(),
        })
    }
}

/// The least length of four-sided leaders from every edge of `ring`, which is not closed.
pub fn four_sided_callouts(ring: &[[f64; 2]]) -> Option<f64> {
    let ring: Vec<Point> = ring.iter().map(|&p| p.into()).collect();
    let (bounds, sites): (_, Vec<usize>) = (Rect::around(&ring), (0..ring.len()).collect());
    let frame = bounds.padded(bounds.extent() / 8.0);
    leader::solve(&Problem { ring: &ring, sites: &sites, frame, capacity: [usize::MAX; 4], restricted: false })
        .ok()
        .map(|solution| solution.length)
}

/// A large gzip member with `more` after all that it holds.
pub fn appended(stored: &[u8], more: &[u8]) -> Option<Vec<u8>> {
    let (member, inflated) = Member::read(stored)?;
    member.with(&inflated, &inflated, more)
}

/// Decodes a tile as a run would, and cuts out its label layers. Fails if that harms anything else.
pub fn decode_and_strip(stored: &[u8]) -> Result<(), String> {
    let compression = Compression::sniff(stored);
    let (Ok(tile), Ok(bytes)) = (Tile::open(stored, compression), compression.inflate(stored)) else { return Ok(()) };
    let source = |layer: &str, role| Source {
        keep: FieldPatterns(vec!["*".into()]),
        translations: FieldPatterns(vec!["name*".into()]),
        ids: Ids::Reliable,
        ..Source::plain(SourceId::default(), Selector::all_of(layer), role)
    };
    let roles = [
        Role::Areas { fields: vec!["name".into()], nameless_too: true },
        Role::Borders { sides: ["name".into(), "right".into()] },
    ];
    let sources: Vec<Source> = tile
        .layers(|_| true)
        .flatten()
        .take(4)
        .flat_map(|layer| roles.clone().map(|role| source(layer.name, role)))
        .collect();
    drop(stitch::Features::read(&tile, &sources.iter().collect::<Vec<_>>(), 2.0));
    verify::only_labels_differ(&bytes, &tile.without_labels())
}
