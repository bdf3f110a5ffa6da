//! What a conforming label is sought for, and how one is judged.

use std::ops::RangeInclusive;

use crate::geometry::Shape;
use crate::options::ConformOptions;
use crate::place::Label;
use crate::place::fit::MAX_BEND;

/// Text of one height, with the lengths that spacing can give it.
pub struct Request<'a> {
    pub shape: &'a Shape,
    pub height: f64,
    pub lengths: RangeInclusive<f64>,
    pub options: &'a ConformOptions,
}

impl Request<'_> {
    /// The thesis's Q, scaled to end at 1.
    pub(super) fn quality(&self, label: &Label, coverage: f64) -> f64 {
        /// The thesis compares radii with the largest among the candidates, which for a straight
        /// one is infinite. Here the largest radius that counts is the one that bends the text this far.
        const AS_GOOD_AS_STRAIGHT: f64 = MAX_BEND / 2.0;
        let (tilt, bend) = label.tilt_and_bend();
        let terms = [
            (coverage / self.shape.area()).min(1.0).sqrt(),
            (AS_GOOD_AS_STRAIGHT / bend).min(1.0).sqrt(),
            tilt.cos().powi(2),
        ];
        terms.iter().zip(self.options.weights).map(|(term, weight)| term * weight).sum::<f64>()
            / self.options.weights.iter().sum::<f64>()
    }
}
