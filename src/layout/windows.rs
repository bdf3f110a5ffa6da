//! Repeats and pairs, placed in square windows so that they need not all be held at once.
//!
//! Windows are coloured like a chequerboard of four colours. Those of one colour are too far apart
//! to compete and run in parallel; each sees the labels that its neighbours have already placed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::obstacles::Obstacles;
use super::outcome::Placed;
use super::{Layout, MapLabel, Occupied, pairs, repeats};
use crate::areas::{COLUMN_TILES, NamedBorder};
use crate::geometry::{Rect, Ribbon};
use crate::parallel;
use crate::place::{Label, pair};
use crate::survey::{Attributes, Visibility};
use crate::tile::{TILE_PX, TileId, TileRange, column_batches};

/// In pixels, between a pair or a repeat and any other label, so that the two do not read as one.
pub const CLEARANCE: f64 = 4.0;
/// Enough to keep the threads busy, and few enough to hold their labels.
const WINDOWS_PER_BATCH: usize = 96;
/// In tiles.
const SIDE: i64 = COLUMN_TILES;
/// No label reaches this many tiles beyond its window.
pub const REACH: i64 = 2;

/// A window's column and row.
type Key = (i64, i64);

/// The room that a label takes, and what it names.
type Taken = (Ribbon, Arc<Attributes>);

/// For the windows of a zoom that are done, what they placed within reach of others.
#[derive(Default)]
pub struct EdgeLabels(BTreeMap<Key, Box<[Taken]>>);

pub struct Windows<'a> {
    layout: &'a Layout<'a>,
    obstacles: Obstacles<'a>,
    /// The wanted positions of pairs, as distances along their borders.
    anchors: BTreeMap<Key, Vec<(&'a NamedBorder, f64)>>,
}

