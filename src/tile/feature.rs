//! Reading a feature. Its attributes and geometry stay bytes until they are asked for.

use std::borrow::Cow;

use super::wire::{Contents, tag, take_field, take_varint};
use super::{Layer, Row, Value, commands};
use crate::geometry::Point;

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

pub struct Feature<'a> {
    layer: &'a Layer<'a>,
    id: Option<u64>,
    kind: u32,
    /// Both are packed varints.
    tags: Cow<'a, [u8]>,
    geometry: Cow<'a, [u8]>,
}

impl<'a> Feature<'a> {
    /// `None` if it is corrupt, other than in its geometry.
    pub(super) fn decode(layer: &'a Layer<'a>, mut bytes: &'a [u8]) -> Option<Feature<'a>> {
        let mut feature = Feature { layer, id: None, kind: 0, tags: Cow::default(), geometry: Cow::default() };
        while !bytes.is_empty() {
            match take_field(&mut bytes)? {
                (tag::ID, Contents::Varint(id)) => feature.id = Some(id),
                (tag::TYPE, Contents::Varint(kind)) => feature.kind = kind as u32,
                (tag::TAGS, more) => extend(&mut feature.tags, more)?,
                (tag::GEOMETRY, more) => extend(&mut feature.geometry, more)?,
                (tag::ID | tag::TYPE, _) => return None,
                _ => {}
            }
        }
        let mut tags = &*feature.tags;
        while !tags.is_empty() {
            take_reference(&mut tags).filter(|&(key, value)| key < layer.keys.len() && value < layer.values.len())?;
        }
        Some(feature)
    }

    pub fn id(&self) -> Option<u64> {
        self.id
    }

    /// Of its layer.
    pub fn version(&self) -> u32 {
        self.layer.version
    }

    pub fn kind(&self) -> Option<Kind> {
        [Kind::Point, Kind::Line, Kind::Polygon].into_iter().find(|&kind| kind as u32 == self.kind)
    }

    /// The place of each attribute among its layer's keys and values.
    pub(super) fn references(&self) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        let mut tags = &*self.tags;
        std::iter::from_fn(move || if tags.is_empty() { None } else { take_reference(&mut tags) })
    }

    pub fn tags(&self) -> impl Iterator<Item = (&'a str, &'a Value)> + Clone + '_ {
        self.references().filter_map(|(key, value)| Some((&*self.layer.keys[key], self.layer.value(value)?)))
    }

    pub fn get(&self, key: &str) -> Option<&'a Value> {
        self.layer.value(self.value_index(key)?)
    }

    /// Whether it has the key. Its value is not decoded.
    pub fn has(&self, key: &str) -> bool {
        self.value_index(key).is_some()
    }

    fn value_index(&self, key: &str) -> Option<usize> {
        let mut tags = &*self.tags;
        while !tags.is_empty() {
            let (own, value) = take_reference(&mut tags)?;
            if self.layer.keys[own] == key {
                return Some(value);
            }
        }
        None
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
        self.geometry.iter().filter(|&&byte| byte < 0x80).count() / 2
    }

    /// In pixels from the tile's corner. `None` if the geometry is corrupt.
    pub fn paths(&self) -> Option<Vec<Vec<Point>>> {
        commands::decode(&self.geometry, self.layer.unit())
    }

    /// Where its first path starts.
    pub fn start(&self) -> Option<Point> {
        commands::start(&self.geometry, self.layer.unit())
    }
}

#[inline(always)]
fn take_reference(tags: &mut &[u8]) -> Option<(usize, usize)> {
    Some((take_varint(tags)? as u32 as usize, take_varint(tags)? as u32 as usize))
}

/// A repeated field may come in several runs, or number by number.
#[inline]
fn extend<'a>(packed: &mut Cow<'a, [u8]>, more: Contents<'a>) -> Option<()> {
    match more {
        Contents::Bytes(run) if packed.is_empty() => *packed = run.into(),
        Contents::Bytes(run) => packed.to_mut().extend_from_slice(run),
        Contents::Varint(number) => prost::encoding::encode_varint(number, packed.to_mut()),
        _ => return None,
    }
    Some(())
}
