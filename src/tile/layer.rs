//! Reading a tile: its layers as bytes, and those that are needed as features.

use std::cell::OnceCell;

use prost::Message;
use prost::bytes::Bytes;

use super::{LabelLayer, Row, TILE_PX, Value, commands, proto};
use crate::compression::{Compression, InflateError, MAX_INFLATED_BYTES};
use crate::geometry::Point;

/// The most features, keys and values in a layer. tippecanoe stops at 200,000 features in a tile.
const MAX_ENTRIES: usize = 2_000_000;
/// The most vertices in the layers of a tile that are labelled.
pub const MAX_VERTICES: usize = 5_000_000;
const MAX_LAYERS: usize = 10_000;
/// The most bytes of attributes in a layer, counted for each feature that has them. Features share them in the tile.
const MAX_ATTRIBUTE_BYTES: usize = 1 << 30;

/// Why a tile could not be read.
#[derive(Debug, PartialEq)]
pub enum Fault {
    Corrupt,
    /// It is past a limit, which is stated.
    TooLarge(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Point = 1,
    Line = 2,
    Polygon = 3,
}

impl Kind {
    pub fn geojson_name(self) -> &'static str {
        match self {
            Kind::Point => "Point",
            Kind::Line => "LineString",
            Kind::Polygon => "Polygon",
        }
    }
}

/// An inflated tile.
pub struct Tile {
    bytes: Bytes,
    layers: Vec<(String, Bytes)>,
}

impl Tile {
    pub fn open(stored: &[u8], compression: Compression) -> Result<Tile, Fault> {
        let bytes = match compression.inflate(stored) {
            Ok(bytes) => Bytes::from(bytes.into_owned()),
            Err(InflateError::Corrupt) => return Err(Fault::Corrupt),
            Err(InflateError::TooLarge) => {
                return Err(Fault::TooLarge(format!("{} MiB inflated", MAX_INFLATED_BYTES >> 20)));
            }
        };
        if has_more_fields(&bytes, MAX_LAYERS) {
            return Err(Fault::TooLarge(format!("{MAX_LAYERS} layers")));
        }
        let named = |layer: Bytes| {
            let name = proto::LayerName::decode(layer.clone()).map_err(|_| Fault::Corrupt)?.name;
            Ok((String::from_utf8_lossy(&name).into_owned(), layer))
        };
        let layers = proto::Tile::decode(bytes.clone()).map_err(|_| Fault::Corrupt)?.layers;
        // Bytes that hold no layer at all are some other format, which a label layer would spoil.
        if layers.is_empty() && !bytes.is_empty() {
            return Err(Fault::Corrupt);
        }
        Ok(Tile { layers: layers.into_iter().map(named).collect::<Result<_, _>>()?, bytes })
    }

    /// Decodes the layers whose names are `wanted`, and no others.
    pub fn layers(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Result<Layer<'_>, Fault>> {
        self.layers.iter().filter(move |(name, _)| wanted(name)).map(|(name, bytes)| Layer::decode(name, bytes))
    }

    pub fn has_labels(&self) -> bool {
        self.label_layers().any(|layer| layer.is_some())
    }

    /// For each layer in turn, which label layer it is.
    fn label_layers(&self) -> impl Iterator<Item = Option<LabelLayer>> {
        self.layers.iter().map(|(name, bytes)| {
            let has_key =
                |key: &str| Layer::decode(name, bytes).is_ok_and(|layer| layer.keys.iter().any(|it| it == key));
            LabelLayer::of(name, has_key)
        })
    }

    /// A layer that arclabel did not write, but that would be cut out, or has the name of one of those `to_be_written`.
    pub fn foreign_label_layer(&self, to_be_written: impl Fn(LabelLayer) -> bool) -> Option<LabelLayer> {
        let is_ours = |layer: Layer| {
            layer.features().all(|feature| {
                feature.is_some_and(|feature| LabelLayer::MARKS.iter().all(|field| feature.get(field).is_some()))
            })
        };
        let is_foreign =
            |kind: &LabelLayer| !self.layers(|name| name == kind.name()).all(|layer| layer.is_ok_and(is_ours));
        let is_at_risk = |&kind: &LabelLayer| to_be_written(kind) || self.label_layers().any(|it| it == Some(kind));
        LabelLayer::ALL.into_iter().filter(is_at_risk).find(is_foreign)
    }

    /// The tile's bytes with the label layers cut out, and all else as it was.
    pub fn without_labels(&self) -> Vec<u8> {
        const LAYERS_TAG: u32 = 3;
        let mut kept = Vec::with_capacity(self.bytes.len() + 512);
        let mut label_layers = self.label_layers();
        for (tag, field) in fields(&self.bytes) {
            if tag != LAYERS_TAG || label_layers.next().flatten().is_none() {
                kept.extend(field);
            }
        }
        kept
    }
}

/// The tag and the bytes of each field, up to the first that is corrupt.
fn fields(mut message: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    use prost::encoding::{DecodeContext, decode_key, skip_field};
    std::iter::from_fn(move || {
        let start = message;
        let (tag, wire) = decode_key(&mut message).ok()?;
        skip_field(wire, tag, &mut message, DecodeContext::default()).ok()?;
        Some((tag, &start[..start.len() - message.len()]))
    })
}

