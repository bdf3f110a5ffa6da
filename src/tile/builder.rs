//! Writing one layer.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::wire::{put_bytes, put_packed, put_varint, tag};
use super::{Kind, TILE_PX, Value, commands};
use crate::geometry::Point;

/// MapLibre's own precision.
const EXTENT: u32 = 8192;

#[derive(Default)]
pub struct LayerBuilder {
    name: &'static str,
    /// As fields of the layer.
    features: Vec<u8>,
    keys: Table,
    values: Table,
    // Kept from one feature to the next, to be filled again.
    units: Vec<[i32; 2]>,
    words: Vec<u32>,
    message: Vec<u8>,
}

#[derive(Default)]
struct Table {
    /// As fields of the layer.
    entries: Vec<u8>,
    by_hash: FxHashMap<u128, u32>,
}

impl Table {
    fn index_of(&mut self, tag: u32, entry: &[u8]) -> u32 {
        const USUAL_ENTRIES: usize = 24;
        if self.by_hash.is_empty() {
            self.by_hash.reserve(USUAL_ENTRIES);
            self.entries.reserve(12 * USUAL_ENTRIES);
        }
        let next = self.by_hash.len() as u32;
        *self.by_hash.entry(xxh3_128(entry)).or_insert_with(|| {
            put_bytes(tag, entry, &mut self.entries);
            next
        })
    }
}

impl LayerBuilder {
    pub fn new(name: &'static str) -> LayerBuilder {
        LayerBuilder { name, ..LayerBuilder::default() }
    }

    /// Rounds a point, in pixels, to where it will be stored.
    pub fn snap(p: Point) -> Point {
        (p * (f64::from(EXTENT) / TILE_PX)).round() * (TILE_PX / f64::from(EXTENT))
    }

    /// Adds a point, or a line if `path` has more than one. It is in pixels from the tile's corner.
    pub fn add<'a>(&mut self, id: Option<u64>, path: &[Point], tags: impl Iterator<Item = (&'a str, &'a Value)>) {
        const USUAL_LENGTH: usize = 96;
        let LayerBuilder { features, keys, values, units, words, message, .. } = self;
        units.clear();
        units.extend(path.iter().map(|&p| (p * (f64::from(EXTENT) / TILE_PX)).round().as_ivec2().to_array()));
        units.dedup();
        let kind = match (path.len(), units.len()) {
            (1, _) => Kind::Point,
            (_, 2..) => Kind::Line,
            _ => return,
        };
        words.clear();
        words.reserve(USUAL_LENGTH);
        message.reserve(USUAL_LENGTH);
        tags.for_each(|(key, value)| {
            message.clear();
            value.encode(message);
            words.extend([keys.index_of(tag::KEYS, key.as_bytes()), values.index_of(tag::VALUES, message)]);
        });
        message.clear();
        id.into_iter().for_each(|id| put_varint(tag::ID, id, message));
        put_packed(tag::TAGS, words, message);
        put_varint(tag::TYPE, kind as u64, message);
        words.clear();
        commands::encode(units, words);
        put_packed(tag::GEOMETRY, words, message);
        features.reserve(4 * USUAL_LENGTH);
        put_bytes(tag::FEATURES, message, features);
    }

    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
    }

    /// A tile is its layers one after another, so this leaves the bytes before it untouched.
    pub fn append_to(self, tile: &mut Vec<u8>) {
        if self.is_empty() {
            return;
        }
        let parts = [self.features, self.keys.entries, self.values.entries];
        let mut layer = Vec::with_capacity(parts.iter().map(Vec::len).sum::<usize>() + 32);
        put_bytes(tag::NAME, self.name.as_bytes(), &mut layer);
        parts.iter().for_each(|part| layer.extend_from_slice(part));
        put_varint(tag::EXTENT, EXTENT.into(), &mut layer);
        put_varint(tag::VERSION, 2, &mut layer);
        put_bytes(tag::LAYERS, &layer, tile);
    }
}
