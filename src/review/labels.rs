//! Reads the features of label layers, of any format version.

use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::Point;
use crate::output::{SPARE_TEXT, TEXT};
use crate::tile::{Feature, LabelLayer, Tile, TileId, TileRange, Value};

#[derive(Clone)]
pub struct LabelFeature {
    pub layer: LabelLayer,
    pub id: Option<u64>,
    /// In the pixels of its zoom. It is not empty.
    pub path: Vec<Point>,
    pub tags: Vec<(String, Value)>,
}

impl LabelFeature {
    pub fn all_in(id: TileId, tile: &Tile, layers: &[LabelLayer]) -> Vec<LabelFeature> {
        let mut found = Vec::new();
        for &layer in layers {
            let read = |feature: Feature| {
                let path = Vec::from_iter(feature.paths()?.pop()?.into_iter().map(|p| p + id.origin()));
                let tags = feature.tags().map(|(field, value)| (field.into(), value.clone())).collect();
                (!path.is_empty()).then(|| LabelFeature { layer, id: feature.id(), path, tags })
            };
            for stored in tile.layers(|name| name == layer.name()).flatten() {
                found.extend(stored.features().flatten().filter_map(read));
            }
        }
        found
    }

    pub fn get(&self, field: &str) -> Option<&Value> {
        self.tags.iter().find(|tag| tag.0 == field).map(|tag| &tag.1)
    }

    pub fn number(&self, field: &str) -> Option<f64> {
        self.get(field)?.as_number().filter(|number| number.is_finite())
    }

    /// That of the first of `fields` which has any.
    pub fn text(&self, fields: &[&str]) -> String {
        let mut texts = fields.iter().filter_map(|field| self.get(field)).map(Value::to_string);
        texts.find(|text| !text.is_empty()).unwrap_or_default()
    }

    /// The whole name, on one line.
    pub fn name(&self) -> String {
        Vec::from_iter(self.text(&["full_name", "name", SPARE_TEXT, TEXT]).split_whitespace()).join(" ")
    }

    /// Whether it shows when zoom `z` starts.
    pub fn is_due_at(&self, z: u8) -> bool {
        self.number("minzoom").is_some_and(|due| due <= z.into())
            && self.number("maxzoom").is_none_or(|end| end > z.into())
    }
}

/// What `read` makes of each tile in `range` that is not corrupt.
pub fn from_tiles<T>(archive: &Archive, range: &TileRange, read: impl Fn(TileId, &Tile) -> Vec<T>) -> Result<Vec<T>> {
    let mut found = Vec::new();
    for column in range.columns() {
        for (id, stored) in archive.read(&column)? {
            found.extend(archive.inflate(id, &stored)?.iter().flat_map(|tile| read(id, tile)));
        }
    }
    Ok(found)
}
