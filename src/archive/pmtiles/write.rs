//! Writes PMTiles. Changed tiles arrive column by column, so they wait in a spool file and are
//! merged with the input's at the end, in the Hilbert order that a clustered archive needs.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use pmtiles::{PmTilesWriter, TileType};
use rustc_hash::FxHashMap;

use super::hilbert;
use crate::archive::{Archive, Metadata, Staging};
use crate::compression::Compression;
use crate::error::Result;
use crate::tile::{TileId, TileRange};

pub struct Writer {
    spool: BufWriter<File>,
    spooled: u64,
    /// Where each changed tile is in the spool. A removed tile has no length.
    changes: FxHashMap<TileId, (u64, u32)>,
}

impl Writer {
    pub fn new(staging: &Staging) -> Result<Writer> {
        let spool = File::create_new(staging.scratch("spool")).map_err(|cause| staging.error(cause))?;
        Ok(Writer { spool: BufWriter::new(spool), spooled: 0, changes: FxHashMap::default() })
    }

    pub fn put(&mut self, id: TileId, stored: Option<&[u8]>) -> io::Result<()> {
        let stored = stored.unwrap_or_default();
        self.changes.insert(id, (self.spooled, stored.len() as u32));
        self.spooled += stored.len() as u64;
        self.spool.write_all(stored)
    }

    /// The header takes its bounds from `metadata`, and its zooms from the tiles.
    pub fn finish(
        self,
        staging: &Staging,
        base: Option<&Archive>,
        mut metadata: Metadata,
        compression: Compression,
    ) -> Result<()> {
        let spool = self.spool.into_inner().map_err(|cause| staging.error(cause))?;
        let merged = Merged { staging, base, spool, changes: self.changes };
        let blocks = merged.blocks();
        let zooms = merged.first_zoom(blocks.iter())?.zip(merged.first_zoom(blocks.iter().rev())?);
        let (first, last) = zooms.unwrap_or((0, 0));
        metadata.restate("minzoom", [first.into()]);
        metadata.restate("maxzoom", [last.into()]);
        // A directory may not be empty, so an archive without tiles gets a blank one, to which gzip gives a length.
        let compression = if zooms.is_some() { compression } else { Compression::Gzip };

        let file = File::create(staging.file()).map_err(|cause| staging.error(cause))?;
        let header = header(&mut metadata, first, last, compression);
        let mut writer = header.create(file).map_err(|cause| staging.error(cause))?;
        let mut add = |place: pmtiles::TileId, stored: io::Result<Vec<u8>>| {
            let stored = stored.map_err(|cause| staging.error(cause))?;
            writer.add_tile(place.into(), &stored).map_err(|cause| staging.error(cause))
        };
        for block in &blocks {
            merged
                .tiles(block)?
                .into_iter()
                .try_for_each(|(place, stored)| add(place, converted(stored, compression)))?;
        }
        if let Some(place) = hilbert(TileId { z: 0, x: 0, y: 0 }).filter(|_| zooms.is_none()) {
            add(place, compression.deflate(&[]))?;
        }
        writer.finalize().map_err(|cause| staging.error(cause))?;
        place_leaves(&staging.file()).map_err(|cause| staging.error(cause))
    }
}

/// The input's tiles with the changes.
struct Merged<'a> {
    staging: &'a Staging,
    base: Option<&'a Archive>,
    spool: File,
    changes: FxHashMap<TileId, (u64, u32)>,
}

