//! Polygons cut to their tiles, and the whole areas that they are joined into.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::seams::{self, Seam};
use crate::geometry::{Point, Rect, Shape, clip, polyline};
use crate::survey::Attributes;

/// Some of an area: stretches of its real outline, and the seams along which it was cut.
///
/// Together they always form closed rings.
#[derive(Clone)]
pub struct Piece {
    pub attributes: Arc<Attributes>,
    pub chains: Vec<Vec<Point>>,
    pub seams: Vec<Seam>,
}

/// One connected area.
pub struct Part {
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
}

/// Rounds to 1/4096 px. Moving a point by whole tiles is then exact, so ends that meet stay equal.
fn on_grid(p: Point) -> Point {
    const ROUNDER: f64 = (3u64 << 39) as f64;
    (p + ROUNDER) - ROUNDER
}

impl Piece {
    /// The part of a polygon within `rect`, if any. Vertices within `snap` of its sides are put on them.
    pub fn cut(attributes: &Arc<Attributes>, rings: &[Vec<Point>], rect: &Rect, snap: f64) -> Option<Piece> {
        let mut piece = Piece { attributes: attributes.clone(), chains: Vec::new(), seams: Vec::new() };
        let inner = rect.padded(-snap);
        let snapped = |p: Point| {
            Point::select(p.cmple(inner.min), rect.min, Point::select(p.cmpge(inner.max), rect.max, on_grid(p)))
        };
        for ring in rings {
            let mut ring = clip::ring(ring, rect);
            let mut touches = false;
            for p in &mut ring {
                *p = snapped(*p);
                touches |= (p.cmpeq(rect.min) | p.cmpeq(rect.max)).any();
            }
            if touches {
                piece.add_cut_ring(&ring, rect);
            } else if !ring.is_empty() {
                piece.chains.push(ring);
            }
        }
        seams::cancel(&mut piece.seams);
        (!piece.chains.is_empty() || !piece.seams.is_empty()).then_some(piece)
    }

    fn add_cut_ring(&mut self, ring: &[Point], rect: &Rect) {
        let mut start = 0;
        for (i, (a, b)) in polyline::edges(ring).enumerate() {
            let on_side = |axis: usize| a[axis] == b[axis] && (a[axis] == rect.min[axis] || a[axis] == rect.max[axis]);
            if on_side(0) || on_side(1) {
                if start < i {
                    self.chains.push(ring[start..=i].to_vec());
                }
                start = i + 1;
                self.seams.extend(Seam::between(a, b));
            }
        }
        if start + 1 < ring.len() {
            self.chains.push(ring[start..].to_vec());
        }
    }

    pub fn move_by(&mut self, offset: Point) {
        self.chains.iter_mut().flatten().for_each(|p| *p += offset);
        self.seams.iter_mut().for_each(|seam| *seam = seam.moved(offset));
    }

    /// Turns into outline the seams that nothing more can be joined to.
    pub fn settle(&mut self, still_open: impl Fn(&Seam) -> bool) {
        self.chains.extend(self.seams.extract_if(.., |seam| !still_open(seam)).map(|seam| seam.ends().to_vec()));
    }

    /// Links the chains into rings. A seam that is left is where the area really ends, or its tiles do.
    pub fn close(mut self) -> Part {
        self.settle(|_| false);
        Part { attributes: self.attributes, shape: Shape::new(link(self.chains)) }
    }

    /// Takes out the holes that are complete, each as an area of its own, and forgets the outline
    /// but for the stretches whose bounds say that they `may_close` yet.
    pub fn shed_holes(&mut self, may_close: impl Fn(&Rect) -> bool) -> Vec<Part> {
        let (rings, open): (Vec<_>, Vec<_>) =
            link(std::mem::take(&mut self.chains)).into_iter().partition(|chain| chain.first() == chain.last());
        self.chains = open.into_iter().filter(|chain| may_close(&Rect::around(chain))).collect();
        let holes = Shape::new(rings).holes().collect::<Vec<_>>();
        holes.into_iter().map(|shape| Part { attributes: self.attributes.clone(), shape }).collect()
    }
}

/// Joins chains end to start, into rings where they close.
fn link(chains: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let (mut rings, mut open): (Vec<_>, Vec<_>) = chains.into_iter().partition(|chain| chain.first() == chain.last());
    let key = |p: Point| ((p.x + 0.0).to_bits(), (p.y + 0.0).to_bits());
    // The chains that start at one point form a linked list.
    let mut first_from = FxHashMap::with_capacity_and_hasher(open.len(), Default::default());
    let next_from: Vec<Option<usize>> =
        open.iter().enumerate().map(|(i, chain)| first_from.insert(key(chain[0]), Some(i)).flatten()).collect();
    for i in 0..open.len() {
        let mut ring = std::mem::take(&mut open[i]);
        while let Some(&end) = ring.last().filter(|&end| *end != ring[0])
            && let Some(head) = first_from.get_mut(&key(end))
            && let Some(j) = *head
        {
            *head = next_from[j];
            ring.extend(std::mem::take(&mut open[j]).into_iter().skip(1));
        }
        rings.push(ring);
    }
    rings
}
