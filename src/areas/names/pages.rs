//! What is filed by the square of the map that it lies in, and read back a square at a time.

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::spill::{Buckets, Cache};
use crate::tile::{TileId, TileRange};

/// In bytes, of one source: what waits to be filed, and for each thread what has been read back.
const MOST_HELD: usize = 1 << 19;
const MOST_READ: usize = 1 << 20;

/// A square is known by the tile that it is. `P` is its items, made ready for searching.
pub struct Pages<T, P> {
    pub buckets: Buckets<TileId, T>,
    read: Cache<TileId, P>,
}

impl<T: Clone + Serialize + DeserializeOwned, P: From<Vec<T>>> Pages<T, P> {
    pub fn new(folder: &Path) -> Self {
        Pages { buckets: Buckets::new(folder, MOST_HELD), read: Cache::new(MOST_READ * rayon::current_num_threads()) }
    }

    /// Those within `range` that have anything, each with its weight.
    pub fn squares(&self, range: TileRange) -> impl Iterator<Item = (TileId, usize)> + '_ {
        let corner = move |x: i64, y: i64| TileId { z: range.z, x: x as u32, y: y.clamp(0, 1 << range.z) as u32 };
        let columns = range.x.start.max(0)..range.x.end.min(1 << range.z);
        let (north, south) = (range.y.start, range.y.end.max(range.y.start));
        columns.flat_map(move |x| self.buckets.keys(corner(x, north)..corner(x, south)))
    }

    pub fn put_away(&self) {
        self.read.clear();
    }

    /// Nothing may be filed once this has been called.
    pub fn within(&self, range: TileRange) -> impl Iterator<Item = Result<Arc<P>>> + '_ {
        let page = |(square, weight)| self.read.get_or(square, || Ok((self.buckets.copy(square)?.into(), weight)));
        self.squares(range).map(page)
    }
}