/// Counts without decoding, because an empty field of two bytes decodes to dozens.
fn has_more_fields(message: &[u8], limit: usize) -> bool {
    message.len() > 2 * limit && fields(message).nth(limit).is_some()
}

fn has_more_attributes(layer: &proto::Layer, limit: usize) -> bool {
    let tables = [&layer.keys, &layer.values];
    let longest = tables.into_iter().flatten().map(Bytes::len).max().unwrap_or(0);
    let of_feature = |bytes: &Bytes| {
        let tags = proto::Feature::decode(&**bytes).map(|feature| feature.tags).unwrap_or_default();
        tags.iter()
            .zip(tables.iter().cycle())
            .filter_map(|(&index, table)| table.get(index as usize))
            .map(Bytes::len)
            .sum::<usize>()
    };
    // Each reference takes a byte, which spares nearly every layer the count.
    longest.saturating_mul(layer.features.iter().map(Bytes::len).sum()) > limit
        && layer.features.iter().map(of_feature).sum::<usize>() > limit
}

pub struct Layer<'a> {
    pub name: &'a str,
    pub extent: u32,
    pub version: u32,
    pub keys: Vec<String>,
    /// Decoded when first asked for.
    values: Vec<(Bytes, OnceCell<Option<Value>>)>,
    features: Vec<Bytes>,
}

impl<'a> Layer<'a> {
    fn decode(name: &'a str, bytes: &Bytes) -> Result<Layer<'a>, Fault> {
        if has_more_fields(bytes, MAX_ENTRIES) {
            return Err(Fault::TooLarge(format!("{MAX_ENTRIES} features, keys and values in layer {name}")));
        }
        let layer =
            proto::Layer::decode(bytes.clone()).ok().filter(|layer| layer.extent() > 0).ok_or(Fault::Corrupt)?;
        if has_more_attributes(&layer, MAX_ATTRIBUTE_BYTES) {
            return Err(Fault::TooLarge(format!("{} MiB of attributes in layer {name}", MAX_ATTRIBUTE_BYTES >> 20)));
        }
        Ok(Layer {
            name,
            extent: layer.extent(),
            version: layer.version(),
            keys: layer.keys.iter().map(|key| String::from_utf8_lossy(key).into_owned()).collect(),
            values: layer.values.into_iter().map(|bytes| (bytes, OnceCell::new())).collect(),
            features: layer.features,
        })
    }

    /// `None` stands for a corrupt feature.
    pub fn features(&self) -> impl Iterator<Item = Option<Feature<'_>>> {
        self.features.iter().map(|bytes| {
            let feature = proto::Feature::decode(&**bytes).ok()?;
            let in_range = |tag: &[u32]| matches!(*tag, [key, value] if (key as usize) < self.keys.len() && (value as usize) < self.values.len());
            feature.tags.chunks(2).all(in_range).then_some(Feature { layer: self, feature })
        })
    }

    /// The number of features.
    pub fn len(&self) -> usize {
        self.features.len()
    }

    /// Pixels in one tile unit.
    pub fn unit(&self) -> f64 {
        TILE_PX / f64::from(self.extent)
    }

    fn value(&self, index: u32) -> Option<&Value> {
        let (bytes, value) = &self.values[index as usize];
        value.get_or_init(|| Value::decode(bytes.clone())).as_ref()
    }
}

pub struct Feature<'a> {
    layer: &'a Layer<'a>,
    feature: proto::Feature,
}

impl<'a> Feature<'a> {
    pub fn id(&self) -> Option<u64> {
        self.feature.id
    }

    /// Of its layer.
    pub fn version(&self) -> u32 {
        self.layer.version
    }

    pub fn kind(&self) -> Option<Kind> {
        [Kind::Point, Kind::Line, Kind::Polygon].into_iter().find(|&kind| kind as u32 == self.feature.kind())
    }

    pub fn tags(&self) -> impl Iterator<Item = (&'a str, &'a Value)> + '_ {
        self.feature
            .tags
            .chunks_exact(2)
            .filter_map(|tag| Some((self.layer.keys[tag[0] as usize].as_str(), self.layer.value(tag[1])?)))
    }

    pub fn get(&self, key: &str) -> Option<&'a Value> {
        let tag = self.feature.tags.chunks_exact(2).find(|tag| self.layer.keys[tag[0] as usize] == key)?;
        self.layer.value(tag[1])
    }

    /// For a sample, and so without what only a hostile tile has: thousands of fields, or texts of many pages.
    pub fn row(&self) -> Row {
        const MOST_FIELDS: usize = 1000;
        const LONGEST: usize = 2000;
        let is_short = |(field, value): &(&str, &Value)| {
            field.len() <= LONGEST && !matches!(value, Value::Text(text) if text.len() > LONGEST)
        };
        self.tags().take(MOST_FIELDS).filter(is_short).map(|(field, value)| (field.into(), value.clone())).collect()
    }

    /// About as many as `paths` would return, known without decoding them.
    pub fn vertices(&self) -> usize {
        self.feature.geometry.len() / 2
    }

    /// In pixels from the tile's corner. `None` if the geometry is corrupt.
    pub fn paths(&self) -> Option<Vec<Vec<Point>>> {
        commands::decode(&self.feature.geometry, self.layer.unit())
    }
}
