//! Prices the ground under a place.

use std::cell::OnceCell;

use super::Site;
use super::lattice::Grid;
use super::trial::Trial;
use crate::geometry::{Coverage, PlacedShape, Point, Rect, Shape};

/// The most of a label's text that may lie on neighbours.
const MAX_TRESPASS: f64 = 0.35;
/// What is kept in hand of that, for the grid's error under a level label and under a turned one.
const GRID_ERROR: [f64; 2] = [0.02, 0.06];
/// A label covers this share of its area, or its area this share of the label.
const ANCHORED: f64 = 0.25;
/// The price of lying wholly on neighbours, beside 1 for lying wholly off its own area.
const TRESPASS: f64 = 2.5;

pub struct Ground<'a> {
    may_overrun: bool,
    is_group: bool,
    hull: Shape,
    land: f64,
    own: Coverage,
    grid: Grid,
    reach: Rect,
    neighbours: Vec<PlacedShape<'a>>,
    others: OnceCell<Coverage>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Verdict {
    pub seems_inside: bool,
    pub may_overrun: bool,
}

impl<'a> Ground<'a> {
    /// No label goes beyond `reach`.
    pub fn new(site: &Site, may_overrun: bool, grid: Grid, reach: Rect, neighbours: Vec<PlacedShape<'a>>) -> Self {
        Ground {
            may_overrun,
            is_group: site.is_group(),
            hull: site.hull.clone(),
            land: site.land.iter().map(|placed_shape| placed_shape.shape.area()).sum(),
            own: coverage(grid, site.land, &reach),
            grid,
            reach,
            neighbours,
            others: OnceCell::new(),
        }
    }

    /// What `judge` gives at least. `None` if it plainly will not do.
    pub fn least_price(&self, trial: &Trial) -> Option<f64> {
        let off_own = if self.is_group { 0.0 } else { (1.0 - self.land / trial.least_area()).max(0.0) };
        self.hull.bounds().contains(trial.arc.mid).then_some(trial.price + off_own)
    }

    /// With its whole price. `None` if it will not do.
    pub fn judge(&self, trial: &Trial) -> Option<(f64, Verdict)> {
        if !self.hull.contains(trial.arc.mid) {
            return None;
        }
        let (text, error) = (trial.area(), GRID_ERROR[usize::from(!trial.is_level())]);
        let least_on_own = match (self.may_overrun, self.is_group) {
            (false, _) => (1.0 - error) * text,
            (true, false) => ANCHORED * self.land.min(text),
            (true, true) => 0.0,
        };
        let off_own = |patch: &Rect| patch.size().element_product() - self.own.within(patch);
        let off_own = trial.sum_under(text - least_on_own, off_own)? / text;
        let seems_inside = off_own <= error;
        let trespass =
            self.on_others(trial, if seems_inside { f64::MAX } else { (MAX_TRESPASS - error) * text })? / text;
        let price = trial.price + if self.is_group { 0.0 } else { off_own } + TRESPASS * trespass;
        Some((price, Verdict { seems_inside, may_overrun: self.may_overrun && trespass + error <= MAX_TRESPASS }))
    }

    /// The area of its text that lies on neighbours, unless that passes `most`.
    fn on_others(&self, trial: &Trial, most: f64) -> Option<f64> {
        let reach = trial.reach().moved(trial.arc.mid);
        if !self.neighbours.iter().any(|placed_shape| placed_shape.bounds().intersects(&reach)) {
            return Some(0.0);
        }
        let others = self.others.get_or_init(|| coverage(self.grid, &self.neighbours, &self.reach));
        trial.sum_under(most, |patch| others.within(patch))
    }
}

fn coverage(Grid { anchor, cell }: Grid, placed_shapes: &[PlacedShape], reach: &Rect) -> Coverage {
    let rect = PlacedShape::bounds_of(placed_shapes).intersection(reach);
    let corner = anchor + (((rect.min - anchor) / cell).floor() - 0.5) * cell;
    let counts = ((rect.max - corner) / cell).ceil().max(Point::ONE);
    Coverage::new(placed_shapes, &Rect::new(corner, corner + counts * cell), [counts.x as usize, counts.y as usize])
}
