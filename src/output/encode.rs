//! One tile with its labels, as it will be stored.

use std::collections::BTreeMap;

use super::copies::Copies;
use super::feature::LabelFeature;
use super::stand_ins::StandIns;
use crate::areas::MapReader;
use crate::compression::{Compression, appended, appended_again, new_member};
use crate::error::{Error, Result};
use crate::stitch::Observed;
use crate::survey::Plan;
use crate::tile::{LabelLayer, LayerBuilder, Tile, TileId};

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
    let Copies { builder: mut copies, fields: copied_fields, .. } = stand_ins.of_tile(id)?;
    let (has_copies, mut labels) = (!copies.is_empty(), label_layers(features, reader.plan));
    copies.finish(LabelLayer::Point, &mut labels);
    let is_plain = !is_copy || observed.is_plain(id);
    if is_plain && labels.is_empty() {
        return Ok(None);
    }

    let before = if is_copy { archive.get(id)? } else { None }.unwrap_or_default();
    let is_beside = |feature: &LabelFeature| matches!(feature.layer, LabelLayer::Callout | LabelLayer::Leader);
    let is_outlying = before.is_empty() || features.iter().any(is_beside);
    let encoded = |stored| Some(Encoded { id, stored, size_before: before.len(), is_outlying, copied_fields });
    // Nearly every tile goes this way, and is not inflated again.
    let own = if before.is_empty() { archive.compression() } else { archive.compression_of(&before) };
    let compression = compression.unwrap_or(own);
    let may_append = is_plain && compression == Compression::Gzip;
    if let Some(stored) = may_append.then(|| extended(&before, &labels)).flatten() {
        return Ok(encoded(Some(stored)));
    }

    let Some(tile) = archive.inflate(id, &before)? else { return Ok(None) };
    let is_written = |layer: LabelLayer| match layer {
        LabelLayer::Point => has_copies,
        _ => features.iter().any(|feature| feature.layer == layer),
    };
    if let Some(layer) = tile.foreign_label_layer(is_written) {
        Err(archive.foreign_layer(layer, Some(id)))
    } else if tile.has_labels() || !labels.is_empty() {
        with_labels(compression, id, &before, &tile, &labels).map(encoded)
    } else {
        Ok(None)
    }
}

/// `before` is empty for a tile that the input lacks.
fn extended(before: &[u8], labels: &[u8]) -> Option<Vec<u8>> {
    if before.is_empty() { new_member(labels) } else { appended(before, labels) }
}

fn label_layers(features: &[LabelFeature], plan: &Plan) -> Vec<u8> {
    let (mut bytes, mut builder) = (Vec::with_capacity(1024), LayerBuilder::roomy());
    for layer in LabelLayer::ALL {
        features.iter().filter(|feature| feature.layer == layer).for_each(|feature| feature.add_to(&mut builder, plan));
        builder.finish(layer, &mut bytes);
    }
    bytes
}

/// `tile`, which was stored as `before`, with `labels` in place of any that it had.
fn with_labels(
    compression: Compression,
    id: TileId,
    before: &[u8],
    tile: &Tile,
    labels: &[u8],
) -> Result<Option<Vec<u8>>> {
    let mut bytes = tile.without_labels();
    if compression == Compression::Gzip && !labels.is_empty() {
        // A second run so writes the very bytes of a first.
        let stored = if tile.has_labels() { appended_again(before, &bytes, labels) } else { extended(before, labels) };
        if stored.is_some() {
            return Ok(stored);
        }
    }
    bytes.extend_from_slice(labels);
    let stored = (!bytes.is_empty()).then(|| compression.deflate(&bytes)).transpose();
    stored.map_err(|cause| Error::system(format!("tile {id} cannot be compressed"), cause, "free some memory"))
}
