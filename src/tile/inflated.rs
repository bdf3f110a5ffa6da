//! A tile as a row of layers, which stay bytes until they are asked for.

use std::borrow::Cow;
use std::ops::Range;

use super::wire::{Contents, tag, take_field};
use super::{LabelLayer, Layer};
use crate::compression::{Compression, InflateError, MAX_INFLATED_BYTES};

const MAX_LAYERS: usize = 10_000;

/// Why a tile could not be read.
#[derive(Debug, PartialEq)]
pub enum Fault {
    Corrupt,
    /// It is past a limit, which is stated.
    TooLarge(String),
}

/// An inflated tile.
pub struct Tile {
    bytes: Vec<u8>,
    layers: Vec<StoredLayer>,
}

struct StoredLayer {
    name: String,
    /// With its tag and length.
    field: Range<usize>,
    length: usize,
}

impl Tile {
    pub fn open(stored: &[u8], compression: Compression) -> Result<Tile, Fault> {
        let bytes = compression.inflate(stored).map_err(|cause| match cause {
            InflateError::Corrupt => Fault::Corrupt,
            InflateError::TooLarge => Fault::TooLarge(format!("{} MiB inflated", MAX_INFLATED_BYTES >> 20)),
        })?;
        Tile::from_inflated(bytes.into_owned())
    }

    pub fn from_inflated(bytes: Vec<u8>) -> Result<Tile, Fault> {
        let (mut rest, mut layers) = (&*bytes, Vec::new());
        while !rest.is_empty() {
            let start = bytes.len() - rest.len();
            let (tag::LAYERS, contents) = take_field(&mut rest).ok_or(Fault::Corrupt)? else { continue };
            let Contents::Bytes(layer) = contents else { return Err(Fault::Corrupt) };
            if layers.len() == MAX_LAYERS {
                return Err(Fault::TooLarge(format!("{MAX_LAYERS} layers")));
            }
            let name = name_of(layer).ok_or(Fault::Corrupt)?;
            layers.push(StoredLayer { name, field: start..bytes.len() - rest.len(), length: layer.len() });
        }
        // Bytes that hold no layer at all are some other format, which a label layer would spoil.
        if layers.is_empty() && !bytes.is_empty() {
            return Err(Fault::Corrupt);
        }
        Ok(Tile { bytes, layers })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Decodes the layers whose names are `wanted`, and no others.
    pub fn layers(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Result<Layer<'_>, Fault>> {
        self.layers.iter().filter(move |layer| wanted(&layer.name)).map(|layer| self.decode(layer))
    }

    /// A tile of just the layers whose names are `wanted`.
    pub fn only(&self, wanted: impl Fn(&str) -> bool) -> Vec<u8> {
        let layers = self.layers.iter().filter(|layer| wanted(&layer.name));
        layers.map(|layer| &self.bytes[layer.field.clone()]).collect::<Vec<_>>().concat()
    }

    fn decode<'a>(&'a self, layer: &'a StoredLayer) -> Result<Layer<'a>, Fault> {
        Layer::decode(&layer.name, &self.bytes[layer.field.end - layer.length..layer.field.end])
    }

    pub fn has_labels(&self) -> bool {
        self.layers.iter().any(|layer| self.as_label_layer(layer).is_some())
    }

    /// Whoever wrote it.
    pub fn has_layer_named_for_labels(&self) -> bool {
        self.layers.iter().any(|layer| LabelLayer::ALL.iter().any(|ours| ours.name() == layer.name))
    }

    fn as_label_layer(&self, layer: &StoredLayer) -> Option<LabelLayer> {
        LabelLayer::of(&layer.name, |key| self.decode(layer).is_ok_and(|layer| layer.keys.iter().any(|it| it == key)))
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
        let is_at_risk = |&kind: &LabelLayer| {
            to_be_written(kind) || self.layers.iter().any(|it| self.as_label_layer(it) == Some(kind))
        };
        LabelLayer::ALL.into_iter().filter(is_at_risk).find(is_foreign)
    }

    /// The tile's bytes with the label layers cut out, and all else as it was.
    pub fn without_labels(&self) -> Cow<'_, [u8]> {
        let (mut kept, mut from) = (Vec::new(), 0);
        for layer in self.layers.iter().filter(|layer| self.as_label_layer(layer).is_some()) {
            kept.extend_from_slice(&self.bytes[from..layer.field.start]);
            from = layer.field.end;
        }
        if from == 0 { self.bytes().into() } else { [&kept, &self.bytes[from..]].concat().into() }
    }
}

/// Of several, the last holds. `None` if the layer is no row of fields.
fn name_of(mut layer: &[u8]) -> Option<String> {
    let mut name = &layer[..0];
    while !layer.is_empty() {
        match take_field(&mut layer)? {
            (tag::NAME, Contents::Bytes(bytes)) => name = bytes,
            (tag::NAME, _) => return None,
            _ => {}
        }
    }
    Some(String::from_utf8_lossy(name).into_owned())
}
