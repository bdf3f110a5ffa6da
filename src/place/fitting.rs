//! An area's label through the zooms: fitted once, then doubled and checked.

use super::conform::{self, Request};
use super::fit::balance::{Wish, balanced, is_long};
use super::fit::{Fit, Freedom, MAX_BEND, SearchSpace, height_at, search};
use super::{Label, Spine, span};
use crate::geometry::{Arc, Form, Shape};
use crate::options::{Placement, Sizing};
use crate::text::{Measure, Spread};
use crate::tile::MAX_LINE_PX;

/// An area that is wider or taller than this has outgrown the screen.
pub const SCREEN: f64 = 1024.0;
/// Spreading stops at half a screen's width, as a word is lost beyond.
pub(super) const MAX_SPREAD_LENGTH: f64 = 640.0;
/// In ems between letters, under `conform`.
const MAX_SPREAD: f64 = 1.0;
/// Rows that are spread further read downwards, as columns.
const MAX_STACK_SPREAD: f64 = 0.25;
/// A balanced label looks for this much more room than it uses, as air round the text.
pub(super) const AIR: f64 = 1.25;
/// It has at least this much, except in a long area, whose width is all that it has.
const LEAST_AIR: f64 = 1.12;
/// A name takes another row only to be this many times as large.
const WORTH_A_ROW: f64 = 1.2;
/// `conform` sets text at this share of the largest size, which leaves the two-thirds rule its room.
const CONFORM_SHARE: f64 = 0.7;
/// How far, in ems, a capped label may move at one zoom towards a place that conforms better.
const DRIFT: f64 = 0.5;

/// One name to be set in one shape.
#[derive(Clone, Copy)]
pub struct Fitting<'a> {
    /// The room for it: the area, or what is free of it.
    pub shape: &'a Shape,
    /// The area, which decides the label's form and size.
    pub whole: &'a Shape,
    /// How far the true outline may lie inside `shape`.
    pub tolerance: f64,
    pub text: Measure,
    pub sizing: &'a Sizing,
}

