//! Callouts on the map, for areas too small for their names.
//!
//! Small areas that touch form one obstacle, a cluster, which their leaders go round.

use std::collections::BTreeSet;

use super::{Leader, outline};
use crate::geometry::{BoxIndex, Point, Rect, Ribbon, Shape};

/// Areas nearer than twice this touch.
pub(super) const MARGIN: f64 = 0.8;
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
        [Ribbon::new([centre - half, centre + half], 0.6 * size.y), Ribbon::new(self.leader.points.clone(), 0.5)]
    }
}

/// What callouts need to know of the rest of the map.
pub trait Surroundings: Sync {
    /// Whether no area of the layer reaches into `rect`.
    fn is_empty(&self, rect: &Rect) -> bool;
    /// Whether the leader of `area` does more than clip another.
    fn runs_through_another(&self, area: usize, leader: &[Point]) -> bool;
    /// Whether the callout of `area` may take this room. The area's own label is no obstacle, as it comes later.
    fn is_free(&self, area: usize, ribbon: &Ribbon) -> bool;
}

/// Areas that touch, and the outline round them.
pub struct Cluster {
    pub(super) ring: Vec<Point>,
    pub(super) shape: Shape,
    pub(super) members: Vec<Member>,
}

pub(super) struct Member {
    pub area: usize,
    /// Its stretches of the cluster's outline.
    pub edges: Vec<usize>,
    /// The middle of its longest stretch that looks out on empty space, or else of its longest.
    pub usual_site: usize,
}

/// The clusters of the `chosen` among `areas`, which are in order of importance. An area that is
/// wholly surrounded by others is in none.
pub fn clusters(areas: &[Small], chosen: &[usize], map: &impl Surroundings) -> Vec<Cluster> {
    let index = BoxIndex::new(chosen.iter().map(|&i| (i, areas[i].shape.bounds())));
    let cluster = |ring: Vec<Point>| {
        // For each edge: the area behind it, and whether it looks out on empty space.
        let behind = |edge: usize| {
            let (middle, outward) = outline::facing(&ring, edge);
            let probe = middle - outward * 2.2 * MARGIN;
            let near = index.near(&Rect::new(probe, probe));
            (
                near.filter(|&i| areas[i].shape.contains(probe)).min(),
                map.is_empty(&Rect::centred(middle + outward * 4.0, Point::ZERO)),
            )
        };
        let sides: Vec<(Option<usize>, bool)> = (0..ring.len()).map(behind).collect();
        let owners: BTreeSet<usize> = sides.iter().filter_map(|side| side.0).collect();
        let member = |area: usize| {
            let coast = outline::middle_of_longest_run(&ring, |edge| sides[edge] == (Some(area), true));
            let usual_site =
                coast.or_else(|| outline::middle_of_longest_run(&ring, |edge| sides[edge].0 == Some(area)))?;
            Some(Member {
                area,
                edges: (0..ring.len()).filter(|&edge| sides[edge].0 == Some(area)).collect(),
                usual_site,
            })
        };
        let members = owners.into_iter().filter_map(member).take(MAX_NAMES).collect();
        Cluster { shape: Shape::new(vec![ring.clone()]), ring, members }
    };
    let shapes: Vec<&Shape> = chosen.iter().map(|&i| areas[i].shape).collect();
    outline::merged(&shapes, MARGIN).into_iter().map(cluster).filter(|cluster| !cluster.members.is_empty()).collect()
}

/// The callout for one area with a frame of its own.
pub fn alone(area: usize, areas: &[Small], map: &impl Surroundings) -> Option<Callout> {
    clusters(areas, &[area], map).first()?.in_one_frame(areas, map).pop()
}
