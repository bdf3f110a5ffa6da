//! Bytes that a tileset holds beside its tiles and its metadata, where no client fetches them.
//!
//! MBTiles has them in a table. PMTiles has them after the last tile, each part behind its length.

use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Archive, Store};
use crate::error::Result;
use crate::spill::{Slot, Spill};

/// An appendix that is being written.
pub struct Appendix {
    spill: Spill,
    parts: Vec<Slot>,
    pub checksum: Checksum,
}

/// Tells an appendix from whatever a tool has left in its place.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Checksum {
    /// With four for the length of each part.
    pub bytes: u64,
    hash: u32,
}

impl Checksum {
    fn add(&mut self, part: &[u8]) {
        self.bytes += (size_of::<u32>() + part.len()) as u64;
        self.hash = xxh3_64_with_seed(part, self.hash.into()) as u32;
    }
}

impl Appendix {
    pub fn new(folder: &Path) -> Appendix {
        Appendix { spill: Spill::new(folder), parts: Vec::new(), checksum: Checksum::default() }
    }

    pub fn add(&mut self, part: &[u8]) -> Result<()> {
        self.checksum.add(part);
        self.spill.put(part).map(|slot| self.parts.push(slot))
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = Result<Vec<u8>>> {
        self.parts.iter().map(|&slot| self.spill.get(slot))
    }
}

impl Archive {
    /// Visits the parts of the appendix in order, and says whether it was the `expected` one.
    pub fn read_appendix(&self, expected: Checksum, mut visit: impl FnMut(&[u8])) -> Result<bool> {
        let mut found = Checksum::default();
        let visit = |part: &[u8]| {
            found.add(part);
            visit(part);
        };
        match &*self.store {
            Store::MBTiles(reader) => reader.appendix(visit)?,
            Store::PMTiles(reader) => reader.appendix(expected.bytes, visit)?,
        }
        Ok(found == expected)
    }
}
