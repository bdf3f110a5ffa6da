//! Which of a basemap's many small areas wait, so that a view shows the names that matter.

use rstar::RTree;
use rustc_hash::FxHashMap;

use crate::areas::{AreaId, Areas, ByArea};
use crate::place::SCREEN;
use crate::schema::Construction;
use crate::stitch::Reason;
use crate::survey::Plan;

/// An area waits while so many of its kind that matter more lie within half a screen.
const MOST_IN_VIEW: usize = 16;
/// A name that so many separate areas within two screens share is that of a class, such as their owner's.
const MANY_NAMESAKES: usize = 8;
/// In pixels. An area of a smaller side has no room for a name even two zooms later, and so need not wait.
const SPECK: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Wait {
    pub until_zoom: f64,
    pub reason: Reason,
}

pub fn waits(plan: &Plan, areas: &Areas, zoom: u8) -> ByArea<Option<Wait>> {
    let job = |id: AreaId| plan.job(areas[id].attributes.source);
    // The stretches of a river share its name, and its line ranks it.
    let is_thinned = |&id: &AreaId| {
        let may_bear_a_name = areas[id].stands_alone && areas[id].shape.side() >= SPECK;
        job(id).is_detail() && job(id).construction() != Construction::Channels && may_bear_a_name
    };
    let ids = Vec::from_iter(
        areas.iter().map(|(id, _)| id).filter(is_thinned).filter(|&id| areas[id].is_labelled(plan, zoom)),
    );
    let place = |id: AreaId| areas[id].shape.bounds().centre().to_array();
    let (mut waits, mut by_name) = (areas.for_each(None), FxHashMap::<&str, Vec<AreaId>>::default());
    ids.iter().for_each(|&id| by_name.entry(&areas[id].attributes.name).or_default().push(id));
    for namesakes in by_name.values().filter(|namesakes| namesakes.len() >= MANY_NAMESAKES) {
        let (all, mut earlier) = (RTree::bulk_load(namesakes.iter().map(|&id| place(id)).collect()), RTree::new());
        for &id in namesakes {
            let is_near = |tree: &RTree<[f64; 2]>, count: usize| {
                tree.locate_within_distance(place(id), (2.0 * SCREEN).powi(2)).nth(count - 1).is_some()
            };
            let is_class = is_near(&earlier, 1) && is_near(&all, MANY_NAMESAKES);
            waits[id] = is_class.then_some(Wait { until_zoom: f64::INFINITY, reason: Reason::NamesakeNearby });
            earlier.insert(place(id));
        }
    }
    for of_kind in ids.chunk_by(|&a, &b| job(a).kind == job(b).kind) {
        let mut greater = RTree::new();
        for &id in of_kind {
            if waits[id].is_none() {
                let last_in_view = greater.nearest_neighbor_iter_with_distance_2(&place(id)).nth(MOST_IN_VIEW - 1);
                let zooms = last_in_view.map(|(_, squared): (_, f64)| (SCREEN / 2.0 / squared.sqrt()).log2());
                let until_zoom = zooms.filter(|&zooms| zooms > 0.0).map(|zooms| f64::from(zoom) + zooms);
                waits[id] = until_zoom.map(|until_zoom| Wait { until_zoom, reason: Reason::Outranked });
                greater.insert(place(id));
            }
        }
    }
    waits
}
