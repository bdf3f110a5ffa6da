//! The layer of stand-ins in one tile.

use std::collections::BTreeMap;

use super::feature::number;
use super::spells::Spell;
use crate::stylesheet::SOURCE_FIELD_PREFIX;
use crate::tile::{Feature, Kind, LayerBuilder, Value};

/// `true` on the stand-in for a polygon, which is a point.
pub const FOR_POLYGON: &str = "for_polygon";
/// `true` where a point that has no stand-in comes before it in its layer, and is near enough to hide it.
pub const GIVES_WAY: &str = "gives_way";
/// A copied field of one of these names gets the prefix. Only labels have a `size`, and the rest are a stand-in's own.
pub const MOVED_FIELDS: [&str; 7] = ["layer", "zoom", "minzoom", "maxzoom", FOR_POLYGON, GIVES_WAY, "size"];

pub struct Copies {
    z: u8,
    pub builder: LayerBuilder,
    /// With their types.
    pub fields: BTreeMap<String, &'static str>,
}

impl Copies {
    pub fn new(z: u8) -> Copies {
        Copies { z, builder: LayerBuilder::default(), fields: BTreeMap::new() }
    }

    /// `feature` is of the input's `layer`.
    pub fn add(&mut self, feature: &Feature, layer: &str, spell: &Spell, gives_way: bool) {
        let own = [
            Some(("layer", Value::Text(layer.into()))),
            Some(("zoom", number(self.z.into()))),
            Some(("minzoom", number(spell.from.into()))),
            spell.until.map(|zoom| ("maxzoom", number(zoom.into()))),
            (feature.kind() == Some(Kind::Polygon)).then_some((FOR_POLYGON, Value::Bool(true))),
            gives_way.then_some((GIVES_WAY, Value::Bool(true))),
        ];
        let moved =
            MOVED_FIELDS.map(|field| feature.get(field).map(|value| (format!("{SOURCE_FIELD_PREFIX}{field}"), value)));
        let is_taken =
            |field: &str| MOVED_FIELDS.contains(&field) || moved.iter().flatten().any(|(new, _)| new == field);
        let tags = || {
            let own = own.iter().flatten().map(|(field, value)| (*field, value));
            let moved = moved.iter().flatten().map(|(field, value)| (field.as_str(), *value));
            own.chain(moved).chain(feature.tags().filter(|(field, _)| !is_taken(field)))
        };
        for (field, value) in tags() {
            if !self.fields.contains_key(field) {
                self.fields.insert(field.into(), value.type_name());
            }
        }
        self.builder.add(
            feature.id(),
            &spell.path,
            &Vec::from_iter(tags().map(|(field, value)| (field, value.clone()))),
        );
    }
}
