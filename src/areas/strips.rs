//! A zoom in strips from north to south, so that memory follows the strip and not the map.
//!
//! An area has its turn in the strip that holds its west end, and stays in memory until the strips have passed its
//! east end. Each strip also loads the areas of the next column, and writes tiles up to a column short of its own
//! end. So whatever a label may touch is known when it is placed, and no later label reaches a written tile.

use std::collections::BTreeMap;
use std::ops::{Range, RangeBounds};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::area::{Serial, StitchedArea};
use super::linework::{LineJoiner, NamedLines};
use super::{Area, Areas, Map, MapReader, parts};
use crate::error::Result;
use crate::geometry::{Path, Point, Rect, World};
use crate::parallel;
use crate::spill::Buckets;
use crate::stitch::Stitched;
use crate::survey::Attributes;
use crate::tile::{MAX_LINE_PX, TILE_PX, world};

/// In bytes, the most that the new areas and lines of a strip take: some thousands of small areas, which keep many threads busy.
const STRIP_WEIGHT: usize = 6 << 20;
/// A zoom of up to this weight is one strip. Its memory is of no concern, and any seam hinders some labels.
const WHOLE_WEIGHT: usize = 2 * STRIP_WEIGHT;

/// Strips are made of columns of this many tiles.
pub const COLUMN_TILES: i64 = 8;
pub const COLUMN_PX: f64 = COLUMN_TILES as f64 * TILE_PX;

pub fn column_at(x: f64) -> i64 {
    ((x / COLUMN_PX) as i64).max(0)
}

/// Those of a zoom.
pub fn column_count(world: World) -> i64 {
    column_at(world.width()).max(1)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    Past,
    Now,
    Later,
}

#[derive(Clone)]
pub struct Strip {
    /// The columns whose areas have their turn. Those of the last strip go on past the world.
    pub turns: Range<i64>,
    /// Of the work on its zoom.
    pub share: f64,
    world: World,
}

impl Strip {
    pub(super) fn whole(world: World) -> Strip {
        Strip { turns: 0..column_count(world) + 1, share: 1.0, world }
    }

    pub fn is_first(&self) -> bool {
        self.turns.start == 0
    }

    pub fn is_last(&self) -> bool {
        self.turns.end > column_count(self.world)
    }

    pub fn turn_of(&self, area: &Area) -> Turn {
        match first_column(&area.shape.bounds(), MAX_LINE_PX, self.world) {
            column if column < self.turns.start => Turn::Past,
            column if column < self.turns.end => Turn::Now,
            _ => Turn::Later,
        }
    }

    /// The columns that get their repeats and pairs.
    pub fn columns(&self) -> Range<i64> {
        (self.turns.start - 1).max(0)..self.turns.end - 1
    }

    /// Those columns, in this copy of the world and the next. `None` if they are the whole zoom.
    pub fn rects(&self) -> Option<[Rect; 2]> {
        let [west, east] = [self.columns().start, self.columns().end].map(|column| column as f64 * COLUMN_PX);
        let rect = Rect::new(Point::new(west, -COLUMN_PX), Point::new(east, self.world.width() + COLUMN_PX));
        (!self.is_first() || !self.is_last()).then(|| [rect, rect.moved(Point::X * self.world.width())])
    }

    /// The stretches of `path` that get their pairs in this strip.
    pub fn stretches_of(&self, path: &Path) -> Vec<Path> {
        let Some(rects) = self.rects() else { return vec![path.clone()] };
        rects.iter().filter(|rect| rect.intersects(&path.bounds())).flat_map(|rect| path.within(rect)).collect()
    }

    /// Whether what lies within `bounds` may matter to this strip or a later one, leaving the antimeridian aside.
    pub fn is_still_ahead(&self, bounds: &Rect) -> bool {
        column_at(bounds.max.x) >= self.columns().start - 1
    }

    /// The same, for what the last strip may meet across the antimeridian.
    pub fn may_still_meet(&self, bounds: &Rect) -> bool {
        self.is_still_ahead(bounds) || column_at(bounds.min.x) == 0
    }
}

/// That of its west end. What comes within `reach` of the antimeridian belongs to the first, which lies beyond that.
fn first_column(bounds: &Rect, reach: f64, world: World) -> i64 {
    if bounds.max.x + reach > world.width() { 0 } else { column_at(bounds.min.x) }
}

/// The areas of a zoom, by the column from which they are needed.
pub struct AreaStore(Buckets<i64, StitchedArea>, World);

impl AreaStore {
    pub fn new(z: u8, folder: &std::path::Path) -> AreaStore {
        AreaStore(Buckets::new(folder, STRIP_WEIGHT / 2), world(z))
    }

    pub fn add(&mut self, area: StitchedArea) -> Result<()> {
        let (column, weight) = (first_column(&area.shape.bounds(), COLUMN_PX, self.1), area.weight());
        self.0.put(column, [area], weight)
    }
}

