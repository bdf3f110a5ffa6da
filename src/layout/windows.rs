//! Repeats and pairs, placed in square windows so that they need not all be held at once.
//!
//! Windows are coloured like a chequerboard of four colours. Those of one colour are too far apart
//! to compete and run in parallel; each sees the labels that its neighbours have already placed.

use std::collections::{BTreeMap, BTreeSet};

use super::obstacles::Obstacles;
use super::pairs::Pairs;
use super::window::{Fringe, Window};
use super::{Layout, repeats};
use crate::areas::{AreaId, COLUMN_TILES, NamedBorder};
use crate::geometry::{Rect, Ribbon};
use crate::parallel;
use crate::place::Label;
use crate::place::pair::{self, Pair};
use crate::survey::{Plan, Showing};
use crate::tile::{TILE_PX, TileId, TileRange};

/// In tiles.
const SIDE: i64 = COLUMN_TILES;
/// No label reaches this many tiles beyond its window.
pub const REACH: i64 = 2;

/// A window's column and row.
type Key = (i64, i64);

/// For the windows done, what they placed near their edges.
pub type Fringes = BTreeMap<Key, Fringe>;

/// A label that belongs to one zoom.
pub enum LocalLabel<'a> {
    Repeat { area: AreaId, label: Label },
    Pair { border: &'a NamedBorder, pair: Pair, minzoom: f64 },
}

pub struct Windows<'a> {
    layout: &'a Layout<'a>,
    plan: &'a Plan,
    pairs: Pairs<'a>,
    obstacles: Obstacles<'a>,
    /// The wanted positions of pairs, as distances along their borders.
    anchors: BTreeMap<Key, Vec<(&'a NamedBorder, f64)>>,
    pub fringes: Fringes,
}

impl<'a> Windows<'a> {
    /// `borders` are in order of priority, and `fringes` are those of the strips to the west.
    pub fn new(layout: &'a Layout, borders: &'a [NamedBorder], plan: &'a Plan, fringes: Fringes) -> Self {
        let (map, mut anchors) = (&layout.map, BTreeMap::<Key, Vec<_>>::new());
        for border in borders {
            for along in pair::anchors(border.path.length(), plan.options.pair.spacing) {
                if let Some((tile, _)) = TileId::holding(border.path.at(along), map.z) {
                    let key = (i64::from(tile.x) / SIDE, i64::from(tile.y) / SIDE);
                    anchors.entry(key).or_default().push((border, along));
                }
            }
        }
        Windows { layout, plan, pairs: Pairs::new(map, plan), obstacles: Obstacles::new(plan, map), anchors, fringes }
    }

    pub fn wanted_pairs(&self) -> usize {
        self.anchors.values().map(Vec::len).sum()
    }

    /// The strip's windows with tiles and those beside them, column by column.
    pub fn all(&self) -> Vec<TileRange> {
        let (z, tiles) = (self.layout.map.z, 1i64 << self.layout.map.z);
        let (blocks, columns) = (&self.layout.map.stitched.blocks, self.layout.map.strip.columns());
        let touching = |west: i64, east: i64| {
            &blocks[blocks.partition_point(|block| block.x.end < west)
                ..blocks.partition_point(|block| block.x.start <= east)]
        };
        let mut keys = BTreeSet::new();
        for block in [touching(columns.start * SIDE, columns.end * SIDE), touching(0, 0), touching(tiles, tiles)]
            .into_iter()
            .flatten()
        {
            let rows = (block.y.start - 1).max(0) / SIDE..=block.y.end.min(tiles - 1) / SIDE;
            for x in block.x.start - 1..=block.x.end {
                keys.extend(rows.clone().map(|row| (x.rem_euclid(tiles) / SIDE, row)));
            }
        }
        keys.retain(|(column, _)| columns.contains(column));
        let side = |at: i64| at * SIDE..((at + 1) * SIDE).min(tiles);
        keys.into_iter().map(|(column, row)| TileRange { z, x: side(column), y: side(row) }).collect()
    }

    /// Places the labels of `batch`, which must lie east of all earlier batches.
    pub fn place(&mut self, batch: &[TileRange]) -> Vec<LocalLabel<'a>> {
        let key = |window: &TileRange| (window.x.start / SIDE, window.y.start / SIDE);
        let first_column = batch.first().map_or(0, |window| key(window).0);
        // The first column is the last one's neighbour.
        self.fringes.retain(|&(column, _), _| column == 0 || column >= first_column - 1);
        let mut labels = Vec::new();
        for colour in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let coloured: Vec<&TileRange> =
                batch.iter().filter(|window| (key(window).0 % 2, key(window).1 % 2) == colour).collect();
            let done = parallel::over(&coloured).map(|window| self.place_in(key(window), &window.rect()));
            for (window, (placed, fringe)) in coloured.into_iter().zip(done) {
                self.fringes.insert(key(window), fringe);
                labels.extend(placed);
            }
        }
        labels
    }

    /// The window's labels, and its fringe.
    fn place_in(&self, (column, row): Key, rect: &Rect) -> (Vec<LocalLabel<'a>>, Fringe) {
        let (map, reach) = (&self.layout.map, REACH as f64 * TILE_PX);
        let columns = ((1i64 << map.z) / SIDE).max(1);
        let neighbours: BTreeSet<Key> =
            (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| ((column + dx).rem_euclid(columns), row + dy))).collect();
        let is_near = |(ribbon, _): &&(Ribbon, Showing)| {
            map.areas.world.shifts().iter().any(|&shift| ribbon.bounds().moved(shift).intersects(&rect.padded(reach)))
        };
        let mut window = Window::new(self.layout, rect.padded(-reach));
        for (ribbon, showing) in neighbours.iter().filter_map(|key| self.fringes.get(key)).flatten().filter(is_near) {
            window.avoid(ribbon.clone(), showing);
        }

        let repeats = repeats::place(self.plan, &self.obstacles, rect, &mut window).into_iter();
        let mut labels: Vec<LocalLabel> = repeats.map(|(area, label)| LocalLabel::Repeat { area, label }).collect();
        for &(border, along) in self.anchors.get(&(column, row)).into_iter().flatten() {
            if let Some(pair) = self.pairs.place(border, along, &self.obstacles, &mut window) {
                labels.push(LocalLabel::Pair { border, pair, minzoom: self.pairs.minzoom(border) });
            }
        }
        (labels, window.fringe)
    }
}
