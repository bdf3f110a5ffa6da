//! The attributes of some of a layer's features.

use std::collections::BTreeMap;

/// Enough to tell a name from its parent's.
const SIZE: usize = 400;

/// Keeps the items with the lowest hashes, so it is the same in whatever order tiles are read.
pub struct Sample<T>(BTreeMap<u64, T>);

impl<T> Default for Sample<T> {
    fn default() -> Self {
        Sample(BTreeMap::new())
    }
}

impl<T> Sample<T> {
    /// Items with one hash are the same. `item` is made only if it is kept.
    pub fn offer(&mut self, hash: u64, item: impl FnOnce() -> T) {
        if self.0.len() < SIZE || self.0.last_key_value().is_some_and(|(&highest, _)| hash < highest) {
            self.0.entry(hash).or_insert_with(item);
        }
        if self.0.len() > SIZE {
            self.0.pop_last();
        }
    }

    pub fn absorb(&mut self, other: Sample<T>) {
        other.0.into_iter().for_each(|(hash, item)| self.offer(hash, || item));
    }

    pub fn items(&self) -> impl Iterator<Item = &T> {
        self.0.values()
    }
}
