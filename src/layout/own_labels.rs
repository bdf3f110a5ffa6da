//! The order in which the areas of one zoom get their own labels.
//!
//! The tiers take turns, so a small name never keeps a great one out. In each tier the names that span their areas
//! come first, then what readers have seen, then what is due as the zoom starts, and then what is due later.

use super::board::{Board, Candidate};
use super::history::Previous;
use super::outcome::{Failure, FitKind, Outcome, Placed, next_step};
use super::overrun::{self, Growth, Unplaced};
use super::scene::Scene;
use super::style_clearance::StyleClearance;
use super::{Occupied, corrected, courses, inside, namesakes, spanning};
use crate::areas::{AreaId, ByArea, Group, WIDEST_GROUP, island_groups};
use crate::parallel;
use crate::place::Label;
use crate::schema::Construction;
use crate::stitch::Reason;

/// In zooms. Names get a second chance to overrun at this much into a zoom, where the map has grown by 41%.
const HALF_A_ZOOM: f64 = 0.5;
/// A label that grows by this factor before the next zoom has as good as doubled, and needs no cap of its own.
const DOUBLED: f64 = 1.97;

/// The outcome for each area, and the room that the labels take.
///
/// Earlier strips have `settled` some areas, and `taken` some room.
pub fn place(mut scene: Scene, settled: Vec<(AreaId, Outcome)>, taken: Occupied) -> (ByArea<Outcome>, Occupied) {
    // The stretches of a river between its bridges are no islands, and a name across them would lie on land.
    let may_be_grouped =
        |id: AreaId| scene.rules(id).may_overrun && scene.job(id).construction() != Construction::Channels;
    let groups = island_groups(&scene.neighbours, |id| scene.is_labelled(id) && may_be_grouped(id));
    let mut group_of = scene.areas.for_each(None);
    for group in &groups {
        group.islands.iter().for_each(|&(id, _)| group_of[id] = Some(group));
        // Which island is the largest may change with the detail.
        let shown = group.islands.iter().find(|&&(id, _)| scene.is_established(id)).copied();
        if let Some((previous, shift)) = shown.and_then(|(id, shift)| Some((scene.previous[id].take()?, shift))) {
            scene.previous[group.leader()] = Some(Previous { inside: None, ..previous.transformed(1.0, shift) }.into());
        }
    }
    let (scene, areas) = (&scene, scene.areas);
    let (proposals, growths, wishes) =
        (areas.for_each(Err(scene.too_small())), areas.for_each(None), areas.for_each(None));
    let mut rounds = Rounds {
        scene,
        tier: &[],
        group_of,
        proposals,
        growths,
        wishes,
        is_by_hand: areas.for_each(false),
        repeats: Vec::new(),
    };
    let mut board = Board::new(areas, taken);
    settled.iter().for_each(|(id, outcome)| board.labels[*id] = outcome.as_ref().ok().map(|it| it.label.clone()));
    let ids = Vec::from_iter(areas.iter().map(|(id, _)| id));
    for tier in ids.chunk_by(|&a, &b| scene.tier(a) == scene.tier(b)) {
        rounds.tier = tier;
        rounds.run(&mut board);
    }
    let mut outcomes = areas.map(|id| rounds.outcome(id, &board));
    for (id, repeats) in rounds.repeats {
        outcomes[id].iter_mut().for_each(|placed| placed.repeats.clone_from(&repeats));
    }
    settled.into_iter().for_each(|(id, outcome)| outcomes[id] = outcome);
    namesakes::put_off(scene, &mut outcomes, &mut board.occupied);
    (outcomes, board.occupied)
}

