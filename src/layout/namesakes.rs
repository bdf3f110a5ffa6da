//! What is held as several features of one name, as a basemap's parks and islands without ids are, is named once in a view.

use super::Occupied;
use super::outcome::{Outcome, Placed, Stance, next_step};
use super::scene::Scene;
use crate::areas::{AreaId, ByArea};
use crate::geometry::{BoxIndex, Point, Rect};
use crate::place::SCREEN;
use crate::survey::Attributes;

/// Between the middles of two labels of one name.
pub const APART: f64 = SCREEN / 3.0;
/// In plain polygons they may well be two places, so a label waits only if it overruns, and is nearer than this.
const APART_IF_OVERRUNNING: f64 = SCREEN / 6.0;

/// Puts off each new label until it is far enough from the namesakes that come before it.
pub fn put_off(scene: &Scene, outcomes: &mut ByArea<Outcome>, occupied: &mut Occupied) {
    let placed = scene.areas.iter().filter_map(|(id, _)| Some((id, outcomes[id].placed()?)));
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
        let Outcome::Placed(placed) = &mut outcomes[id] else { continue };
        placed.minzoom = placed.minzoom.max(minzoom);
        if !minzoom.is_finite() || (!scene.is_top() && minzoom >= f64::from(scene.zoom) + 1.0) {
            occupied.remove(id.index(), &placed.label.ribbon().bounds());
            outcomes[id] = Outcome::SpokenFor;
        }
    }
}

/// `namesakes` are in the order in which they come due.
fn zooms_apart(scene: &Scene, namesakes: &[(AreaId, &Placed)]) -> Vec<(AreaId, f64)> {
    let mids: Vec<Point> = namesakes.iter().map(|(_, placed)| placed.label.mid()).collect();
    let index = BoxIndex::new(mids.iter().map(|&mid| Rect::new(mid, mid)).enumerate());
    let zoom_apart = |(i, &(id, placed)): (usize, &(AreaId, &Placed))| {
        let overruns = placed.stance == Stance::Overrunning;
        let apart = if scene.job(id).kind.is_some() || scene.job(id).is_styled() {
            APART
        } else {
            overruns.then_some(APART_IF_OVERRUNNING)?
        };
        let earlier = index.near(&Rect::centred(mids[i], Point::splat(2.0 * apart))).filter(|&other| other < i);
        let distance = earlier.map(|other| mids[other].distance(mids[i])).min_by(f64::total_cmp)?;
        let is_too_near = distance < apart && scene.is_in_turn(id) && !scene.is_established(id);
        is_too_near.then(|| (id, next_step(f64::from(scene.zoom) + (apart / distance).log2())))
    };
    namesakes.iter().enumerate().filter_map(zoom_apart).collect()
}
