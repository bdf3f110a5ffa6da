use xxhash_rust::xxh3::xxh3_128;

use crate::spill::Cache;

/// Where tiles with some bytes were stored, so that equal ones are stored once. Those that recur are never forgotten.
pub struct RecentTiles<T>(Cache<u128, T>);

impl<T: Copy> RecentTiles<T> {
    pub fn new() -> Self {
        const MOST_TILES: usize = 100_000;
        RecentTiles(Cache::new(MOST_TILES))
    }

    pub fn get_or<E>(&self, stored: &[u8], store: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.0.get_or(xxh3_128(stored), || store().map(|place| (place, 1))).map(|place| *place)
    }
}
