use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use futures_util::TryStreamExt;
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, BackendResponse, HashMapCache, PmtError, PmtResult, TileCoord, TileType,
};
use pollster::block_on;

use crate::archive::Metadata;
use crate::compression::{Compression, InflateError, MAX_INFLATED_BYTES};
use crate::error::{Error, Result};
use crate::tile::{TileId, TileRange};

/// A planet to zoom 15 has 1.4 billion. A few bytes of directory can claim far more.
const MAX_TILES: u64 = 1 << 32;
/// A planet takes about 100 bytes a tile, and a few plain polygons tiled deep about one byte for 100 tiles.
const MAX_TILES_PER_BYTE: u64 = 1024;
const MAX_TILES_OF_ANY_FILE: u64 = 1 << 22;

/// The crate's reader is asynchronous. Over a local file nothing ever waits, so it needs no runtime.
struct LocalFile {
    file: Mutex<File>,
    /// Where the metadata and the leaf directories are, and how they are compressed.
    structure: [Range<u64>; 2],
    compression: Compression,
}

impl LocalFile {
    fn open(path: &Path) -> PmtResult<LocalFile> {
        let mut local =
            LocalFile { file: Mutex::new(File::open(path)?), structure: [0..0, 0..0], compression: Compression::None };
        // The crate keeps these fields of the header to itself (§3.2).
        let header = local.bytes(0..127)?;
        let number =
            |at: usize| header.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let [root, metadata, leaves] = [8, 24, 40].map(|at| number(at)..number(at).saturating_add(number(at + 8)));
        local.structure = [metadata, leaves];
        local.compression = match header.get(97) {
            Some(2) => Compression::Gzip,
            Some(3) => Compression::Brotli,
            Some(4) => Compression::Zstd,
            _ => Compression::None,
        };
        local.refuse_bomb(&local.bytes(root)?)?;
        Ok(local)
    }

    fn bytes(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let (mut file, length) = (self.file.lock().unwrap_or_else(PoisonError::into_inner), range.end - range.start);
        file.seek(SeekFrom::Start(range.start))?;
        let mut bytes = Vec::with_capacity(length.min(1 << 20) as usize);
        (&mut *file).take(length.min(2 * MAX_INFLATED_BYTES as u64)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The crate would inflate a directory of any size.
    fn refuse_bomb(&self, bytes: &[u8]) -> io::Result<()> {
        match self.compression.inflate(bytes) {
            Err(InflateError::TooLarge) => Err(io::Error::other(format!(
                "a directory or the metadata is past the limit of {} MiB",
                MAX_INFLATED_BYTES >> 20
            ))),
            _ => Ok(()),
        }
    }
}

impl AsyncBackend for LocalFile {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let bytes = self.bytes(offset..offset.saturating_add(length as u64))?;
        if self.structure.iter().any(|section| section.contains(&offset)) {
            self.refuse_bomb(&bytes)?;
        }
        Ok(BackendResponse::new(bytes.into()))
    }
}

pub struct Reader {
    path: PathBuf,
    reader: Arc<AsyncPmTilesReader<LocalFile, HashMapCache>>,
    max_tiles: u64,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Reader> {
        let open =
            async { AsyncPmTilesReader::try_from_cached_source(LocalFile::open(path)?, HashMapCache::default()).await };
        let bytes = path.metadata().map_or(0, |file| file.len());
        let reader = Reader {
            path: path.into(),
            reader: Arc::new(block_on(open).map_err(|cause| explain(path, cause))?),
            max_tiles: bytes.saturating_mul(MAX_TILES_PER_BYTE).clamp(MAX_TILES_OF_ANY_FILE, MAX_TILES),
        };
        if reader.reader.get_header().n_addressed_tiles().is_some_and(|count| count.get() > reader.max_tiles) {
            return Err(reader.too_many_tiles());
        }
        Ok(reader)
    }

    /// The JSON metadata, with what the header says added as MBTiles would have it.
    pub fn metadata(&self) -> Result<Metadata> {
        let text = match block_on(self.reader.get_metadata()) {
            Err(PmtError::InvalidMetadata) => "{}".into(),
            other => other.map_err(|cause| explain(&self.path, cause))?,
        };
        let broken = |_| Metadata { rows: vec![("json".into(), text.clone())] };
        let mut metadata = serde_json::from_str(&text).map_or_else(broken, Metadata::from_object);
        let header = self.reader.get_header();
        let bounds = [header.min_longitude, header.min_latitude, header.max_longitude, header.max_latitude];
        // An extract keeps the JSON of its source, so the header is believed where it says anything.
        if bounds[0] != bounds[2] && bounds[1] != bounds[3] {
            metadata.restate("bounds", bounds);
            metadata.restate("center", [header.center_longitude, header.center_latitude, header.center_zoom.into()]);
        }
        if header.tile_type == TileType::Mlt {
            metadata.set("format", "mlt");
        }
        if header.tile_compression == pmtiles::Compression::Brotli {
            metadata.set("compression", "br");
        }
        Ok(metadata)
    }

    pub fn list(&self, mut visit: impl FnMut(TileId)) -> Result<()> {
        let mut entries = self.reader.clone().entries();
        let mut count = 0;
        while let Some(entry) = block_on(entries.try_next()).map_err(|cause| explain(&self.path, cause))? {
            for tile in entry.iter_coords().map(TileCoord::from) {
                TileId::new(tile.z().into(), tile.x().into(), tile.y().into()).map(&mut visit);
                count += 1;
                if count
                    > self.reader.get_header().n_addressed_tiles().map_or(self.max_tiles, |stated| 2 * stated.get())
                {
                    return Err(self.too_many_tiles());
                }
            }
        }
        Ok(())
    }

    pub fn read(&self, range: &TileRange) -> Result<Vec<(TileId, Vec<u8>)>> {
        let read = async {
            let mut tiles = Vec::new();
            for (id, place) in range.tiles().filter_map(|id| Some((id, super::hilbert(id)?))) {
                tiles.extend(self.reader.get_tile(place).await?.map(|stored| (id, stored.into())));
            }
            Ok(tiles)
        };
        block_on(read).map_err(|cause| explain(&self.path, cause))
    }

    fn too_many_tiles(&self) -> Error {
        Error::file(
            &self.path,
            format!("lists more tiles than its header states, or than the limit of {} for its size", self.max_tiles),
            "build it again, or with fewer zooms",
        )
    }
}

fn explain(path: &Path, cause: PmtError) -> Error {
    Error::file(
        path,
        format!("the archive is truncated or damaged ({cause})"),
        "copy or build it again, as PMTiles version 3",
    )
}
