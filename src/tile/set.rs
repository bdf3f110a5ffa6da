use std::collections::BTreeMap;
use std::ops::Range;

use super::TileId;

/// The rows that share a word.
const ROWS: u32 = u64::BITS;

/// Tiles at a few bits each, where they lie close together.
#[derive(Default)]
pub struct TileSet(BTreeMap<TileId, u64>);

impl TileSet {
    pub fn contains(&self, id: TileId) -> bool {
        self.0.get(&first_in_word(id)).is_some_and(|word| word >> (id.y % ROWS) & 1 == 1)
    }

    /// In order.
    pub fn in_columns(&self, z: u8, columns: Range<u32>) -> impl Iterator<Item = TileId> + '_ {
        let words = self.0.range(TileId::top_of(z, columns.start)..TileId::top_of(z, columns.end.max(columns.start)));
        words.flat_map(|(&first, &word)| {
            (0..ROWS).filter(move |row| word >> row & 1 == 1).map(move |row| TileId { y: first.y + row, ..first })
        })
    }

    pub fn absorb(&mut self, other: TileSet) {
        other.0.into_iter().for_each(|(first, word)| *self.0.entry(first).or_default() |= word);
    }
}

impl Extend<TileId> for TileSet {
    fn extend<T: IntoIterator<Item = TileId>>(&mut self, ids: T) {
        ids.into_iter().for_each(|id| *self.0.entry(first_in_word(id)).or_default() |= 1 << (id.y % ROWS));
    }
}

fn first_in_word(id: TileId) -> TileId {
    TileId { y: id.y / ROWS * ROWS, ..id }
}
