//! MBTiles and PMTiles files: the only place that knows TMS rows, SQL and directories.

mod appendix;
mod excerpts;
mod extent;
mod format;
mod identify;
mod lock;
mod mbtiles;
mod metadata;
mod output;
mod pmtiles;
mod recent;
mod relabel;
mod row_order;
mod staging;
mod stamp;
mod window;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use appendix::{Appendix, Checksum};
pub use excerpts::Excerpts;
pub use format::Format;
pub use lock::LockedFolder;
pub use metadata::Metadata;
pub use output::{Change, Changes, LARGE_TILE_BYTES, Output};
pub use relabel::TileLabels;
pub use staging::{Replacing, Staging, resolved};
pub use stamp::is_same_file;
pub use window::Window;

use extent::Extent;
use row_order::RowOrder;
use stamp::Stamp;

use crate::compression::Compression;
use crate::error::{Error, Result};
use crate::tile::{Fault, LabelLayer, Tile, TileId, TileRange};

enum Store {
    MBTiles(mbtiles::Reader),
    PMTiles(pmtiles::Reader),
}

impl Store {
    /// SQLite opens the file once for each thread. Equal stamps before and after show that all have the same.
    fn open(path: &Path, rows: RowOrder) -> Result<(Store, Stamp)> {
        const TRIES: usize = 3;
        for _ in 0..TRIES {
            let (stamp, header) = (Stamp::of(path), Format::header(path)?);
            let store = match Format::of(&header) {
                Some(Format::MBTiles) => Store::MBTiles(mbtiles::Reader::open(path, &header, rows)?),
                Some(Format::PMTiles) => Store::PMTiles(pmtiles::Reader::open(path)?),
                None => {
                    let cure = "give an MBTiles or PMTiles file, such as tippecanoe makes";
                    return Err(Error::input(path, "not a tileset", cure));
                }
            };
            if stamp == Stamp::of(path) {
                return Ok((store, stamp));
            }
        }
        Err(Error::input(path, "is being written by another program", "wait until that has finished"))
    }
}

/// A tileset, open for reading from any thread.
pub struct Archive {
    path: PathBuf,
    /// Of the file that was opened.
    stamp: Stamp,
    store: Arc<Store>,
    metadata: Metadata,
    /// The number of tiles in each block that has any, by the block's first tile.
    blocks: BTreeMap<TileId, u32>,
    /// The same by zoom.
    zooms: BTreeMap<u8, u64>,
    extent: Extent,
    compression: Compression,
    window: Option<Window>,
}

impl Archive {
    pub fn open(path: &Path) -> Result<Archive> {
        let archive = Archive::open_with(path, RowOrder::FromSouth)?;
        if archive.format() == Format::PMTiles || row_order::of(&archive)? == RowOrder::FromSouth {
            return Ok(archive);
        }
        drop(archive);
        Archive::open_with(path, RowOrder::FromNorth)
    }

    /// An output that was written from this archive: a copy with changes, or else a new file.
    pub fn open_output(&self, path: &Path, is_copy: bool) -> Result<Archive> {
        Archive::open_with(path, if is_copy { self.row_order() } else { RowOrder::FromSouth })
    }

    fn open_with(path: &Path, rows: RowOrder) -> Result<Archive> {
        let (store, stamp) = Store::open(path, rows)?;
        let (mut blocks, mut extent) = (BTreeMap::new(), Extent::default());
        let count = |id: TileId| {
            *blocks.entry(id.first_of_block()).or_default() += 1;
            extent.add(id);
        };
        let mut metadata = match &store {
            Store::MBTiles(reader) => reader.list(count).and_then(|()| reader.metadata())?,
            Store::PMTiles(reader) => reader.list(count).and_then(|()| reader.metadata())?,
        };
        if let (Store::PMTiles(_), Some((first, last))) = (&store, blocks.keys().next().zip(blocks.keys().next_back()))
        {
            metadata.restate("minzoom", [first.z.into()]);
            metadata.restate("maxzoom", [last.z.into()]);
        }
        let mut archive = Archive {
            path: path.into(),
            stamp,
            store: store.into(),
            metadata,
            zooms: by_zoom(&blocks),
            blocks,
            extent,
            compression: Compression::Gzip,
            window: None,
        };
        archive.compression = identify::compression(&archive)?;
        Ok(archive)
    }

