use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::directory::{self, Entry};
use super::header::{self, Header};
use super::{place_of, tile_at};
use crate::archive::Metadata;
use crate::compression::{Compression, InflateError, MAX_INFLATED_BYTES};
use crate::error::{Error, Result};
use crate::spill::{Cache, read_at};
use crate::tile::{TileId, TileRange};

/// A planet to zoom 15 has 1.4 billion. A few bytes of directory can claim far more.
const MAX_TILES: u64 = 1 << 32;
/// A planet takes about 100 bytes a tile, and a few plain polygons tiled deep about one byte for 100 tiles.
const MAX_TILES_PER_BYTE: u64 = 1024;
const MAX_TILES_OF_ANY_FILE: u64 = 1 << 22;
/// Of leaves within leaves. Producers need one.
const MAX_DEPTH: usize = 4;
/// In bytes. A column of a planet passes through about a hundred leaves, of up to a megabyte each.
const REMEMBERED_LEAVES: usize = 256 << 20;

pub struct Reader {
    path: PathBuf,
    file: File,
    size: u64,
    header: Header,
    root: Vec<Entry>,
    /// By their offsets.
    leaves: Cache<u64, Vec<Entry>>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Reader> {
        let file = File::open(path).map_err(|cause| Error::reading(path, cause, "check the path of the input"))?;
        let size = file.metadata().map_or(0, |file| file.len());
        let (header, root, leaves) = (Header::default(), Vec::new(), Cache::new(REMEMBERED_LEAVES));
        let mut reader = Reader { path: path.into(), file, size, header, root, leaves };
        reader.header =
            Header::decode(&reader.bytes(0..header::LENGTH as u64)?).ok_or_else(|| damaged(path, "its header"))?;
        reader.root = reader.directory(reader.header.root.clone())?;
        if reader.header.tiles > reader.max_tiles() { Err(reader.too_many_tiles()) } else { Ok(reader) }
    }

    fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>> {
        if range.end > self.size {
            return Err(damaged(&self.path, "it ends too soon"));
        }
        // Enough to tell that it is past the limit.
        let mut bytes = vec![0; (range.end - range.start).min(2 * MAX_INFLATED_BYTES as u64) as usize];
        read_at(&self.file, range.start, &mut bytes)
            .map(|()| bytes)
            .map_err(|cause| damaged(&self.path, &cause).caused_by(cause))
    }

    /// The parts in the last `bytes` of the tile data, as far as they make sense.
    pub fn appendix(&self, bytes: u64, mut visit: impl FnMut(&[u8])) -> Result<()> {
        let Range { start, end } = self.header.data;
        let (mut at, end) = (end.saturating_sub(bytes).max(start), end.min(self.size));
        while let Some(part) = at.checked_add(size_of::<u32>() as u64).filter(|&part| part <= end) {
            at = part + u64::from(self.bytes(at..part)?.try_into().map_or(0, u32::from_le_bytes));
            if at <= end {
                visit(&self.bytes(part..at)?);
            }
        }
        Ok(())
    }

    /// Those of a directory or of the metadata.
    fn inflated(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let stored = self.bytes(range)?;
        let compression = self.header.own_compression.unwrap_or_else(|| Compression::sniff(&stored));
        compression.inflate(&stored).map(Vec::from).map_err(|cause| {
            let fault = match cause {
                InflateError::Corrupt => "cannot be inflated".into(),
                InflateError::TooLarge => format!("is past the limit of {} MiB", MAX_INFLATED_BYTES >> 20),
            };
            damaged(&self.path, format!("a directory or the metadata {fault}"))
        })
    }

    fn directory(&self, range: Range<u64>) -> Result<Vec<Entry>> {
        directory::decode(&self.inflated(range)?).ok_or_else(|| damaged(&self.path, "a directory cannot be read"))
    }

    /// Where the bytes of `entry` are in the file.
    fn locate(&self, entry: &Entry) -> Result<Range<u64>> {
        let section = if entry.run == 0 { &self.header.leaves } else { &self.header.data };
        let start = section.start.saturating_add(entry.offset);
        let range = Some(start..start.saturating_add(entry.length.into())).filter(|range| range.end <= section.end);
        range.ok_or_else(|| damaged(&self.path, "a directory leads out of its section"))
    }

