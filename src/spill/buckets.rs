use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Slot, Spill};
use crate::error::Result;

/// Lists of items by key. They are in memory until they weigh too much, and then on disk.
pub struct Buckets<K, T> {
    spill: Spill,
    buckets: BTreeMap<K, Bucket<T>>,
    /// The keys of those that have items in memory.
    in_use: Vec<K>,
    held: usize,
    most_held: usize,
}

struct Bucket<T> {
    filed: Vec<Slot>,
    /// They come after those that are filed.
    held: Vec<T>,
    held_weight: usize,
    weight: usize,
}

impl<K: Ord + Copy, T: Serialize + DeserializeOwned> Buckets<K, T> {
    /// Weights are roughly bytes of memory.
    pub fn new(folder: &Path, most_held: usize) -> Self {
        Buckets { spill: Spill::new(folder), buckets: BTreeMap::new(), in_use: Vec::new(), held: 0, most_held }
    }

    pub fn put(&mut self, key: K, items: impl IntoIterator<Item = T>, weight: usize) -> Result<()> {
        let empty = || Bucket { filed: Vec::new(), held: Vec::new(), held_weight: 0, weight: 0 };
        let bucket = self.buckets.entry(key).or_insert_with(empty);
        self.in_use.extend(bucket.held.is_empty().then_some(key));
        bucket.held.extend(items);
        bucket.held_weight += weight;
        bucket.weight += weight;
        self.held += weight;
        if self.held > self.most_held { self.file_all() } else { Ok(()) }
    }

    fn file_all(&mut self) -> Result<()> {
        for key in std::mem::take(&mut self.in_use) {
            if let Some(bucket) = self.buckets.get_mut(&key).filter(|bucket| !bucket.held.is_empty()) {
                bucket.filed.push(self.spill.save(&std::mem::take(&mut bucket.held))?);
                bucket.held_weight = 0;
            }
        }
        self.held = 0;
        Ok(())
    }

    /// Those that have a bucket, each with the weight on it.
    pub fn keys(&self, range: impl RangeBounds<K>) -> impl DoubleEndedIterator<Item = (K, usize)> + '_ {
        self.buckets.range(range).map(|(&key, bucket)| (key, bucket.weight))
    }

    /// In the order in which they were put.
    pub fn take(&mut self, key: K) -> Result<Vec<T>> {
        let Some(bucket) = self.buckets.remove(&key) else { return Ok(Vec::new()) };
        self.held -= bucket.held_weight;
        Ok(self.load(&bucket.filed)?.chain(bucket.held).collect())
    }

    /// Like `take`, and they stay.
    pub fn copy(&self, key: K) -> Result<Vec<T>>
    where
        T: Clone,
    {
        let Some(bucket) = self.buckets.get(&key) else { return Ok(Vec::new()) };
        Ok(self.load(&bucket.filed)?.chain(bucket.held.iter().cloned()).collect())
    }

    fn load(&self, slots: &[Slot]) -> Result<impl Iterator<Item = T> + use<K, T>> {
        let lists: Vec<Vec<T>> = slots.iter().map(|&slot| self.spill.load(slot)).collect::<Result<_>>()?;
        Ok(lists.into_iter().flatten())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_wherever_they_are() {
        for most_held in [0, 7, 1000] {
            let mut buckets = Buckets::new(&std::env::temp_dir(), most_held);
            (0..100u32).for_each(|i| buckets.put(i % 3, [i], 1).unwrap());
            assert!(buckets.held <= most_held);
            assert_eq!(buckets.keys(1..).collect::<Vec<_>>(), [(1, 33), (2, 33)]);
            let ones: Vec<u32> = (1..100).step_by(3).collect();
            assert_eq!((buckets.copy(1).unwrap(), buckets.take(1).unwrap()), (ones.clone(), ones));
            buckets.put(1, [5], 1).unwrap();
            assert_eq!(buckets.take(1).unwrap(), [5]);
        }
    }
}
