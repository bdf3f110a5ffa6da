use std::collections::BTreeMap;

use super::Reason;
use super::precision::{Patch, Precision};
use super::reader::Placed;
use crate::geometry::Rect;
use crate::tile::{TileId, TileSet};

/// What a sweep noticed besides areas and lines.
#[derive(Default)]
pub struct Observed {
    pub skipped: BTreeMap<Reason, u64>,
    /// The tiles that are corrupt or have a corrupt feature, in order of reading.
    pub faulty: Vec<(TileId, Reason)>,
    /// Those that are corrupt as a whole, or in a wanted layer.
    pub corrupt: TileSet,
    /// The tiles that already have label layers, or others of the same names.
    pub labelled: TileSet,
    /// The tiles that lines with names of their own run through.
    pub with_courses: TileSet,
    pub precision: Precision,
    /// The bounds of the tiles.
    pub covered: Rect,
    pub(super) patches: Vec<Patch>,
}

impl Observed {
    pub(super) fn note(&mut self, placed: &Placed) {
        self.patches.push((placed.cut.rect.moved(placed.offset), placed.cut.unit));
        self.covered = self.covered.union(&placed.cut.rect.moved(placed.offset));
        let Some(tile) = placed.tile else { return };
        self.labelled.extend(placed.cut.may_have_labels.then_some(tile));
        for (&reason, count) in &placed.cut.skipped {
            *self.skipped.entry(reason).or_default() += count;
            self.faulty.extend(reason.is_corruption().then_some((tile, reason)));
            self.corrupt.extend((reason == Reason::CorruptTile).then_some(tile));
        }
    }

    pub(super) fn absorb(&mut self, other: Observed) {
        other.skipped.into_iter().for_each(|(reason, count)| *self.skipped.entry(reason).or_default() += count);
        self.faulty.extend(other.faulty);
        self.labelled.absorb(other.labelled);
        self.corrupt.absorb(other.corrupt);
        self.with_courses.absorb(other.with_courses);
        self.patches.extend(other.patches);
        self.covered = self.covered.union(&other.covered);
    }
}
