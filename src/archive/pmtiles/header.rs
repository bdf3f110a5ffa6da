//! The first bytes of an archive (§3).

use std::ops::Range;

use crate::compression::Compression;

pub const LENGTH: usize = 127;
/// The header and the root directory must lie within so many bytes.
pub const WITH_ROOT: usize = 16_384;
const MAGIC: &[u8; 8] = b"PMTiles\x03";
/// Of degrees.
const STEPS: f64 = 1e7;

pub const MVT: u8 = 1;
pub const MLT: u8 = 6;

#[derive(Default)]
pub struct Header {
    pub root: Range<u64>,
    pub metadata: Range<u64>,
    pub leaves: Range<u64>,
    pub data: Range<u64>,
    /// Each is 0 if it is not known.
    pub tiles: u64,
    pub entries: u64,
    pub contents: u64,
    /// Of the directories and the metadata. `None` if it is not known.
    pub own_compression: Option<Compression>,
    pub tile_compression: Option<Compression>,
    pub tile_type: u8,
    pub zooms: [u8; 2],
    /// West, south, east and north.
    pub bounds: [f64; 4],
    pub centre_zoom: u8,
    pub centre: [f64; 2],
}

/// By their numbers.
const COMPRESSIONS: [Option<Compression>; 5] =
    [None, Some(Compression::None), Some(Compression::Gzip), Some(Compression::Brotli), Some(Compression::Zstd)];

impl Header {
    pub fn decode(bytes: &[u8]) -> Option<Header> {
        let bytes = bytes.first_chunk::<LENGTH>().filter(|bytes| bytes.starts_with(MAGIC))?;
        let number = |at: usize| u64::from_le_bytes(std::array::from_fn(|i| bytes[at + i]));
        let degrees = |at: usize| f64::from(i32::from_le_bytes(std::array::from_fn(|i| bytes[at + i]))) / STEPS;
        let [root, metadata, leaves, data] =
            [8, 24, 40, 56].map(|at| number(at)..number(at).saturating_add(number(at + 8)));
        let [tiles, entries, contents] = [72, 80, 88].map(number);
        let [own_compression, tile_compression] = [97, 98].map(|at| *COMPRESSIONS.get(usize::from(bytes[at]))?);
        Some(Header {
            root,
            metadata,
            leaves,
            data,
            tiles,
            entries,
            contents,
            own_compression,
            tile_compression,
            tile_type: bytes[99],
            zooms: [bytes[100], bytes[101]],
            bounds: [102, 106, 110, 114].map(degrees),
            centre_zoom: bytes[118],
            centre: [119, 123].map(degrees),
        })
    }

    /// It says that the tiles are clustered.
    pub fn encode(&self) -> Vec<u8> {
        let sections = [&self.root, &self.metadata, &self.leaves, &self.data].map(|it| [it.start, it.end - it.start]);
        let numbers = sections.into_iter().flatten().chain([self.tiles, self.entries, self.contents]);
        let number_of = |compression| COMPRESSIONS.iter().position(|&known| known == compression).unwrap_or(0) as u8;
        let degrees = |degrees: f64| ((degrees * STEPS).round() as i32).to_le_bytes();
        let mut bytes = MAGIC.to_vec();
        bytes.extend(numbers.flat_map(u64::to_le_bytes));
        bytes.extend([1, number_of(self.own_compression), number_of(self.tile_compression), self.tile_type]);
        bytes.extend(self.zooms);
        bytes.extend(self.bounds.into_iter().flat_map(degrees));
        bytes.push(self.centre_zoom);
        bytes.extend(self.centre.into_iter().flat_map(degrees));
        bytes
    }
}