    /// As if it had only the tiles that `window` shows.
    pub fn through(&self, window: Window) -> Archive {
        let shown = self.blocks.iter().filter(|(first, _)| !window.parts_of(&first.block()).is_empty());
        let blocks = shown.map(|(&first, &count)| (first, count)).collect();
        Archive {
            path: self.path.clone(),
            stamp: self.stamp.clone(),
            store: self.store.clone(),
            metadata: self.metadata.clone(),
            zooms: by_zoom(&blocks),
            blocks,
            extent: self.extent.clone(),
            compression: self.compression,
            window: Some(window),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether its path now leads to another file, or to other contents.
    pub fn is_outdated(&self) -> bool {
        self.stamp != Stamp::of(&self.path)
    }

    pub fn format(&self) -> Format {
        match *self.store {
            Store::MBTiles(_) => Format::MBTiles,
            Store::PMTiles(_) => Format::PMTiles,
        }
    }

    fn row_order(&self) -> RowOrder {
        match &*self.store {
            Store::MBTiles(reader) => reader.rows(),
            Store::PMTiles(_) => RowOrder::FromSouth,
        }
    }

    /// What the user should know of how the file was read.
    pub fn warning(&self) -> Option<&'static str> {
        match (self.format(), RowOrder::stated(&self.metadata), self.row_order()) {
            (Format::MBTiles, RowOrder::FromNorth, RowOrder::FromSouth) => {
                Some("the metadata says scheme=xyz, but the tiles join up as tms, and were read so; correct that row")
            }
            (_, RowOrder::FromSouth, RowOrder::FromNorth) => Some(
                "the tiles join up only with rows from the north, and were read so; add scheme=xyz to the metadata",
            ),
            _ => None,
        }
    }

    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// That of most tiles. In MBTiles some may differ.
    pub fn compression(&self) -> Compression {
        self.compression
    }

    pub fn compression_of(&self, stored: &[u8]) -> Compression {
        let is_brotli = || self.metadata.get("compression").is_some_and(|name| name == "br" || name == "brotli");
        match Compression::sniff(stored) {
            Compression::None | Compression::Zlib if !stored.is_empty() && is_brotli() => Compression::Brotli,
            sniffed => sniffed,
        }
    }

    /// A tile of this archive in another compression. A corrupt tile stays as it is.
    fn recompressed(&self, stored: Vec<u8>, wanted: Compression) -> std::io::Result<Vec<u8>> {
        let found = self.compression_of(&stored);
        let tile = (found != wanted && !stored.is_empty()).then(|| Tile::open(&stored, found).ok()).flatten();
        tile.map_or(Ok(stored), |tile| wanted.deflate(tile.bytes()))
    }

    /// The zooms that have tiles, in order. Never empty.
    pub fn zooms(&self) -> Vec<u8> {
        self.zooms.keys().copied().collect()
    }

    /// That of the tiles which are shown at zoom `z`: less than `z` when that is deeper than the tileset goes.
    pub fn stored_zoom(&self, z: u8) -> u8 {
        self.blocks.last_key_value().map_or(z, |(last, _)| last.z.min(z))
    }

    /// The blocks of zoom `z` that have tiles, column by column, each with its number of tiles.
    pub fn blocks(&self, z: u8) -> impl Iterator<Item = (TileRange, u32)> + '_ {
        self.blocks.range(TileId::top_of(z, 0)..TileId::top_of(z + 1, 0)).map(|(first, &count)| (first.block(), count))
    }

    /// Those of every zoom, from the shallowest.
    pub fn all_blocks(&self) -> impl Iterator<Item = TileRange> + '_ {
        self.blocks.keys().map(TileId::block)
    }

    /// West, south, east and north: the stated bounds, as far as tiles cover them.
    pub fn covered_bounds(&self) -> [f64; 4] {
        self.metadata.bounds().and_then(|stated| self.extent.trimmed(stated)).unwrap_or_else(|| self.extent.bounds())
    }

    pub fn tiles_at(&self, z: u8) -> u64 {
        self.zooms.get(&z).copied().unwrap_or(0)
    }

    pub fn tile_count(&self) -> u64 {
        self.zooms.values().sum()
    }

    /// The stored bytes of the tiles in `range`, which lies within the world, in order.
    pub fn read(&self, range: &TileRange) -> Result<Vec<(TileId, Vec<u8>)>> {
        let read = |range: &TileRange| match &*self.store {
            Store::MBTiles(reader) => reader.read(range),
            Store::PMTiles(reader) => reader.read(range),
        };
        match &self.window {
            Some(window) => Ok(window.parts_of(range).iter().map(read).collect::<Result<Vec<_>>>()?.concat()),
            None => read(range),
        }
    }

    pub fn get(&self, id: TileId) -> Result<Option<Vec<u8>>> {
        Ok(self.read(&id.range())?.pop().map(|(_, stored)| stored))
    }

    /// `None` if it is corrupt. One that is missing is empty.
    pub fn tile(&self, id: TileId) -> Result<Option<Tile>> {
        self.inflate(id, &self.get(id)?.unwrap_or_default())
    }

    /// Inflates a tile of this archive. `None` if it is corrupt.
    pub fn inflate(&self, id: TileId, stored: &[u8]) -> Result<Option<Tile>> {
        self.unless_corrupt(id, Tile::open(stored, self.compression_of(stored)))
    }

    /// The refusal to replace a layer of the user's own, which has the name of a label layer.
    pub fn foreign_layer(&self, layer: LabelLayer, tile: Option<TileId>) -> Error {
        let place = tile.map(|id| format!("tile {id} ")).unwrap_or_default();
        let cause = format!("{place}has a layer {} that arclabel did not write", layer.name());
        Error::mismatch(&self.path, cause, "rename that layer, or use `labels_only`")
    }

    /// A corrupt tile is `None`, to be passed on; one past a limit fails the run.
    pub fn unless_corrupt<T>(&self, id: TileId, outcome: std::result::Result<T, Fault>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Fault::Corrupt) => Ok(None),
            Err(Fault::TooLarge(limit)) => {
                let cause = format!("tile {id} is too large: it is past the limit of {limit}");
                Err(Error::input(&self.path, cause, "tile the data again with a limit on the size of tiles"))
            }
        }
    }
}

fn by_zoom(blocks: &BTreeMap<TileId, u32>) -> BTreeMap<u8, u64> {
    let mut zooms = BTreeMap::new();
    blocks.iter().for_each(|(first, &tiles)| *zooms.entry(first.z).or_default() += u64::from(tiles));
    zooms
}
