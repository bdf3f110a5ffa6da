//! The balanced label: form follows shape, and size is what remains.
//!
//! A compact area gets a level label at its centre, and a long one a label along its spine. Either
//! leaves that ideal only as far as the gain in size pays for it.

use super::objective::{Freedom, Objective};
use super::search::{contest, height_at, roughly_best, verified};
use super::search_space::{MAX_SAMPLES, SEARCH_ERROR, SearchSpace};
use super::{Fit, MAX_BEND, Segments, longest_segment, wedge};
use crate::geometry::{Arc, Form, Point, Shape};

/// An area is compact up to this many times as long as wide, and long from that many.
const COMPACT: f64 = 1.7;
const LONG: f64 = 2.3;
/// In a compact area, a label must be this many times as large to be other than level. Only a ring or a hook gives that.
const WORTH_LEAVING_LEVEL: f64 = 2.0;
/// The same in an area that is neither compact nor long, and for a label that is nearly level anyway.
const WORTH_TURNING: f64 = 1.25;
/// In radians, 15 and 23 degrees. A slighter tilt or bend looks like a mistake.
const SLIGHT_TILT: f64 = 0.26;
const SLIGHT_BEND: f64 = 0.4;
/// In radians, 35 degrees. Rows that are steeper read as a tower on its side.
const STEEPEST_STACK: f64 = 0.61;

/// A label near its ideal that has this share of the most that it could use leaves a wider search little to gain.
const AMPLE: f64 = 0.5;
/// How many starts stay in each round of a search, and the steps that each then takes.
const ROUNDS: [(usize, usize); 2] = [(2, 2), (1, 4)];

/// The heights that matter to a label.
#[derive(Clone, Copy)]
pub struct Wish {
    /// More counts for nothing.
    pub enough: f64,
    /// It does not leave level for more than this. It is less than `enough` in an area that is still small on screen.
    pub lasting: f64,
}

/// The label in `room`, which is the free part of an area of this `form`. One with several rows is `Freedom::Straight`.
pub fn balanced(room: &Shape, form: &Form, aspect: f64, wish: Wish, freedom: Freedom) -> Option<Fit> {
    let filling = Some((room.area() / aspect).sqrt()).filter(|filling| *filling > 0.0 && filling.is_finite())?;
    let search = Search { room, form, aspect, enough: wish.enough.min(filling) };
    let found = match (is_long(form), freedom) {
        (_, Freedom::Level) => search.level(),
        (true, Freedom::Straight) if form.spine.tilt().abs() > STEEPEST_STACK => None,
        (true, _) => match search.along(freedom) {
            Some(along) if search.is_slightly_off(&along.fit) => {
                search.level().filter(|level| level.score + WORTH_TURNING.ln() >= along.score).or(Some(along))
            }
            along => along.or_else(|| search.level()),
        },
        (false, Freedom::Curved) => {
            let worth = if is_compact(form) { WORTH_LEAVING_LEVEL } else { WORTH_TURNING };
            let level = search.level();
            let to_beat = level.map_or(f64::MIN, |level| level.score + worth.ln());
            let along = (to_beat < search.enough.min(wish.lasting).ln()).then(|| search.along(freedom)).flatten();
            along.filter(|along| along.score > to_beat).or(level)
        }
        (false, _) => search.level(),
    };
    Some(found?.fit)
}

pub fn is_compact(form: &Form) -> bool {
    form.elongation() < COMPACT
}

pub fn is_long(form: &Form) -> bool {
    form.elongation() >= LONG
}

/// The spine for a label of `length`: bent no further than it may be, and without a slight tilt or bend.
pub fn ideal_along(form: &Form, length: f64) -> Arc {
    let spine = form.spine.upright();
    let tightest = 0.75 * MAX_BEND / length;
    let is_bent = spine.curvature.abs() * length >= SLIGHT_BEND;
    Arc {
        mid: spine.mid,
        direction: if is_bent || spine.tilt().abs() >= SLIGHT_TILT { spine.direction } else { Point::X },
        curvature: if is_bent { spine.curvature.clamp(-tightest, tightest) } else { 0.0 },
    }
}

