use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Parcel, Spill};
use crate::error::Result;

/// Lists of items by key. They are in memory until they weigh too much, and then on disk.
pub struct Shelves<K, T> {
    spill: Spill,
    shelves: BTreeMap<K, Shelf<T>>,
    /// The keys of those that have items in memory.
    in_use: Vec<K>,
    held: usize,
    most_held: usize,
    /// The weight at which they are next filed.
    limit: usize,
}

struct Shelf<T> {
    filed: Vec<Parcel>,
    /// They come after those that are filed.
    held: Vec<T>,
    held_weight: usize,
    weight: usize,
}

impl<K: Ord + Copy, T: Serialize + DeserializeOwned> Shelves<K, T> {
    /// Weights are roughly bytes of memory.
    pub fn new(folder: &Path, most_held: usize) -> Self {
        Shelves {
            spill: Spill::new(folder),
            shelves: BTreeMap::new(),
            in_use: Vec::new(),
            held: 0,
            most_held,
            limit: most_held,
        }
    }

    /// Nothing goes to disk before the items weigh this much.
    pub fn unless_all_within(self, weight: usize) -> Self {
        Shelves { limit: weight, ..self }
    }

    pub fn put(&mut self, key: K, items: impl IntoIterator<Item = T>, weight: usize) -> Result<()> {
        let empty = || Shelf { filed: Vec::new(), held: Vec::new(), held_weight: 0, weight: 0 };
        let shelf = self.shelves.entry(key).or_insert_with(empty);
        self.in_use.extend(shelf.held.is_empty().then_some(key));
        shelf.held.extend(items);
        shelf.held_weight += weight;
        shelf.weight += weight;
        self.held += weight;
        if self.held > self.limit { self.file_all() } else { Ok(()) }
    }

    fn file_all(&mut self) -> Result<()> {
        for key in std::mem::take(&mut self.in_use) {
            if let Some(shelf) = self.shelves.get_mut(&key).filter(|shelf| !shelf.held.is_empty()) {
                shelf.filed.push(self.spill.save(&std::mem::take(&mut shelf.held))?);
                shelf.held_weight = 0;
            }
        }
        (self.held, self.limit) = (0, self.most_held);
        Ok(())
    }

    /// Those that have a shelf, each with the weight on it.
    pub fn keys(&self, range: impl RangeBounds<K>) -> impl DoubleEndedIterator<Item = (K, usize)> + '_ {
        self.shelves.range(range).map(|(&key, shelf)| (key, shelf.weight))
    }

    /// In the order in which they were put.
    pub fn take(&mut self, key: K) -> Result<Vec<T>> {
        let Some(shelf) = self.shelves.remove(&key) else { return Ok(Vec::new()) };
        self.held -= shelf.held_weight;
        Ok(self.load(&shelf.filed)?.chain(shelf.held).collect())
    }

    /// Like `take`, and they stay.
    pub fn copy(&self, key: K) -> Result<Vec<T>>
    where
        T: Clone,
    {
        let Some(shelf) = self.shelves.get(&key) else { return Ok(Vec::new()) };
        Ok(self.load(&shelf.filed)?.chain(shelf.held.iter().cloned()).collect())
    }

    fn load(&self, parcels: &[Parcel]) -> Result<impl Iterator<Item = T> + use<K, T>> {
        let lists: Vec<Vec<T>> = parcels.iter().map(|&parcel| self.spill.load(parcel)).collect::<Result<_>>()?;
        Ok(lists.into_iter().flatten())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_wherever_they_are() {
        for most_held in [0, 7, 1000] {
            let mut shelves = Shelves::new(&std::env::temp_dir(), most_held);
            (0..100u32).for_each(|i| shelves.put(i % 3, [i], 1).unwrap());
            assert!(shelves.held <= most_held);
            assert_eq!(shelves.keys(1..).collect::<Vec<_>>(), [(1, 33), (2, 33)]);
            let ones: Vec<u32> = (1..100).step_by(3).collect();
            assert_eq!((shelves.copy(1).unwrap(), shelves.take(1).unwrap()), (ones.clone(), ones));
            shelves.put(1, [5], 1).unwrap();
            assert_eq!(shelves.take(1).unwrap(), [5]);
        }
    }

    #[test]
    fn once_not_all_can_be_held_few_are() {
        let mut shelves = Shelves::new(&std::env::temp_dir(), 2).unless_all_within(4);
        let held_after = |i: u32| shelves.put(0, [i], 1).map(|()| shelves.held).unwrap();
        assert_eq!(Vec::from_iter((0..9).map(held_after)), [1, 2, 3, 4, 0, 1, 2, 0, 1]);
    }
}
