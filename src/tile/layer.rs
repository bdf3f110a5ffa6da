//! Reading a layer: its tables, and its features as they are asked for.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::wire::{Contents, tag, take_field};
use super::{Fault, Feature, TILE_PX, Value};

/// The most features, keys and values in a layer. tippecanoe stops at 200,000 features in a tile.
const MAX_ENTRIES: usize = 2_000_000;
/// The most vertices in the layers of a tile that are labelled.
pub const MAX_VERTICES: usize = 5_000_000;
/// The most bytes of attributes in a layer, counted for each feature that has them. Features share them in the tile.
const MAX_ATTRIBUTE_BYTES: usize = 1 << 30;

pub struct Layer<'a> {
    pub name: &'a str,
    pub extent: u32,
    pub version: u32,
    pub keys: Vec<Cow<'a, str>>,
    /// Decoded when first asked for.
    pub(super) values: Vec<(&'a [u8], OnceCell<Option<Value>>)>,
    features: Vec<&'a [u8]>,
}

impl<'a> Layer<'a> {
    pub(super) fn decode(name: &'a str, mut bytes: &'a [u8]) -> Result<Layer<'a>, Fault> {
        let mut layer =
            Layer { name, extent: 4096, version: 1, keys: Vec::new(), values: Vec::new(), features: Vec::new() };
        let (mut entries, mut longest, size) = (0, 0, bytes.len());
        while !bytes.is_empty() {
            match take_field(&mut bytes).ok_or(Fault::Corrupt)? {
                (tag::FEATURES, Contents::Bytes(feature)) => layer.features.push(feature),
                (tag::KEYS, Contents::Bytes(key)) => {
                    longest = key.len().max(longest);
                    layer.keys.push(String::from_utf8_lossy(key));
                }
                (tag::VALUES, Contents::Bytes(value)) => {
                    longest = value.len().max(longest);
                    layer.values.push((value, OnceCell::new()));
                }
                (tag::EXTENT, Contents::Varint(extent)) => layer.extent = extent as u32,
                (tag::VERSION, Contents::Varint(version)) => layer.version = version as u32,
                (tag::FEATURES..=tag::EXTENT | tag::VERSION, _) => return Err(Fault::Corrupt),
                _ => {}
            }
            entries += 1;
            if entries > MAX_ENTRIES {
                return Err(Fault::TooLarge(format!("{MAX_ENTRIES} features, keys and values in layer {name}")));
            }
        }
        // Each reference takes a byte, which spares nearly every layer the count.
        if longest.saturating_mul(size) > MAX_ATTRIBUTE_BYTES && layer.attribute_bytes() > MAX_ATTRIBUTE_BYTES {
            return Err(Fault::TooLarge(format!("{} MiB of attributes in layer {name}", MAX_ATTRIBUTE_BYTES >> 20)));
        }
        if layer.extent > 0 { Ok(layer) } else { Err(Fault::Corrupt) }
    }

    fn attribute_bytes(&self) -> usize {
        let of_tag = |(key, value): (usize, usize)| self.keys[key].len() + self.values[value].0.len();
        self.features().flatten().map(|feature| feature.references().map(of_tag).sum::<usize>()).sum()
    }

    /// `None` stands for a corrupt feature.
    pub fn features(&self) -> impl Iterator<Item = Option<Feature<'_>>> {
        self.features.iter().map(|bytes| Feature::decode(self, bytes))
    }

    /// The number of features.
    pub fn len(&self) -> usize {
        self.features.len()
    }

    /// Pixels in one tile unit.
    pub fn unit(&self) -> f64 {
        TILE_PX / f64::from(self.extent)
    }

    pub(super) fn value(&self, index: usize) -> Option<&Value> {
        let (bytes, value) = &self.values[index];
        value.get_or_init(|| Value::decode(bytes)).as_ref()
    }
}
