//! Callouts for the areas of one zoom that are visible but have no label yet.

use super::Occupied;
use super::outcome::{Outcome, due_at, is_named_elsewhere};
use super::style_labels::StyleLabels;
use crate::areas::{Area, AreaId, Areas, ByArea, Neighbours};
use crate::geometry::{Path, PlacedShape, Point, Rect, Ribbon};
use crate::parallel;
use crate::place::leader::cluster::{self, Callout, Small, Surroundings};
use crate::survey::{Job, Visibility};

/// In square pixels. A leader to a smaller area seems to point at nothing.
const VISIBLE: f64 = 24.0;
/// In pixels. A larger area without a label is a river or has a very long name, and a callout would not help.
const MAX_EXTENT: f64 = 300.0;

/// With more areas than this within so many pixels, a name outside would hide several of them.
const CROWD: usize = 30;
const CROWD_RADIUS: f64 = 40.0;

/// A leader may clip a neighbour for this many pixels at most.
const MAX_TRESPASS: f64 = 20.0;

/// A name away from its area must be a little larger than the least size to be noticed.
const SIZE_FACTOR: f64 = 1.1;

pub fn text_size(job: &Job) -> f64 {
    (SIZE_FACTOR * job.lettering.sizing.min_size).min(job.lettering.sizing.max_size)
}

struct CalloutRoom<'a> {
    neighbours: &'a Neighbours<'a>,
    style_labels: &'a StyleLabels<'a>,
    visibility: &'a Visibility,
    waiting: &'a [AreaId],
    areas: &'a Areas,
    occupied: &'a Occupied,
}

impl CalloutRoom<'_> {
    /// The ground of the layer that may reach into `rect`, that of `area` too.
    fn ground(&self, area: usize, rect: &Rect) -> Vec<PlacedShape<'_>> {
        let area = &self.areas[self.waiting[area]];
        let is_own = |other: &Area| other.attributes.family_key == area.attributes.family_key;
        let own = self.areas.near(*rect).filter(|&(id, _)| is_own(&self.areas[id]));
        let own = own.map(|(id, shift)| PlacedShape { offset: -shift, ..PlacedShape::of(&self.areas[id].shape) });
        own.chain(self.neighbours.of(area, rect)).collect()
    }
}

impl Surroundings for CalloutRoom<'_> {
    fn is_empty(&self, rect: &Rect) -> bool {
        let covers = |ground: &PlacedShape| {
            let rect = Rect::new(ground.unplace(rect.min), ground.unplace(rect.max));
            ground.shape.outline_meets(&rect) || ground.shape.contains(rect.centre())
        };
        !self.ground(0, rect).iter().any(covers)
    }

    fn runs_through_another(&self, area: usize, leader: &[Point]) -> bool {
        let Some(path) = Path::new(leader.to_vec()) else { return false };
        let runs_through = |other: &PlacedShape| {
            let within = path.samples(1.0).filter(|&along| other.shape.contains(other.unplace(path.at(along))));
            // Of a strip, this is half the width.
            within.count() as f64
                > (other.scale * other.shape.area() / other.shape.perimeter()).clamp(1.0, MAX_TRESPASS)
        };
        self.neighbours.of(&self.areas[self.waiting[area]], &Rect::around(leader)).iter().any(runs_through)
    }

    fn is_free(&self, area: usize, ribbon: &Ribbon) -> bool {
        let request = self.style_labels.request(Some(&self.areas[self.waiting[area]]));
        self.areas.world.rect().encloses(&ribbon.bounds())
            && self.style_labels.touching(ribbon, request).is_empty()
            && !self.occupied.is_blocked(ribbon, self.visibility, |owner| owner != self.waiting[area].index())
    }
}

/// Adds the room that the callouts take to `occupied`.
pub fn place(
    neighbours: &Neighbours,
    style_labels: &StyleLabels,
    outcomes: &ByArea<Outcome>,
    occupied: &mut Occupied,
) -> Vec<(AreaId, Callout)> {
    let (Neighbours { plan, map: strip }, mut placed) = (neighbours, Vec::new());
    let (areas, z) = (&strip.areas, strip.z);
    for job in plan.jobs.iter().filter(|job| job.rules.callouts) {
        let is_waiting = |&i: &AreaId| {
            let (area, shown) = (&areas[i], due_at(&outcomes[i], z).is_some() || is_named_elsewhere(&outcomes[i]));
            let in_range = area.shape.area() >= VISIBLE && area.shape.bounds().extent() <= MAX_EXTENT;
            area.attributes.source == job.source.id
                && area.is_labelled(plan, z)
                && area.first_zoom() <= z.into()
                && area.stands_alone
                && in_range
                && !area.attributes.text().contains('\n')
                && !shown
        };
        let mut waiting: Vec<AreaId> = strip.in_turn().map(|(id, _)| id).filter(is_waiting).collect();
        // Areas make a cluster only with those of their own time.
        waiting.sort_by_key(|&i| areas[i].attributes.visibility.key());
        for together in waiting.chunk_by(|&a, &b| areas[a].attributes.visibility == areas[b].attributes.visibility) {
            place_together(job, together, neighbours, style_labels, occupied, &mut placed);
        }
    }
    placed
}

/// `waiting` is not empty.
fn place_together(
    job: &Job,
    waiting: &[AreaId],
    neighbours: &Neighbours,
    style_labels: &StyleLabels,
    occupied: &mut Occupied,
    placed: &mut Vec<(AreaId, Callout)>,
) {
    let areas = &neighbours.map.areas;
    let visibility = &areas[waiting[0]].attributes.visibility;
    let small =
        |&i: &AreaId| Small { shape: &areas[i].shape, text: Point::new(areas[i].text.ems, 1.0) * text_size(job) };
    let small: Vec<Small> = waiting.iter().map(small).collect();
    let map = CalloutRoom { neighbours, style_labels, visibility, waiting, areas, occupied };
    let clusters = cluster::clusters(&small, &(0..small.len()).collect::<Vec<_>>(), &map);
    let proposals = parallel::over(&clusters).flat_map(|cluster| cluster.callouts(&small, &map));
    let mut served = vec![false; small.len()];
    let mut accept = |callout: Callout, occupied: &mut Occupied| {
        // Proposals were made side by side, and an earlier one may have taken the room.
        let is_free = callout
            .ribbons()
            .iter()
            .all(|ribbon| !occupied.is_blocked(ribbon, visibility, |owner| owner != waiting[callout.area].index()));
        if is_free {
            callout.ribbons().into_iter().for_each(|ribbon| {
                occupied.insert(areas.len() + placed.len(), ribbon, &areas[waiting[callout.area]].attributes)
            });
            placed.push((waiting[callout.area], callout));
        }
        is_free
    };
    for callout in proposals {
        let area = callout.area;
        served[area] = accept(callout, occupied);
    }
    // What is left lost its room, or lies within its cluster.
    let left = (0..small.len()).filter(|&area| !served[area]);
    let map = CalloutRoom { neighbours, style_labels, visibility, waiting, areas, occupied };
    let is_amid_others = |area: usize| {
        let near = areas.near(small[area].shape.bounds().padded(CROWD_RADIUS));
        near.filter(|&(id, _)| areas[id].attributes.visibility.meets(visibility)).nth(CROWD).is_some()
    };
    let alone = |area: usize| if is_amid_others(area) { None } else { cluster::alone(area, &small, &map) };
    for callout in parallel::over(left).flat_map(alone) {
        accept(callout, occupied);
    }
}
