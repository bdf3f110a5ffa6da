//! The lines of one zoom, as its tiles cut them. They are kept by block, and go to disk when they grow.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::features::Line;
use super::lines::{self, Border};
use crate::error::{Error, Result};
use crate::geometry::{EdgeIndex, Point, Rect};
use crate::spill::{Cache, Slot, Spill};
use crate::survey::Attributes;
use crate::tile::{TileId, TileRange};

/// Blocks stay in memory until they weigh this much together.
const MOST_HELD: usize = 4 << 20;

pub struct LineStore {
    z: u8,
    blocks: BTreeMap<TileId, StoredLines>,
    spill: Spill,
    weight: AtomicUsize,
    /// Of those on disk, the ones that the last two strips have used.
    fetched: Cache<TileId, Block>,
    /// What `any_near` could not tell its caller.
    failure: Mutex<Option<Error>>,
}

/// The lines of one block. Any thread may store them, and one then lists them.
pub struct StoredLines {
    storage: Storage,
    weight: usize,
}

enum Storage {
    Memory(Arc<Block>),
    Disk(Slot),
}

/// Lines that share their sides, as those of one feature do, and those of a layer to avoid in one tile.
type Bundle = (Arc<[Attributes; 2]>, Vec<Vec<Point>>);

struct Block {
    lines: Vec<Line>,
    index: OnceLock<EdgeIndex>,
}

impl LineStore {
    pub fn new(z: u8, folder: &Path) -> LineStore {
        LineStore {
            z,
            blocks: BTreeMap::new(),
            spill: Spill::new(folder),
            weight: AtomicUsize::new(0),
            fetched: Cache::new(usize::MAX),
            failure: Mutex::default(),
        }
    }

    pub(super) fn store(&self, lines: Vec<Line>) -> Result<StoredLines> {
        let bundles = bundled(lines);
        let weight = bundles.iter().map(weight).sum();
        let is_held = weight == 0 || self.weight.fetch_add(weight, Ordering::Relaxed) + weight <= MOST_HELD;
        let storage = if is_held {
            Storage::Memory(Block::new(bundles).into())
        } else {
            Storage::Disk(self.spill.save(&bundles)?)
        };
        Ok(StoredLines { storage, weight })
    }

    pub(super) fn list(&mut self, block: &TileRange, stored: StoredLines) {
        self.blocks.extend(block.first().filter(|_| stored.weight > 0).map(|first| (first, stored)));
    }

    /// The blocks that have lines, each with roughly the bytes that those take in memory.
    pub fn weights(&self) -> impl Iterator<Item = (TileRange, usize)> + '_ {
        self.blocks.iter().map(|(first, stored)| (first.block(), stored.weight))
    }

    /// The lines of each block from the west, with the block's west edge.
    pub(super) fn by_block(&self) -> impl Iterator<Item = Result<(f64, Vec<Line>)>> + '_ {
        let lines = |stored: &StoredLines| match &stored.storage {
            Storage::Memory(block) => Ok(block.lines.clone()),
            Storage::Disk(slot) => self.spill.load(*slot).map(|bundles| Block::new(bundles).lines),
        };
        self.blocks.iter().map(move |(first, stored)| Ok((first.origin().x, lines(stored)?)))
    }

    /// Lets go of what was fetched from disk and has not been used since this was last called.
    pub fn move_on(&self) {
        self.fetched.age();
    }

    /// Whether `test` holds for the sides and points of any stretch that may meet `rect`. See `check`.
    pub fn any_near(&self, rect: &Rect, mut test: impl FnMut(&[Attributes; 2], &[Point]) -> bool) -> bool {
        self.blocks_under(rect).any(|block| match block {
            Ok(block) => block.any_near(rect, &mut test),
            Err(error) => {
                self.failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                false
            }
        })
    }

    /// Fails if `any_near` has missed lines because they could not be read back.
    pub fn check(&self) -> Result<()> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    /// The lines that meet `rect`, joined where their ends are within the `tolerance` there.
    pub fn joined(&self, rect: &Rect, tolerance: impl Fn(&Rect) -> f64) -> Result<Vec<Border>> {
        let blocks: Vec<Arc<Block>> = self.blocks_under(rect).collect::<Result<_>>()?;
        let all = blocks.iter().flat_map(|block| &block.lines);
        let runs: Vec<&Line> = all.filter(|line| Rect::around(&line.points).intersects(rect)).collect();
        Ok(lines::join(&runs, tolerance))
    }

    /// Column by column.
    fn blocks_under(&self, rect: &Rect) -> impl Iterator<Item = Result<Arc<Block>>> + '_ {
        let spans = (!self.blocks.is_empty()).then(|| TileRange::covering(rect, self.z).block_columns());
        spans.into_iter().flatten().flat_map(|span| self.blocks.range(span)).map(|(&id, stored)| {
            match &stored.storage {
                Storage::Memory(block) => Ok(block.clone()),
                Storage::Disk(slot) => self.fetched.get_or(id, || Ok((Block::new(self.spill.load(*slot)?), 1))),
            }
        })
    }
}

