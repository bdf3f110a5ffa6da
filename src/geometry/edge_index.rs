use std::ops::Range;

use super::packed_tree::PackedTree;
use super::{Point, Rect};

/// Consecutive edges share one box: outlines are coherent, so the tree can be this much smaller.
const EDGES_PER_RUN: usize = 12;

/// Consecutive points of one line.
#[derive(Clone, Debug)]
pub struct Run {
    pub line: usize,
    pub points: Range<usize>,
    pub bounds: Rect,
}

/// Finds the edges near a place, among lines that the caller keeps.
#[derive(Clone, Debug)]
pub struct EdgeIndex(PackedTree<Run>);

impl EdgeIndex {
    pub fn new<'a>(lines: impl Iterator<Item = &'a [Point]>) -> EdgeIndex {
        EdgeIndex(PackedTree::new(lines.enumerate().flat_map(|(i, line)| Self::runs(i, line)).collect(), |run| {
            run.bounds
        }))
    }

    /// The runs that `points`, the line numbered `line`, is indexed as, in order.
    pub fn runs(line: usize, points: &[Point]) -> impl Iterator<Item = Run> + '_ {
        (0..points.len().saturating_sub(1)).step_by(EDGES_PER_RUN).map(move |start| {
            let range = start..points.len().min(start + EDGES_PER_RUN + 1);
            Run { line, bounds: Rect::around(&points[range.clone()]), points: range }
        })
    }

    pub fn near(&self, rect: &Rect) -> impl Iterator<Item = &Run> + use<'_> {
        self.0.near(rect)
    }
}
