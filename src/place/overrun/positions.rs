//! Finds the places for a name, the cheap ones first.
//!
//! Most names take their first, so no more are looked at than that needs: every other node of each lattice, and
//! then the nodes round the best one until none of those is better.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;
use rustc_hash::FxHashSet;

use super::Site;
use super::ground::{Ground, Verdict};
use super::lattice::{Grid, Lattice};
use crate::geometry::{PlacedShape, Rect};
use crate::place::Label;

pub struct Position {
    pub label: Label,
    pub price: f64,
    /// All its text seems to lie on its own land.
    pub seems_inside: bool,
    /// Little enough of it lies on others. One that is inside needs no leave: it may lie on a larger area too.
    pub may_overrun: bool,
}

pub struct Positions<'a> {
    ground: Ground<'a>,
    lattices: Vec<Lattice>,
    /// Those still in the running.
    queue: BinaryHeap<Reverse<Candidate>>,
    /// Of all that were ever in the queue: the lattice, and the identity in that.
    seen: FxHashSet<(u8, IVec2)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Or else the least that it may cost. Prices are positive, so their bits sort as they do.
    price: u64,
    lattice: u8,
    node: [i8; 2],
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    New,
    Judged(Verdict),
    /// The nodes round it are in the queue too.
    Challenged(Verdict),
}

impl<'a> Positions<'a> {
    /// `None` if there are no lattices.
    pub(super) fn new(
        site: &Site,
        may_overrun: bool,
        grid: Grid,
        lattices: Vec<Lattice>,
        neighbours: impl Fn(&Rect) -> Vec<PlacedShape<'a>>,
    ) -> Option<Self> {
        const USUAL_NODES: usize = 100;
        let reach = lattices.iter().map(|lattice| lattice.reach(&site.hull.bounds())).reduce(|a, b| a.union(&b))?;
        let mut positions = Positions {
            ground: Ground::new(site, may_overrun, grid, reach, neighbours(&reach)),
            lattices,
            queue: BinaryHeap::with_capacity(USUAL_NODES),
            seen: FxHashSet::with_capacity_and_hasher(USUAL_NODES, Default::default()),
        };
        for lattice in 0..positions.lattices.len() {
            positions.enqueue(lattice as u8, positions.lattices[lattice].coarse_nodes());
        }
        Some(positions)
    }

    fn enqueue(&mut self, index: u8, nodes: impl Iterator<Item = IVec2>) {
        let lattice = &self.lattices[usize::from(index)];
        for node in nodes.filter(|&node| self.seen.insert((index, lattice.identity(node)))) {
            let Some(price) = self.ground.least_price(&lattice.trial(node)) else { continue };
            let node = node.to_array().map(|steps| steps as i8);
            self.queue.push(Reverse(Candidate { price: price.to_bits(), lattice: index, node, stage: Stage::New }));
        }
    }
}

impl Iterator for Positions<'_> {
    type Item = Position;

    fn next(&mut self) -> Option<Position> {
        loop {
            let Reverse(best) = self.queue.pop()?;
            let (lattice, node) = (&self.lattices[usize::from(best.lattice)], IVec2::from(best.node.map(i32::from)));
            match best.stage {
                Stage::New => {
                    let Some((price, verdict)) = self.ground.judge(&lattice.trial(node)) else { continue };
                    let (price, stage) = (price.max(0.0).to_bits(), Stage::Judged(verdict));
                    self.queue.push(Reverse(Candidate { price, stage, ..best }));
                }
                Stage::Judged(verdict) => {
                    self.enqueue(best.lattice, lattice.nodes_round(node));
                    self.queue.push(Reverse(Candidate { stage: Stage::Challenged(verdict), ..best }));
                }
                Stage::Challenged(Verdict { seems_inside, may_overrun }) => {
                    let (label, price) = (lattice.trial(node).label(), f64::from_bits(best.price));
                    return Some(Position { label, price, seems_inside, may_overrun });
                }
            }
        }
    }
}
