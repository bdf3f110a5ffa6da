//! Joining pieces that meet along seams.

use std::sync::Arc;

use super::piece::Piece;
use super::seams::{Seam, cancel};
use crate::geometry::Point;
use crate::survey::Attributes;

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
pub(super) struct UnionFind(pub Vec<usize>);

impl UnionFind {
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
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
