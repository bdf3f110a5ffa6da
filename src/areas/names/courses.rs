//! Names for the polygons of rivers, from the lines that run along them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geometry::{EdgeIndex, Path, Point, Ribbon, Shape, overlay, polyline};
use crate::survey::Attributes;
use crate::tile::world;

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

/// The named river lines of each zoom that has any.
#[derive(Default)]
pub struct Courses(BTreeMap<u8, (Vec<Course>, EdgeIndex)>);

/// What runs of one river within a polygon.
struct Inside<'a> {
    attributes: &'a Attributes,
    steps: Vec<[Point; 2]>,
    length: f64,
}

impl Courses {
    pub fn add_zoom(&mut self, z: u8, courses: Vec<Course>) {
        if !courses.is_empty() {
            let index = EdgeIndex::new(courses.iter().map(|(_, points)| points.as_slice()));
            self.0.insert(z, (courses, index));
        }
    }

    /// The rivers in a polygon of zoom `z`, each with its part of it.
    pub fn rivers(&self, shape: &Shape, z: u8, may_be_lake: bool) -> Vec<(Attributes, Shape)> {
        let mut inside = self.inside(shape, z);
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
            Attributes { family_key, ..river.attributes.clone() }
        };
        match inside.as_slice() {
            [only] if accounts(only.length) => return vec![(named(only), shape.clone())],
            all if may_be_lake && !accounts(all.iter().map(|river| river.length).sum()) => return Vec::new(),
            _ => {}
        }
        // The longest takes the confluences.
        let (mut left, mut rivers) = (shape.rings().to_vec(), Vec::new());
        for river in &inside {
            let beside = |step: &[Point; 2]| Ribbon::new(step.to_vec(), REACH_WIDTHS * width).outlines();
            let corridor: Vec<Vec<Point>> = river.steps.iter().flat_map(beside).collect();
            let holds_line = |part: &Shape| river.steps.iter().any(|[a, b]| part.contains(a.midpoint(*b)));
            let parts = overlay::intersection(&left, &corridor).into_iter().filter(holds_line);
            rivers.extend(parts.map(|part| (named(river), part)));
            left = overlay::rings_of(&overlay::difference(&left, &corridor));
        }
        rivers
    }

    /// By the lines of zoom `z`, or of the nearest that has names: rivers are drawn long before they are named.
    fn inside(&self, shape: &Shape, z: u8) -> Vec<Inside<'_>> {
        const STEP: f64 = 8.0;
        let Some((&at, (courses, index))) = self.0.range(z..).next().or(self.0.last_key_value()) else {
            return Vec::new();
        };
        let scale = world(z).width() / world(at).width();
        let mut runs: Vec<_> = index.near(&shape.bounds().scaled(1.0 / scale)).collect();
        runs.sort_by_key(|run| (run.line, run.points.start));
        let mut by_name: BTreeMap<&str, Inside> = BTreeMap::new();
        for run in runs {
            let (attributes, points) = &courses[run.line];
            let Some(path) = Path::new(points[run.points.clone()].iter().map(|&p| p * scale).collect()) else {
                continue;
            };
            let stations = path.stations(STEP);
            let half = path.length() / stations.len() as f64 / 2.0;
            for along in stations.filter(|&along| shape.contains(path.at(along))) {
                let river =
                    by_name.entry(&attributes.name).or_insert(Inside { attributes, steps: Vec::new(), length: 0.0 });
                let step = [path.at(along - half), path.at(along + half)];
                river.length += polyline::length(&step);
                river.steps.push(step);
            }
        }
        by_name.into_values().collect()
    }
}