impl Block {
    fn new(bundles: Vec<Bundle>) -> Block {
        let lines = |(sides, all): Bundle| all.into_iter().map(move |points| Line { sides: sides.clone(), points });
        Block { lines: bundles.into_iter().flat_map(lines).collect(), index: OnceLock::new() }
    }

    fn any_near(&self, rect: &Rect, mut test: impl FnMut(&[Attributes; 2], &[Point]) -> bool) -> bool {
        let index = self.index.get_or_init(|| EdgeIndex::new(self.lines.iter().map(|line| line.points.as_slice())));
        index.near(rect).any(|run| test(&self.lines[run.line].sides, &self.lines[run.line].points[run.points.clone()]))
    }
}

fn bundled(lines: Vec<Line>) -> Vec<Bundle> {
    let mut bundles: Vec<Bundle> = Vec::new();
    for Line { sides, points } in lines {
        match bundles.last_mut().filter(|last| Arc::ptr_eq(&last.0, &sides)) {
            Some((_, all)) => all.push(points),
            None => bundles.push((sides, vec![points])),
        }
    }
    bundles
}

/// With what indexing and joining add.
fn weight((sides, all): &Bundle) -> usize {
    const PER_LINE: usize = 150;
    const PER_VERTEX: usize = 24;
    let lines = all.iter().map(|points| PER_LINE + PER_VERTEX * points.len());
    sides.iter().map(Attributes::weight).chain(lines).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tile::world;

    const Z: u8 = 6;

    /// A level line through each block, of so many points that most go to disk.
    fn store(folder: &Path) -> LineStore {
        let mut store = LineStore::new(Z, folder);
        for block in TileRange::covering(&world(Z).rect(), Z).blocks().map(|first| first.block()) {
            let (rect, name) = (block.rect(), block.y.start.to_string());
            let at = |step: u32| Point::new(rect.min.x + f64::from(step) / 4.0, rect.centre().y);
            let sides = Arc::new([name, String::new()].map(|name| Attributes { name, ..Attributes::default() }));
            let stored = store.store(vec![Line { sides, points: (0..=32_768).map(at).collect() }]).unwrap();
            store.list(&block, stored);
        }
        assert!(store.blocks.values().filter(|stored| matches!(stored.storage, Storage::Disk(_))).count() > 8);
        store
    }

    #[test]
    fn lines_are_found_and_joined_wherever_they_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let store = store(folder.path());
        for (block, _) in store.weights() {
            let is_own = |sides: &[Attributes; 2], _: &[Point]| sides[0].name == block.y.start.to_string();
            let on_line = Rect::centred(block.rect().centre(), Point::ONE);
            assert!(store.any_near(&on_line, is_own) && !store.any_near(&on_line.moved(9.0 * Point::Y), |_, _| true));
            store.move_on();
        }
        let lengths =
            |rect: Rect| Vec::from_iter(store.joined(&rect, |_| 1.5).unwrap().iter().map(|it| it.path.length()));
        assert_eq!(lengths(world(Z).rect().padded(99.0)), [32_768.0; 4]);
        assert_eq!(lengths(Rect::new(Point::new(9000.0, 0.0), Point::new(17_000.0, 13_000.0))), [16_384.0; 2]);
        store.check().unwrap();
    }

    #[test]
    fn lines_that_cannot_be_read_back_fail_the_check() {
        let folder = tempfile::tempdir().unwrap();
        let store = LineStore { spill: Spill::new(folder.path()), ..store(folder.path()) };
        assert!(!store.any_near(&Rect::centred(Point::splat(28_672.0), Point::ONE), |_, _| true));
        assert_eq!(store.check().unwrap_err().path(), Some(folder.path()));
    }
}