struct Search<'a> {
    room: &'a Shape,
    form: &'a Form,
    aspect: f64,
    enough: f64,
}

#[derive(Clone, Copy)]
struct Found {
    fit: Fit,
    score: f64,
}

impl Search<'_> {
    fn level(&self) -> Option<Found> {
        /// Where the search starts, in spreads from the centre.
        const STEPS: [f64; 7] = [0.0, -0.35, 0.35, -0.8, 0.8, -1.4, 1.4];
        let Form { centre, direction, spread, .. } = *self.form;
        self.best(Arc::level(centre), Freedom::Level, |objective| {
            let outline = self.room.simplified(0.5 * SEARCH_ERROR * self.enough);
            let segments = Segments::of(&outline, f64::MAX);
            // The centre may be far from the room that other labels have left.
            let bounds = outline.bounds();
            let spread_down = (spread * Point::new(direction.y, direction.x)).length().min(bounds.size().y / 3.0);
            let rows = STEPS.map(|down| centre.clamp(bounds.min, bounds.max) + Point::Y * down * spread_down);
            let widest = |row: Point| wedge::sweep(&outline, &segments, &Arc::level(row), self.aspect, self.enough);
            let central = rows.into_iter().filter(|&row| outline.contains(row)).map(Arc::level);
            let starts: Vec<Arc> = rows.into_iter().filter_map(widest).map(|fit| fit.arc).chain(central).collect();
            contest(&segments, self.aspect, objective, &starts, &ROUNDS).first().copied()
        })
    }

    fn along(&self, freedom: Freedom) -> Option<Found> {
        let length = (self.aspect * self.enough).min(self.form.length());
        let ideal = ideal_along(self.form, length);
        self.best(ideal, freedom, |objective| {
            let near = self.beside(ideal, objective);
            if near.is_some_and(|near| near.height >= AMPLE * self.enough) {
                return near;
            }
            let space = SearchSpace::new(self.room, self.aspect)?;
            let start = near.map(|near| near.arc).filter(|arc| space.outline.contains(arc.mid));
            roughly_best(&space, objective, start.as_slice())
        })
    }

    /// The best that is reached from `ideal` and from each side of it, which takes no skeleton.
    fn beside(&self, ideal: Arc, objective: Objective) -> Option<Fit> {
        let expected = AMPLE * self.enough;
        let outline = self.room.simplified(SEARCH_ERROR * expected);
        let longest = longest_segment(MAX_BEND / (self.aspect * expected), SEARCH_ERROR * expected);
        let segments = Segments::of(&outline, longest.max(outline.perimeter() / MAX_SAMPLES));
        let beside = [0.0, -0.5, 0.5].map(|spreads| ideal.shifted(spreads * self.form.spread.y));
        let sweep = |arc: &Arc| wedge::sweep(&outline, &segments, &objective.allowed(*arc), self.aspect, self.enough);
        let swept = beside.iter().filter_map(sweep).map(|fit| fit.arc);
        let starts: Vec<Arc> = swept.chain(beside.into_iter().filter(|arc| outline.contains(arc.mid))).collect();
        contest(&segments, self.aspect, objective, &starts, &ROUNDS).first().copied()
    }

    fn is_slightly_off(&self, fit: &Fit) -> bool {
        let bend = fit.arc.curvature.abs() * self.aspect * fit.height;
        fit.arc != Arc::level(fit.arc.mid) && fit.arc.tilt().abs() < SLIGHT_TILT && bend < SLIGHT_BEND
    }

    /// The `ideal` itself if it has room, and else what `search` finds.
    fn best(&self, ideal: Arc, freedom: Freedom, search: impl Fn(Objective) -> Option<Fit>) -> Option<Found> {
        let objective = Objective::balanced(ideal, self.form, freedom).up_to(self.enough);
        let arc = objective.allowed(ideal);
        let at_ideal = Fit { arc, height: height_at(self.room, &arc, self.aspect, self.enough) };
        let fit = if at_ideal.height >= self.enough {
            at_ideal
        } else {
            verified(self.room, self.aspect, &search(objective)?)?
        };
        Some(Found { fit, score: objective.score(&fit, self.aspect) })
    }
}