impl<'a> Windows<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let Layout { plan, borders, .. } = layout;
        let (map, mut anchors) = (&layout.map, BTreeMap::<Key, Vec<_>>::new());
        for border in borders {
            for along in pair::anchors(border.path.length(), plan.options().pair.spacing) {
                if let Some((tile, _)) = TileId::holding(border.path.at(along), map.z) {
                    let key = (i64::from(tile.x) / SIDE, i64::from(tile.y) / SIDE);
                    anchors.entry(key).or_default().push((border, along));
                }
            }
        }
        Windows { layout, obstacles: Obstacles::new(plan, map), anchors }
    }

    pub fn wanted_pairs(&self) -> usize {
        self.anchors.values().map(Vec::len).sum()
    }

    /// The strip's windows with tiles and those beside them, in batches of whole columns from the west.
    pub fn batches(&self) -> Vec<Vec<TileRange>> {
        let (z, tiles) = (self.layout.map.z, 1i64 << self.layout.map.z);
        let (blocks, columns) = (&self.layout.map.stitched.blocks, self.layout.map.strip.columns());
        let touching = |west: i64, east: i64| {
            &blocks[blocks.partition_point(|block| block.x.end < west)
                ..blocks.partition_point(|block| block.x.start <= east)]
        };
        let mut keys = BTreeSet::new();
        let near = [touching(columns.start * SIDE, columns.end * SIDE), touching(0, 0), touching(tiles, tiles)];
        for block in near.into_iter().flatten() {
            let rows = (block.y.start - 1).max(0) / SIDE..=block.y.end.min(tiles - 1) / SIDE;
            for x in block.x.start - 1..=block.x.end {
                keys.extend(rows.clone().map(|row| (x.rem_euclid(tiles) / SIDE, row)));
            }
        }
        keys.retain(|(column, _)| columns.contains(column));
        let side = |at: i64| at * SIDE..((at + 1) * SIDE).min(tiles);
        let all: Vec<_> =
            keys.into_iter().map(|(column, row)| TileRange { z, x: side(column), y: side(row) }).collect();
        column_batches(&all, WINDOWS_PER_BATCH).into_iter().map(Into::into).collect()
    }

    /// Places the labels of `batch`, which must lie east of all earlier batches of its zoom.
    ///
    /// Each colour is placed when its first label is asked for, so that only a quarter of them are held.
    pub fn place(&self, batch: &[TileRange], edges: &mut EdgeLabels) -> impl Iterator<Item = MapLabel> {
        let key = |window: &TileRange| (window.x.start / SIDE, window.y.start / SIDE);
        let first_column = batch.first().map_or(0, |window| key(window).0);
        // The first column is the last one's neighbour.
        edges.0.retain(|&(column, _), _| column == 0 || column >= first_column - 1);
        [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().flat_map(move |colour| {
            let coloured = batch.iter().filter(|window| (key(window).0 % 2, key(window).1 % 2) == colour);
            let done = parallel::over(coloured.clone()).map(|window| self.place_in(key(window), &window.rect(), edges));
            let (labels, at_edges): (Vec<_>, Vec<_>) = done.into_iter().unzip();
            edges.0.extend(coloured.map(key).zip(at_edges));
            labels.into_iter().flatten()
        })
    }

    fn place_in(&self, (column, row): Key, rect: &Rect, edges: &EdgeLabels) -> (Vec<MapLabel>, Box<[Taken]>) {
        let (layout, reach) = (self.layout, REACH as f64 * TILE_PX);
        let (areas, columns) = (&layout.map.areas, ((1i64 << layout.map.z) / SIDE).max(1));
        let neighbours: BTreeSet<Key> =
            (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| ((column + dx).rem_euclid(columns), row + dy))).collect();
        let is_near = |(ribbon, _): &&Taken| {
            areas.world.shifts().iter().any(|&shift| ribbon.bounds().moved(shift).intersects(&rect.padded(reach)))
        };
        let mut window = Window { layout, occupied: Occupied::new(areas.world), taken: Vec::new() };
        for (ribbon, named) in neighbours.iter().filter_map(|key| edges.0.get(key)).flatten().filter(is_near) {
            window.take(ribbon.clone(), named);
        }
        let first_own = window.taken.len();

        let repeat = |(id, label): (_, Label)| {
            let max_size = areas[id].sizing.follows_area().then_some(label.size);
            let placed = Placed { max_size, ..Placed::throughout(layout.map.z, label, areas[id].shape.bounds()) };
            layout.area_label(id, &placed, true)
        };
        let mut labels =
            Vec::from_iter(repeats::place(&self.obstacles, rect, &mut window).into_iter().filter_map(repeat));
        for &(border, along) in self.anchors.get(&(column, row)).into_iter().flatten() {
            labels.extend(pairs::place(border, along, &self.obstacles, &mut window).map(|it| layout.pair(border, &it)));
        }
        let own = window.taken.into_iter().skip(first_own);
        (labels, own.filter(|(ribbon, _)| !rect.padded(-reach).encloses(&ribbon.bounds())).collect())
    }
}

/// The room in one window.
pub struct Window<'a> {
    pub layout: &'a Layout<'a>,
    occupied: Occupied,
    taken: Vec<Taken>,
}

impl Window<'_> {
    pub fn take(&mut self, ribbon: Ribbon, named: &Arc<Attributes>) {
        self.occupied.insert(self.taken.len(), ribbon.clone(), named);
        self.taken.push((ribbon, named.clone()));
    }

    /// `ribbons` are the room that `labels` need.
    pub fn is_free(&self, labels: &[Label], ribbons: &[Ribbon], visibility: &Visibility) -> bool {
        labels.iter().all(|label| self.layout.map.stitched.can_store_at(label.mid()))
            && self.occupied.is_free(ribbons, visibility)
            && self.layout.occupied.is_free(ribbons, visibility)
    }

    /// The labels that may reach into `rect`, with their clearance. `None` if it is full.
    pub fn obstacles(&self, rect: Rect, visibility: &Visibility) -> Option<Vec<Ribbon>> {
        /// In labels. Among more, a repeat adds nothing, and its search would be slow.
        const FULL: usize = 100;
        let (own, local) =
            (self.layout.occupied.near(rect, visibility, FULL)?, self.occupied.near(rect, visibility, FULL)?);
        Some(own.into_iter().chain(local).map(|(_, ribbon)| ribbon.with_gaps().padded(CLEARANCE)).collect())
    }
}
