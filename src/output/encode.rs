//! One tile with its labels, as it will be stored.

use std::collections::BTreeMap;

use super::copies::Copies;
use super::feature::LabelFeature;
use super::stand_ins::StandIns;
use crate::archive::{TileLabels, relabelled};
use crate::areas::MapReader;
use crate::compression::Compression;
use crate::error::Result;
use crate::stitch::Observed;
use crate::tile::{LabelLayer, LayerBuilder, TileId};

pub struct Encoded {
    pub id: TileId,
    /// `None` if nothing is left of it.
    pub stored: Option<Vec<u8>>,
    pub size_before: usize,
    /// It has labels where the map may have nothing.
    pub is_outlying: bool,
    /// Those of its stand-ins, with their types.
    pub copied_fields: BTreeMap<String, &'static str>,
}

/// Without a `compression`, the tile keeps its own. `None` if the tile stays as it is: it is corrupt, or neither has nor gets any label.
pub fn encode(
    reader: &MapReader,
    observed: &Observed,
    id: TileId,
    features: &[LabelFeature],
    stand_ins: &StandIns,
    compression: Option<Compression>,
) -> Result<Option<Encoded>> {
    let (archive, is_copy) = (reader.tiles.archive, !reader.plan.options.labels_only);
    let Copies { builder: copies, fields: copied_fields, .. } = stand_ins.of_tile(id)?;
    let encoded = |layer: LabelLayer| {
        let mut builder = LayerBuilder::default();
        features.iter().filter(|it| it.layer == layer).for_each(|feature| feature.add_to(&mut builder, reader.plan));
        (layer, builder.finish(layer))
    };
    let layers =
        LabelLayer::ALL.map(encoded).into_iter().chain([(LabelLayer::Point, copies.finish(LabelLayer::Point))]);
    let labels = TileLabels { id, layers: layers.filter(|(_, bytes)| !bytes.is_empty()).collect() };
    if labels.layers.is_empty() && !observed.labelled.contains(id) {
        return Ok(None);
    }
    let before = if is_copy { archive.get(id)? } else { None }.unwrap_or_default();
    let is_beside = |feature: &LabelFeature| matches!(feature.layer, LabelLayer::Callout | LabelLayer::Leader);
    let is_outlying = before.is_empty() || features.iter().any(is_beside);
    let change = relabelled(archive, &before, &labels, compression)?;
    Ok(change.map(|(id, stored)| Encoded { id, stored, size_before: before.len(), is_outlying, copied_fields }))
}
