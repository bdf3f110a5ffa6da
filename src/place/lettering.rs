//! An area's label through the zooms: fitted once, then doubled, checked, and spread when capped.

use super::conform::{self, Request};
use super::fit::{Fit, MAX_BEND, SearchSpace, height_at, search};
use super::{Label, Spine};
use crate::geometry::Shape;
use crate::options::{Placement, Sizing};
use crate::text::Measure;
use crate::tile::MAX_LINE_PX;

/// An area that is wider or taller than this has outgrown the screen.
pub const SCREEN: f64 = 1024.0;
/// Spreading stops at half a screen's width, or at this many ems between letters: a word is lost beyond.
const MAX_SPREAD_LENGTH: f64 = 640.0;
const MAX_SPREAD: f64 = 1.0;
/// A capped label looks for this much more height than it uses, as air round the text.
pub(super) const AIR: f64 = 1.3;
/// `conform` sets text at this share of the largest size, which leaves the two-thirds rule its room.
const CONFORM_SHARE: f64 = 0.7;
/// How far, in ems, a capped label may move at one zoom towards a place that conforms better.
const DRIFT: f64 = 0.5;

/// One name to be set in one shape.
#[derive(Clone, Copy)]
pub struct Lettering<'a> {
    pub shape: &'a Shape,
    /// How far the true outline may lie inside `shape`.
    pub tolerance: f64,
    pub text: Measure,
    pub sizing: &'a Sizing,
}

impl Lettering<'_> {
    pub fn cap(&self) -> f64 {
        self.sizing.max_size.min(MAX_LINE_PX / self.text.aspect())
    }

    /// A label from scratch.
    pub fn fit(&self) -> Option<Label> {
        let (aspect, cap) = (self.text.aspect(), self.cap());
        match self.sizing.placement {
            Placement::Largest => self.plain(&search::largest(self.shape, aspect)?),
            Placement::Balanced => {
                let fit = search::balanced(self.shape, aspect, AIR * cap)?;
                let plain = self.plain(&fit)?;
                let longest = if fit.height < AIR * cap { fit.height * aspect } else { f64::MAX };
                Some(self.spread(&plain, longest, DRIFT).unwrap_or(plain))
            }
            Placement::Conform => {
                let space = SearchSpace::new(self.shape, aspect)?;
                let largest = search::roughly_largest(&space)?;
                let height = (CONFORM_SHARE * largest.height).min(cap);
                let found = self.request(height, f64::MAX).best(&space, largest.arc);
                found
                    .map(|label| self.without_tolerance(label, height))
                    .or_else(|| self.plain(&Fit { height, ..largest }))
            }
        }
    }

    /// Carries on `before`, the label of the zoom above, already doubled, on this zoom's outline.
    ///
    /// The result has no spreading. It is in the same place unless new detail is in the way.
    pub fn carry_on(&self, before: &Label) -> Option<Label> {
        /// Losing less than this share of the size to new detail is better than moving.
        const STAY: f64 = 0.93;
        /// Losing less than this after a nudge is better than starting anew.
        const NUDGE: f64 = 0.8;
        let size = before.size.min(self.cap());
        let arc = match &before.spine {
            Spine::Arc(arc) => *arc,
            Spine::Wave(_) => {
                let label = Label { spine: before.spine.clone(), size, length: size * self.text.aspect() };
                return if self.holds(&label) { Some(label) } else { self.fit() };
            }
        };
        let height = size + 2.0 * self.tolerance;
        let keeping = |arc, share: f64| {
            // A label that was readable must stay so.
            let least =
                if size >= self.sizing.min_size { (share * size).max(self.sizing.min_size) } else { share * size };
            self.plain(&Fit { arc, height }).filter(|label| label.size >= least)
        };
        keeping(arc, STAY)
            .or_else(|| keeping(search::nudged(self.shape, arc, self.text.aspect(), 1.02 * height).arc, NUDGE))
            .or_else(|| self.fit())
    }

    /// `plain` with its letters spread to `longest` at most, if that changes anything.
    pub fn spread(&self, plain: &Label, longest: f64, drift_ems: f64) -> Option<Label> {
        if self.sizing.placement == Placement::Largest || longest < 1.03 * plain.length {
            return None;
        }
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
        let filling = (self.shape.area() / self.text.aspect()).sqrt();
        let presence = (label.size / (0.6 * filling).min(self.cap())).min(1.0);
        0.5 * presence + 0.3 * tilt.cos().powi(2) + 0.2 * (1.0 - bend / MAX_BEND).max(0.0)
    }

    /// The label on `fit.arc`, no taller than `fit` or the cap, and verified.
    pub(super) fn plain(&self, fit: &Fit) -> Option<Label> {
        let (aspect, margin) = (self.text.aspect(), 2.0 * self.tolerance);
        let size = height_at(self.shape, &fit.arc, aspect, fit.height.min(self.cap() + margin)) - margin;
        (size > 0.0).then(|| Label::on(fit.arc.upright(), size, size * aspect))
    }

    /// Asks for a label grown by the tolerance on all sides.
    fn request(&self, size: f64, longest: f64) -> Request<'_> {
        let (natural, margin) = (size * self.text.aspect(), 2.0 * self.tolerance);
        let widest = (natural + size * MAX_SPREAD * self.text.gaps as f64).min(MAX_SPREAD_LENGTH).min(longest);
        let lengths = natural + margin..=widest.max(natural) + margin;
        Request { shape: self.shape, height: size + margin, lengths, options: &self.sizing.conform }
    }

    fn without_tolerance(&self, label: Label, size: f64) -> Label {
        Label { size, length: label.length - 2.0 * self.tolerance, ..label }
    }

    fn holds(&self, label: &Label) -> bool {
        conform::is_inside(self.shape, &Label { size: label.size + 2.0 * self.tolerance, ..label.clone() })
    }
}

#[cfg(test)]
mod tests;
