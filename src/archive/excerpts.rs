//! The layers that a run reads, set aside when a tile is first inflated so that it need not be again.
//!
//! They are a fifth of a street map, or less.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::Archive;
use crate::compression::Compression;
use crate::error::Result;
use crate::spill::{Cache, Slot, Spill};
use crate::tile::{Fault, LabelLayer, Tile, TileId, TileRange};

/// The excerpt of a corrupt tile, which is corrupt too.
const CORRUPT: &[u8] = &[0xff];
/// Tiles are written a column at a time, which comes back to each block of the column.
const LISTS_HELD: usize = 128;

/// Gives tiles that have the wanted layers: excerpts for the zooms that have been set aside, and else those of the archive.
pub struct Excerpts<'a> {
    pub archive: &'a Archive,
    layers: BTreeSet<String>,
    spill: Spill,
    /// For each block, the list of its tiles' excerpts.
    blocks: BTreeMap<TileId, Slot>,
    lists: Cache<TileId, Vec<(TileId, Slot)>>,
}

impl<'a> Excerpts<'a> {
    /// Layers with the names of label layers are always wanted.
    pub fn new(archive: &'a Archive, mut layers: BTreeSet<String>, folder: &Path) -> Self {
        layers.extend(LabelLayer::ALL.map(|layer| layer.name().into()));
        Excerpts { archive, layers, spill: Spill::new(folder), blocks: BTreeMap::new(), lists: Cache::new(LISTS_HELD) }
    }

    /// Inflates the tiles of `column` and makes their excerpts. `look` sees each, and gives the layers that are also wanted of it.
    pub fn set_aside(
        &self,
        column: &TileRange,
        mut look: impl FnMut(TileId, &Tile) -> std::result::Result<BTreeSet<String>, Fault>,
    ) -> Result<Vec<(TileId, Slot)>> {
        let mut excerpts = Vec::new();
        for equal in self.archive.read(column)?.chunk_by(|a, b| a.1 == b.1) {
            let tile = self.archive.inflate(equal[0].0, &equal[0].1)?;
            let mut look = |id| tile.as_ref().map_or(Ok(None), |tile| self.archive.unless_corrupt(id, look(id, tile)));
            let also = look(equal[0].0)?.unwrap_or_default();
            // Equal tiles in a row are nearly always open sea or empty land, and then one look is enough.
            equal[1..].iter().filter(|_| !also.is_empty()).try_for_each(|(id, _)| look(*id).map(drop))?;
            let excerpt =
                tile.as_ref().map(|tile| tile.only(|layer| self.layers.contains(layer) || also.contains(layer)));
            let slot = self.spill.put(excerpt.as_deref().unwrap_or(CORRUPT))?;
            excerpts.extend(equal.iter().map(|(id, _)| (*id, slot)));
        }
        Ok(excerpts)
    }

    /// `tiles` are all those of one block, in order.
    pub fn list(&self, tiles: &[(TileId, Slot)]) -> Result<Slot> {
        self.spill.save(tiles)
    }

    /// From now on their zooms come as excerpts. Of those there must be a list for every block.
    pub fn use_lists(&mut self, lists: Vec<(TileRange, Slot)>) {
        self.blocks.extend(lists.into_iter().filter_map(|(block, list)| Some((block.first()?, list))));
    }

    /// Whether the tiles of zoom `z` come as excerpts.
    fn has_zoom(&self, z: u8) -> bool {
        self.blocks.range(TileId::top_of(z, 0)..).next().is_some_and(|(block, _)| block.z == z)
    }

    /// Like `Archive::read`. The bytes are for `open`.
    pub fn read(&self, range: &TileRange) -> Result<Vec<(TileId, Vec<u8>)>> {
        if !self.has_zoom(range.z) {
            return self.archive.read(range);
        }
        let mut tiles = Vec::new();
        for (&block, &list) in range.blocks().filter_map(|block| self.blocks.get_key_value(&block)) {
            let list = self.lists.get_or(block, || self.spill.load(list).map(|list| (list, 1)))?;
            for &(id, slot) in list.iter().filter(|(id, _)| range.contains(*id)) {
                tiles.push((id, self.spill.get(slot)?));
            }
        }
        tiles.sort_by_key(|(id, _)| *id);
        Ok(tiles)
    }

    pub fn open(&self, id: TileId, bytes: &[u8]) -> std::result::Result<Tile, Fault> {
        Tile::open(bytes, if self.has_zoom(id.z) { Compression::None } else { self.archive.compression_of(bytes) })
    }

    /// `None` if it is corrupt. One that is missing is empty.
    pub fn get(&self, id: TileId) -> Result<Option<Tile>> {
        let bytes = self.read(&id.range())?.pop().map(|(_, bytes)| bytes).unwrap_or_default();
        self.archive.unless_corrupt(id, self.open(id, &bytes))
    }
}
