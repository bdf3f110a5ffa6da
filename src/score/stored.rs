//! Reads labels back from the tiles.

use super::quality::TextBlock;
use crate::archive::Archive;
use crate::areas::Area;
use crate::error::Result;
use crate::output::{DATA_NAME, SPARE_TEXT, TEXT};
use crate::parallel;
use crate::schema::AreaKind;
use crate::survey::{Job, Visibility};
use crate::tile::{Feature, LabelLayer, Row, TILE_PX, TileId, TileRange, Value};

pub struct StoredLabel {
    pub kind: LabelLayer,
    pub is_repeat: bool,
    pub layer: String,
    pub area_kind: Option<AreaKind>,
    /// The full name, unless a kept field has taken its place.
    pub name: String,
    pub drawn: String,
    pub overruns: bool,
    pub block: TextBlock,
    row: Row,
}

/// The area and boundary labels that show at exactly zoom `z`.
pub fn due_labels(archive: &Archive, z: u8) -> Result<Vec<StoredLabel>> {
    let in_block = |block: &TileRange| {
        let mut labels = Vec::new();
        for (id, stored) in archive.read(block)? {
            let Some(tile) = archive.inflate(id, &stored)? else { continue };
            for kind in [LabelLayer::Area, LabelLayer::Boundary] {
                for layer in tile.layers(|name| name == kind.name()).flatten() {
                    labels.extend(layer.features().flatten().filter_map(|feature| read(kind, id, &feature)));
                }
            }
        }
        Ok(labels)
    };
    let blocks: Vec<TileRange> = archive.blocks(z).map(|(block, _)| block).collect();
    Ok(parallel::over(&blocks).try_map(in_block)?.into_iter().flatten().collect())
}

impl StoredLabel {
    pub fn visibility(&self, job: &Job) -> Visibility {
        job.source.sets.visibility(|field| self.row.get(field))
    }

    pub fn names(&self, area: &Area) -> bool {
        let is_drawn = || self.drawn.split_whitespace().eq(area.attributes.name.split_whitespace());
        self.name == area.attributes.name || is_drawn()
    }

    /// Whether it is the left half of a pair.
    pub fn is_left(&self) -> bool {
        self.kind == LabelLayer::Boundary && matches!(self.row.get("side"), Some(Value::Text(side)) if side == "left")
    }

    pub fn is_of(&self, job: &Job) -> bool {
        job.source.selector.layer == self.layer && (job.kind.is_none() || job.kind == self.area_kind)
    }
}

fn read(kind: LabelLayer, tile: TileId, feature: &Feature) -> Option<StoredLabel> {
    let number = |field| feature.get(field)?.as_number();
    let size = number("size")
        .filter(|size| (1.0..TILE_PX).contains(size) && number("minzoom").is_some_and(|due| due <= tile.z.into()))?;
    let line = feature.paths()?.pop()?.into_iter().map(|p| p + tile.origin()).collect();
    let name = ["name", SPARE_TEXT, TEXT]
        .into_iter()
        .flat_map(|field| feature.get(field))
        .map(Value::to_string)
        .find(|it| !it.is_empty())?;
    Some(StoredLabel {
        kind,
        is_repeat: feature.get("repeat").is_some(),
        layer: feature.get("layer")?.to_string(),
        area_kind: feature.get("label_kind").and_then(|kind| AreaKind::named(&kind.to_string())),
        block: TextBlock::new(line, size)?.stacked(name.lines().count()),
        overruns: feature.get("overrun") == Some(&Value::Bool(true)),
        name: feature.get(DATA_NAME).or(feature.get("full_name")).map_or(name.clone(), ToString::to_string),
        drawn: name,
        row: feature.row(),
    })
}
