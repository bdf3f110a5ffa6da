//! Names for nameless polygons, from the points and centre lines inside them.

use std::sync::Arc;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Path, Point, Rect, clip};
use crate::schema::{CLASS_FIELDS, PARTIAL_CLASSES};
use crate::stitch::{Part, name_of};
use crate::survey::{Attributes, NameLayer, Source};
use crate::text::MAX_NAME_CHARS;
use crate::tile::{Feature, Kind, MAX_ZOOM, TILE_PX, TileRange, world};

/// A place on a world one unit wide.
type NamePoint = GeomWithData<[f64; 2], Named>;

struct Named {
    attributes: Attributes,
    /// Two more places on a centre line. A stream that only runs through a pond has one of them outside.
    along_line: Option<[Point; 2]>,
}

pub struct NamePoints {
    points: RTree<NamePoint>,
}

impl NamePoints {
    /// Reads all zooms, because a lake is drawn long before its name is. Each name is taken from the
    /// deepest zoom that has it, where its place is most exact.
    pub fn load(archive: &Archive, source: &Source, from: &NameLayer) -> Result<Self> {
        let (mut points, mut known) = (Vec::new(), FxHashSet::default());
        for z in archive.zooms().into_iter().filter(|&z| z <= MAX_ZOOM).rev() {
            let blocks: Vec<TileRange> = archive.blocks(z).map(|(block, _)| block).collect();
            let found = blocks
                .par_iter()
                .map(|block| Self::in_block(archive, source, from, block))
                .collect::<Result<Vec<_>>>()?;
            let before = points.len();
            points.extend(found.into_iter().flatten().filter(|point| !known.contains(&point.data.attributes.name)));
            known.extend(points[before..].iter().map(|point| point.data.attributes.name.clone()));
        }
        Ok(NamePoints { points: RTree::bulk_load(points) })
    }

    fn in_block(archive: &Archive, source: &Source, from: &NameLayer, block: &TileRange) -> Result<Vec<NamePoint>> {
        let mut points = Vec::new();
        for (id, stored) in archive.read(block)? {
            let Some(tile) = archive.inflate(id, &stored)? else { continue };
            for layer in tile.layers(|name| name == from.layer).flatten() {
                for feature in layer.features().flatten().filter(|feature| !names_a_part(feature)) {
                    let name = name_of(&feature, &from.fields).filter(|name| name.chars().count() <= MAX_NAME_CHARS);
                    if let Some((name, (place, along_line))) =
                        name.and_then(|name| Some((name, Self::place(from, &feature)?)))
                    {
                        let in_world = |p: Point| (p + id.origin()) / world(id.z).width();
                        let attributes = source.attributes(name, None, feature.tags());
                        points.push(NamePoint::new(
                            in_world(place).into(),
                            Named { attributes, along_line: along_line.map(|places| places.map(in_world)) },
                        ));
                    }
                }
            }
        }
        Ok(points)
    }

    /// Within the tile proper, so that copies in the buffers of its neighbours are left out.
    fn place(from: &NameLayer, feature: &Feature) -> Option<(Point, Option<[Point; 2]>)> {
        let tile = Rect::new(Point::ZERO, Point::splat(TILE_PX));
        match feature.kind()? {
            Kind::Point => Some((feature.paths()?.into_iter().flatten().find(|&p| tile.contains(p))?, None)),
            Kind::Line if from.lines_too => {
                let runs = feature.paths()?.into_iter().flat_map(|path| clip::line(&path, &tile)).filter_map(Path::new);
                let run = runs.max_by(|a, b| a.length().total_cmp(&b.length()))?;
                let [before, middle, after] = [0.2, 0.5, 0.8].map(|share| run.at(share * run.length()));
                Some((middle, Some([before, after])))
            }
            _ => None,
        }
    }

    /// The part's attributes with the one name inside it: that of a point, or failing that of a line.
    /// With several, it is a sea of bays and takes none.
    pub fn name(&self, part: &Part, zoom: u8) -> Option<Arc<Attributes>> {
        let world = world(zoom).width();
        let within = |lines: bool| {
            [Point::ZERO, Point::new(world, 0.0)].into_iter().flat_map(move |shift| {
                let (bounds, is_inside) =
                    (part.shape.bounds().moved(-shift), move |p: Point| part.shape.contains(p * world + shift));
                let near =
                    self.points.locate_in_envelope(&Rect::new(bounds.min / world, bounds.max / world).envelope());
                let of_kind = near.filter(move |point| point.data.along_line.is_some() == lines);
                of_kind.filter(move |point| {
                    is_inside((*point.geom()).into()) && point.data.along_line.into_iter().flatten().all(is_inside)
                })
            })
        };
        let mut inside = within(within(false).next().is_none());
        let first = inside.next()?;
        // Of equal names the most westerly, so that the order of the index does not matter.
        let choose = |chosen: &NamePoint, other: &NamePoint| {
            (other.data.attributes.name == chosen.data.attributes.name).then_some(other.geom() < chosen.geom())
        };
        let found = &inside
            .try_fold(first, |chosen, other| Some(if choose(chosen, other)? { other } else { chosen }))?
            .data
            .attributes;
        let family_key = xxhash_rust::xxh3::xxh3_64_with_seed(found.name.as_bytes(), part.attributes.family_key);
        let mut named =
            Attributes { source: part.attributes.source, id: part.attributes.id, family_key, ..found.clone() };
        // Where both have a field to keep, the polygon's value stands.
        named.kept.retain(|(field, _)| part.attributes.kept.iter().all(|(own, _)| own != field));
        named.kept.extend(part.attributes.kept.iter().cloned());
        Some(named.into())
    }
}

fn names_a_part(feature: &Feature) -> bool {
    CLASS_FIELDS
        .iter()
        .filter_map(|field| feature.get(field))
        .any(|class| PARTIAL_CLASSES.contains(&class.to_string().as_str()))
}
