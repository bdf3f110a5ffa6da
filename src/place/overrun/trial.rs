//! One place for a name, before the ground under it is looked at.

use crate::geometry::{Arc, Point, Rect};
use crate::place::Label;
use crate::text::Wording;

pub struct Trial {
    pub arc: Arc,
    pub size: f64,
    pub length: f64,
    pub wording: Wording,
    /// Before that of the ground.
    pub price: f64,
}

impl Trial {
    pub fn label(&self) -> Label {
        Label { wording: self.wording, ..Label::on(self.arc, self.size, self.length) }
    }

    pub fn is_level(&self) -> bool {
        self.arc == Arc::level(self.arc.mid)
    }

    /// Of its text.
    pub fn area(&self) -> f64 {
        self.label().rows(&self.arc).map(|(_, width)| width * self.size).sum()
    }

    /// No more than `area`, and the same for any arc.
    pub fn least_area(&self) -> f64 {
        self.wording.each_row().map(|(_, share)| share).sum::<f64>() * (self.length - self.size) * self.size
    }

    /// What its text may cover, from its middle.
    pub fn reach(&self) -> Rect {
        let half = self.arc.direction * self.length / 2.0;
        let bulge = self.arc.direction.perp() * self.arc.curvature * self.length * self.length / 8.0;
        let chord = Rect::new(-half, half);
        chord.union(&chord.moved(bulge)).padded(0.6 * self.size * self.wording.height())
    }

    /// The sum of `measure` over patches that make up its text, unless that passes `most`.
    pub fn sum_under(&self, most: f64, measure: impl Fn(&Rect) -> f64) -> Option<f64> {
        let (mut sum, size) = (0.0, self.size);
        for (row, width) in self.label().rows(&self.arc) {
            if self.is_level() {
                sum += measure(&Rect::centred(row.mid, Point::new(width, size)));
                continue;
            }
            // Squares of half an em stand in for the turned row.
            let (side, steps) = (size / 2.0, (2.0 * width / size).ceil().max(1.0));
            let (step, mut sample) = (width / steps, row.slid((0.5 / steps - 0.5) * width));
            let next = row.step(step);
            for _ in 0..steps as usize {
                let squares =
                    [-0.5, 0.5].map(|across| Rect::centred(sample.shifted(across * side).mid, Point::splat(side)));
                sum += (measure(&squares[0]) + measure(&squares[1])) * step / side;
                if sum > most {
                    return None;
                }
                sample = sample.stepped(&next);
            }
        }
        (sum <= most + 1e-6 * size * size).then_some(sum)
    }
}