/// The maps of a zoom's strips, from the west.
pub struct Strips<'a> {
    reader: &'a MapReader<'a>,
    pub stitched: Arc<Stitched>,
    unread: Buckets<i64, StitchedArea>,
    /// By column, of those not yet read.
    line_weights: BTreeMap<i64, usize>,
    whole_weight: usize,
    /// `None` where nothing gets pairs.
    joiner: Option<LineJoiner>,
    /// The last strip that was given, and those of its areas that the next one needs.
    west: Option<(Strip, Vec<Area>)>,
    /// The attributes of the areas that corrections have changed.
    pub(super) corrected: FxHashMap<Serial, Arc<Attributes>>,
}

impl<'a> Strips<'a> {
    pub(super) fn new(
        reader: &'a MapReader<'a>,
        AreaStore(unread, _): AreaStore,
        stitched: Stitched,
        has_pairs: bool,
        above: Option<NamedLines>,
    ) -> Self {
        let mut line_weights = BTreeMap::new();
        for (block, weight) in stitched.borders.weights().chain(stitched.obstacles.weights()) {
            let columns = block.x.clone().step_by(COLUMN_TILES as usize);
            let share = weight / columns.clone().count();
            columns.for_each(|x| *line_weights.entry(x / COLUMN_TILES).or_default() += share);
        }
        let joiner = has_pairs.then(|| LineJoiner::new(stitched.z, &reader.folder, above));
        let (stitched, corrected) = (stitched.into(), FxHashMap::default());
        let strips = Strips { reader, stitched, unread, line_weights, whole_weight: 0, joiner, west: None, corrected };
        Strips { whole_weight: strips.weight(..), ..strips }
    }

    /// All of the zoom in one strip, however heavy.
    pub fn whole(&mut self) -> Result<Map> {
        self.map_of(0..column_count(world(self.stitched.z)))
    }

    /// What the next zoom needs of this one.
    pub fn finish(self) -> Option<NamedLines> {
        self.joiner.map(LineJoiner::finish)
    }

    /// The strip that loads the columns `new`.
    fn map_of(&mut self, new: Range<i64>) -> Result<Map> {
        let (z, plan, stitched) = (self.stitched.z, self.reader.plan, self.stitched.clone());
        let (start, mut areas) = self.west.take().map_or((0, Vec::new()), |(strip, areas)| (strip.turns.end, areas));
        let whole = Strip::whole(world(z));
        let end = if new.end < column_count(whole.world) { new.end - 1 } else { whole.turns.end };
        let share = if self.whole_weight == 0 { 1.0 } else { self.weight(..new.end) as f64 / self.whole_weight as f64 };
        let strip = Strip { turns: start..end, share, ..whole };

        self.line_weights = self.line_weights.split_off(&new.end);
        stitched.move_on();
        let mut loaded = Vec::new();
        for (column, _) in self.unread.keys(new).collect::<Vec<_>>() {
            loaded.extend(self.unread.take(column)?);
        }
        for area in &mut loaded {
            self.corrected.remove(&area.serial).into_iter().for_each(|attributes| area.attributes = attributes);
        }
        let specks = parts::drop_specks(&mut loaded, &areas);
        areas.extend(parallel::over(loaded).at_least(64).map(|area| Area::new(area, plan, z)));
        areas.sort_by_key(|area| area.serial);
        let (areas, east) = (Areas::new(areas, plan, strip.world), Strip { turns: end..end, ..strip });
        let kept = areas.iter().map(|(_, area)| area).filter(|area| east.is_still_ahead(&area.shape.bounds()));
        self.west = Some((strip.clone(), kept.filter(|_| !strip.is_last()).cloned().collect()));
        let lines = self.joiner.as_mut().map(|joiner| joiner.join(self.reader, &strip, &stitched)).transpose()?;
        Ok(Map {
            z,
            strip,
            areas,
            specks,
            lines: lines.unwrap_or_default(),
            stitched,
            regions: self.reader.regions.clone(),
            corrector: self.reader.corrector.clone(),
        })
    }

    /// The world is halved until its parts are light enough. A change in one place so moves no seam far from it.
    fn columns_from(&self, first: i64) -> Range<i64> {
        let count = column_count(world(self.stitched.z));
        if first == 0 && self.whole_weight <= WHOLE_WEIGHT {
            return 0..count;
        }
        let (narrowest, mut width) = if first == 0 { (2, count) } else { (1, 1 << first.trailing_zeros()) };
        while width > narrowest && self.weight(first..first + width) > STRIP_WEIGHT {
            width /= 2;
        }
        first..first + width
    }

    fn weight(&self, columns: impl RangeBounds<i64> + Clone) -> usize {
        let lines = self.line_weights.range(columns.clone()).map(|(_, &weight)| weight);
        self.unread.keys(columns).map(|(_, weight)| weight).chain(lines).sum()
    }
}

impl Iterator for Strips<'_> {
    type Item = Result<Map>;

    fn next(&mut self) -> Option<Result<Map>> {
        match &self.west {
            Some((strip, _)) if strip.is_last() => None,
            west => Some(self.map_of(self.columns_from(west.as_ref().map_or(0, |(strip, _)| strip.turns.end + 1)))),
        }
    }
}
