//! The labels of areas too small for their names, and of groups of islands: which areas get one, and how it grows.

mod search;

use search::Search;

use super::board::Board;
use super::outcome::{FitKind, next_step};
use super::scene::{Scene, fitting};
use crate::areas::{Area, AreaId, Group};
use crate::geometry::{Point, Rect};
use crate::parallel;
use crate::place::{Fitting, Label, Spine};
use crate::text::Measure;
use crate::tile::MAX_LINE_PX;

/// An area is a speck below a square of this side in ems, or below this share of its name's box.
const SPECK_SIDE: f64 = 0.4;
const SPECK_SHARE: f64 = 1.0 / 24.0;
/// Among streets, a pond or a park must be larger for a reader to tell that the name is its own.
const DETAIL_SHARE: f64 = 1.0 / 2.0;
/// One that is narrower than this, in ems, is a sliver or a line.
const HAIR: f64 = 0.12;
/// Among this many small areas of its own rank within so many ems, the few that reach empty space would be named for no reason.
const CROWD: usize = 20;
const CROWD_RADIUS: f64 = 4.0;
/// Those that count have at least this share of its area.
const PEER_SHARE: f64 = 1.0 / 3.0;
/// An area is small below this many times its name's box, and tiny below the inverse of that.
const SMALL: f64 = 2.0;
/// So would a tiny one that has more than this many larger neighbours with no name yet.
const QUEUE: usize = 5;

/// An area or a group that has no label yet.
#[derive(Clone, Copy)]
pub struct Unplaced<'a> {
    pub id: AreaId,
    pub group: Option<&'a Group>,
    /// The label that lies inside, if it has one.
    pub inside: Option<&'a Label>,
}

/// How a label that was placed lies, and how it grows.
#[derive(Clone)]
pub struct Growth {
    pub fit_kind: FitKind,
    /// The size that it will have at the next zoom.
    pub next_size: f64,
    pub grows_from: Option<f64>,
}

/// Gives those of `unplaced` that have room a label that is due `delay` zooms after this one starts.
///
/// Gives how each such label grows, and the best position of each area that found all taken.
pub fn place<'a>(
    scene: &'a Scene,
    board: &mut Board,
    unplaced: &[Unplaced<'a>],
    delay: f64,
) -> Vec<(AreaId, Result<Growth, Label>)> {
    /// Bounds the searches that are held at once.
    const BATCH: usize = 128;
    let (mut pinned, mut failed) = (Vec::new(), Vec::new());
    for batch in unplaced.chunks(BATCH) {
        // What is in the way now is nearly all that will be, so the search is done here, in parallel.
        let seek = |&unplaced: &Unplaced<'a>| {
            let mut search = Search::new(scene, unplaced, delay)?;
            if !search.has_larger_neighbours_waiting(board) {
                search.choose(board);
            }
            (!search.has_no_position()).then_some(search)
        };
        let mut blocked = Vec::new();
        for mut search in parallel::over(batch).flat_map(seek) {
            // Labels have only been added, so one that has searched is still in its turn.
            if !search.has_searched() && search.has_larger_neighbours_waiting(board) {
                continue;
            } else if search.take_best(board) {
                pinned.push(search.unplaced);
            } else if !search.has_no_position() {
                blocked.push(search);
            }
        }
        board.make_way(blocked.iter().filter_map(Search::wish), scene);
        parallel::over(&mut blocked).for_each(|search| search.choose_again(board));
        for mut search in blocked {
            match search.take_best(board) {
                true => pinned.push(search.unplaced),
                false => failed.extend(search.wish().map(|(id, wish)| (id, wish.clone()))),
            }
        }
    }
    for (id, wish) in &failed {
        withdraw_equals(scene, board, *id, wish, &mut pinned);
    }
    let failed = failed.into_iter().map(|(id, wish)| (id, Err(wish))).collect();
    let describe = |unplaced: Unplaced<'a>| {
        let label = board.labels[unplaced.id].as_ref()?;
        Some((unplaced.id, Ok(unplaced.growth(scene, label, delay))))
    };
    [parallel::over(pinned).at_least(16).flat_map(describe), failed].concat()
}

/// Of two equal neighbours, to name one because it came first would suggest that it matters more. So both wait.
fn withdraw_equals(scene: &Scene, board: &mut Board, id: AreaId, wish: &Label, pinned: &mut Vec<Unplaced>) {
    /// As a share of their area, how much two may differ.
    const EQUAL: f64 = 0.05;
    let area = &scene.areas[id];
    let is_equal = |other: &Area| {
        other.attributes.is_in_set_of(&area.attributes)
            && other.lowness == area.lowness
            && (other.shape.area() / area.shape.area() - 1.0).abs() < EQUAL
    };
    for blocker in board.blockers(id, wish).into_iter().filter(|&other| is_equal(&scene.areas[other])) {
        let may_wait = !scene.is_top() && !scene.is_established(blocker) && scene.rules(blocker).may_overrun;
        if let Some(place) = pinned.iter().position(|it| it.id == blocker).filter(|_| may_wait) {
            board.withdraw(pinned.remove(place).id);
        }
    }
}

