//! Chooses among the area labels of one zoom, across all layers, so that no two overlap.
//!
//! Searches for other places run in parallel against the same state and are accepted in order of
//! priority, so the result does not depend on the number of threads.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Occupied;
use crate::geometry::{Rect, Ribbon, World};
use crate::place::Label;
use crate::survey::Showing;

/// A label takes another place of at least this share of its size rather than ask others to move.
const GOOD_ENOUGH: f64 = 0.75;
/// A label makes way for a lesser one if it keeps this share of its size.
const COURTEOUS: f64 = 0.7;

/// An area that wants a label.
pub struct Contender {
    /// Where it goes first. For a label shown at the zoom before, that place, with no spreading.
    pub plain: Label,
    /// Taken instead of `plain` if there is room once all others have theirs.
    pub spread: Option<Label>,
    /// Shown at the zoom before, so it comes before every newcomer.
    pub established: bool,
    /// Whether others should move for it: not if it shows only when overzoomed.
    pub urgent: bool,
    /// It is better to wait than to be smaller than this.
    pub least_size: f64,
    pub showing: Showing,
}

/// Finds other places for the contenders, which it knows by their index.
pub trait Relocate: Sync {
    /// Where other places for `label` are sought: `far` in all its area, or else just beside it.
    fn range(&self, contender: usize, label: &Label, far: bool) -> Rect;
    fn relocate(&self, contender: usize, range: &Rect, obstacles: &[Ribbon]) -> Option<Label>;
}

/// `contenders` are in order of priority. Returns the label of each.
pub fn select(contenders: &[Contender], world: World, areas: &impl Relocate) -> Vec<Option<Label>> {
    let mut board = Board { contenders, labels: vec![None; contenders.len()], occupied: Occupied::new(world) };
    let (established, newcomers): (Vec<usize>, Vec<usize>) =
        (0..contenders.len()).partition(|&i| contenders[i].established);
    let mut blocked: Vec<(usize, Option<Label>)> = [established, newcomers]
        .concat()
        .into_iter()
        .filter(|&i| !board.try_place(i, &contenders[i].plain))
        .map(|i| (i, None))
        .collect();

    // A second round serves those whose new place was taken in the first.
    for round in 0..2 {
        blocked.par_iter_mut().for_each(|(i, other)| {
            if round == 0
                || other.as_ref().is_some_and(|label| !board.occupied.is_free(&label.ribbon(), &contenders[*i].showing))
            {
                *other = board.elsewhere(*i, &contenders[*i].plain, true, &[], areas);
            }
        });
        blocked.retain(|(i, other)| {
            let outranks_all = board.blockers(*i).iter().all(|blocker| blocker > i);
            let good = other.as_ref().filter(|label| label.size >= GOOD_ENOUGH * contenders[*i].plain.size);
            outranks_all || !good.is_some_and(|label| board.try_place(*i, label))
        });
    }
    board.make_way(blocked.iter().map(|(i, _)| *i).filter(|&i| contenders[i].urgent), areas);
    for (i, other) in blocked {
        let _placed = board.try_place(i, &contenders[i].plain) || other.is_some_and(|label| board.try_place(i, &label));
    }
    board.spread();
    board.labels
}

struct Board<'a> {
    contenders: &'a [Contender],
    labels: Vec<Option<Label>>,
    occupied: Occupied,
}

impl Board<'_> {
    /// Gives contender `i` this label in place of any that it has, unless another is in the way.
    fn try_place(&mut self, i: usize, label: &Label) -> bool {
        let (ribbon, showing) = (label.ribbon(), &self.contenders[i].showing);
        if self.occupied.is_blocked(&ribbon, showing, |blocker| blocker != i) {
            return false;
        }
        if let Some(old) = self.labels[i].replace(label.clone()) {
            self.occupied.remove(i, &old.ribbon().bounds());
        }
        self.occupied.insert(i, ribbon, showing);
        true
    }

    fn blockers(&self, i: usize) -> Vec<usize> {
        self.occupied.blockers(&self.contenders[i].plain.ribbon(), &self.contenders[i].showing)
    }

    fn elsewhere(&self, i: usize, label: &Label, far: bool, wishes: &[usize], areas: &impl Relocate) -> Option<Label> {
        /// An area under more labels than this is a lost cause, and searching it would be slow.
        const MAX_OBSTACLES: usize = 400;
        let range = areas.range(i, label, far);
        let placed = self
            .occupied
            .near(range, &self.contenders[i].showing, MAX_OBSTACLES)?
            .into_iter()
            .filter(|(owner, _)| *owner != i);
        let wished = wishes.iter().map(|&wish| self.contenders[wish].plain.ribbon());
        let obstacles: Vec<Ribbon> = placed.map(|(_, ribbon)| ribbon).chain(wished.take(MAX_OBSTACLES)).collect();
        areas.relocate(i, &range, &obstacles).filter(|label| label.size >= self.contenders[i].least_size)
    }

    /// Moves the labels that keep the `blocked` contenders out, where that costs them little.
    fn make_way(&mut self, blocked: impl Iterator<Item = usize>, areas: &impl Relocate) {
        let mut wishes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for i in blocked {
            for blocker in self.blockers(i) {
                wishes.entry(blocker).or_default().push(i);
            }
        }
        let other_place = |(&blocker, wishes): (&usize, &Vec<usize>)| {
            let label = self.labels[blocker].as_ref()?;
            let outranked = wishes.iter().any(|&wish| wish < blocker);
            // A label that readers have seen stays nearby, unless it is outranked.
            let moved =
                self.elsewhere(blocker, label, outranked || !self.contenders[blocker].established, wishes, areas)?;
            (outranked || moved.size >= COURTEOUS * label.size).then_some((blocker, moved))
        };
        let moves: Vec<(usize, Label)> = wishes.par_iter().filter_map(other_place).collect();
        for (blocker, label) in moves {
            self.try_place(blocker, &label);
        }
    }

    fn spread(&mut self) {
        for (i, contender) in self.contenders.iter().enumerate() {
            let unmoved = self.labels[i].as_ref().is_some_and(|label| label.mid() == contender.plain.mid());
            if let Some(spread) = contender.spread.as_ref().filter(|_| unmoved) {
                self.try_place(i, spread);
            }
        }
    }
}
