//! What no strip of a zoom has had in hand yet, and how much of it the next one takes.

use std::collections::BTreeMap;
use std::ops::{Range, RangeBounds};
use std::path::Path;
use std::sync::Arc;

use super::area::Finding;
use super::linework::Linework;
use super::strips::{COLUMN_PX, COLUMN_TILES, Strip, column_count, first_column};
use super::{Area, Areas, Map};
use crate::error::Result;
use crate::geometry::World;
use crate::parallel;
use crate::spill::Shelves;
use crate::stitch::Stitched;
use crate::survey::Plan;
use crate::tile::world;

/// The most that the new areas and lines of a strip weigh: some thousands of small areas, which keep many threads busy.
const STRIP_WEIGHT: usize = 6 << 20;
/// A zoom of up to this weight is one strip. Its memory is of no concern, and any seam hinders some labels.
const WHOLE_WEIGHT: usize = 2 * STRIP_WEIGHT;

/// The areas of a zoom, by the column from which they are needed.
pub struct Filing {
    shelves: Shelves<i64, Finding>,
    world: World,
}

impl Filing {
    pub fn new(z: u8, folder: &Path) -> Filing {
        Filing { shelves: Shelves::new(folder, STRIP_WEIGHT / 2).unless_all_within(WHOLE_WEIGHT), world: world(z) }
    }

    pub fn add(&mut self, finding: Finding) -> Result<()> {
        let column = first_column(&finding.shape.bounds(), COLUMN_PX, self.world);
        let weight = finding.weight();
        self.shelves.put(column, [finding], weight)
    }

    /// Once the sweep has found them all.
    pub fn close(self, stitched: Stitched) -> Backlog {
        let mut line_weights = BTreeMap::new();
        for (block, weight) in stitched.borders.weights().chain(stitched.obstacles.weights()) {
            let columns = block.x.clone().step_by(COLUMN_TILES as usize);
            let share = weight / columns.clone().count();
            columns.for_each(|x| *line_weights.entry(x / COLUMN_TILES).or_default() += share);
        }
        Backlog { shelves: self.shelves, line_weights, stitched: stitched.into(), world: self.world }
    }
}

pub struct Backlog {
    shelves: Shelves<i64, Finding>,
    /// By column.
    line_weights: BTreeMap<i64, usize>,
    stitched: Arc<Stitched>,
    world: World,
}

impl Backlog {
    /// All of the zoom, however heavy.
    pub fn whole(mut self, plan: &Plan) -> Result<Map> {
        self.strip_of(0..column_count(self.world), None, plan)
    }

    /// The strip that follows `before`, whose new areas and lines weigh `STRIP_WEIGHT` unless one column alone has more.
    pub fn next_strip(&mut self, before: Option<&Map>, plan: &Plan) -> Result<Map> {
        let new = self.next_columns(before.map_or(0, |before| before.strip.turns.end + 1));
        self.strip_of(new, before, plan)
    }

    fn strip_of(&mut self, new: Range<i64>, before: Option<&Map>, plan: &Plan) -> Result<Map> {
        let (start, count) = (before.map_or(0, |before| before.strip.turns.end), column_count(self.world));
        let strip = Strip { turns: start..if new.end < count { new.end - 1 } else { count + 1 }, world: self.world };
        let in_hand = before.iter().flat_map(|before| before.areas.iter()).map(|(_, area)| area);
        let mut areas: Vec<Area> = in_hand.filter(|area| strip.is_still_ahead(&area.shape.bounds())).cloned().collect();
        let (z, stitched, mut found) = (self.stitched.z, self.stitched.clone(), Vec::new());
        self.line_weights = self.line_weights.split_off(&new.end);
        stitched.move_on();
        for (column, _) in self.shelves.keys(new).collect::<Vec<_>>() {
            found.extend(self.shelves.take(column)?);
        }
        areas.extend(parallel::over(found).at_least(64).map(|finding| Area::new(finding, plan, z)));
        areas.sort_by_key(|area| area.serial);
        Ok(Map { z, strip, areas: Areas::new(areas, plan, self.world), lines: Linework::default(), stitched })
    }

    /// The world is halved until its parts are light enough. A change in one place so moves no seam far from it.
    fn next_columns(&self, first: i64) -> Range<i64> {
        if first == 0 && self.weight(..) <= WHOLE_WEIGHT {
            return 0..column_count(self.world);
        }
        let narrowest = if first == 0 { 2 } else { 1 };
        let mut width = if first == 0 { column_count(self.world) } else { 1 << first.trailing_zeros() };
        while width > narrowest && self.weight(first..first + width) > STRIP_WEIGHT {
            width /= 2;
        }
        first..first + width
    }

    pub fn weight(&self, columns: impl RangeBounds<i64> + Clone) -> usize {
        let lines = self.line_weights.range(columns.clone()).map(|(_, &weight)| weight);
        self.shelves.keys(columns).map(|(_, weight)| weight).chain(lines).sum()
    }
}
