//! Writing a layer.

use rustc_hash::FxHashMap;

use super::wire::{put_bytes, put_packed, put_varint, tag};
use super::{Kind, LabelLayer, TILE_PX, Value, commands};
use crate::geometry::Point;

/// MapLibre's own precision.
const EXTENT: u32 = 8192;
const UNITS_PER_PX: f64 = EXTENT as f64 / TILE_PX;
/// Of a feature or a table. Growing to that in steps would be most of the work of encoding a small layer.
const USUAL_BYTES: usize = 256;

#[derive(Default)]
pub struct LayerBuilder {
    /// As fields of the layer.
    features: Vec<u8>,
    keys: Table,
    values: Table,
}

#[derive(Default)]
struct Table {
    /// As fields of the layer.
    entries: Vec<u8>,
    by_hash: FxHashMap<u128, u32>,
}

impl Table {
    fn index_of(&mut self, tag: u32, entry: &[u8]) -> u32 {
        let next = self.by_hash.len() as u32;
        if next == 0 {
            self.entries.reserve(USUAL_BYTES);
            self.by_hash.reserve(USUAL_BYTES / 10);
        }
        *self.by_hash.entry(xxhash_rust::xxh3::xxh3_128(entry)).or_insert_with(|| {
            put_bytes(tag, entry, &mut self.entries);
            next
        })
    }
}

impl LayerBuilder {
    /// Rounds a point, in pixels, to where it will be stored.
    pub fn snap(p: Point) -> Point {
        (p * UNITS_PER_PX).round() / UNITS_PER_PX
    }

    /// Adds a point, or a line if `path` has more than one. It is in pixels from the tile's corner.
    pub fn add(&mut self, id: Option<u64>, path: &[Point], tags: &[(impl AsRef<str>, Value)]) {
        let mut units: Vec<[i32; 2]> = path.iter().map(|&p| (p * UNITS_PER_PX).round().as_ivec2().to_array()).collect();
        units.dedup();
        let kind = match (path.len(), units.len()) {
            (1, _) => Kind::Point,
            (_, 2..) => Kind::Line,
            _ => return,
        };
        let (mut message, mut geometry) = (Vec::with_capacity(USUAL_BYTES), Vec::with_capacity(2 * units.len() + 2));
        let mut indexes = Vec::with_capacity(2 * tags.len());
        for (key, value) in tags {
            value.encode(&mut message);
            indexes.push(self.keys.index_of(tag::KEYS, key.as_ref().as_bytes()));
            indexes.push(self.values.index_of(tag::VALUES, &message));
            message.clear();
        }
        commands::encode(&units, &mut geometry);
        id.into_iter().for_each(|id| put_varint(tag::ID, id, &mut message));
        put_packed(tag::TAGS, &indexes, &mut message);
        put_varint(tag::TYPE, kind as u64, &mut message);
        put_packed(tag::GEOMETRY, &geometry, &mut message);
        put_bytes(tag::FEATURES, &message, &mut self.features);
    }

    /// The layer as a field of a tile, or no bytes if it has no features. A tile is its layers one after another.
    pub fn finish(self, layer: LabelLayer) -> Vec<u8> {
        let (fields, mut field) = ([self.features, self.keys.entries, self.values.entries], Vec::new());
        if !fields[0].is_empty() {
            let mut message = Vec::with_capacity(USUAL_BYTES + fields.iter().map(Vec::len).sum::<usize>());
            put_bytes(tag::NAME, layer.name().as_bytes(), &mut message);
            fields.iter().for_each(|bytes| message.extend(bytes));
            put_varint(tag::EXTENT, EXTENT.into(), &mut message);
            put_varint(tag::VERSION, 2, &mut message);
            put_bytes(tag::LAYERS, &message, &mut field);
        }
        field
    }
}
