//! One place that a map holds twice: an island that is a country, or a city that is a state and a county.

use std::cmp::Reverse;

use xxhash_rust::xxh3::xxh3_64;

use super::Area;
use crate::geometry::{BoxIndex, Point, Rect};
use crate::survey::Plan;

/// The bounds of two outlines of one place have at least this share of the smaller in common.
const SHARED: f64 = 0.5;
/// In a basemap their sides differ by less than this factor: a town may have the name of its state.
const ALIKE_IN_BASEMAP: f64 = 3.0;
/// Layers that were made for one map agree better than its kinds do.
const ALIKE: f64 = 1.5;

/// Keeps the first of each place that the kinds of a basemap hold several times, and gives the others.
///
/// `areas` are in order of priority.
pub fn take_from_basemap(areas: &mut Vec<Area>, plan: &Plan) -> Vec<Area> {
    let has_kind = |area: &Area| plan.job(area.attributes.source).kind.is_some();
    let family = |i: usize| (areas[i].attributes.source, areas[i].attributes.family_key);
    let originals =
        originals(areas, has_kind, ALIKE_IN_BASEMAP, |first, second| first < second && family(first) != family(second));
    let mut originals = originals.into_iter();
    areas.extract_if(.., |_| originals.next() != Some(None)).collect()
}

/// For each area, the same place in a higher layer or level. Those stay, as they are their neighbours' neighbours.
pub fn in_layers(areas: &[Area], plan: &Plan) -> Vec<Option<usize>> {
    let precedence = |i: usize| {
        let (attributes, job) = (&areas[i].attributes, plan.job(areas[i].attributes.source));
        (job.rules.priority, Reverse(job.rules.levels_below), attributes.source, attributes.level)
    };
    let is_in_layer = |area: &Area| plan.job(area.attributes.source).kind.is_none();
    let is_mixed = areas.windows(2).any(|two| {
        let [a, b] = [&two[0].attributes, &two[1].attributes];
        (a.source, a.level) != (b.source, b.level)
    });
    let precedes = |first, second| precedence(first) < precedence(second);
    originals(areas, |area| is_mixed && is_in_layer(area), ALIKE, precedes)
}

fn originals(
    areas: &[Area],
    takes_part: impl Fn(&Area) -> bool,
    alike: f64,
    precedes: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let is_same_place = |first: &Area, second: &Area| {
        let [a, b] = [first, second].map(|area| area.shape.bounds());
        let size = |rect: Rect| rect.size().max(Point::ZERO).element_product();
        first.attributes.visibility.meets(&second.attributes.visibility)
            && size(a.intersection(&b)) >= SHARED * size(a).min(size(b))
            && (1.0 / alike..alike).contains(&(first.shape.side() / second.shape.side()))
    };
    let mut order: Vec<usize> = (0..areas.len()).filter(|&i| takes_part(&areas[i])).collect();
    order.sort_by_cached_key(|&i| xxh3_64(areas[i].attributes.name.as_bytes()));
    let mut originals = vec![None; areas.len()];
    let by_name = order.chunk_by(|&a, &b| areas[a].attributes.name == areas[b].attributes.name);
    for namesakes in
        by_name.filter(|all| all.windows(2).any(|two| precedes(two[0], two[1]) || precedes(two[1], two[0])))
    {
        let index = BoxIndex::new(namesakes.iter().map(|&i| (i, areas[i].shape.bounds())));
        for &i in namesakes {
            let mut near = index.near(&areas[i].shape.bounds());
            originals[i] = near.find(|&other| precedes(other, i) && is_same_place(&areas[other], &areas[i]));
        }
    }
    originals
}
