//! Writes PMTiles. Changed tiles arrive column by column, so they wait in a spool file and are
//! merged with the input's at the end, in the Hilbert order that a clustered archive needs.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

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

    pub fn finish(
        self,
        staging: &Staging,
        base: Option<&Archive>,
        metadata: Metadata,
        compression: Compression,
    ) -> Result<()> {
        let mut spool = self.spool.into_inner().map_err(|cause| staging.error(cause))?;
        let file = File::create(staging.file()).map_err(|cause| staging.error(cause))?;
        let mut writer = header(&metadata, compression).create(file).map_err(|cause| staging.error(cause))?;
        let kept = base
            .iter()
            .flat_map(|archive| archive.zooms().into_iter().flat_map(|z| archive.blocks(z)).map(|(block, _)| block));
        // A block is one run of the curve, so any of its tiles gives its place among the others.
        let place = |block: TileRange| Some((hilbert(block.first()?)?.value(), block));
        let blocks: BTreeMap<u64, TileRange> =
            kept.chain(self.changes.keys().map(TileId::block)).filter_map(place).collect();
        for block in blocks.values() {
            let mut tiles: FxHashMap<_, _> =
                base.map(|archive| archive.read(block)).transpose()?.into_iter().flatten().collect();
            for (id, &(offset, length)) in block.tiles().filter_map(|id| Some((id, self.changes.get(&id)?))) {
                let mut stored = vec![0; length as usize];
                spool
                    .seek(SeekFrom::Start(offset))
                    .and_then(|_| spool.read_exact(&mut stored))
                    .map_err(|cause| staging.error(cause))?;
                tiles.insert(id, stored);
            }
            let mut ordered: Vec<_> =
                tiles.into_iter().filter_map(|(id, stored)| Some((hilbert(id)?, stored))).collect();
            ordered.sort_by_key(|(place, _)| place.value());
            for (place, stored) in ordered {
                let stored = converted(stored, compression).map_err(|cause| staging.error(cause))?;
                writer.add_tile(place.into(), &stored).map_err(|cause| staging.error(cause))?;
            }
        }
        writer.finalize().map_err(|cause| staging.error(cause))
    }
}

/// All tiles of an archive have one compression. A corrupt tile stays as it is.
fn converted(stored: Vec<u8>, wanted: Compression) -> io::Result<Vec<u8>> {
    let found = Compression::sniff(&stored);
    if found == wanted || wanted == Compression::Brotli || stored.is_empty() {
        return Ok(stored);
    }
    let recompressed = found.inflate(&stored).ok().map(|inflated| wanted.deflate(&inflated));
    recompressed.unwrap_or(Ok(stored))
}

fn header(metadata: &Metadata, compression: Compression) -> PmTilesWriter {
    let compression = match compression {
        Compression::None => pmtiles::Compression::None,
        Compression::Gzip | Compression::Zlib => pmtiles::Compression::Gzip,
        Compression::Brotli => pmtiles::Compression::Brotli,
        Compression::Zstd => pmtiles::Compression::Zstd,
    };
    let zoom = |name| metadata.numbers(name).map_or(0, |[zoom]| zoom as u8);
    let [west, south, east, north] = metadata.bounds().unwrap_or([-180.0, -85.051_129, 180.0, 85.051_129]);
    let [lon, lat, centre_zoom] =
        metadata.numbers("center").unwrap_or([(west + east) / 2.0, (south + north) / 2.0, 0.0]);
    PmTilesWriter::new(TileType::Mvt)
        .precompressed(compression)
        .min_zoom(zoom("minzoom"))
        .max_zoom(zoom("maxzoom"))
        .bounds(west, south, east, north)
        .center(lon.clamp(west, east), lat.clamp(south, north))
        .center_zoom((centre_zoom as u8).min(zoom("maxzoom")).max(zoom("minzoom")))
        .metadata(serde_json::Value::Object(metadata.to_object()).to_string())
}
