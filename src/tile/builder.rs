//! Writing one layer.

use prost::Message;
use prost::bytes::Bytes;
use rustc_hash::FxHashMap;

use super::{Kind, TILE_PX, Value, commands, proto};
use crate::geometry::Point;

/// MapLibre's own precision.
const EXTENT: u32 = 8192;

pub struct LayerBuilder {
    layer: proto::Layer,
    values: FxHashMap<Vec<u8>, u32>,
}

impl LayerBuilder {
    pub fn new(name: &'static str) -> LayerBuilder {
        let layer = proto::Layer { name: name.into(), extent: Some(EXTENT), version: Some(2), ..Default::default() };
        LayerBuilder { layer, values: FxHashMap::default() }
    }

    /// Rounds a point, in pixels, to where it will be stored.
    pub fn snap(p: Point) -> Point {
        (p * (f64::from(EXTENT) / TILE_PX)).round() * (TILE_PX / f64::from(EXTENT))
    }

    /// Adds a point, or a line if `path` has more than one. It is in pixels from the tile's corner.
    pub fn add<'a>(&mut self, id: Option<u64>, path: &[Point], tags: impl Iterator<Item = (&'a str, &'a Value)>) {
        let mut units: Vec<[i32; 2]> =
            path.iter().map(|&p| (p * (f64::from(EXTENT) / TILE_PX)).round().as_ivec2().into()).collect();
        units.dedup();
        let kind = match (path.len(), units.len()) {
            (1, _) => Kind::Point,
            (_, 2..) => Kind::Line,
            _ => return,
        };
        let tags = tags.flat_map(|(key, value)| [self.key(key), self.value(value)]).collect();
        let feature = proto::Feature { id, tags, kind: Some(kind as u32), geometry: commands::encode(&[units]) };
        self.layer.features.push(feature.encode_to_vec().into());
    }

    fn key(&mut self, key: &str) -> u32 {
        let keys = &mut self.layer.keys;
        keys.iter().position(|known| known == key).unwrap_or_else(|| {
            keys.push(Bytes::copy_from_slice(key.as_bytes()));
            keys.len() - 1
        }) as u32
    }

    fn value(&mut self, value: &Value) -> u32 {
        let next = self.values.len() as u32;
        *self.values.entry(value.encode()).or_insert(next)
    }

    pub fn is_empty(&self) -> bool {
        self.layer.features.is_empty()
    }

    /// A tile is its layers one after another, so this leaves the bytes before it untouched.
    pub fn append_to(mut self, tile: &mut Vec<u8>) {
        if self.is_empty() {
            return;
        }
        self.layer.values = vec![Bytes::new(); self.values.len()];
        for (value, index) in self.values {
            self.layer.values[index as usize] = value.into();
        }
        tile.extend(proto::Tile { layers: vec![self.layer.encode_to_vec().into()] }.encode_to_vec());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compression::Compression;
    use crate::tile::Tile;

    fn append(tile: &mut Vec<u8>, layer: &'static str) {
        let mut builder = LayerBuilder::new(layer);
        let name = Value::Text("x".repeat(200));
        builder.add(Some(7), &[Point::new(-3.0, 4.5), Point::new(600.0, 4.5)], [("name", &name)].into_iter());
        builder.append_to(tile);
    }

    #[test]
    fn a_layer_reads_back() {
        let mut bytes = Vec::new();
        append(&mut bytes, "roads");
        let tile = Tile::open(&bytes, Compression::None).unwrap();
        let layer = tile.layers(|_| true).next().unwrap().unwrap();
        let feature = layer.features().next().unwrap().unwrap();
        assert_eq!((layer.name, feature.id(), feature.kind()), ("roads", Some(7), Some(Kind::Line)));
        assert_eq!(feature.paths().unwrap(), [[Point::new(-3.0, 4.5), Point::new(600.0, 4.5)]]);
    }

    #[test]
    fn cutting_out_labels_leaves_other_layers_and_extensions() {
        let extension = [0x80, 0x01, 0x05];
        let (mut plain, mut labelled) = (Vec::new(), Vec::new());
        for layer in ["label_area", "roads", "label_boundary", "water"] {
            append(&mut labelled, layer);
            if !layer.starts_with("label_") {
                append(&mut plain, layer);
            }
            labelled.extend(extension);
            plain.extend(extension);
        }
        assert_eq!(Tile::open(&labelled, Compression::None).unwrap().without_labels(), plain);
    }
}
