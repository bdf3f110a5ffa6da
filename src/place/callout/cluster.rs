//! Callouts on the map, for areas too small for their names.
//!
//! Small areas that touch form one obstacle. Frames of a few sizes and with different sides open
//! are tried round it, and the one whose names find the most and the emptiest room is taken.

use super::{Leader, Problem, Side, outline, solve, straighten};
use crate::geometry::{Point, Rect, Ribbon, Shape, polyline};

/// Areas nearer than twice this touch.
const MARGIN: f64 = 0.8;
/// The reader loses a longer leader.
const MAX_LEADER: f64 = 130.0;
/// Beyond this many names round one obstacle, the smallest areas wait for the next zoom.
const MAX_NAMES: usize = 24;

/// An area that has no room for its name.
pub struct Small<'a> {
    pub shape: &'a Shape,
    /// The width and height of its name.
    pub text: Point,
}

#[derive(Clone)]
pub struct Callout {
    /// The index of its area.
    pub area: usize,
    /// From within the area to the text.
    pub leader: Leader,
    pub text: Rect,
    pub quality: f64,
}

impl Callout {
    /// The room that the text and the leader take.
    pub fn ribbons(&self) -> [Ribbon; 2] {
        let (centre, size) = (self.text.centre(), self.text.size());
        let half = Point::new((size.x / 2.0 - size.y / 4.0).max(0.0), 0.0);
        [Ribbon::new(vec![centre - half, centre + half], 0.6 * size.y), Ribbon::new(self.leader.points.clone(), 0.5)]
    }
}

/// What callouts need to know of the rest of the map.
pub trait Surroundings: Sync {
    /// Whether no area of the layer is at `p`.
    fn is_empty(&self, p: Point) -> bool;
    fn is_free(&self, ribbon: &Ribbon) -> bool;
}

/// Areas that touch, and the outline round them.
pub struct Cluster {
    ring: Vec<Point>,
    /// The index of an area, and its site.
    members: Vec<(usize, usize)>,
}

/// `areas` are in order of importance. One that is wholly surrounded by others has no site, and gets no callout.
pub fn clusters(areas: &[Small], map: &impl Surroundings) -> Vec<Cluster> {
    let boxes = areas.iter().enumerate().map(|(i, area)| {
        rstar::primitives::GeomWithData::new(rstar::primitives::Rectangle::from_aabb(area.shape.bounds().envelope()), i)
    });
    let index = rstar::RTree::bulk_load(boxes.collect());
    let cluster = |ring: Vec<Point>| {
        // For each edge: the area behind it, and whether it looks out on empty space.
        let behind = |edge: usize| {
            let (middle, outward) = outline::facing(&ring, edge);
            let probe = middle - outward * 2.2 * MARGIN;
            let near =
                index.locate_in_envelope_intersecting(&Rect::new(probe, probe).envelope()).map(|entry| entry.data);
            (near.filter(|&i| areas[i].shape.contains(probe)).min(), map.is_empty(middle + outward * 4.0))
        };
        let edges: Vec<(Option<usize>, bool)> = (0..ring.len()).map(behind).collect();
        let mut owners: Vec<usize> = edges.iter().filter_map(|edge| edge.0).collect();
        owners.sort_unstable();
        owners.dedup();
        let site = |&area: &usize| {
            let coast = outline::middle_of_longest_run(&ring, |edge| edges[edge] == (Some(area), true));
            Some((area, coast.or_else(|| outline::middle_of_longest_run(&ring, |edge| edges[edge].0 == Some(area)))?))
        };
        let members = owners.iter().filter_map(site).take(MAX_NAMES).collect();
        Cluster { ring, members }
    };
    let shapes: Vec<&Shape> = areas.iter().map(|area| area.shape).collect();
    let mut clusters: Vec<Cluster> = outline::merged(&shapes, MARGIN).into_iter().map(cluster).collect();
    clusters.retain(|cluster| !cluster.members.is_empty());
    clusters
}

impl Cluster {
    /// The best set of callouts. They keep clear of each other and of what `map` has.
    pub fn callouts(&self, areas: &[Small], map: &impl Surroundings) -> Vec<Callout> {
        use Side::*;
        const OPEN_SIDES: [&[Side]; 10] = [
            &[East],
            &[West],
            &[South],
            &[North],
            &[East, West],
            &[East, South],
            &[West, South],
            &[East, North],
            &[West, North],
            &Side::ALL,
        ];
        let worth = |callouts: &Vec<Callout>| callouts.iter().map(|callout| 0.5 + callout.quality).sum::<f64>();
        let tries = [10.0, 24.0, 48.0].into_iter().flat_map(|padding| OPEN_SIDES.map(|open| (padding, open)));
        let drawn = tries
            .filter(|(_, open)| open.len() <= self.members.len())
            .filter_map(|(padding, open)| self.draw(areas, map, padding, open));
        // Of equals the first wins, because `min_by` keeps it.
        drawn.min_by(|a, b| worth(b).total_cmp(&worth(a))).unwrap_or_default()
    }

    fn draw(&self, areas: &[Small], map: &impl Surroundings, padding: f64, open: &[Side]) -> Option<Vec<Callout>> {
        let largest = self.members.iter().map(|&(area, _)| areas[area].text).fold(Point::ZERO, Point::max);
        let mut frame = Rect::around(&self.ring).padded(padding);
        // A column of names may be taller than what it names.
        let column = (self.members.len().div_ceil(open.len()) + 1) as f64 * 1.26 * largest.y;
        if open.iter().any(|side| side.outward().x != 0.0) {
            frame = frame.union(&Rect::centred(frame.centre(), Point::new(0.0, column)));
        }
        let capacity = Side::ALL.map(|side| if open.contains(&side) { side.capacity(&frame, largest) } else { 0 });
        let sites: Vec<usize> = self.members.iter().map(|&(_, site)| site).collect();
        let mut leaders =
            solve(&Problem { ring: &self.ring, sites: &sites, frame, capacity, restricted: false }).ok()?.leaders;
        straighten(&mut leaders, &self.ring, &sites, 1.5);
        let mut callouts: Vec<Callout> = Vec::new();
        for (mut leader, &(area, site)) in leaders.into_iter().zip(&self.members) {
            // Starting within the area shows which of several it is.
            let (middle, outward) = outline::facing(&self.ring, site);
            let inside = [5.0, 3.5, 2.2].map(|depth| middle - outward * depth * MARGIN);
            leader.points.splice(0..0, inside.into_iter().find(|&p| areas[area].shape.contains(p)));
            let (length, text) =
                (polyline::length(&leader.points), leader.side.text_box(*leader.points.last()?, areas[area].text));
            let probes = [-0.45, 0.0, 0.45].map(|share| text.centre() + Point::new(share * text.size().x, 0.0));
            let emptiness = probes.iter().filter(|&&p| map.is_empty(p)).count() as f64 / 3.0;
            let directness = 3.0 / leader.points.len().max(3) as f64;
            let quality = 0.45 * emptiness + 0.4 * (1.0 - length / MAX_LEADER) + 0.15 * directness;
            let callout = Callout { area, leader, text, quality };
            let ribbons = callout.ribbons();
            let clear = |other: &Callout| !other.ribbons()[0].overlaps(&ribbons[0]);
            if length <= MAX_LEADER && ribbons.iter().all(|ribbon| map.is_free(ribbon)) && callouts.iter().all(clear) {
                callouts.push(callout);
            }
        }
        Some(callouts)
    }
}
