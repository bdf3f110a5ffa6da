//! What is held as several features of one name, as a basemap's parks and islands without ids are, is named once in a view.

use rstar::RTree;

use super::Occupied;
use super::outcome::{Outcome, Placed, next_step};
use super::scene::Scene;
use crate::areas::{Area, AreaId, ByArea};
use crate::place::SCREEN;
use crate::stitch::Reason;
use crate::survey::Attributes;

/// In pixels, between the middles of two labels of one name. Any nearer, and a reader takes one for a mistake.
pub const APART: f64 = SCREEN / 3.0;
/// In plain polygons they may well be two places, so a label waits only if it overruns, and is nearer than this.
const APART_IF_OVERRUNNING: f64 = SCREEN / 6.0;

/// Puts off each new label until it is far enough from the namesakes that come before it.
pub fn put_off(scene: &Scene, outcomes: &mut ByArea<Outcome>, occupied: &mut Occupied) {
    let waiting =
        Vec::from_iter(scene.areas.iter().filter_map(|(id, _)| Some((id, zoom_of_main_part(scene, outcomes, id)?))));
    delay(scene, waiting, Reason::MinorPart, outcomes, occupied);
    // The names of lines have kept apart as they were placed.
    let areas = scene.areas.iter().filter(|(_, area)| area.course.is_none());
    let placed = areas.filter_map(|(id, _)| Some((id, outcomes[id].as_ref().ok()?)));
    let name = |id: AreaId| {
        let Attributes { name, family_key, source, .. } = &*scene.areas[id].attributes;
        if scene.job(id).is_detail() { (None, Some(name)) } else { (Some((source, family_key)), None) }
    };
    let mut placed: Vec<(AreaId, &Placed)> = placed.collect();
    // Those of earlier strips come first, as they cannot wait, and then main parts.
    let key = |id: AreaId| (name(id), scene.is_in_turn(id), scene.areas[id].main_part.is_some());
    placed.sort_by(|a, b| key(a.0).cmp(&key(b.0)).then(a.1.minzoom.total_cmp(&b.1.minzoom)));
    let namesakes = placed.chunk_by(|a, b| name(a.0) == name(b.0)).filter(|namesakes| namesakes.len() > 1);
    let later: Vec<(AreaId, f64)> = namesakes.flat_map(|namesakes| zooms_apart(scene, namesakes)).collect();
    delay(scene, later, Reason::NamesakeNearby, outcomes, occupied);
}

/// The zoom until which a part must wait, as its label would take the name from the main part beside it.
fn zoom_of_main_part(scene: &Scene, outcomes: &ByArea<Outcome>, id: AreaId) -> Option<f64> {
    let (area, job, own) = (&scene.areas[id], scene.job(id), outcomes[id].as_ref().ok()?);
    let is_one_feature =
        (job.kind.is_some() || job.is_styled()) && Area::is_known_by_feature(&area.attributes, scene.plan);
    let main = scene.areas.id(area.main_part.filter(|_| is_one_feature && scene.is_in_turn(id))?);
    let (mid, bounds) = (own.label.mid(), scene.areas[main].shape.bounds());
    let distance = mid.distance(mid.clamp(bounds.min, bounds.max));
    let out_of_reach = next_step(f64::from(scene.zoom) + (APART / distance).log2());
    let shown = match &outcomes[main] {
        Err(failure) if matches!(failure.reason, Reason::NoRoom | Reason::TooSmall | Reason::Sliver) => f64::INFINITY,
        other => other.as_ref().ok()?.minzoom,
    };
    Some(shown.min(out_of_reach)).filter(|&zoom| zoom > own.minzoom.max(scene.zoom.into()))
}

fn delay(
    scene: &Scene,
    later: Vec<(AreaId, f64)>,
    reason: Reason,
    outcomes: &mut ByArea<Outcome>,
    occupied: &mut Occupied,
) {
    for (id, minzoom) in later {
        let Ok(placed) = &mut outcomes[id] else { continue };
        // Single letters come due only at whole zooms.
        let minzoom = if placed.label.has_letters() { minzoom.ceil() } else { minzoom };
        if minzoom > placed.minzoom {
            (placed.minzoom, placed.delay) = (minzoom, Some(Box::new(reason.into())));
        }
        if !minzoom.is_finite() || (!scene.is_top() && minzoom >= f64::from(scene.zoom) + 1.0) {
            occupied.remove(id.index(), &placed.label.ribbon().bounds());
            outcomes[id] = Err(reason.into());
        }
    }
}

/// `namesakes` are in the order in which they come due.
fn zooms_apart(scene: &Scene, namesakes: &[(AreaId, &Placed)]) -> Vec<(AreaId, f64)> {
    let mut earlier = RTree::<[f64; 2]>::new();
    let zoom_apart = |&(id, placed): &(AreaId, &Placed)| {
        let (job, mid) = (scene.job(id), placed.label.mid());
        let distance = earlier.nearest_neighbor(&mid.into()).map(|&other| mid.distance(other.into()));
        earlier.insert(mid.into());
        let overruns = placed.fit_kind.overruns();
        let apart =
            if job.kind.is_some() || job.is_styled() { APART } else { overruns.then_some(APART_IF_OVERRUNNING)? };
        let too_near =
            distance.filter(|&distance| distance < apart && scene.is_in_turn(id) && !scene.is_established(id))?;
        Some((id, next_step(f64::from(scene.zoom) + (apart / too_near).log2())))
    };
    namesakes.iter().filter_map(zoom_apart).collect()
}
