//! The layout of one strip of a zoom.

use rustc_hash::FxHashMap;

use super::obstacles::Obstacles;
use super::outcome::{Outcome, due_at, is_named_elsewhere};
use super::scene::{self, Scene};
use super::style_labels::StyleLabels;
use super::{History, Occupied, callouts, own_labels, thinning};
use crate::archive::Archive;
use crate::areas::{Area, AreaId, ByArea, Map, NamedBorder, Neighbours, Turn, named_borders};
use crate::error::Result;
use crate::place::leader::cluster::Callout;
use crate::survey::Plan;

pub struct Layout<'a> {
    pub plan: &'a Plan,
    pub map: Map,
    /// Also of the areas that had their turn in an earlier strip.
    pub outcomes: ByArea<Outcome>,
    pub(super) callouts: Vec<(AreaId, Callout)>,
    /// Those that get pairs, in order of priority.
    pub(super) borders: Vec<NamedBorder>,
    /// The room taken by the areas' own labels and callouts.
    pub(super) occupied: Occupied,
    pub(super) style_labels: StyleLabels<'a>,
}

impl<'a> Layout<'a> {
    /// Places the areas' own labels and callouts. The style's labels are read from `tiles`.
    ///
    /// `above` has the labels of the zoom before, and `west` is the strip before in this zoom.
    pub fn new(
        plan: &'a Plan,
        tiles: Option<&'a Archive>,
        mut map: Map,
        above: &History,
        west: Option<Layout>,
    ) -> Result<Self> {
        let (settled, taken) = west.map_or((Vec::new(), Occupied::new(map.areas.world)), |west| west.left_to(&map));
        let (previous, style_labels) = (above.recall(plan, &mut map)?, StyleLabels::new(tiles, plan, &map));
        let (neighbours, obstacles) = (Neighbours { plan, map: &map }, Obstacles::new(plan, &map));
        let (zoom, areas) = (map.z, &map.areas);
        let (seen, waits) = (scene::seen(areas, &previous), thinning::waits(plan, areas, zoom));
        let scene = Scene {
            plan,
            map: &map,
            zoom,
            areas,
            neighbours,
            obstacles,
            style_labels: &style_labels,
            previous,
            seen,
            waits,
        };
        let place = || {
            let (outcomes, mut occupied) = own_labels::place(scene, settled, taken);
            (callouts::place(&neighbours, &style_labels, &outcomes, &mut occupied), outcomes, occupied)
        };
        let ((callouts, outcomes, occupied), borders) = rayon::join(place, || named_borders(&map, plan));
        Ok(Layout { plan, map, outcomes, callouts, borders, occupied, style_labels })
    }

    /// The outcomes of the areas that reach into the `next` strip, and the room that is taken there.
    fn left_to(self, next: &Map) -> (Vec<(AreaId, Outcome)>, Occupied) {
        let by_serial: FxHashMap<_, _> = self.map.areas.iter().map(|(id, area)| (area.serial, id)).collect();
        let past = next.areas.iter().filter(|(_, area)| next.strip.turn_of(area) == Turn::Past);
        let settled = past.filter_map(|(id, area)| Some((id, self.outcomes[*by_serial.get(&area.serial)?].clone())));
        (settled.collect(), self.occupied.fixed(|bounds| next.strip.may_still_meet(bounds)))
    }

    pub fn areas_with_callouts(&self) -> impl Iterator<Item = AreaId> {
        self.callouts.iter().map(|(id, _)| *id)
    }

    /// The areas whose names are left to the style when this zoom starts.
    pub fn unnamed_areas(&self) -> impl Iterator<Item = &Area> {
        let is_named = |outcome: &Outcome| due_at(outcome, self.map.z).is_some() || is_named_elsewhere(outcome);
        self.map.in_turn().filter(move |&(id, area)| area.stands_alone && !is_named(&self.outcomes[id])).map(|it| it.1)
    }
}
