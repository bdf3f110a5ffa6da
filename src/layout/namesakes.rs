//! A park or a lake that a basemap holds as several features of one name is named once in a view.

use super::Occupied;
use super::outcome::{Outcome, Placed, next_step};
use super::scene::Scene;
use crate::areas::{AreaId, ByArea};
use crate::geometry::{BoxIndex, Point, Rect};
use crate::place::SCREEN;

/// Between the middles of two labels of one name.
const APART: f64 = SCREEN / 3.0;

/// Puts off each new label until it is far enough from the namesakes that come before it.
pub fn put_off(scene: &Scene, outcomes: &mut ByArea<Outcome>, occupied: &mut Occupied) {
    let is_detail = |&(id, _): &(AreaId, _)| scene.job(id).is_detail();
    let placed = scene.areas.iter().filter(is_detail).filter_map(|(id, _)| Some((id, outcomes[id].placed()?)));
    let name = |id: AreaId| &scene.areas[id].attributes.name;
    let mut placed: Vec<(AreaId, &Placed)> = placed.collect();
    placed.sort_by(|a, b| name(a.0).cmp(name(b.0)).then(a.1.minzoom.total_cmp(&b.1.minzoom)));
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
    let zoom_apart = |(i, &(id, _)): (usize, &(AreaId, &Placed))| {
        let earlier = index.near(&Rect::centred(mids[i], Point::splat(2.0 * APART))).filter(|&other| other < i);
        let distance = earlier.map(|other| mids[other].distance(mids[i])).min_by(f64::total_cmp)?;
        let is_too_near = distance < APART && !scene.is_established(id);
        is_too_near.then(|| (id, next_step(f64::from(scene.zoom) + (APART / distance).log2())))
    };
    namesakes.iter().enumerate().filter_map(zoom_apart).collect()
}