impl Search<'_> {
    /// Whether the label that was fitted inside is too small for any other place there to hold the least size.
    fn has_no_room_inside(&self) -> bool {
        /// A place across the area is at most this many times as large, as it needs no air and has no form to follow.
        const SQUEEZED: f64 = 1.6;
        let is_far_too_small = |inside: &Label| SQUEEZED * inside.size < self.least_size();
        self.area().attributes.short_forms.is_empty() && self.unplaced.inside.is_some_and(is_far_too_small)
    }

    fn is_worth_overrunning(&self) -> bool {
        let (Unplaced { id, group, .. }, scene, area) = (self.unplaced, self.scene, self.area());
        if !scene.rules(id).may_overrun || scene.is_established(id) {
            return scene.rules(id).may_overrun;
        }
        let size = self.least_size();
        let share = if scene.job(id).is_detail() { DETAIL_SHARE } else { SPECK_SHARE };
        let speck = SPECK_SIDE.powi(2).max(share * area.text.ems) * size * size;
        let is_hair = group.is_none() && area.shape.area() < HAIR * size * area.shape.bounds().extent();
        // The water between islands makes them no larger, but easier to see.
        let seen = group.map_or(area.shape.area(), |group| group.span(scene.areas).powi(2));
        let is_small_peer = |other: &Area| {
            other.stands_alone
                && other.attributes.is_in_set_of(&area.attributes)
                && (area.shape.area() * PEER_SHARE..SMALL * other.text.ems * size * size).contains(&other.shape.area())
        };
        let is_crowded = || {
            scene
                .areas
                .near(self.surroundings())
                .filter(|&(id, _)| is_small_peer(&scene.areas[id]))
                .nth(CROWD)
                .is_some()
        };
        // Without an id, another part may be another place of the same name.
        (area.is_major_part || !area.attributes.is_identified) && seen >= speck && !is_hair && !is_crowded()
    }

    fn surroundings(&self) -> Rect {
        let radius = CROWD_RADIUS * self.scene.sizing(self.unplaced.id).min_size;
        Rect::centred(self.area().shape.bounds().centre(), Point::splat(2.0 * radius))
    }

    /// A small area on the coast has room long before its larger neighbours inland.
    fn has_larger_neighbours_waiting(&self, board: &Board) -> bool {
        let (areas, area) = (self.scene.areas, self.area());
        let land = self.unplaced.group.map_or(area.shape.area(), |group| group.side(areas).powi(2));
        let is_ahead = |&(id, _): &(AreaId, Point)| {
            let other = &areas[id];
            let is_peer = other.stands_alone && other.is_major_part && other.attributes.is_in_set_of(&area.attributes);
            is_peer && other.shape.area() > land && board.labels[id].is_none()
        };
        let is_tiny = area.shape.area() < area.text.ems * self.least_size().powi(2) / SMALL;
        let is_in_a_queue = || is_tiny && areas.near(self.surroundings()).filter(is_ahead).nth(QUEUE).is_some();
        !self.scene.is_established(self.unplaced.id) && (is_in_a_queue() || self.lies_in_waiting_area(board))
    }

    /// As a reservoir does in a country that is still too small for its own name.
    fn lies_in_waiting_area(&self, board: &Board) -> bool {
        let (scene, id, shape) = (self.scene, self.unplaced.id, &self.area().shape);
        let is_larger =
            |other: &Area| other.stands_alone && other.styled.is_none() && other.shape.area() > shape.area();
        let waits = |other: AreaId| {
            let least = scene.sizing(other).min_size / self.delay.exp2();
            scene.tier(other) < scene.tier(id)
                && scene.is_cramped(other)
                && scene.is_labelled(other)
                && scene.may_show(other, 0.0)
                && board.labels[other].as_ref().is_none_or(|label| label.size < least)
        };
        scene.areas.near(Rect::centred(shape.bounds().centre(), Point::ZERO)).any(|(other, shift)| {
            let other_area = &scene.areas[other];
            is_larger(other_area) && waits(other) && other_area.shape.contains(shape.bounds().centre() + shift)
        })
    }
}

impl Unplaced<'_> {
    /// For a group whose name is due with no `delay`, the size that its land earns when enlarged by `scale`.
    fn group_size(&self, scene: &Scene, delay: f64, scale: f64) -> Option<f64> {
        let span = self.group.filter(|_| delay == 0.0)?.span(scene.areas);
        Some(scene.sizing(self.id).size_for(scale * span).min(MAX_LINE_PX / scene.areas[self.id].text.aspect()))
    }

    /// The size at which the text of `label` would lie inside, on its line.
    fn size_inside(&self, scene: &Scene, label: &Label) -> f64 {
        let Spine::Arc(arc) = &label.spine else { return 0.0 };
        let whole = fitting(&scene.areas[self.id]);
        let text = Measure { ems: label.length / label.size - 1.0, wording: label.wording, ..whole.text };
        Fitting { text, ..whole }.size_on(arc, label.size)
    }

    fn growth(&self, scene: &Scene, label: &Label, delay: f64) -> Growth {
        let (area, sizing) = (&scene.areas[self.id], scene.sizing(self.id));
        let size_inside = self.size_inside(scene, label);
        let fit_kind = if size_inside >= label.size { FitKind::Tight } else { FitKind::Overrunning };
        if !scene.is_top() {
            let inside = self.inside.filter(|_| self.group.is_none()).map_or(0.0, |inside| 2.0 * inside.size);
            let alone = inside.min(sizing.size_for(2.0 * area.shape.side()));
            let next_size = self.group_size(scene, delay, 2.0).unwrap_or(alone).max(sizing.min_size);
            Growth { fit_kind, next_size, grows_from: None }
        } else if self.group.is_some() || fit_kind == FitKind::Tight {
            Growth { fit_kind, next_size: f64::INFINITY, grows_from: None }
        } else {
            let fits_from = f64::from(scene.zoom) + (sizing.min_size / size_inside).log2();
            // Past its own `max_size` a label grows to its layer's cap, which knows nothing of a style's sizes.
            let may_grow = fits_from.is_finite() && area.styled.is_none();
            Growth { fit_kind, next_size: sizing.min_size, grows_from: may_grow.then(|| next_step(fits_from)) }
        }
    }
}
