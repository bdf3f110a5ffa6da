//! The places that are tried for one text, and their prices as far as the ground plays no part.

use glam::IVec2;

use super::trial::Trial;
use crate::geometry::{Arc, Form, Point, Rect};
use crate::text::Wording;

/// Where the middle is tried, in steps along and across the area, to either side.
const ALONG: [f64; 6] = [0.0, 0.35, 0.7, 1.1, 1.5, 1.9];
const ACROSS: [f64; 5] = [0.0, 0.5, 1.0, 1.5, 1.9];
const LAST: IVec2 = IVec2::new(ALONG.len() as i32 - 1, ACROSS.len() as i32 - 1);

// Prices, beside 1 for a label that is wholly off its own area.
/// For lying one spread off centre, and as the square for more.
const OFF_CENTRE: f64 = 0.12;
/// For lying level across a long area, or turned in one that is not.
const CROSSWISE: f64 = 0.5;
/// For another place or other breaks than at the zoom before.
pub const CHANGE: f64 = 0.2;

/// Cells of one side, with `anchor` in the middle of one.
#[derive(Clone, Copy)]
pub struct Grid {
    pub anchor: Point,
    pub cell: f64,
}

/// How the labels of a lattice lie.
#[derive(Clone, Copy)]
pub enum Course {
    /// With their middles in those of cells.
    Level(Grid),
    Along(Arc),
    /// There is only this one.
    Known(Arc),
}

/// Its nodes count steps from the area's centre.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub course: Course,
    pub form: Form,
    /// In pixels, along and across.
    pub step: Point,
    pub size: f64,
    pub length: f64,
    pub wording: Wording,
    /// Of the text, wherever it lies.
    pub price: f64,
    /// The area is so long that a level label is the odd one.
    pub runs_along: bool,
    /// The middle of the label of the zoom before.
    pub before: Option<Point>,
}

impl Lattice {
    fn last(&self) -> IVec2 {
        if let Course::Known(_) = self.course { IVec2::ZERO } else { LAST }
    }

    /// Every other node.
    pub fn coarse_nodes(&self) -> impl Iterator<Item = IVec2> + use<> {
        square(self.last() / 2).map(|node| 2 * node)
    }

    pub fn nodes_round(&self, node: IVec2) -> impl Iterator<Item = IVec2> + use<> {
        let last = self.last();
        square(IVec2::ONE).map(move |step| node + step).filter(move |node| node.abs().cmple(last).all())
    }

    /// Equal for the nodes that are one place, as many are in a small area.
    pub fn identity(&self, node: IVec2) -> IVec2 {
        if let Course::Level(grid) = self.course { self.cell_at(node, grid) } else { node }
    }

    fn offset(&self, node: IVec2) -> Point {
        let steps = Point::new(ALONG[node.x.unsigned_abs() as usize], ACROSS[node.y.unsigned_abs() as usize]);
        steps.copysign(node.as_dvec2()) * self.step
    }

    fn cell_at(&self, node: IVec2, grid: Grid) -> IVec2 {
        let cells = (self.form.centre + self.form.direction.rotate(self.offset(node)) - grid.anchor) / grid.cell;
        cells.round().as_ivec2()
    }

    pub fn trial(&self, node: IVec2) -> Trial {
        let arc = match self.course {
            Course::Level(grid) => Arc::level(grid.anchor + self.cell_at(node, grid).as_dvec2() * grid.cell),
            Course::Along(spine) => spine.slid(self.offset(node).x).shifted(self.offset(node).y),
            Course::Known(arc) => arc,
        };
        let price = self.price
            + OFF_CENTRE * self.form.in_spreads(arc.mid - self.form.centre).length_squared()
            + CROSSWISE * f64::from(self.runs_along == (arc == Arc::level(arc.mid)))
            + CHANGE * f64::from(self.before.is_some_and(|before| before != arc.mid));
        Trial { arc: arc.upright(), size: self.size, length: self.length, wording: self.wording, price }
    }

    /// What may be covered by those of its labels whose middles are within `bounds`.
    pub fn reach(&self, bounds: &Rect) -> Rect {
        let last = self.last();
        let is_bent = matches!(self.course, Course::Along(spine) if spine.curvature != 0.0);
        let samples = (-last.x..=last.x).filter(|along| is_bent || along.abs() == last.x);
        let edge = samples.flat_map(|along| [-last.y, last.y].map(|across| self.trial(IVec2::new(along, across))));
        let (middles, reach) = edge.fold((Rect::EMPTY, Rect::EMPTY), |(middles, reach), trial| {
            (middles.union(&Rect::new(trial.arc.mid, trial.arc.mid)), reach.union(&trial.reach()))
        });
        let [min, max] = [middles.min, middles.max].map(|corner| corner.clamp(bounds.min, bounds.max));
        Rect::new(min + reach.min, max + reach.max)
    }
}

fn square(last: IVec2) -> impl Iterator<Item = IVec2> {
    (-last.x..=last.x).flat_map(move |x| (-last.y..=last.y).map(move |y| IVec2::new(x, y)))
}
