//! Names for the polygons of rivers, from the lines that run along them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::pages::Pages;
use crate::error::Result;
use crate::geometry::{EdgeIndex, Path, Point, Ribbon, Shape, overlay, polyline};
use crate::survey::Attributes;
use crate::tile::{BLOCK, TileRange, world};

/// A named stretch of river, in the pixels of its zoom.
pub type Course = (Arc<Attributes>, Vec<Point>);

/// A line names a river's polygon if it runs in it for this many times the polygon's width.
const RIVER_WIDTHS: f64 = 3.0;
/// Where it might be a lake, it must be this many.
const LAKE_WIDTHS: f64 = 6.0;
/// Lines account for a polygon if they run beside this share of its banks.
const ACCOUNTED: f64 = 0.6;
/// Of a polygon with several rivers, each gets what is within this many mean widths of its line.
const REACH_WIDTHS: f64 = 1.5;

/// The named river lines, filed by zoom and block.
pub struct Courses {
    pages: Pages<Course, Page>,
    zooms: BTreeSet<u8>,
}

struct Page(Vec<Course>, EdgeIndex);

impl From<Vec<Course>> for Page {
    fn from(courses: Vec<Course>) -> Page {
        let index = EdgeIndex::new(courses.iter().map(|(_, points)| points.as_slice()));
        Page(courses, index)
    }
}

/// Blocks are numbered as if they were the tiles of their zoom.
fn squares_of(tiles: &TileRange) -> TileRange {
    let blocks = |range: &Range<i64>| range.start.div_euclid(BLOCK)..(range.end - 1).div_euclid(BLOCK) + 1;
    TileRange { z: tiles.z, x: blocks(&tiles.x), y: blocks(&tiles.y) }
}

/// What runs of one river within a polygon.
struct Inside {
    attributes: Arc<Attributes>,
    /// Each goes on for as long as the river stays within.
    stretches: Vec<Vec<Point>>,
    /// Evenly along them.
    samples: Vec<Point>,
    length: f64,
}

impl Courses {
    pub fn new(folder: &std::path::Path) -> Courses {
        Courses { pages: Pages::new(folder), zooms: BTreeSet::new() }
    }

    pub fn add(&mut self, block: &TileRange, courses: Vec<Course>) -> Result<()> {
        let Some(square) = squares_of(block).first().filter(|_| !courses.is_empty()) else { return Ok(()) };
        let weight =
            courses.iter().map(|(attributes, points)| attributes.weight() + 2 * size_of_val(&points[..])).sum();
        self.zooms.insert(block.z);
        self.pages.buckets.put(square, courses, weight)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.zooms.is_empty()
    }

    pub(super) fn put_away(&self) {
        self.pages.put_away();
    }

    /// The rivers in a polygon of zoom `z`, each with its part of it.
    pub fn rivers(&self, shape: &Shape, z: u8, may_be_lake: bool) -> Result<Vec<(Attributes, Shape)>> {
        Ok(share_out(shape, self.inside(shape, z)?, may_be_lake))
    }

    /// By the lines of zoom `z`, or of the nearest that has names: rivers are drawn long before they are named.
    fn inside(&self, shape: &Shape, z: u8) -> Result<Vec<Inside>> {
        let Some(&at) = self.zooms.range(z..).next().or(self.zooms.last()) else { return Ok(Vec::new()) };
        let scale = world(z).width() / world(at).width();
        let (bounds, mut by_name) = (shape.bounds().scaled(1.0 / scale), BTreeMap::new());
        for page in self.pages.within(squares_of(&TileRange::covering(&bounds, at))) {
            let Page(courses, index) = &*page?;
            let mut runs: Vec<_> = index.near(&bounds).collect();
            runs.sort_by_key(|run| (run.line, run.points.start));
            for run in runs {
                let (attributes, points) = &courses[run.line];
                if let Some(path) = Path::new(points[run.points.clone()].iter().map(|&p| p * scale).collect()) {
                    follow(&path, shape, attributes, &mut by_name);
                }
            }
        }
        Ok(by_name.into_values().collect())
    }
}

/// Adds what runs of `path` in `shape` to the river of its name.
fn follow(path: &Path, shape: &Shape, attributes: &Arc<Attributes>, by_name: &mut BTreeMap<String, Inside>) {
    /// In pixels between the samples, about the width of a letter.
    const STEP: f64 = 8.0;
    let samples = path.samples(STEP);
    let half = path.length() / samples.len() as f64 / 2.0;
    let mut within = samples.filter(|&along| shape.contains(path.at(along))).peekable();
    if within.peek().is_none() {
        return;
    }
    let unseen = || Inside { attributes: attributes.clone(), stretches: Vec::new(), samples: Vec::new(), length: 0.0 };
    let river = by_name.entry(attributes.name.clone()).or_insert_with(unseen);
    for along in within {
        let [from, to] = [along - half, along + half].map(|along| path.at(along));
        river.length += from.distance(to);
        river.samples.push(from.midpoint(to));
        match river.stretches.last_mut() {
            Some(stretch) if stretch.last().is_some_and(|end| end.distance(from) < half / 100.0) => stretch.push(to),
            _ => river.stretches.push(vec![from, to]),
        }
    }
}

fn share_out(shape: &Shape, mut inside: Vec<Inside>, may_be_lake: bool) -> Vec<(Attributes, Shape)> {
    if inside.is_empty() {
        return Vec::new();
    }
    // Piers and creeks would make the banks seem longer, and the river narrower.
    let perimeter = shape.simplified(2.0 * shape.area() / shape.perimeter()).perimeter();
    let width = 2.0 * shape.area() / perimeter;
    let accounts = |length: f64| 2.0 * length >= ACCOUNTED * perimeter;
    inside.retain(|river| river.length >= width * if may_be_lake { LAKE_WIDTHS } else { RIVER_WIDTHS });
    inside.sort_by(|a, b| b.length.total_cmp(&a.length));
    let named = |river: &Inside| {
        let family_key = xxhash_rust::xxh3::xxh3_64(river.attributes.name.as_bytes());
        Attributes { family_key, ..(*river.attributes).clone() }
    };
    match inside.as_slice() {
        [only] if accounts(only.length) => return vec![(named(only), shape.clone())],
        all if may_be_lake && !accounts(all.iter().map(|river| river.length).sum()) => return Vec::new(),
        _ => {}
    }
    // The longest takes the confluences.
    let (mut left, mut rivers) = (shape.rings().to_vec(), Vec::new());
    for (i, river) in inside.iter().enumerate() {
        let corridor = corridor(&river.stretches, REACH_WIDTHS * width);
        let holds_line = |part: &Shape| river.samples.iter().any(|&sample| part.contains(sample));
        let parts = overlay::intersection(&left, &corridor).into_iter().filter(holds_line);
        rivers.extend(parts.map(|part| (named(river), part)));
        if i + 1 < inside.len() {
            left = overlay::rings_of(&overlay::difference(&left, &corridor));
        }
    }
    rivers
}

/// Rings that together hold what is within about `reach` of `lines`. Few, as their crossings are the cost of an overlay.
fn corridor(lines: &[Vec<Point>], reach: f64) -> Vec<Vec<Point>> {
    /// As a share of `reach`: how far the lines are simplified first.
    const ROUGHNESS: f64 = 0.1;
    let beside = |step: &[Point]| Ribbon::new(step.to_vec(), reach).outlines();
    let of_line =
        |line: &Vec<Point>| polyline::simplify(line, ROUGHNESS * reach).windows(2).flat_map(beside).collect::<Vec<_>>();
    lines.iter().flat_map(of_line).collect()
}
