//! The lists that lead from a tile to its bytes (§4).

use prost::encoding::{decode_varint, encode_varint};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Entry {
    /// Of its first tile.
    pub place: u64,
    /// How many tiles in a row have these bytes. With 0 they are a leaf directory.
    pub run: u32,
    pub length: u32,
    pub offset: u64,
}

impl Entry {
    fn end(&self) -> Option<u64> {
        self.offset.checked_add(self.length.into())
    }
}

/// The entry of the tile at `place`, or of the leaf that may have it.
pub fn find(entries: &[Entry], place: u64) -> Option<Entry> {
    let last = entries[..entries.partition_point(|entry| entry.place <= place)].last()?;
    (last.run == 0 || place - last.place < last.run.into()).then_some(*last)
}

pub fn decode(mut bytes: &[u8]) -> Option<Vec<Entry>> {
    const LEAST_BYTES_PER_ENTRY: u64 = 4;
    let most = bytes.len() as u64 / LEAST_BYTES_PER_ENTRY;
    let mut next = || decode_varint(&mut bytes).ok();
    let mut entries = vec![Entry::default(); next().filter(|&count| count <= most)? as usize];
    let mut place = 0u64;
    for entry in &mut entries {
        place = place.checked_add(next()?)?;
        entry.place = place;
    }
    entries.iter_mut().try_for_each(|entry| next()?.try_into().ok().map(|run| entry.run = run))?;
    entries.iter_mut().try_for_each(|entry| next()?.try_into().ok().map(|length| entry.length = length))?;
    let mut end = None;
    for entry in &mut entries {
        entry.offset = next()?.checked_sub(1).or(end)?;
        end = entry.end();
    }
    Some(entries)
}

pub fn encode(entries: &[Entry]) -> Vec<u8> {
    let with_previous = || entries.iter().zip([None].into_iter().chain(entries.iter().map(Some)));
    let places = with_previous().map(|(entry, previous)| entry.place - previous.map_or(0, |it| it.place));
    let (runs, lengths) = (entries.iter().map(|it| it.run.into()), entries.iter().map(|it| it.length.into()));
    let offsets =
        with_previous().map(
            |(entry, previous)| if previous.and_then(Entry::end) == Some(entry.offset) { 0 } else { entry.offset + 1 },
        );
    let mut bytes = Vec::new();
    let numbers = [entries.len() as u64].into_iter().chain(places).chain(runs).chain(lengths).chain(offsets);
    numbers.for_each(|number| encode_varint(number, &mut bytes));
    bytes
}