impl Fitting<'_> {
    pub fn cap(&self) -> f64 {
        self.sizing.max_size.min(MAX_LINE_PX / self.text.aspect())
    }

    /// The size at which its box is as large as the room.
    fn filling_size(&self) -> f64 {
        (self.shape.area() / (self.text.aspect() * self.text.wording.height())).sqrt()
    }

    /// The size that it takes where it has room.
    pub fn wanted_size(&self) -> f64 {
        self.sizing.size_for(self.whole.side()).min(self.cap())
    }

    /// A label from scratch, in the first of `texts` or in a later one that is clearly larger.
    pub fn fit_any(&self, texts: &[Measure]) -> Option<Label> {
        let worth_a_row = if self.sizing.placement == Placement::Largest { 1.0 } else { WORTH_A_ROW };
        let (form, mut best) = (self.form(), None::<Label>);
        for &text in texts {
            let (fitting, to_beat) = (Fitting { text, ..*self }, best.as_ref().map_or(0.0, |best| best.size));
            // `conform` follows curves, on which rows would be squeezed.
            let may_stack = best.is_none() || self.sizing.placement != Placement::Conform;
            if may_stack && fitting.wanted_size().min(fitting.filling_size()) > worth_a_row * to_beat {
                let found = fitting.fit_in(form.as_ref());
                // Where one more row makes it smaller, so does the next.
                if worth_a_row > 1.0 && found.as_ref().map_or(0.0, |label| label.size) < to_beat {
                    break;
                }
                best = found.filter(|label| label.size > worth_a_row * to_beat).or(best);
            }
        }
        best
    }

    /// A label from scratch.
    pub fn fit(&self) -> Option<Label> {
        self.fit_in(self.form().as_ref())
    }

    fn form(&self) -> Option<Form> {
        (self.sizing.placement != Placement::Largest).then(|| self.whole.form())?
    }

    fn fit_in(&self, form: Option<&Form>) -> Option<Label> {
        let aspect = self.text.block_aspect();
        match self.sizing.placement {
            Placement::Largest => self.plain(&search::largest(self.shape, aspect, self.freedom())?),
            Placement::Conform if self.text.wording.rows == 1 => {
                let space = SearchSpace::new(self.shape, aspect)?;
                let largest = search::roughly_largest(&space)?;
                let height = (CONFORM_SHARE * largest.height).min(self.cap());
                let found = self.request(height, f64::MAX).best(&space, largest.arc);
                found
                    .map(|label| self.without_tolerance(label, height))
                    .or_else(|| self.plain(&Fit { height, ..largest }))
            }
            _ => {
                let enough = AIR * self.height_for(self.wanted_size());
                let lasting = self.height_for(self.sizing.earned_by(self.whole.side()));
                let fit = balanced(self.shape, form?, aspect, Wish { enough, lasting }, self.freedom())?;
                let height = fit.height / if is_long(form?) { 1.0 } else { LEAST_AIR };
                let plain = self.plain(&Fit { height, ..fit })?;
                let longest = if fit.height < enough { height * aspect } else { f64::MAX };
                Some(self.spread(&plain, longest, 0.0).unwrap_or(plain))
            }
        }
    }

    /// The inner row of a curve is squeezed, so rows stay straight.
    pub(super) fn freedom(&self) -> Freedom {
        match self.text.wording.rows {
            _ if self.sizing.placement == Placement::Level => Freedom::Level,
            1 if self.text.is_code() && self.sizing.placement == Placement::Balanced => Freedom::Level,
            1 => Freedom::Curved,
            _ => Freedom::Straight,
        }
    }

    /// Of the box for text of `size`, with the tolerance above and below.
    pub(super) fn height_for(&self, size: f64) -> f64 {
        size * self.text.wording.height() + 2.0 * self.tolerance
    }

    /// This text in the place and at the size of `other`, if it has air there.
    pub fn in_place_of(&self, other: &Label) -> Option<Label> {
        let Spine::Arc(arc) = other.spine else { return None };
        let has_air = self.size_on(&arc, AIR * other.size) >= 0.999 * AIR * other.size && other.size <= self.cap();
        has_air.then(|| self.label(arc, other.size))
    }

    /// Carries on `before`, the label of the zoom above, already doubled, on this zoom's outline.
    ///
    /// The result has no spreading. It is in the same place unless new detail is in the way.
    pub fn carry_on(&self, before: &Label) -> Option<Label> {
        /// Losing less than this share of the size to new detail is better than moving.
        const STAY: f64 = 0.93;
        /// Losing less than this after a nudge is better than starting anew.
        const NUDGE: f64 = 0.8;
        let size = before.size.min(self.wanted_size());
        let arc = match &before.spine {
            Spine::Arc(arc) => *arc,
            Spine::Wave(_) => {
                let label = Label { size, length: size * self.text.aspect(), ..before.clone() };
                return if self.holds(&label) { Some(label) } else { self.fit() };
            }
        };
        let height = self.height_for(size);
        let keeping = |arc, share: f64| {
            // A label that was readable must stay so.
            let least =
                if size >= self.sizing.min_size { (share * size).max(self.sizing.min_size) } else { share * size };
            self.plain(&Fit { arc, height }).filter(|label| label.size + 1e-9 >= least)
        };
        let freedom = if arc.direction.y == 0.0 && arc.curvature == 0.0 { Freedom::Level } else { self.freedom() };
        let nudged = || search::nudged(self.shape, arc, self.text.block_aspect(), 1.02 * height, freedom).arc;
        keeping(arc, STAY).or_else(|| keeping(nudged(), NUDGE)).or_else(|| self.fit())
    }

    /// `plain` with its letters spread to `longest` at most, if that changes anything.
    pub fn spread(&self, plain: &Label, longest: f64, drift_ems: f64) -> Option<Label> {
        match self.sizing.placement {
            _ if longest < 1.03 * plain.length => None,
            Placement::Largest | Placement::Level => None,
            Placement::Balanced => self.spaced(plain, longest),
            Placement::Conform => self.conforming(plain, longest, drift_ems),
        }
    }

    /// A little, and in place. A name that has room to span its area is not fitted here.
    fn spaced(&self, plain: &Label, longest: f64) -> Option<Label> {
        let Spine::Arc(arc) = &plain.spine else { return None };
        let reach = span::reach(&self.whole.form()?, arc.direction) + plain.size;
        let widest = self.text.spacing_for(reach.min(longest) / plain.size);
        let widest = widest.min(self.text.widest_gap()).min(Spread::Slight.widest_gap());
        let with_gap = |share: f64| {
            let text = self.text.spaced(self.text.spacing + share * (widest - self.text.spacing));
            let label = Label { length: plain.size * text.aspect(), ..plain.clone() };
            let has_air = Fitting { text, ..*self }.size_on(arc, LEAST_AIR * plain.size) >= LEAST_AIR * plain.size;
            (has_air && label.tilt_and_bend().1 <= MAX_BEND && label.length <= MAX_LINE_PX).then_some(label)
        };
        [1.0, 0.5].into_iter().filter(|_| widest > self.text.spacing).find_map(with_gap)
    }

    fn conforming(&self, plain: &Label, longest: f64, drift_ems: f64) -> Option<Label> {
        let request = self.request(plain.size, longest);
        match &plain.spine {
            Spine::Arc(arc) => Some(self.without_tolerance(request.near(arc, drift_ems * plain.size)?, plain.size)),
            Spine::Wave(path) => Some(Label { length: request.lengths.end().min(path.length()), ..plain.clone() })
                .filter(|label| self.holds(label)),
        }
    }

    /// How far `spread` may move a label that was `before`, doubled, at the zoom above.
    pub fn drift(&self, before: &Label) -> f64 {
        let capped = before.size > self.cap();
        if capped && self.shape.bounds().extent() <= SCREEN { DRIFT } else { 0.0 }
    }

    /// From 0 to 1: how level and flat the label is, and how much of the size that the area could hold it has.
    pub fn quality(&self, label: &Label) -> f64 {
        let (tilt, bend) = label.tilt_and_bend();
        let presence = (label.size / (0.6 * self.filling_size()).min(self.wanted_size())).min(1.0);
        0.5 * presence + 0.3 * tilt.cos().powi(2) + 0.2 * (1.0 - bend / MAX_BEND).max(0.0)
    }

    /// The label on `fit.arc`, no larger than `fit` allows or than is wanted, and verified.
    pub(super) fn plain(&self, fit: &Fit) -> Option<Label> {
        let at_most = ((fit.height - 2.0 * self.tolerance) / self.text.wording.height()).min(self.wanted_size());
        let size = self.size_on(&fit.arc, at_most);
        (size > 0.0).then(|| self.label(fit.arc, size))
    }

    /// The largest size, up to `at_most`, at which the text lies inside on `arc`.
    pub fn size_on(&self, arc: &Arc, at_most: f64) -> f64 {
        let wanted = self.height_for(at_most);
        let height = height_at(self.shape, arc, self.text.block_aspect(), wanted);
        if height >= wanted { at_most } else { (height - 2.0 * self.tolerance) / self.text.wording.height() }
    }

    fn label(&self, arc: Arc, size: f64) -> Label {
        Label { wording: self.text.wording, ..Label::on(arc.upright(), size, size * self.text.aspect()) }
    }

    /// Asks for a label grown by the tolerance on all sides.
    fn request(&self, size: f64, longest: f64) -> Request<'_> {
        let (natural, margin) = (size * self.text.aspect(), 2.0 * self.tolerance);
        let spread = if self.text.wording.rows == 1 { MAX_SPREAD } else { MAX_STACK_SPREAD };
        let widest = (natural + size * spread * self.text.gaps as f64).min(MAX_SPREAD_LENGTH).min(longest);
        let lengths = natural + margin..=widest.max(natural) + margin;
        Request { shape: self.shape, height: self.height_for(size), lengths, options: &self.sizing.conform }
    }

    fn without_tolerance(&self, label: Label, size: f64) -> Label {
        Label { size, length: label.length - 2.0 * self.tolerance, wording: self.text.wording, ..label }
    }

    fn holds(&self, label: &Label) -> bool {
        conform::is_inside(self.shape, &Label { size: label.size + 2.0 * self.tolerance, ..label.clone() })
    }
}

#[cfg(test)]
mod tests;
