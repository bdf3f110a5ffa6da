//! What is held as several features of one name, as a basemap's parks and islands without ids are, is named once in a view.

use rstar::RTree;

use super::Occupied;
use super::outcome::{FitKind, Outcome, Placed, next_step};
use super::scene::Scene;
use crate::areas::{AreaId, ByArea};
use crate::place::SCREEN;
use crate::stitch::Reason;
use crate::survey::Attributes;

/// In pixels, between the middles of two labels of one name. Any nearer, and a reader takes one for a mistake.
pub const APART: f64 = SCREEN / 3.0;
/// In plain polygons they may well be two places, so a label waits only if it overruns, and is nearer than this.
const APART_IF_OVERRUNNING: f64 = SCREEN / 6.0;

/// Puts off each new label until it is far enough from the namesakes that come before it.
pub fn put_off(scene: &Scene, outcomes: &mut ByArea<Outcome>, occupied: &mut Occupied) {
    let placed = scene.areas.iter().filter_map(|(id, _)| Some((id, outcomes[id].as_ref().ok()?)));
    let name = |id: AreaId| {
        let Attributes { name, family_key, source, .. } = &*scene.areas[id].attributes;
        if scene.job(id).is_detail() { (None, Some(name)) } else { (Some((source, family_key)), None) }
    };
    let mut placed: Vec<(AreaId, &Placed)> = placed.collect();
    // Those of earlier strips come first, as they cannot wait.
    let key = |id: AreaId| (name(id), scene.is_in_turn(id));
    placed.sort_by(|a, b| key(a.0).cmp(&key(b.0)).then(a.1.minzoom.total_cmp(&b.1.minzoom)));
    let namesakes = placed.chunk_by(|a, b| name(a.0) == name(b.0)).filter(|namesakes| namesakes.len() > 1);
    let later: Vec<(AreaId, f64)> = namesakes.flat_map(|namesakes| zooms_apart(scene, namesakes)).collect();
    for (id, minzoom) in later {
        let Ok(placed) = &mut outcomes[id] else { continue };
        placed.minzoom = placed.minzoom.max(minzoom);
        if !minzoom.is_finite() || (!scene.is_top() && minzoom >= f64::from(scene.zoom) + 1.0) {
            occupied.remove(id.index(), &placed.label.ribbon().bounds());
            outcomes[id] = Err(Reason::NamesakeNearby.into());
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
        let overruns = placed.fit_kind == FitKind::Overrunning;
        let apart =
            if job.kind.is_some() || job.is_styled() { APART } else { overruns.then_some(APART_IF_OVERRUNNING)? };
        let too_near =
            distance.filter(|&distance| distance < apart && scene.is_in_turn(id) && !scene.is_established(id))?;
        Some((id, next_step(f64::from(scene.zoom) + (apart / too_near).log2())))
    };
    namesakes.iter().filter_map(zoom_apart).collect()
}
