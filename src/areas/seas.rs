//! The water that belongs to a sea, which has a point and no outline.
//!
//! A tileset names only some seas, so the water that is nearest to a point may well be another sea's.
//! A sea therefore gets only what can be seen from its point, out to a few times the usual distance
//! to its shores, and about as far on opposite sides, since the point marks its middle. In line of sight, the distance over water is the straight one.

use std::f64::consts::TAU;

use super::names::NamePoint;
use crate::geometry::{BoxIndex, Hit, LineSet, Point, Rect, Shape, overlay};
use crate::parallel;
use crate::schema::Class;
use crate::stitch::Ground;
use crate::tile::world;

/// Round a sea's point, under 4 degrees apart: a strait that is narrower does not count as open water.
const RAYS: usize = 96;
/// No ray is longer than this many times the median.
const REACH: f64 = 2.5;
/// Nor than this many times the opposite one.
const LOPSIDED: f64 = 1.1;
/// In zooms. A bay is named so long before its point shows, and a sea whose point shows more than this later is a lesser one.
const EARLIER: u8 = 2;
/// An island does not block the view if it is narrower than this share of its distance.
const SMALL_ISLAND: f64 = 0.25;

/// For each of `points` that is at sea, its index and its water.
pub fn seas(ground: &Ground, points: &[NamePoint]) -> Vec<(usize, Shape)> {
    if points.is_empty() {
        return Vec::new();
    }
    let width = world(ground.z).width();
    let shore = LineSet::of(ground.land.iter().chain(ground.frame.shapes()).flat_map(Shape::rings));
    let extents = shore.paths().iter().map(|ring| Rect::around(ring.points()).extent()).collect();
    let (land, view) = (BoxIndex::new(ground.land.iter().map(Shape::bounds).enumerate()), View { shore, extents });
    let is_early = |point: &NamePoint| {
        point.attributes.class == Class::Partial && point.first_zoom.is_some_and(|zoom| zoom > ground.z + EARLIER)
    };
    let is_at_sea =
        |p: Point| ground.frame.at(p).is_some() && !land.near(&Rect::new(p, p)).any(|i| ground.land[i].contains(p));
    let afloat =
        points.iter().enumerate().filter(|(_, point)| !is_early(point)).map(|(i, point)| (i, point.at * width));
    let afloat = Vec::from_iter(afloat.filter(|&(_, at)| is_at_sea(at)));
    let sea = |&(i, centre): &(usize, Point)| {
        let rivals =
            Vec::from_iter(afloat.iter().filter(|other| limits(&points[other.0], &points[i])).map(|rival| rival.1));
        let ring = view.ring(centre, &rivals, width);
        let around = Rect::around(&ring).padded(1.0);
        let coasts = Vec::from_iter(land.near(&around).map(|i| ground.land[i].clipped(&around)));
        let parts = overlay::difference(&[ring], &overlay::rings_of(&coasts));
        Some((i, parts.into_iter().find(|part| part.contains(centre))?))
    };
    let mut seas: Vec<(usize, Shape)> = parallel::over(&afloat).flat_map(sea);
    let name = |sea: &(usize, Shape)| &points[sea.0].attributes.name;
    seas.sort_by(|a, b| name(a).cmp(name(b)));
    // Where the waters of two points of one name meet, they are one sea.
    let joined = |namesakes: &[(usize, Shape)]| {
        let with_point =
            |shape: Shape| Some((namesakes.iter().find(|it| shape.contains(points[it.0].at * width))?.0, shape));
        overlay::union(&overlay::rings_of(namesakes.iter().map(|it| &it.1)))
            .into_iter()
            .filter_map(with_point)
            .collect::<Vec<_>>()
    };
    seas.chunk_by(|a, b| name(a) == name(b)).flat_map(joined).collect()
}

/// Whether the water of `sea` ends half way to the point of the `other`. A far lesser sea is a part of it.
fn limits(other: &NamePoint, sea: &NamePoint) -> bool {
    let is_far_lesser = other.first_zoom.zip(sea.first_zoom).is_some_and(|(other, own)| other > own + EARLIER);
    other.attributes.name != sea.attributes.name && !is_far_lesser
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
