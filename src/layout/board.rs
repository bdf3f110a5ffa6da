//! The area labels of one zoom, across all layers, placed so that no two overlap.
//!
//! Searches for other places run in parallel against the same state and are accepted in order of
//! priority, so the result does not depend on the number of threads.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Occupied;
use crate::areas::{AreaId, Areas, ByArea};
use crate::geometry::{Rect, Ribbon};
use crate::parallel;
use crate::place::Label;

/// A label takes another place of at least this share of its size rather than ask others to move.
const GOOD_ENOUGH: f64 = 0.75;
/// A label makes way for a lesser one if it keeps this share of its size.
const COURTEOUS: f64 = 0.7;

/// Of labels that are kept out of one spot, so many seek another. In a pile of areas, more would all find the same.
const MOST_RIVALS: usize = 32;

/// Equal for many labels of about one size and place.
fn spot(label: &Label) -> [i64; 3] {
    let scale = label.size.log2().ceil();
    (label.mid() / scale.exp2()).floor().extend(scale).to_array().map(|whole| whole as i64)
}

/// An area that wants a label inside it.
#[derive(Clone)]
pub struct Candidate {
    /// Where it goes first. For a label shown at the zoom before, that place, with no spreading.
    pub plain: Label,
    /// Taken instead of `plain` if there is room once all others have theirs.
    pub better: Option<Label>,
    /// Shown at the zoom before.
    pub established: bool,
    /// Whether others should move for it: not if it shows only when overzoomed.
    pub urgent: bool,
    /// It is better to wait than to be smaller than this.
    pub least_size: f64,
    /// If `plain` is not due only because of the style's labels: their names.
    pub shrunk_by: Vec<String>,
}

/// Finds other places for labels.
pub trait Relocate: Sync {
    /// Where other places for `label` are sought: `far` in all its area, or else just beside it.
    fn range(&self, area: AreaId, label: &Label, far: bool) -> Rect;
    fn relocate(&self, area: AreaId, range: &Rect, obstacles: &[Ribbon]) -> Option<Label>;
}

pub struct Board<'a> {
    areas: &'a Areas,
    /// A label without one does not move.
    candidates: ByArea<Option<Box<Candidate>>>,
    pub labels: ByArea<Option<Label>>,
    pub occupied: Occupied,
}

