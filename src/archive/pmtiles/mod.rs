//! PMTiles version 3, through the `pmtiles` crate.

mod read;
mod write;

use ::pmtiles::TileCoord;
pub use read::Reader;
pub use write::Writer;

use crate::tile::TileId;

/// The tile's place along the Hilbert curve, which is its place in the file.
fn hilbert(id: TileId) -> Option<::pmtiles::TileId> {
    TileCoord::new(id.z, id.x, id.y).ok().map(Into::into)
}
