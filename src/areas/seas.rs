//! The water that belongs to a sea, which has a point and no outline.
//!
//! A tileset names only some seas, so the water that is nearest to a point may well be another sea's.
//! A sea therefore gets only what can be seen from its point, out to a few times the usual distance
//! to its shores, and about as far on opposite sides, since the point marks its middle. In line of sight, the distance over water is the straight one.

use std::f64::consts::TAU;

use super::names::NamePoint;
use crate::geometry::{Hit, LineSet, Point, Rect, Shape, ShapeSet, overlay};
use crate::parallel;
use crate::stitch::Ground;
use crate::tile::world;

/// Round a sea's point, under 4 degrees apart: a strait that is narrower does not count as open water.
const RAYS: usize = 96;
/// No ray is longer than this many times the median.
const REACH: f64 = 2.5;
/// Nor than this many times the opposite one.
const LOPSIDED: f64 = 1.5;
/// An island does not block the view if it is narrower than this share of its distance.
const SMALL_ISLAND: f64 = 0.25;

/// For each of `points` that is at sea, its index and its water.
pub fn seas(ground: &Ground, points: &[NamePoint]) -> Vec<(usize, Shape)> {
    if points.is_empty() {
        return Vec::new();
    }
    let width = world(ground.z).width();
    let water = overlay::difference(&overlay::rings_of(ground.frame.shapes()), &overlay::rings_of(&ground.land));
    let shore = LineSet::of(water.iter().flat_map(Shape::rings));
    let extents = shore.paths().iter().map(|ring| Rect::around(ring.points()).extent()).collect();
    let (water, view) = (ShapeSet::new(water), View { shore, extents });
    let at_sea = |(i, point): (usize, &NamePoint)| Some((i, point.at * width, water.at(point.at * width)?));
    let afloat: Vec<(usize, Point, usize)> = points.iter().enumerate().filter_map(at_sea).collect();
    let sea = |&(i, centre, body): &(usize, Point, usize)| {
        let is_rival = |other: &&(usize, Point, usize)| {
            other.2 == body && points[other.0].attributes.name != points[i].attributes.name
        };
        let rivals: Vec<Point> = afloat.iter().filter(is_rival).map(|rival| rival.1).collect();
        let ring = view.ring(centre, &rivals, width);
        let around = water.shapes()[body].clipped(&Rect::around(&ring).padded(1.0));
        let parts = overlay::intersection(around.rings(), &[ring]);
        Some((i, parts.into_iter().find(|part| part.contains(centre))?))
    };
    parallel::over(&afloat).flat_map(sea)
}

struct View {
    shore: LineSet,
    /// Of each ring of the shore.
    extents: Vec<f64>,
}

impl View {
    /// Round what can be seen from `centre` and is nearer to it than to any of `rivals` that sees it too.
    fn ring(&self, centre: Point, rivals: &[Point], farthest: f64) -> Vec<Point> {
        let direction = |ray: usize| Point::from_angle(TAU * ray as f64 / RAYS as f64);
        let length = |ray: usize| {
            let to_shore = self.blocked(centre, centre + direction(ray) * farthest).unwrap_or(farthest);
            let to_bisector =
                |rival: Point| centre.distance_squared(rival) / (2.0 * direction(ray).dot(rival - centre));
            let mut nearer: Vec<(f64, Point)> = rivals.iter().map(|&rival| (to_bisector(rival), rival)).collect();
            nearer.retain(|(distance, _)| (0.0..to_shore).contains(distance));
            nearer.sort_by(|a, b| a.0.total_cmp(&b.0));
            let seen = nearer
                .into_iter()
                .find(|&(distance, rival)| self.blocked(rival, centre + direction(ray) * distance).is_none());
            seen.map_or(to_shore, |(distance, _)| distance)
        };
        let seen: Vec<f64> = (0..RAYS).map(length).collect();
        let lengths: Vec<f64> = (0..RAYS).map(|ray| seen[ray].min(LOPSIDED * seen[(ray + RAYS / 2) % RAYS])).collect();
        let mut sorted = lengths.clone();
        sorted.sort_by(f64::total_cmp);
        let limit = REACH * sorted[RAYS / 2];
        lengths.iter().enumerate().map(|(ray, length)| centre + direction(ray) * length.min(limit)).collect()
    }

    /// The distance at which land blocks the view.
    fn blocked(&self, from: Point, to: Point) -> Option<f64> {
        let is_large = |hit: &Hit| self.extents[hit.line] >= SMALL_ISLAND * hit.distance;
        self.shore.first_crossing(from, to, is_large).map(|hit| hit.distance)
    }
}