impl<'a> Board<'a> {
    pub fn new(areas: &'a Areas, occupied: Occupied) -> Board<'a> {
        Board { areas, candidates: areas.for_each(None), labels: areas.for_each(None), occupied }
    }

    /// Places what it can of `newcomers`, which are in order of priority, and moves others for them where it must.
    pub fn settle(&mut self, newcomers: Vec<(AreaId, Candidate)>, others: &impl Relocate) {
        let mut blocked: Vec<(AreaId, Candidate, Option<Label>)> = Vec::new();
        let (areas, mut rivals) = (self.areas, FxHashMap::<_, usize>::default());
        let mut is_among_first_rivals = |id: AreaId, label: &Label| {
            let count = rivals.entry((spot(label), areas[id].attributes.visibility.key())).or_default();
            *count += 1;
            *count <= MOST_RIVALS
        };
        for (id, candidate) in newcomers {
            if !self.try_place(id, &candidate.plain) && is_among_first_rivals(id, &candidate.plain) {
                blocked.push((id, candidate.clone(), None));
            }
            self.candidates[id] = Some(candidate.into());
        }
        // A second round serves those whose new place was taken in the first.
        for round in 0..2 {
            parallel::over(&mut blocked).for_each(|(id, candidate, other)| {
                if round == 0 || other.as_ref().is_some_and(|label| !self.is_free(*id, &label.ribbon())) {
                    *other = self.elsewhere(*id, &candidate.plain, true, &[], others);
                }
            });
            blocked.retain(|(id, candidate, other)| {
                let outranks_all = self.blockers(*id, &candidate.plain).iter().all(|blocker| blocker > id);
                let good = other.as_ref().filter(|label| label.size >= GOOD_ENOUGH * candidate.plain.size);
                outranks_all || !good.is_some_and(|label| self.try_place(*id, label))
            });
        }
        let urgent = blocked.iter().filter(|(_, candidate, _)| candidate.urgent);
        self.make_way(urgent.map(|(id, candidate, _)| (*id, &candidate.plain)), others);
        for (id, candidate, other) in blocked {
            if !self.try_place(id, &candidate.plain)
                && let Some(label) = other
            {
                self.try_place(id, &label);
            }
        }
    }

    pub fn is_free(&self, id: AreaId, ribbon: &Ribbon) -> bool {
        !self.occupied.is_blocked(ribbon, &self.areas[id].attributes.visibility, |blocker| blocker != id.index())
    }

    /// Gives the area this label in place of any that it has, unless another is in the way.
    fn try_place(&mut self, id: AreaId, label: &Label) -> bool {
        let ribbon = label.ribbon();
        if !self.is_free(id, &ribbon) {
            return false;
        }
        self.withdraw(id);
        self.labels[id] = Some(label.clone());
        self.occupied.insert(id.index(), ribbon, &self.areas[id].attributes);
        true
    }

    /// Like `try_place`, for a label that then stays where it is.
    pub fn pin(&mut self, id: AreaId, label: &Label) -> bool {
        let is_placed = self.try_place(id, label);
        self.candidates[id].take_if(|_| is_placed);
        is_placed
    }

    pub fn withdraw(&mut self, id: AreaId) {
        if let Some(label) = self.labels[id].take() {
            self.occupied.remove(id.index(), &label.ribbon().bounds());
        }
    }

    pub fn blockers(&self, id: AreaId, label: &Label) -> Vec<AreaId> {
        let owners = self.occupied.blockers(&label.ribbon(), &self.areas[id].attributes.visibility);
        owners
            .into_iter()
            .map(|(owner, _)| owner)
            .filter(|&owner| owner != Occupied::FIXED)
            .map(|owner| self.areas.id(owner))
            .filter(|&owner| owner != id)
            .collect()
    }

    pub fn names_in_the_way(&self, id: AreaId, label: &Label) -> Vec<String> {
        let blockers = self.occupied.blockers(&label.ribbon(), &self.areas[id].attributes.visibility);
        blockers.into_iter().map(|(_, name)| name.into()).collect()
    }

    fn elsewhere(
        &self,
        id: AreaId,
        label: &Label,
        far: bool,
        wished: &[Ribbon],
        others: &impl Relocate,
    ) -> Option<Label> {
        /// An area under more labels than this is a lost cause, and searching it would be slow.
        const MAX_OBSTACLES: usize = 400;
        let (least_size, range) = (self.candidates[id].as_ref()?.least_size, others.range(id, label, far));
        let near = self.occupied.near(range, &self.areas[id].attributes.visibility, MAX_OBSTACLES)?;
        let placed = near.into_iter().filter(|(owner, _)| *owner != id.index()).map(|(_, ribbon)| ribbon);
        let placed =
            placed.map(|ribbon| if ribbon.is_closed_to(label.size / 2.0) { ribbon.with_gaps() } else { ribbon });
        let obstacles: Vec<Ribbon> = placed.chain(wished.iter().take(MAX_OBSTACLES).cloned()).collect();
        others.relocate(id, &range, &obstacles).filter(|label| label.size >= least_size)
    }

    /// Moves the labels that keep the `wishes` out, where that costs them little.
    pub fn make_way<'b>(&mut self, wishes: impl Iterator<Item = (AreaId, &'b Label)>, others: &impl Relocate) {
        let mut by_blocker: BTreeMap<AreaId, (bool, Vec<Ribbon>)> = BTreeMap::new();
        for (id, wish) in wishes {
            for blocker in self.blockers(id, wish) {
                let (outranked, wished) = by_blocker.entry(blocker).or_default();
                *outranked |= id < blocker;
                wished.push(wish.ribbon());
            }
        }
        let other_place = |(&blocker, (outranked, wished)): (&AreaId, &(bool, Vec<Ribbon>))| {
            let (label, candidate) = (self.labels[blocker].as_ref()?, self.candidates[blocker].as_ref()?);
            // A label that readers have seen stays nearby, unless it is outranked.
            let moved = self.elsewhere(blocker, label, *outranked || !candidate.established, wished, others)?;
            (*outranked || moved.size >= COURTEOUS * label.size).then_some((blocker, moved))
        };
        let moves: Vec<(AreaId, Label)> = parallel::over(&by_blocker).flat_map(other_place);
        for (blocker, label) in moves {
            self.try_place(blocker, &label);
        }
    }

    /// Gives each of these labels that is still in its first place its better one, if that is free. None moves afterwards.
    pub fn improve(&mut self, areas: &[AreaId]) {
        for &id in areas {
            let Some(candidate) = self.candidates[id].take() else { continue };
            let unmoved = self.labels[id].as_ref().is_some_and(|label| label.mid() == candidate.plain.mid());
            if let Some(better) = candidate.better.filter(|_| unmoved) {
                self.try_place(id, &better);
            }
        }
    }
}
