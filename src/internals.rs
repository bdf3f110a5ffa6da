//! Inner stages for the benchmarks and fuzz targets. Not a stable interface.

use std::path::Path;

use rayon::prelude::*;

use crate::Error;
use crate::archive::{Archive, Format, Output, Staging};
use crate::compression::Compression;
use crate::geometry::{Point, Rect};
use crate::options::Options;
use crate::pipeline::score::stored::due_labels;
use crate::pipeline::{Recipe, stitch_zoom};
use crate::place::leader::{self, Problem};
use crate::stitch::{self, FieldPatterns, Ids, Role, Source};
use crate::tile::{LabelLayer, Tile, TileRange, column_batches};

/// A tileset that is ready to be stitched.
pub struct Tileset {
    archive: Archive,
    recipe: Recipe,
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
        let (_, recipe) = Recipe::for_archive(&archive, &Options::default())?;
        Ok(Tileset { archive, recipe })
    }

    /// Returns the number of areas.
    pub fn stitch(&self, zoom: u8) -> Result<usize, Error> {
        Ok(stitch_zoom(&self.archive, &self.recipe, zoom, |_| true)?.areas.len())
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
        let mut stitched = stitch_zoom(&self.archive, &self.recipe, zoom, |_| true)?;
        stitched.areas.retain(|area| {
            area.stands_alone && layer.is_none_or(|layer| self.recipe.sources[area.attributes.source].layer == layer)
        });
        let (shapes, name): (Vec<_>, _) = (stitched.areas.iter().map(|area| &area.shape).collect(), |i: usize| {
            stitched.areas[i].attributes.name.clone()
        });
        let borders =
            stitch::shared_borders(&shapes, stitched.observed.tolerance(), 1.0, crate::tile::world_width(zoom));
        Ok(Map {
            areas: shapes
                .iter()
                .enumerate()
                .filter_map(|(i, shape)| Some((name(i), shape.to_polygon(Point::ZERO)?)))
                .collect(),
            borders: borders.iter().map(|border| (border.shapes.map(name), line(border.path.points()))).collect(),
        })
    }
}

/// The floor under a run's time: reads, inflates, deflates and writes every tile that is not shared, and labels nothing.
pub fn recompress(input: &Path, output: &Path) -> Result<(), Error> {
    let archive = Archive::open(input)?;
    let mut output =
        Output::new(Staging::new(output)?, Format::by_extension(output), Some(&archive), archive.compression())?;
    let recompress = |block: &TileRange| {
        let mut tiles = archive.read(block)?;
        tiles.sort_by(|a, b| a.1.cmp(&b.1));
        let unshared = tiles.chunk_by(|a, b| a.1 == b.1).filter(|equal| equal.len() == 1).map(|equal| &equal[0]);
        let again =
            |stored: &[u8]| archive.compression().deflate(&archive.compression_of(stored).inflate(stored).ok()?).ok();
        Ok(unshared.filter_map(|(id, stored)| Some((*id, again(stored)?))).collect::<Vec<_>>())
    };
    for z in archive.zooms() {
        let blocks: Vec<TileRange> = archive.blocks(z).map(|(block, _)| block).collect();
        for batch in column_batches(&blocks, 48) {
            for (id, stored) in
                batch.par_iter().map(recompress).collect::<Result<Vec<_>, Error>>()?.into_iter().flatten()
            {
                output.put(id, Some(&stored))?;
            }
        }
    }
    output.finish(archive.metadata().clone())?.commit()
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

/// Decodes a tile as a run would, and returns its bytes without label layers.
pub fn decode(stored: &[u8]) -> Option<Vec<u8>> {
    let tile = Tile::open(stored, Compression::sniff(stored)).ok()?;
    let source = |layer: &str, role| Source {
        layer: layer.into(),
        role,
        filter: Default::default(),
        keep: FieldPatterns(vec!["*".into()]),
        translations: FieldPatterns(vec!["name*".into()]),
        ids: Ids::Reliable,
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
    stitch::Features::read(&tile, &sources, 2.0).ok()?;
    Some(tile.without_labels())
}
