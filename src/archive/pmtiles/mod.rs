//! PMTiles version 3.
//!
//! The `pmtiles` crate holds all directories in memory, to list an archive as to write one, and a planet's take
//! gigabytes. The tests use it as an independent reader and writer.

mod directory;
mod header;
mod read;
mod stream;
mod write;

pub use read::Reader;
pub use write::Writer;

use crate::tile::TileId;

/// The tiles of all zooms above `z`.
fn tiles_above(z: u8) -> u64 {
    ((1 << (2 * z)) - 1) / 3
}

/// The tile's place along the Hilbert curve, which is its place in the file.
fn place_of(id: TileId) -> u64 {
    if id.z == 0 { 0 } else { tiles_above(id.z) + fast_hilbert::xy2h(id.x, id.y, id.z) }
}

fn tile_at(place: u64) -> Option<TileId> {
    let z = (3 * u128::from(place) + 1).ilog(4) as u8;
    let (x, y) = if (1..=30).contains(&z) { fast_hilbert::h2xy::<u32>(place - tiles_above(z), z) } else { (0, 0) };
    TileId::new(z.into(), x.into(), y.into())
}

#[cfg(test)]
mod tests;
