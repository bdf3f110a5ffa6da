//! Writing layers, one after another.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::wire::{put_bytes, put_packed, put_parts, put_varint, tag};
use super::{Kind, LabelLayer, TILE_PX, Value, commands};
use crate::geometry::{Point, rounded};

/// MapLibre's own precision.
const EXTENT: u32 = 8192;
const UNITS_PER_PX: f64 = EXTENT as f64 / TILE_PX;

/// Its lists are kept from one feature and layer to the next, to be filled again.
#[derive(Default)]
pub struct LayerBuilder {
    /// As fields of the layer.
    features: Vec<u8>,
    keys: Table,
    values: Table,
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
        let next = self.by_hash.len() as u32;
        *self.by_hash.entry(xxh3_128(entry)).or_insert_with(|| {
            put_bytes(tag, entry, &mut self.entries);
            next
        })
    }

    fn with_room_for(entries: usize) -> Table {
        let by_hash = FxHashMap::with_capacity_and_hasher(entries, Default::default());
        Table { entries: Vec::with_capacity(12 * entries), by_hash }
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.by_hash.clear();
    }
}

/// Takes the attributes of one feature.
pub struct Tags<'a>(&'a mut LayerBuilder);

impl Tags<'_> {
    pub fn put(&mut self, key: &str, value: &Value) {
        value.encode(&mut self.0.message);
        self.refer(key);
    }

    pub fn put_text(&mut self, key: &str, text: &str) {
        put_bytes(tag::STRING, text.as_bytes(), &mut self.0.message);
        self.refer(key);
    }

    /// To `key`, and to the value in `message`.
    fn refer(&mut self, key: &str) {
        let LayerBuilder { keys, values, words, message, .. } = self.0;
        words.extend([keys.index_of(tag::KEYS, key.as_bytes()), values.index_of(tag::VALUES, message)]);
        message.clear();
    }
}

impl LayerBuilder {
    /// With room for the labels of most tiles.
    pub fn roomy() -> LayerBuilder {
        LayerBuilder {
            features: Vec::with_capacity(512),
            keys: Table::with_room_for(14),
            values: Table::with_room_for(56),
            units: Vec::with_capacity(32),
            words: Vec::with_capacity(64),
            message: Vec::with_capacity(128),
        }
    }

    /// Rounds a point, in pixels, to where it will be stored.
    pub fn snap(p: Point) -> Point {
        rounded(p * UNITS_PER_PX) / UNITS_PER_PX
    }

    /// Adds a point, or a line if `path` has more than one. It is in pixels from the tile's corner.
    pub fn add(&mut self, id: Option<u64>, path: &[Point], describe: impl FnOnce(&mut Tags)) {
        self.units.clear();
        self.units.extend(path.iter().map(|&p| rounded(p * UNITS_PER_PX).as_ivec2().to_array()));
        self.units.dedup();
        let kind = match (path.len(), self.units.len()) {
            (1, _) => Kind::Point,
            (_, 2..) => Kind::Line,
            _ => return,
        };
        describe(&mut Tags(self));
        let LayerBuilder { features, units, words, message, .. } = self;
        id.into_iter().for_each(|id| put_varint(tag::ID, id, message));
        put_packed(tag::TAGS, words, message);
        put_varint(tag::TYPE, kind as u64, message);
        words.clear();
        commands::encode(units, words);
        put_packed(tag::GEOMETRY, words, message);
        put_bytes(tag::FEATURES, message, features);
        words.clear();
        message.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
    }

    /// Appends the features so far to `tile`, if there are any. A tile is its layers one after another.
    pub fn finish(&mut self, layer: LabelLayer, tile: &mut Vec<u8>) {
        if self.is_empty() {
            return;
        }
        put_bytes(tag::NAME, layer.name().as_bytes(), &mut self.message);
        let name_length = self.message.len();
        put_varint(tag::EXTENT, EXTENT.into(), &mut self.message);
        put_varint(tag::VERSION, 2, &mut self.message);
        let (name, rest) = self.message.split_at(name_length);
        put_parts(tag::LAYERS, &[name, &self.features, &self.keys.entries, &self.values.entries, rest], tile);
        self.message.clear();
        self.features.clear();
        self.keys.clear();
        self.values.clear();
    }
}