struct Rounds<'a> {
    scene: &'a Scene<'a>,
    /// The areas whose turn it is.
    tier: &'a [AreaId],
    group_of: ByArea<Option<&'a Group>>,
    /// For a label inside the area.
    proposals: ByArea<Result<Box<Candidate>, Failure>>,
    /// Of the labels that span their areas, or lie across them.
    growths: ByArea<Option<Growth>>,
    /// The best position across an area that found all taken.
    wishes: ByArea<Option<Box<Label>>>,
    /// A correction gives the label's place, so no other is sought.
    is_by_hand: ByArea<bool>,
    /// Those along lines.
    repeats: Vec<(AreaId, Vec<Label>)>,
}

impl Rounds<'_> {
    /// Whether the area is to get a label here, if it has room.
    fn eligibility(&self, id: AreaId) -> Result<(), Failure> {
        let scene = self.scene;
        let has_the_name = |original: AreaId| {
            scene.is_labelled(original) && scene.areas[original].stands_alone && self.group_of[original].is_none()
        };
        let correction = scene.areas[id].attributes.correction();
        let reason = if correction.is_some_and(|it| it.hide) {
            Reason::Hidden
        } else if correction.is_some_and(|it| it.keep_style_label) {
            Reason::StyleLabel
        } else if scene.areas.original(id).is_some_and(has_the_name) {
            Reason::Duplicate
        } else if self.is_lesser_island(id) && !scene.is_top() {
            Reason::InGroup
        } else if self.is_islet(id) {
            Reason::MinorPart
        } else if !scene.rules(id).label_areas_at(scene.zoom) || !scene.is_in_turn(id) {
            Reason::OutsideZooms
        } else if !scene.may_show(id, scene.longest_delay(id)) {
            scene.wait(id).reason
        } else if !scene.is_labelled(id) || scene.is_late_in_style(id) {
            Reason::NotInStyle
        } else {
            return Ok(());
        };
        Err(reason.into())
    }

    /// Whether it is a part of a country or state that is too small to be named after it.
    fn is_islet(&self, id: AreaId) -> bool {
        /// In pixels, the side of a square.
        const ISLAND: f64 = 128.0;
        let (scene, area) = (self.scene, &self.scene.areas[id]);
        let side = || match self.group_of[id].filter(|group| group.leader() == id) {
            Some(group) => group.side(scene.areas),
            None => area.shape.side(),
        };
        scene.job(id).construction() == Construction::Faces
            && area.main_part.is_some()
            && !scene.is_established(id)
            && side() < ISLAND
    }

    fn is_lesser_island(&self, id: AreaId) -> bool {
        self.group_of[id].is_some_and(|group| group.leader() != id)
    }

    fn proposal(&self, id: AreaId) -> Option<&Candidate> {
        self.proposals[id].as_deref().ok()
    }

    fn run(&mut self, board: &mut Board) {
        let scene = self.scene;
        self.place_by_hand(board);
        if self.tier.first().is_some_and(|&id| scene.job(id).is_of_lines()) {
            return self.follow_lines(board);
        }
        self.span(board);
        let propose = |&id: &AreaId| (id, self.eligibility(id).and_then(|()| inside::propose(scene, id)).map(Box::new));
        let is_open = |&&id: &&AreaId| self.growths[id].is_none() && !self.is_by_hand[id];
        for (id, proposal) in parallel::over(self.tier.iter().filter(is_open)).map(propose) {
            self.proposals[id] = proposal;
        }
        self.settle(board, |rounds, id| scene.is_established(id) && rounds.is_due(id, 0.0));
        // No later zoom makes up for a name that the top one lacks, so there every area first gets the room inside it.
        if scene.is_top() {
            self.settle(board, |rounds, id| rounds.group_of[id].is_none());
        }
        self.lay_across(board, 0.0, |id| scene.is_established(id));
        self.settle(board, |rounds, id| !scene.is_top() && !scene.is_established(id) && rounds.is_due(id, 0.0));
        self.lay_across(board, 0.0, |id| !scene.is_established(id));
        self.settle(board, |rounds, id| !scene.is_top() && !rounds.is_due(id, 0.0) && rounds.is_due(id, HALF_A_ZOOM));
        self.lay_across(board, HALF_A_ZOOM, |_| true);
        for &id in self.tier {
            self.proposals[id].iter_mut().for_each(|proposal| proposal.least_size = scene.due_size(id));
        }
        // A name on one island is worse than a style's own for the whole group.
        let is_left_to_style = |rounds: &Self, id: AreaId| {
            rounds.group_of[id].is_some_and(|group| group.leader() == id) && scene.areas[id].styled.is_some()
        };
        self.settle(board, |rounds, id| {
            (!scene.is_top() || rounds.group_of[id].is_some()) && !is_left_to_style(rounds, id)
        });
        board.improve(self.tier);
    }

    /// Whether a place is sought for its label: no other part of its feature or its group has the name, and no correction the place.
    fn is_main(&self, id: AreaId) -> bool {
        let has_the_name = self.scene.areas[id].stands_alone || self.scene.is_established(id);
        has_the_name && !self.is_lesser_island(id) && !self.is_by_hand[id]
    }

    fn place_by_hand(&mut self, board: &mut Board) {
        let scene = self.scene;
        let mut bearers = corrected::bearers(scene, self.tier.iter().copied().filter(|&id| self.is_main(id)));
        bearers.retain(|&id| self.eligibility(id).is_ok());
        let side = |id: AreaId| spanning::side(scene, id, self.group_of[id]);
        let labels = parallel::over(bearers).map(|id| (id, side(id), corrected::label(scene, id, side(id))));
        for (id, side, found) in labels {
            self.is_by_hand[id] = true;
            match found {
                Some((label, overruns)) if board.pin(id, &label) => {
                    self.growths[id] = Some(self.growth(id, side, label.size, FitKind::ByHand { overruns }));
                }
                blocked => self.wishes[id] = blocked.map(|(label, _)| label.into()),
            }
        }
    }

    /// Every line gets its own label before any gets a repeat.
    fn follow_lines(&mut self, board: &mut Board) {
        let scene = self.scene;
        let mut searches =
            Vec::from_iter(self.tier.iter().filter_map(|&id| Some((id, courses::Search::new(scene, id)?))));
        searches.sort_by_key(|&(id, _)| !scene.is_established(id));
        for (id, search) in searches.iter().filter(|(id, _)| !self.is_by_hand[*id]) {
            match self.eligibility(*id).and_then(|()| search.own_label(board)) {
                Ok((label, blocked)) if board.pin(*id, &label) => {
                    self.wishes[*id] = blocked.map(Box::new);
                    let fit_kind =
                        if scene.rules(*id).on_line { FitKind::ByHand { overruns: false } } else { FitKind::Beside };
                    let next_size =
                        if label.size < scene.sizing(*id).min_size { scene.sizing(*id).min_size } else { label.size };
                    self.growths[*id] = Some(Growth { fit_kind, next_size, grows_from: None });
                }
                found => self.proposals[*id] = Err(found.err().unwrap_or(Reason::NoRoom.into())),
            }
        }
        for (id, search) in searches {
            if board.labels[id].as_ref().is_some_and(|label| self.is_readable(id, label, 0.0))
                && scene.may_show(id, 0.0)
            {
                self.repeats.push((id, search.repeats(board)));
            }
        }
    }

    /// For a label that the next zoom sets anew.
    fn growth(&self, id: AreaId, side: f64, size: f64, fit_kind: FitKind) -> Growth {
        let is_for_good = self.scene.is_top() && !self.scene.plan.has_twins;
        let next_size = if is_for_good { f64::INFINITY } else { self.scene.next_size(id, side, size) };
        Growth { fit_kind, next_size, grows_from: None }
    }

    fn span(&mut self, board: &mut Board) {
        let scene = self.scene;
        let is_wanted = |&id: &AreaId| self.is_main(id) && self.eligibility(id).is_ok() && scene.may_show(id, 0.0);
        let wanted = Vec::from_iter(self.tier.iter().copied().filter(is_wanted).map(|id| (id, self.group_of[id])));
        for (id, overruns) in spanning::place(scene, board, &wanted) {
            let (side, size) =
                (spanning::side(scene, id, self.group_of[id]), board.labels[id].as_ref().map_or(0.0, |it| it.size));
            self.growths[id] = Some(self.growth(id, side, size, FitKind::Spanning { overruns }));
        }
    }

    /// Whether the label inside the area names it within `delay` zooms.
    fn is_due(&self, id: AreaId, delay: f64) -> bool {
        let is_readable = self.proposal(id).is_some_and(|it| self.is_readable(id, &it.plain, delay));
        self.group_of[id].is_none() && is_readable && self.scene.may_show(id, delay)
    }

    fn is_readable(&self, id: AreaId, label: &Label, delay: f64) -> bool {
        label.size * delay.exp2() + 1e-6 >= self.scene.sizing(id).min_size
    }

    fn settle(&self, board: &mut Board, is_in_turn: impl Fn(&Self, AreaId) -> bool) {
        let candidate = |&id: &AreaId| {
            let proposal = self.proposal(id).filter(|it| it.plain.size >= it.least_size)?;
            (board.labels[id].is_none() && is_in_turn(self, id)).then(|| (id, proposal.clone()))
        };
        let newcomers = self.tier.iter().filter_map(candidate).collect();
        board.settle(newcomers, self.scene);
    }

    fn lay_across(&mut self, board: &mut Board, delay: f64, is_in_turn: impl Fn(AreaId) -> bool + Sync) {
        let unplaced = |&id: &AreaId| {
            let is_named = board.labels[id].as_ref().is_some_and(|label| self.is_readable(id, label, delay));
            let (group, inside) = (self.group_of[id], self.proposal(id).map(|proposal| &proposal.plain));
            let is_wanted = self.is_main(id) && !is_named && is_in_turn(id) && self.eligibility(id).is_ok();
            (is_wanted && self.scene.may_show(id, delay)).then_some(Unplaced { id, group, inside })
        };
        let unplaced: Vec<Unplaced> = parallel::over(self.tier).at_least(256).flat_map(unplaced);
        for (id, outcome) in overrun::place(self.scene, board, &unplaced, delay) {
            match outcome {
                Ok(growth) => self.growths[id] = Some(growth),
                Err(wish) => self.wishes[id] = Some(wish.into()),
            }
        }
    }

    fn outcome(&self, id: AreaId, board: &Board) -> Outcome {
        let in_the_way = |label: &Label| {
            [board.names_in_the_way(id, label), StyleClearance { scene: self.scene, id }.names_in_the_way(label)]
                .concat()
        };
        if let Some(label) = &board.labels[id] {
            let placed = self.placed(id, label);
            let delay = (placed.minzoom > self.scene.zoom.into()).then(|| self.delay(id, in_the_way).into());
            return Ok(Placed { delay, ..placed });
        }
        let failure = match &self.proposals[id] {
            Err(failure) if matches!(failure.reason, Reason::Duplicate | Reason::Hidden | Reason::StyleLabel) => {
                failure.clone()
            }
            _ if self.is_lesser_island(id) => Reason::InGroup.into(),
            Err(failure) => failure.clone(),
            Ok(inside) => {
                let (failure, blocked_by) = match inside.plain.size >= inside.least_size {
                    true => (Reason::NoRoom.into(), in_the_way(&inside.plain)),
                    false => (self.scene.too_small(), inside.shrunk_by.clone()),
                };
                Failure { estimate: Some(inside.plain.clone()), ..failure }.unless_blocked(blocked_by)
            }
        };
        let wish = self.wishes[id].as_deref().filter(|_| failure.reason != Reason::NoRoom);
        Err(failure.unless_blocked(wish.map_or(Vec::new(), in_the_way)))
    }

    /// Why its label is not due when the zoom starts.
    fn delay(&self, id: AreaId, in_the_way: impl Fn(&Label) -> Vec<String>) -> Failure {
        if !self.scene.may_show(id, 0.0) {
            return self.scene.wait(id).reason.into();
        } else if self.is_lesser_island(id) {
            return Reason::InGroup.into();
        }
        let inside = self.proposal(id).map(|proposal| &proposal.plain);
        let wanted = inside.into_iter().chain(self.wishes[id].as_deref()).filter(|it| self.is_readable(id, it, 0.0));
        Failure::from(Reason::TooSmall).unless_blocked(wanted.flat_map(in_the_way).collect())
    }

    fn placed(&self, id: AreaId, label: &Label) -> Placed {
        let (scene, sizing) = (self.scene, self.scene.sizing(id));
        let Growth { fit_kind, next_size, grows_from } = self.growths[id].clone().unwrap_or_else(|| {
            let next_size =
                if scene.is_top() { f64::INFINITY } else { sizing.size_for(2.0 * scene.areas[id].shape.side()) };
            Growth { fit_kind: self.fit_kind_inside(id, label), next_size, grows_from: None }
        });
        let stops_at = next_size.max(label.size);
        let led = self.group_of[id].filter(|group| group.leader() == id);
        let lies_across = self.growths[id].is_some() && self.group_of[id].is_none();
        // A name changes its breaks only once, so rows that were chosen on a coarse outline are not carried on.
        let inside = self.proposal(id).filter(|proposal| lies_across && proposal.plain.wording.rows == 1);
        Placed {
            label: label.clone(),
            inside: inside.map(|proposal| proposal.plain.clone().into()),
            ground: led.map_or(scene.areas[id].shape.bounds(), |group| group.bounds),
            minzoom: self.minzoom(id, label),
            delay: None,
            repeats: Vec::new(),
            fit_kind,
            max_size: (stops_at < sizing.max_size.min(DOUBLED * label.size)).then_some(stops_at),
            grows_from,
            rebroken: scene.previous[id]
                .as_ref()
                .is_some_and(|previous| previous.rebroken || previous.is_rebroken_by(&label.wording)),
        }
    }

    fn minzoom(&self, id: AreaId, label: &Label) -> f64 {
        let zoom = f64::from(self.scene.zoom);
        let shown_since = self.scene.previous[id].as_ref().and_then(|previous| previous.minzoom);
        // A label that had to shrink may not be readable any more from the zoom that it was.
        let as_before = shown_since.filter(|&since| self.is_readable(id, label, (since - zoom).max(0.0)));
        let readable_from = zoom + (self.scene.sizing(id).min_size / label.size).log2();
        // A label that the zoom before lacked cannot be due there, whatever kept it out.
        let earliest = if self.scene.zoom == self.scene.plan.stored_zooms[0] { 0.0 } else { zoom };
        let minzoom = as_before.unwrap_or(next_step(readable_from.max(earliest).max(self.scene.wait(id).until_zoom)));
        match self.group_of[id].filter(|_| self.is_lesser_island(id)) {
            // Until its group has outgrown the screen, the group's name serves.
            Some(group) => minzoom.max(zoom + (WIDEST_GROUP / group.bounds.extent()).log2().ceil()),
            None => minzoom,
        }
    }

    fn fit_kind_inside(&self, id: AreaId, label: &Label) -> FitKind {
        let Some(Candidate { plain, better, .. }) = self.proposal(id) else { return FitKind::Fitted };
        let was_displaced =
            self.scene.previous[id].as_ref().is_some_and(|previous| previous.fit_kind == FitKind::Displaced);
        let is_home = better.as_ref().is_some_and(|better| better.mid() == label.mid())
            || (plain.mid() == label.mid() && !was_displaced);
        if is_home { FitKind::Fitted } else { FitKind::Displaced }
    }
}
