//! The stretches of a tile's edge along which an area was cut.
//!
//! A seam has a direction, like any edge of a ring, and the two sides of a cut run opposite ways.
//! Joining therefore needs no polygon union: where seams overlap they cancel, and what is left, as
//! when each tile was simplified alone, is a short step in the outline.

use crate::geometry::Point;

/// Seams must overlap by this many pixels, or by half the shorter, to join their pieces. Less is a
/// sliver between two neighbours.
const MIN_OVERLAP: f64 = 0.3;

/// A directed stretch of a tile's edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seam {
    pub vertical: bool,
    /// Its x if it is vertical, or else its y.
    pub line: f64,
    pub low: f64,
    pub high: f64,
    /// Whether it runs from `low` to `high`.
    pub forward: bool,
}

impl Seam {
    /// `None` if the points are the same.
    pub fn between(a: Point, b: Point) -> Option<Seam> {
        let vertical = a.x == b.x;
        let (line, from, to) = if vertical { (a.x, a.y, b.y) } else { (a.y, a.x, b.x) };
        (from != to).then(|| Seam { vertical, line, low: from.min(to), high: from.max(to), forward: from < to })
    }

    pub fn ends(&self) -> [Point; 2] {
        let along = if self.forward { [self.low, self.high] } else { [self.high, self.low] };
        along.map(|at| if self.vertical { Point::new(self.line, at) } else { Point::new(at, self.line) })
    }

    pub fn moved(&self, by: Point) -> Seam {
        let (across, along) = if self.vertical { (by.x, by.y) } else { (by.y, by.x) };
        Seam { line: self.line + across, low: self.low + along, high: self.high + along, ..*self }
    }

    /// Whether the two overlap along their lines by enough to join their pieces.
    pub fn meets(&self, other: &Seam) -> bool {
        let overlap = self.high.min(other.high) - self.low.max(other.low);
        overlap > MIN_OVERLAP.min((self.high - self.low).min(other.high - other.low) / 2.0)
    }

    /// Equal for seams on one line.
    pub fn line_key(&self) -> i64 {
        2 * self.line as i64 + i64::from(self.vertical)
    }
}

/// Replaces `seams` with their sum, in which opposite stretches have cancelled.
pub fn cancel(seams: &mut Vec<Seam>) {
    seams.sort_unstable_by_key(Seam::line_key);
    if seams.windows(2).all(|pair| pair[0].line_key() != pair[1].line_key()) {
        return;
    }
    let mut steps: Vec<(f64, i32)> = Vec::new();
    for line in std::mem::take(seams).chunk_by(|a, b| a.line_key() == b.line_key()) {
        steps.clear();
        for seam in line {
            let sign = if seam.forward { 1 } else { -1 };
            steps.extend([(seam.low, sign), (seam.high, -sign)]);
        }
        steps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut net, mut low) = (0, 0.0);
        for at_one_place in steps.chunk_by(|a, b| a.0 == b.0) {
            let (high, change) = (at_one_place[0].0, at_one_place.iter().map(|step| step.1).sum::<i32>());
            if change != 0 {
                // Polygons piled deeper than this are beyond labelling, and would multiply the seams.
                const MAX_DEPTH: usize = 16;
                let sum = Seam { low, high, forward: net > 0, ..line[0] };
                seams.extend(std::iter::repeat_n(sum, (net as isize).unsigned_abs().min(MAX_DEPTH)));
                (net, low) = (net + change, high);
            }
        }
    }
}
