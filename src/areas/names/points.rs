//! The name points of one source: each once, however many zooms have it.

use std::path::Path;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::pages::Pages;
use super::point::{NamePoint, Underlying};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::tile::{TILE_PX, TileId, TileRange, world};

/// Points are filed by their tile at this zoom, which holds a city.
const SQUARE_ZOOM: u8 = 10;

type Tree = RTree<GeomWithData<[f64; 2], usize>>;

fn tree_of(points: &[NamePoint]) -> Tree {
    RTree::bulk_load(points.iter().enumerate().map(|(i, point)| GeomWithData::new(point.at.into(), i)).collect())
}

/// The points of one square.
pub struct Page {
    pub points: Vec<NamePoint>,
    pub tree: Tree,
    pub by_id: FxHashMap<u64, usize>,
}

impl From<Vec<NamePoint>> for Page {
    fn from(points: Vec<NamePoint>) -> Page {
        let by_id = points.iter().enumerate().rev().filter_map(|(i, point)| Some((point.attributes.id?, i))).collect();
        Page { tree: tree_of(&points), by_id, points }
    }
}

/// `rect` is on the unit world.
fn squares_under(rect: &Rect) -> TileRange {
    TileRange::covering(&rect.scaled(world(SQUARE_ZOOM).width()), SQUARE_ZOOM)
}

fn file(pages: &mut Pages<NamePoint, Page>, point: NamePoint) -> Result<()> {
    let squares = f64::from(1u32 << SQUARE_ZOOM);
    let square = (point.at * squares).clamp(Point::ZERO, Point::splat(squares - 1.0)).as_ivec2();
    let weight = size_of::<NamePoint>() + point.attributes.weight();
    pages.buckets.put(TileId { z: SQUARE_ZOOM, x: square.x as u32, y: square.y as u32 }, [point], weight)
}

/// Takes the points of each zoom in turn, from the deepest.
pub struct Collector {
    pages: Pages<NamePoint, Page>,
    count: usize,
    deepest: Option<u8>,
}

impl Collector {
    pub fn new(folder: &Path) -> Collector {
        Collector { pages: Pages::new(folder), count: 0, deepest: None }
    }

    /// Those of `found` that a deeper zoom has only lower the first zoom of that point.
    pub fn add(&mut self, found: Vec<NamePoint>, z: u8) -> Result<()> {
        let mut is_known = vec![false; found.len()];
        if !found.is_empty() && z < *self.deepest.get_or_insert(z) {
            self.recognise(&found, z, &mut is_known)?;
        }
        for (point, _) in found.into_iter().zip(is_known).filter(|(_, is_known)| !is_known) {
            file(&mut self.pages, NamePoint { number: self.count, ..point })?;
            self.count += 1;
        }
        Ok(())
    }

    fn recognise(&mut self, found: &[NamePoint], z: u8, is_known: &mut [bool]) -> Result<()> {
        // In pixels: a point moves this far from zoom to zoom, and the middle of a line's stretch much further.
        let [of_point, of_line] = [4.0, TILE_PX / 2.0].map(|pixels| pixels / world(z).width());
        let (tree, places) = (tree_of(found), found.iter().map(|point| point.at).collect::<Vec<_>>());
        let squares: Vec<_> = self.pages.squares(squares_under(&Rect::around(&places).padded(of_line))).collect();
        for (square, weight) in squares {
            let mut known = self.pages.buckets.take(square)?;
            for point in known.iter_mut().filter(|point| point.zoom > z) {
                let reach = if point.along_line.is_some() { of_line } else { of_point };
                for near in tree.locate_within_distance(point.at.into(), reach * reach) {
                    if found[near.data].attributes.name == point.attributes.name {
                        (is_known[near.data], point.first_zoom) = (true, Some(z));
                        point.underlying = point.underlying.or(found[near.data].underlying);
                    }
                }
            }
            self.pages.buckets.put(square, known, weight)?;
        }
        Ok(())
    }

    /// A first zoom is forgotten unless it `tells_rank`. Points that `name_regions` are all kept in memory.
    pub fn finish(mut self, folder: &Path, name_regions: bool, tells_rank: impl Fn(u8) -> bool) -> Result<NamePoints> {
        /// Of at least this many points in whole polygons, three quarters must be centred.
        const CONVINCING: usize = 10;
        let (mut pages, mut all) = (Pages::new(folder), Vec::new());
        let (mut in_polygons, mut in_centres, mut first_zoom) = (0, 0, Some(u8::MAX));
        for (square, _) in self.pages.buckets.keys(..).collect::<Vec<_>>() {
            for mut point in self.pages.buckets.take(square)? {
                if let Underlying::In { at, centred, .. } = point.underlying {
                    (point.at, in_polygons, in_centres) = (at, in_polygons + 1, in_centres + usize::from(centred));
                }
                point.first_zoom = point.first_zoom.filter(|&z| tells_rank(z));
                point.attributes.rank.point_zoom = point.first_zoom;
                first_zoom = first_zoom.min(point.first_zoom);
                if name_regions { all.push(point) } else { file(&mut pages, point)? }
            }
        }
        all.sort_by_key(|point| point.number);
        let computed = in_polygons >= CONVINCING && 4 * in_centres >= 3 * in_polygons;
        Ok(NamePoints { pages, all, count: self.count, computed, first_zoom })
    }
}

pub struct NamePoints {
    pages: Pages<NamePoint, Page>,
    all: Vec<NamePoint>,
    count: usize,
    /// The producer computes each point from its polygon, so one that is off centre is another polygon's.
    pub(super) computed: bool,
    /// The earliest of the points'.
    pub(super) first_zoom: Option<u8>,
}

impl NamePoints {
    pub(super) fn put_away(&self) {
        self.pages.put_away();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Empty unless they name regions.
    pub fn all(&self) -> &[NamePoint] {
        &self.all
    }

    /// Those that may have points in `rect`, which is on the unit world. None if the points name regions.
    pub fn pages(&self, rect: &Rect) -> impl Iterator<Item = Result<Arc<Page>>> + '_ {
        self.pages.within(squares_under(rect))
    }
}
