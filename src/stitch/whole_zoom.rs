//! All of a zoom whose features are each stored in one tile only, and so may be needed anywhere.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Features;
use super::dissolve::dissolve;
use crate::archive::Excerpts;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
use crate::tile::{TileId, TileRange};

/// A feature costs work in every block of 256 tiles that it spans, however few bytes it has.
const BLOCKS_FOR_ANY_ZOOM: usize = 4096;
const BLOCKS_PER_STORED_BYTE: usize = 16;

/// Features in the pixels of `tile`, and their bounds in those of the world.
pub struct Batch {
    pub tile: TileId,
    pub bounds: Rect,
    pub features: Features,
}

#[derive(Default)]
pub struct WholeZoom {
    pub tiles: Vec<Batch>,
    /// The areas whose features were stored in several tiles. They lie within the bounds of those.
    pub joined: Vec<Batch>,
}

impl Batch {
    fn new(tile: TileId, features: Features) -> Batch {
        let outer_rings = features.polygons.iter().map(|(_, rings)| &rings[0]);
        let paths = outer_rings.chain(features.lines.iter().map(|line| &line.points));
        let bounds = Rect::around_all(paths).union(&Rect::new(Point::ZERO, Point::ONE));
        Batch { tile, bounds: bounds.moved(tile.origin()), features }
    }
}

impl WholeZoom {
    pub fn read(stored: &Excerpts, z: u8, features: impl Fn(TileId, &[u8]) -> Result<Features>) -> Result<WholeZoom> {
        let (mut tiles, mut blocks_allowed) = (Vec::new(), BLOCKS_FOR_ANY_ZOOM);
        for (block, _) in stored.archive.blocks(z) {
            for (id, bytes) in stored.read(&block)? {
                let batch = Batch::new(id, features(id, &bytes)?);
                blocks_allowed += 1 + BLOCKS_PER_STORED_BYTE * bytes.len();
                let spanned = TileRange::covering(&batch.bounds, z).blocks().take(blocks_allowed + 1).count();
                blocks_allowed = blocks_allowed.checked_sub(spanned).ok_or_else(|| {
                    let cause = format!("tile {id} has a feature that spans far more tiles than its size explains");
                    Error::input(
                        stored.archive.path(),
                        cause,
                        "tile it again without tippecanoe's no-duplication option, or with fewer zooms",
                    )
                })?;
                tiles.push(batch);
            }
        }
        Ok(WholeZoom { joined: take_scattered(&mut tiles), tiles })
    }
}

/// Takes out the polygons of each area that several tiles have some of, and dissolves them in the first of those.
fn take_scattered(tiles: &mut [Batch]) -> Vec<Batch> {
    let mut homes: FxHashMap<u64, (TileId, bool)> = FxHashMap::default();
    for Batch { tile, features, .. } in tiles.iter() {
        for (attributes, _) in features.polygons.iter().filter(|(attributes, _)| attributes.is_identified) {
            let (first, is_scattered) = homes.entry(attributes.family_key).or_insert((*tile, false));
            *is_scattered |= first != tile;
        }
    }
    let mut gathered: BTreeMap<TileId, Features> = BTreeMap::new();
    for Batch { tile, features, .. } in tiles {
        let scattered = features.polygons.extract_if(.., |(area, _)| area.is_identified && homes[&area.family_key].1);
        for (attributes, mut rings) in scattered {
            let home = homes[&attributes.family_key].0;
            rings.iter_mut().flatten().for_each(|p| *p += tile.origin() - home.origin());
            let together = gathered.entry(home).or_default();
            together.unit = together.unit.max(features.unit);
            together.polygons.push((attributes, rings));
        }
    }
    let dissolved = |(home, mut features): (TileId, Features)| {
        dissolve(&mut features.polygons, features.unit);
        Batch::new(home, features)
    };
    gathered.into_iter().map(dissolved).collect()
}
