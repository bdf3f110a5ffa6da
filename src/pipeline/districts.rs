//! Repeats and pairs, placed in square districts so that they need not all be held at once.
//!
//! Districts are coloured like a chequerboard of four colours. Those of one colour are too far apart
//! to compete and run in parallel; each sees the labels that its neighbours have already placed.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::areas::Area;
use super::borders::Borders;
use super::features::{self, LabelFeature};
use super::own_labels::Outcome;
use super::recipe::Recipe;
use super::zoom::Zoom;
use crate::geometry::{Point, Rect, Ribbon};
use crate::place::pair::{self, Pair};
use crate::place::{Label, Occupied};
use crate::place::{Lettering, SCREEN, repeat};
use crate::stitch::Skip;
use crate::tile::{TILE_PX, TileId, TileRange, world_width};

/// In tiles.
const SIDE: i64 = 8;
/// No label reaches this many tiles beyond its district.
pub const REACH: i64 = 2;
/// Between a pair and any other label, in pixels.
const PAIR_CLEARANCE: f64 = 4.0;
/// Two labels of one area are at least this far apart, across or down.
const REPEAT_DISTANCE: Point = Point::new(420.0, 240.0);

/// A district's column and row.
type Key = (i64, i64);

pub struct Districts<'a> {
    zoom: &'a Zoom,
    recipe: &'a Recipe,
    borders: Borders<'a>,
    /// The wanted positions of pairs: a border's index and the distance along it.
    anchors: BTreeMap<Key, Vec<(usize, f64)>>,
    /// For the districts done, what they placed near their edges.
    fringes: BTreeMap<Key, Vec<Ribbon>>,
    /// Tiles that cannot take a label.
    corrupt: BTreeSet<TileId>,
}

/// The labels of one district.
struct Placing {
    occupied: Occupied,
    taken: usize,
    fringe: Vec<Ribbon>,
    inner: Rect,
    features: Vec<LabelFeature>,
}

impl Placing {
    fn take(&mut self, ribbon: Ribbon) {
        if !self.inner.encloses(&ribbon.bounds()) {
            self.fringe.push(ribbon.clone());
        }
        self.avoid(ribbon);
    }

    fn avoid(&mut self, ribbon: Ribbon) {
        self.occupied.insert(self.taken, ribbon);
        self.taken += 1;
    }
}

impl<'a> Districts<'a> {
    pub fn new(zoom: &'a Zoom, recipe: &'a Recipe) -> Self {
        let borders = Borders::new(zoom, recipe);
        let mut anchors: BTreeMap<Key, Vec<(usize, f64)>> = BTreeMap::new();
        for (i, border) in borders.all.iter().enumerate() {
            for along in pair::anchors(border.path.length(), recipe.options.pair.spacing) {
                if let Some((tile, _)) = TileId::holding(border.path.at(along), zoom.z) {
                    anchors.entry((i64::from(tile.x) / SIDE, i64::from(tile.y) / SIDE)).or_default().push((i, along));
                }
            }
        }
        let corrupt = zoom
            .observed
            .faulty
            .iter()
            .filter(|(_, reason)| *reason == Skip::CorruptTile)
            .map(|(tile, _)| *tile)
            .collect();
        Districts { zoom, recipe, borders, anchors, fringes: BTreeMap::new(), corrupt }
    }

    pub fn wanted_pairs(&self) -> usize {
        self.anchors.values().map(Vec::len).sum()
    }

    /// The districts with tiles and those beside them, column by column.
    pub fn all(&self) -> Vec<TileRange> {
        let (z, tiles) = (self.zoom.z, 1i64 << self.zoom.z);
        let mut keys = BTreeSet::new();
        for block in &self.zoom.blocks {
            let rows = (block.y.start - 1).max(0) / SIDE..=block.y.end.min(tiles - 1) / SIDE;
            for x in block.x.start - 1..=block.x.end {
                keys.extend(rows.clone().map(|row| (x.rem_euclid(tiles) / SIDE, row)));
            }
        }
        let side = |at: i64| at * SIDE..((at + 1) * SIDE).min(tiles);
        keys.into_iter().map(|(column, row)| TileRange { z, x: side(column), y: side(row) }).collect()
    }