    /// The JSON metadata, with what the header says added as MBTiles would have it.
    pub fn metadata(&self) -> Result<Metadata> {
        let header = &self.header;
        let text = if header.metadata.is_empty() { b"{}".into() } else { self.inflated(header.metadata.clone())? };
        let text = String::from_utf8_lossy(&text);
        let broken = |_| Metadata { rows: vec![("json".into(), text.to_string())] };
        let mut metadata = serde_json::from_str(&text).map_or_else(broken, Metadata::from_object);
        let ([west, south, east, north], [lon, lat]) = (header.bounds, header.centre);
        // An extract keeps the JSON of its source, so the header is believed where it says anything.
        if west != east && south != north {
            metadata.restate("bounds", header.bounds);
            metadata.restate("center", [lon, lat, header.centre_zoom.into()]);
        }
        if header.tile_type == header::MLT {
            metadata.set("format", "mlt");
        }
        if header.tile_compression == Some(Compression::Brotli) {
            metadata.set("compression", "br");
        }
        Ok(metadata)
    }

    pub fn list(&self, mut visit: impl FnMut(TileId)) -> Result<()> {
        let mut left = if self.header.tiles == 0 { self.max_tiles() } else { 2 * self.header.tiles };
        let (mut open, mut seen) = (vec![self.root.clone().into_iter()], FxHashSet::default());
        while let Some(entries) = open.last_mut() {
            match entries.next() {
                None => drop(open.pop()),
                Some(leaf @ Entry { run: 0, .. }) if open.len() <= MAX_DEPTH && seen.insert(leaf.offset) => {
                    open.push(self.directory(self.locate(&leaf)?)?.into_iter());
                }
                Some(Entry { run: 0, .. }) => return Err(damaged(&self.path, "its directories go round in circles")),
                Some(Entry { place, run, .. }) => {
                    left = left.checked_sub(run.into()).ok_or_else(|| self.too_many_tiles())?;
                    (place..place.saturating_add(run.into())).filter_map(tile_at).for_each(&mut visit);
                }
            }
        }
        Ok(())
    }

    pub fn read(&self, range: &TileRange) -> Result<Vec<(TileId, Vec<u8>)>> {
        let (mut tiles, mut previous): (Vec<(TileId, Vec<u8>)>, _) = (Vec::new(), None);
        for id in range.tiles() {
            let Some(within) = self.find(place_of(id))? else { continue };
            let equal = tiles.last().filter(|_| previous.as_ref() == Some(&within)).map(|(_, stored)| stored.clone());
            tiles.push((id, equal.map_or_else(|| self.bytes(within.clone()), Ok)?));
            previous = Some(within);
        }
        Ok(tiles)
    }

    fn find(&self, place: u64) -> Result<Option<Range<u64>>> {
        let mut found = directory::find(&self.root, place);
        for _ in 0..MAX_DEPTH {
            let Some(leaf @ Entry { run: 0, .. }) = found else { break };
            let weighed = |entries: Vec<Entry>| {
                let weight = size_of_val(&entries[..]);
                (entries, weight)
            };
            let entries = self.leaves.get_or(leaf.offset, || self.directory(self.locate(&leaf)?).map(weighed))?;
            found = directory::find(&entries, place);
        }
        found.filter(|entry| entry.run > 0).map(|entry| self.locate(&entry)).transpose()
    }

    fn max_tiles(&self) -> u64 {
        self.size.saturating_mul(MAX_TILES_PER_BYTE).clamp(MAX_TILES_OF_ANY_FILE, MAX_TILES)
    }

    fn too_many_tiles(&self) -> Error {
        Error::input(
            &self.path,
            format!("lists more tiles than its header states, or than the limit of {} for its size", self.max_tiles()),
            "build it again, or with fewer zooms",
        )
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    let cause = format!("the archive is truncated or damaged ({cause})");
    Error::input(path, cause, "copy or build it again, as PMTiles version 3")
}