impl Merged<'_> {
    /// In the order of the file.
    fn blocks(&self) -> Vec<TileRange> {
        let kept = self.base.into_iter().flat_map(Archive::all_blocks);
        // A block is one run of the curve, so any of its tiles gives its place among the others.
        let place = |block: TileRange| Some((hilbert(block.first()?)?.value(), block));
        let blocks: BTreeMap<u64, TileRange> =
            kept.chain(self.changes.keys().map(TileId::block)).filter_map(place).collect();
        blocks.into_values().collect()
    }

    /// Those that are not empty, in the order of the file.
    fn tiles(&self, block: &TileRange) -> Result<Vec<(pmtiles::TileId, Vec<u8>)>> {
        let mut tiles: FxHashMap<_, _> =
            self.base.map(|archive| archive.read(block)).transpose()?.into_iter().flatten().collect();
        for (id, &(offset, length)) in block.tiles().filter_map(|id| Some((id, self.changes.get(&id)?))) {
            let (mut stored, mut spool) = (vec![0; length as usize], &self.spool);
            spool
                .seek(SeekFrom::Start(offset))
                .and_then(|_| spool.read_exact(&mut stored))
                .map_err(|cause| self.staging.error(cause))?;
            tiles.insert(id, stored);
        }
        tiles.retain(|_, stored| !stored.is_empty());
        let mut ordered: Vec<_> = tiles.into_iter().filter_map(|(id, stored)| Some((hilbert(id)?, stored))).collect();
        ordered.sort_by_key(|(place, _)| place.value());
        Ok(ordered)
    }

    fn first_zoom<'a>(&self, blocks: impl Iterator<Item = &'a TileRange>) -> Result<Option<u8>> {
        for block in blocks {
            if !self.tiles(block)?.is_empty() {
                return Ok(Some(block.z));
            }
        }
        Ok(None)
    }
}

/// Where there are no leaf directories the crate leaves their offset at 0, which `pmtiles verify` refuses.
fn place_leaves(path: &Path) -> io::Result<()> {
    const LEAF_OFFSET_AT: u64 = 40;
    let (mut file, mut offset) = (File::options().read(true).write(true).open(path)?, [0; 8]);
    file.seek(SeekFrom::Start(LEAF_OFFSET_AT)).and_then(|_| file.read_exact(&mut offset))?;
    if offset == [0; 8] {
        let end = file.metadata()?.len();
        file.seek(SeekFrom::Start(LEAF_OFFSET_AT)).and_then(|_| file.write_all(&end.to_le_bytes()))?;
    }
    Ok(())
}

/// All tiles of an archive have one compression. A corrupt tile stays as it is.
fn converted(stored: Vec<u8>, wanted: Compression) -> io::Result<Vec<u8>> {
    let found = Compression::sniff(&stored);
    if found == wanted || wanted == Compression::Brotli {
        return Ok(stored);
    }
    let recompressed = found.inflate(&stored).ok().map(|inflated| wanted.deflate(&inflated));
    recompressed.unwrap_or(Ok(stored))
}

fn header(metadata: &mut Metadata, first_zoom: u8, last_zoom: u8, compression: Compression) -> PmTilesWriter {
    let compression = match compression {
        Compression::None => pmtiles::Compression::None,
        Compression::Gzip | Compression::Zlib => pmtiles::Compression::Gzip,
        Compression::Brotli => pmtiles::Compression::Brotli,
        Compression::Zstd => pmtiles::Compression::Zstd,
    };
    let [west, south, east, north] = metadata.bounds().unwrap_or([-180.0, -85.051_129, 180.0, 85.051_129]);
    let [lon, lat, zoom] = metadata.numbers("center").unwrap_or([(west + east) / 2.0, (south + north) / 2.0, 0.0]);
    let (lon, lat, zoom) = (lon.clamp(west, east), lat.clamp(south, north), (zoom as u8).clamp(first_zoom, last_zoom));
    metadata.restate("center", [lon, lat, zoom.into()]);
    PmTilesWriter::new(TileType::Mvt)
        .precompressed(compression)
        .min_zoom(first_zoom)
        .max_zoom(last_zoom)
        .bounds(west, south, east, north)
        .center(lon, lat)
        .center_zoom(zoom)
        .metadata(serde_json::Value::Object(metadata.to_object()).to_string())
}