    /// Places the labels of `batch`, which must lie east of all earlier batches.
    pub fn place(&mut self, batch: &[TileRange]) -> Vec<LabelFeature> {
        let key = |district: &TileRange| (district.x.start / SIDE, district.y.start / SIDE);
        let first_column = batch.first().map_or(0, |district| key(district).0);
        // The first column is the last one's neighbour.
        self.fringes.retain(|&(column, _), _| column == 0 || column >= first_column - 1);
        let mut features = Vec::new();
        for colour in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let coloured: Vec<&TileRange> =
                batch.iter().filter(|district| (key(district).0 % 2, key(district).1 % 2) == colour).collect();
            let done: Vec<Placing> = coloured
                .par_iter()
                .with_max_len(1)
                .map(|district| self.place_in(key(district), &district.rect()))
                .collect();
            for (district, placing) in coloured.into_iter().zip(done) {
                self.fringes.insert(key(district), placing.fringe);
                features.extend(placing.features);
            }
        }
        features
    }

    fn place_in(&self, (column, row): Key, rect: &Rect) -> Placing {
        let (world, reach) = (world_width(self.zoom.z), REACH as f64 * TILE_PX);
        let columns = ((1i64 << self.zoom.z) / SIDE).max(1);
        let neighbours: BTreeSet<Key> =
            (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| ((column + dx).rem_euclid(columns), row + dy))).collect();
        let is_near = |ribbon: &&Ribbon| {
            [0.0, world, -world]
                .iter()
                .any(|&dx| ribbon.bounds().moved(Point::new(dx, 0.0)).intersects(&rect.padded(reach)))
        };
        let fringes = neighbours.iter().filter_map(|key| self.fringes.get(key)).flatten().filter(is_near).cloned();
        let mut placing = Placing {
            occupied: Occupied::new(world),
            taken: 0,
            fringe: Vec::new(),
            inner: rect.padded(-reach),
            features: Vec::new(),
        };
        fringes.for_each(|ribbon| placing.avoid(ribbon));

        // Cells whose middles are off the top or bottom of the world belong to the districts there.
        let beyond = |edge: f64, limit: f64| if edge == limit { repeat::CELL.y } else { 0.0 };
        let region =
            Rect::new(rect.min - Point::Y * beyond(rect.min.y, 0.0), rect.max + Point::Y * beyond(rect.max.y, world));
        let mut large: Vec<(usize, Point)> = self.zoom.index.near(region.padded(repeat::CELL.x / 2.0)).collect();
        large.retain(|&(i, _)| self.zoom.areas[i].shape.bounds().extent() > SCREEN);
        large.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.x.total_cmp(&b.1.x)));
        for (i, shift) in large {
            if self.recipe.jobs[self.zoom.areas[i].attributes.source].area_labels {
                self.repeat(&self.zoom.areas[i], &self.zoom.outcomes[i], &region.moved(shift), -shift, &mut placing);
            }
        }
        for &(border, along) in self.anchors.get(&(column, row)).into_iter().flatten() {
            self.pair(border, along, &mut placing);
        }
        placing
    }

    fn is_free(&self, label: &Label, ribbon: &Ribbon, placing: &Placing) -> bool {
        let can_be_stored =
            TileId::holding(label.mid(), self.zoom.z).is_some_and(|(tile, _)| !self.corrupt.contains(&tile));
        can_be_stored && self.zoom.occupied.is_free(ribbon) && placing.occupied.is_free(ribbon)
    }

    /// `region` is in the area's copy of the world, and `back` leads from there to the district's.
    fn repeat(&self, area: &Area, outcome: &Outcome, region: &Rect, back: Point, placing: &mut Placing) {
        /// A cell under more labels than this is full.
        const MAX_OBSTACLES: usize = 100;
        let (whole, world) = (area.lettering(self.recipe), world_width(self.zoom.z));
        let own = if let Outcome::Placed { label, minzoom } = outcome {
            Some(label).filter(|_| *minzoom <= self.zoom.z.into())
        } else {
            None
        };
        let least_size = own.map_or(0.0, |label| 0.6 * label.size).max(whole.sizing.min_size);
        // Far from the outline, tiles are full and shared. They are left so once the repeats have had their zooms.
        let deep_too = (area.shape.bounds().extent() / SCREEN).log2() <= self.recipe.options.repeat_zooms.into();
        let around = region.padded(repeat::CELL.x);
        if !(area.shape.outline_meets(&around) || deep_too && area.shape.contains(region.centre())) {
            return;
        }
        let nearby = Lettering { shape: &area.shape.clipped(&around), ..whole };
        let mut mids: Vec<Point> = own.iter().map(|label| label.mid()).collect();
        for cell in repeat::cells(own.map_or(area.shape.bounds().centre(), Label::mid), own.is_some(), region) {
            // A label over the antimeridian would be cut off on a map without world copies.
            let west = (cell.centre().x / world).floor() * world;
            let copy_of_world = Rect::new(Point::new(west, 0.0), Point::new(west + world, world));
            let cell = cell.intersection(&copy_of_world);
            if cell.size().y <= 0.0
                || !cell.intersects(&nearby.shape.bounds())
                || !(deep_too || nearby.shape.outline_meets(&cell))
            {
                continue;
            }
            let Some(part) = repeat::part_in(&nearby, &cell, least_size) else { continue };
            // The bit of an area that reaches over the antimeridian counts by its own size.
            let side = area.shape.bounds().intersection(&copy_of_world);
            let is_small_side = side.size().x <= SCREEN && side != area.shape.bounds();
            let is_crowded = |at: Point| {
                mids.iter()
                    .any(|&mid| (mid - at).abs().cmplt(REPEAT_DISTANCE).all() || (is_small_side && side.contains(mid)))
            };
            if is_crowded(part.centroid()) {
                continue;
            }
            let near =
                [&self.zoom.occupied, &placing.occupied].map(|occupied| occupied.near(part.bounds(), MAX_OBSTACLES));
            let [Some(labels), Some(repeats)] = near else { continue };
            let obstacles: Vec<Ribbon> =
                labels.into_iter().chain(repeats).map(|(_, ribbon)| ribbon.padded(PAIR_CLEARANCE)).collect();
            let Some(label) = repeat::fit(&nearby, part, &obstacles, least_size) else { continue };
            let ribbon = label.ribbon();
            if !is_crowded(label.mid()) && self.is_free(&label, &ribbon, placing) {
                mids.push(label.mid());
                placing.take(ribbon.moved(back));
                placing.features.extend(features::repeat(self.zoom.z, area, &label, whole.quality(&label)));
            }
        }
    }

    fn pair(&self, border: usize, along: f64, placing: &mut Placing) {
        let (border, options, world) = (&self.borders.all[border], &self.recipe.options.pair, world_width(self.zoom.z));
        let west = (border.path.at(along).x / world).floor() * world;
        let has_room = |pair: &Pair| {
            let ribbons = pair.halves.each_ref().map(Label::ribbon);
            let on_one_side =
                ribbons.iter().all(|ribbon| west <= ribbon.bounds().min.x && ribbon.bounds().max.x <= west + world);
            on_one_side
                && (0..2).all(|side| {
                    self.is_free(&pair.halves[side], &ribbons[side].clone().padded(PAIR_CLEARANCE), placing)
                })
                && self.borders.has_room(border, pair, &ribbons)
        };
        if let Some(pair) = pair::place(&border.path, along, &border.names, options, has_room) {
            pair.halves.iter().for_each(|half| placing.take(half.ribbon().moved(Point::new(-west, 0.0))));
            // The zoom at which the smaller area became large enough.
            let since = (border.magnitude / options.min_area).log2().floor();
            let minzoom = (f64::from(self.zoom.z) - since).max(self.recipe.zooms[0].into());
            placing.features.extend(features::pair(self.zoom.z, border, &pair, minzoom).into_iter().flatten());
        }
    }
}
