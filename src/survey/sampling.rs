//! What some of the tiles of one block show.

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128};

use super::catalog::{Catalog, LayerInfo};
use super::crossings::Crossings;
use super::overlaps::{self};
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::Shape;
use crate::tile::{Kind, Layer, MAX_VERTICES, TileId, TileRange, Value, fingerprint};

/// Of a block's 256. Fields and their values are seldom new after that.
const SAMPLED_TILES: usize = 96;
/// A block's sample ends early at this many stored bytes, once it has two tiles to show a seam.
const SAMPLED_BYTES: usize = 150_000;
const FEWEST_TILES: usize = 2;
/// Of the sampled tiles of a block.
const TILES_FOR_OVERLAPS: u64 = 8;
const LAYERS_FOR_OVERLAPS: usize = 100;
/// From each layer of a sampled tile.
const SAMPLED_FEATURES: usize = 200;

struct Sampled {
    /// No two are equal.
    tiles: Vec<(TileId, Vec<u8>)>,
    seen: Vec<TileId>,
    /// The first that was left out.
    unread: Option<TileId>,
}

fn sample(archive: &Archive, block: &TileRange, thorough: bool) -> Result<Sampled> {
    let (mut sampled, mut hashes, mut bytes) =
        (Sampled { tiles: Vec::new(), seen: Vec::new(), unread: None }, FxHashSet::default(), 0);
    for column in block.columns() {
        for (id, stored) in archive.read(&column)? {
            let count = sampled.tiles.len();
            if hashes.insert(xxh3_128(&stored)) {
                if !thorough && (count == SAMPLED_TILES || (count >= FEWEST_TILES && bytes >= SAMPLED_BYTES)) {
                    return Ok(Sampled { unread: Some(id), ..sampled });
                }
                bytes += stored.len();
                sampled.tiles.push((id, stored));
            }
            sampled.seen.push(id);
        }
    }
    Ok(sampled)
}

pub fn survey_block(archive: &Archive, block: &TileRange, thorough: bool) -> Result<Catalog> {
    let mut catalog = Catalog { complete: true, ..Catalog::default() };
    let (mut crossings, Sampled { tiles, seen, unread }) = (Crossings::default(), sample(archive, block, thorough)?);
    catalog.complete = unread.is_none();
    for (id, stored) in &tiles {
        let Some(tile) = archive.inflate(*id, stored)? else { continue };
        catalog.readable_tiles += 1;
        for (place, layer) in tile.layers(|_| true).enumerate() {
            let Some(layer) = archive.unless_corrupt(*id, layer)? else { continue };
            let info = catalog.layers.entry(layer.name.into()).or_default();
            info.zooms.insert(id.z);
            let limit = if thorough { usize::MAX } else { SAMPLED_FEATURES };
            catalog.complete &= layer.len() <= limit;
            let polygons = survey_layer(&layer, limit, info);
            crossings.observe(*id, layer.name, &polygons);
            if catalog.readable_tiles <= TILES_FOR_OVERLAPS && place < LAYERS_FOR_OVERLAPS {
                info.overlaps.observe(&polygons[..polygons.len().min(SAMPLED_FEATURES)]);
            }
        }
    }
    crossings.judge(
        block,
        |id| unread.is_some_and(|first| id >= first) || seen.binary_search(&id).is_ok(),
        &mut catalog,
    );
    Ok(catalog)
}

/// Returns the polygons that are not too large to decode, with the fingerprints of their attributes.
fn survey_layer<'a>(layer: &'a Layer, limit: usize, info: &mut LayerInfo) -> Vec<overlaps::Polygon<'a>> {
    let (mut copies, mut polygons, mut vertices) = (FxHashMap::<u64, u64>::default(), Vec::new(), 0);
    for feature in layer.features().take(limit).flatten() {
        let Some(kind) = feature.kind() else { continue };
        let (count, filled) = info.kinds.entry(kind).or_default();
        *count += 1;
        for (field, value) in
            feature.tags().filter(|(_, value)| !matches!(value, Value::Text(text) if text.trim().is_empty()))
        {
            if !filled.contains(field) {
                filled.insert(field.into());
                info.fields.entry(field.into()).or_insert_with(|| value.type_name().into());
            }
        }
        // One feature in many tiles is one row. Many of one class in a tile are many, so that a class is not taken for a name.
        let attributes = fingerprint(feature.tags());
        let copy = copies.entry(attributes).and_modify(|copy| *copy += 1).or_default();
        info.samples
            .entry(kind)
            .or_default()
            .offer(xxh3_64_with_seed(&copy.to_le_bytes(), attributes), || feature.row());
        vertices += feature.vertices();
        let worth_decoding = kind == Kind::Polygon && feature.vertices() < 20_000 && vertices <= MAX_VERTICES;
        if let Some(paths) = worth_decoding.then(|| feature.paths()).flatten() {
            polygons.push((attributes, feature, Shape::wound_outward(paths)));
        }
    }
    polygons
}
