//! The labels that corrections put in their places.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scene::{Scene, fitting};
use crate::areas::{AreaId, corrector};
use crate::geometry::{LineSet, Path, Point};
use crate::place::{Label, by_hand};

/// A name that is moved by hand waits until its box is at most this many times its area.
const LARGEST_BOX: f64 = 8.0;

/// Of `parts`, for each correction that gives a place, the one that is nearest to it.
pub fn bearers(scene: &Scene, parts: impl Iterator<Item = AreaId>) -> Vec<AreaId> {
    let mut nearest = FxHashMap::<_, (f64, AreaId)>::default();
    for id in parts {
        let area = &scene.areas[id];
        let Some(corrected) = &area.attributes.corrected else { continue };
        let Some(mid) = corrector::middle(&corrected.correction, scene.zoom) else { continue };
        let distance = corrector::distance_to(&area.shape, mid, scene.areas.world.width(), scene.zoom);
        let found = (distance.unwrap_or(f64::MAX), id);
        let best = nearest.entry(Arc::as_ptr(corrected)).or_insert(found);
        *best = if found < *best { found } else { *best };
    }
    let mut bearers = Vec::from_iter(nearest.into_values().map(|(_, id)| id));
    bearers.sort();
    bearers
}

/// With whether it overruns. `None` if it is not due in this zoom. `side` is that by which the name is sized.
pub fn label(scene: &Scene, id: AreaId, side: f64) -> Option<(Label, bool)> {
    let (area, texts) = (&scene.areas[id], Some(scene.full_names(id)).filter(|texts| !texts.is_empty())?);
    let (correction, min_size) = (area.attributes.correction()?, area.sizing.min_size);
    let has_letters = scene.may_have_letters() && scene.may_show(id, 0.0);
    let advances = if has_letters { area.advances(scene.plan) } else { Vec::new() };
    let request = by_hand::Request {
        fitting: fitting(area),
        texts: &texts,
        advances: &advances,
        size: area.sizing.size_for(side),
    };
    let mut places = corrector::places(correction, scene.zoom);
    let shift = scene.areas.world.shift_towards(*places.first()?, area.shape.bounds().centre());
    places.iter_mut().for_each(|place| *place += shift);
    let least_size = if correction.min_zoom.is_some() { min_size } else { 0.0 };
    let along_course =
        || area.course.as_ref().and_then(|course| parallel_to(course, places[0], request.size * texts[0].aspect()));
    let label = match Path::new(places.clone()).or_else(along_course) {
        Some(baseline) => request.along(&baseline, least_size),
        None => {
            let due_by_area = side * (LARGEST_BOX / (texts[0].ems * texts[0].wording.height())).sqrt();
            let label = request.at(places[0]);
            if due_by_area < min_size { label.at_most(due_by_area.max(least_size)) } else { label }
        }
    };
    let overruns = area.course.is_none() && !request.is_inside(&label);
    (label.size >= scene.due_size(id)).then_some((label, overruns))
}

/// A straight baseline of `length` through `mid`, which runs as the nearest stretch of `course` does. It is no longer than that line.
fn parallel_to(course: &LineSet, mid: Point, length: f64) -> Option<Path> {
    let hit = course.nearest(mid, f64::MAX.sqrt(), |_| true)?;
    let path = &course.paths()[hit.line];
    let half = (path.at(hit.along + length) - path.at(hit.along - length)).normalize_or(Point::X)
        * length.min(path.length())
        / 2.0;
    Path::new(vec![mid - half, mid + half])
}
