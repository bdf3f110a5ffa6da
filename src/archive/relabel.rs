//! One stored tile, with new label layers in place of any that it had.

use super::{Archive, Change};
use crate::compression::{Compression, Member};
use crate::error::{Error, Result};
use crate::tile::{LabelLayer, Tile, TileId};

/// The label layers of one tile.
pub struct TileLabels {
    pub id: TileId,
    /// Each with its bytes, which are not empty.
    pub layers: Vec<(LabelLayer, Vec<u8>)>,
    /// Some lie where the map may have nothing, and so beyond its bounds.
    pub is_outlying: bool,
}

/// The change to the tile that `archive` stores as `before`. `None` if it is corrupt, or neither has nor gets a label.
///
/// Without a `compression`, the tile keeps its own.
pub fn relabelled(
    archive: &Archive,
    before: &[u8],
    TileLabels { id, layers, .. }: &TileLabels,
    compression: Option<Compression>,
) -> Result<Option<Change>> {
    let own = if before.is_empty() { archive.compression() } else { archive.compression_of(before) };
    let compression = compression.unwrap_or(own);
    let (member, inflated) = (compression == Compression::Gzip).then(|| Member::read(before)).flatten().unzip();
    let tile = match inflated {
        Some(bytes) => archive.unless_corrupt(*id, Tile::from_inflated(bytes))?,
        None => archive.inflate(*id, before)?,
    };
    let Some(tile) = tile.filter(|tile| tile.has_labels() || !layers.is_empty()) else { return Ok(None) };
    if let Some(layer) = tile.foreign_label_layer(|layer| layers.iter().any(|new| new.0 == layer)) {
        return Err(archive.foreign_layer(layer, Some(*id)));
    }
    let (kept, labels) = (tile.without_labels(), Vec::from_iter(layers.iter().map(|it| &it.1[..])).concat());
    if let Some(stored) =
        member.filter(|_| !labels.is_empty()).and_then(|member| member.with(tile.bytes(), &kept, &labels))
    {
        return Ok(Some((*id, Some(stored))));
    }
    let bytes = [&*kept, &labels].concat();
    let stored = (!bytes.is_empty()).then(|| compression.deflate(&bytes)).transpose();
    let failed = |cause| Error::system(format!("tile {id} cannot be compressed"), cause, "free some memory");
    Ok(Some((*id, stored.map_err(failed)?)))
}
