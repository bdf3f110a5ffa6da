//! Joining pieces that meet along seams.
//!
//! A seam has a direction, like any edge of a ring, and the two sides of a cut run opposite ways.
//! Joining therefore needs no polygon union: where seams overlap they cancel, and what is left, as
//! when each tile was simplified alone, is a short step in the outline.

use std::sync::Arc;

use super::Attributes;
use super::piece::Piece;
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
    fn line_key(&self) -> i64 {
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

struct OwnedSeam {
    order: (i64, u64, i64),
    seam: Seam,
    piece: usize,
}

/// Collects pieces and joins those with one seam key that meet.
#[derive(Default)]
pub struct Stitcher {
    attributes: Vec<Arc<Attributes>>,
    chains: Vec<(usize, Vec<Point>)>,
    seams: Vec<OwnedSeam>,
}

impl Stitcher {
    pub fn add_moved(&mut self, piece: &Piece, offset: Point) {
        let chains = piece.chains.iter().map(|chain| chain.iter().map(|&p| p + offset).collect());
        self.push(piece.attributes.clone(), chains, piece.seams.iter().map(|seam| seam.moved(offset)));
    }

    pub fn add(&mut self, piece: Piece) {
        self.push(piece.attributes, piece.chains.into_iter(), piece.seams.into_iter());
    }

    fn push(
        &mut self,
        attributes: Arc<Attributes>,
        chains: impl Iterator<Item = Vec<Point>>,
        seams: impl Iterator<Item = Seam>,
    ) {
        let piece = self.attributes.len();
        self.chains.extend(chains.map(|chain| (piece, chain)));
        let order = |seam: &Seam| (seam.line_key(), attributes.seam_key, (seam.low * 4096.0) as i64);
        self.seams.extend(seams.map(|seam| OwnedSeam { order: order(&seam), seam, piece }));
        self.attributes.push(attributes);
    }

    /// The joined pieces, in the order of their first members. Each has the lowest id among them.
    pub fn finish(mut self) -> Vec<Piece> {
        let mut groups = UnionFind((0..self.attributes.len()).collect());
        self.seams.sort_unstable_by_key(|owned| owned.order);
        let mut unmatched: Vec<&OwnedSeam> = Vec::new();
        for line in self.seams.chunk_by(|a, b| (a.order.0, a.order.1) == (b.order.0, b.order.1)) {
            let mut furthest = &line[0];
            let before = unmatched.len();
            for owned in line {
                if owned.seam.meets(&furthest.seam) {
                    groups.join(owned.piece, furthest.piece);
                }
                if owned.seam.high > furthest.seam.high {
                    furthest = owned;
                }
                // Most seams are cancelled exactly by the one before.
                match unmatched[before..].last() {
                    Some(last) if last.seam == (Seam { forward: !owned.seam.forward, ..owned.seam }) => {
                        groups.join(owned.piece, last.piece);
                        unmatched.pop();
                    }
                    _ => unmatched.push(owned),
                }
            }
        }

        let mut joined: Vec<Piece> = Vec::new();
        let mut slots = Vec::with_capacity(self.attributes.len());
        for (piece, attributes) in self.attributes.into_iter().enumerate() {
            let root = groups.root(piece);
            slots.push(if root == piece { joined.len() } else { slots[root] });
            if root == piece {
                joined.push(Piece { attributes, chains: Vec::new(), seams: Vec::new() });
            } else if attributes.id.is_some_and(|id| joined[slots[root]].attributes.id.is_none_or(|lowest| id < lowest))
            {
                joined[slots[root]].attributes = attributes;
            }
        }
        self.chains.into_iter().for_each(|(piece, chain)| joined[slots[piece]].chains.push(chain));
        unmatched.into_iter().for_each(|owned| joined[slots[owned.piece]].seams.push(owned.seam));
        joined.iter_mut().for_each(|piece| cancel(&mut piece.seams));
        joined
    }
}

/// The root of a group is its lowest member.
struct UnionFind(Vec<usize>);

impl UnionFind {
    fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::samples::{self, points};
    use crate::geometry::{Rect, Shape};

    fn cell(x: i32, y: i32, side: f64) -> Rect {
        Rect::new(Point::new(x.into(), y.into()) * side, Point::new((x + 1).into(), (y + 1).into()) * side)
    }

    fn joined(pieces: impl IntoIterator<Item = Piece>) -> Vec<Shape> {
        let mut stitcher = Stitcher::default();
        pieces.into_iter().for_each(|piece| stitcher.add(piece));
        stitcher.finish().into_iter().map(|piece| piece.close().shape).collect()
    }

    fn piece(key: u64, ring: &[(i32, i32)], x: i32) -> Piece {
        let attributes = Arc::new(Attributes { seam_key: key, ..Default::default() });
        Piece::cut(&attributes, Shape::new(vec![points(ring)]).rings(), &cell(x, 0, 512.0), 0.0).unwrap()
    }

    const WEST: [(i32, i32); 4] = [(400, 100), (520, 100), (520, 200), (400, 200)];

    #[test]
    fn sides_simplified_apart_leave_a_step_and_no_seam() {
        let shapes = joined([piece(1, &WEST, 0), piece(1, &[(500, 101), (600, 101), (600, 198), (500, 198)], 1)]);
        assert_eq!((shapes.len(), shapes[0].rings().len()), (1, 1));
        assert!(!shapes[0].outline_meets(&Rect::new(Point::new(500.0, 102.0), Point::new(520.0, 197.0))));
    }

    #[test]
    fn other_attributes_or_a_mere_corner_do_not_join() {
        assert_eq!(joined([piece(1, &WEST, 0), piece(2, &WEST, 1)]).len(), 2);
        assert_eq!(
            joined([piece(1, &WEST, 0), piece(1, &[(500, 200), (600, 200), (600, 300), (500, 300)], 1)]).len(),
            2
        );
    }

    proptest! {
        #![proptest_config(samples::seeded(100))]

        #[test]
        fn cutting_and_joining_gives_the_shape_back(shape in samples::blob(), side in 30..150i32) {
            let attributes = Arc::default();
            let cells = (-7..7).flat_map(|x| (-7..7).map(move |y| cell(x, y, side.into())));
            let shapes = joined(cells.filter_map(|cell| Piece::cut(&attributes, shape.rings(), &cell, 0.0)));
            prop_assert_eq!(shapes.len(), 1);
            prop_assert!((shapes[0].area() - shape.area()).abs() < 0.5);
            prop_assert!((shapes[0].perimeter() - shape.perimeter()).abs() < 0.1);
        }
    }
}
