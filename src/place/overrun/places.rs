//! Prices the ground under each place. Most names take their first, so no more are looked at than that needs.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Request, Site};
use crate::geometry::{Arc, Coverage, Point, Rect, Shape, Stamp};
use crate::place::Label;
use crate::text::Wording;

/// The most of a label's text that may lie on neighbours.
const MAX_TRESPASS: f64 = 0.35;
/// What is kept in hand of that, for the grid's error under a level label and under a turned one.
const GRID_ERROR: [f64; 2] = [0.02, 0.06];
/// With this many, the edges of level rows fall on those of cells.
pub const CELLS_PER_EM: f64 = 5.0;
/// A label covers this share of its area, or its area this share of the label.
const ANCHORED: f64 = 0.25;
/// The price of lying wholly on neighbours, beside 1 for lying wholly off its own area.
const TRESPASS: f64 = 2.5;

pub struct Place {
    pub label: Label,
    pub price: f64,
    /// All its text seems to lie on its own land.
    pub seems_inside: bool,
    /// Little enough of it lies on others. One that is inside needs no leave: it may lie on a larger area too.
    pub may_overrun: bool,
}

pub struct Trial {
    pub arc: Arc,
    pub length: f64,
    pub wording: Wording,
    /// Before that of the ground.
    pub price: f64,
}

/// Gives the cheapest first.
pub struct Places<'a> {
    size: f64,
    may_overrun: bool,
    is_group: bool,
    hull: Shape,
    land: f64,
    trials: Vec<Trial>,
    /// Each trial that is still in the running, by its price or else by the least that it may cost.
    queue: BinaryHeap<Reverse<(u64, usize, Option<Verdict>)>>,
    own: Coverage,
    grid: Grid,
    reach: Rect,
    neighbours: Vec<Stamp<'a>>,
    others: OnceCell<Coverage>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Verdict {
    seems_inside: bool,
    may_overrun: bool,
}

#[derive(Clone, Copy)]
struct Grid {
    /// It lies in the middle of a cell.
    anchor: Point,
    cell: f64,
}

impl Grid {
    fn coverage(self, stamps: &[Stamp], reach: &Rect) -> Coverage {
        let rect = stamps.iter().fold(Rect::EMPTY, |all, stamp| all.union(&stamp.bounds())).intersection(reach);
        let corner = self.anchor + (((rect.min - self.anchor) / self.cell).floor() - 0.5) * self.cell;
        let counts = ((rect.max - corner) / self.cell).ceil().max(Point::ONE);
        Coverage::new(stamps, &Rect::new(corner, corner + counts * self.cell), [counts.x as usize, counts.y as usize])
    }
}

impl<'a> Places<'a> {
    /// `None` if there are no trials.
    pub(super) fn new(
        site: &Site,
        request: &Request,
        anchor: Point,
        trials: Vec<Trial>,
        neighbours: impl Fn(&Rect) -> Vec<Stamp<'a>>,
    ) -> Option<Self> {
        let (size, is_group) = (request.size, site.is_group());
        let reach = trials.iter().map(|trial| trial.reach(size)).reduce(|all, reach| all.union(&reach))?;
        let land: f64 = site.land.iter().map(|stamp| stamp.shape.area()).sum();
        let least = |(i, trial): (usize, &Trial)| {
            let off_own = if is_group { 0.0 } else { (1.0 - land / trial.least_area(size)).max(0.0) };
            Reverse((order(trial.price + off_own), i, None))
        };
        let (grid, neighbours) = (Grid { anchor, cell: size / CELLS_PER_EM }, neighbours(&reach));
        Some(Places {
            size,
            may_overrun: request.may_overrun,
            is_group,
            hull: site.hull.clone(),
            land,
            queue: trials.iter().enumerate().map(least).collect(),
            trials,
            own: grid.coverage(site.land, &reach),
            grid,
            reach,
            neighbours,
            others: OnceCell::new(),
        })
    }

    /// With its whole price. `None` if it will not do.
    fn judge(&self, trial: &Trial) -> Option<(f64, Verdict)> {
        if !self.hull.contains(trial.arc.mid) {
            return None;
        }
        let (text, error) = (trial.area(self.size), GRID_ERROR[usize::from(!trial.is_level())]);
        let least_on_own = match (self.may_overrun, self.is_group) {
            (false, _) => (1.0 - error) * text,
            (true, false) => ANCHORED * self.land.min(text),
            (true, true) => 0.0,
        };
        let on_own = text
            - trial.sum_under(self.size, text - least_on_own, |patch| {
                patch.size().element_product() - self.own.within(patch)
            })?;
        let on_others =
            |patch: &Rect| self.others.get_or_init(|| self.grid.coverage(&self.neighbours, &self.reach)).within(patch);
        let seems_inside = on_own / text + error >= 1.0;
        let most_on_others = if seems_inside { f64::MAX } else { (MAX_TRESPASS - error) * text };
        let trespass = if self.neighbours.is_empty() {
            0.0
        } else {
            trial.sum_under(self.size, most_on_others, on_others)? / text
        };
        let off_own = if self.is_group { 0.0 } else { 1.0 - on_own / text };
        let may_overrun = self.may_overrun && trespass + error <= MAX_TRESPASS;
        Some((trial.price + off_own + TRESPASS * trespass, Verdict { seems_inside, may_overrun }))
    }
}

impl Iterator for Places<'_> {
    type Item = Place;

    fn next(&mut self) -> Option<Place> {
        loop {
            let Reverse((price, i, verdict)) = self.queue.pop()?;
            let trial = &self.trials[i];
            if let Some(Verdict { seems_inside, may_overrun }) = verdict {
                return Some(Place {
                    label: trial.label(self.size),
                    price: f64::from_bits(price),
                    seems_inside,
                    may_overrun,
                });
            }
            self.queue.extend(self.judge(trial).map(|(price, verdict)| Reverse((order(price), i, Some(verdict)))));
        }
    }
}

/// Prices are positive, so their bits sort as they do.
fn order(price: f64) -> u64 {
    price.max(0.0).to_bits()
}

impl Trial {
    fn label(&self, size: f64) -> Label {
        Label { wording: self.wording, ..Label::on(self.arc, size, self.length) }
    }

    fn is_level(&self) -> bool {
        self.arc == Arc::level(self.arc.mid)
    }

    /// Of its text.
    fn area(&self, size: f64) -> f64 {
        self.label(size).rows(&self.arc).map(|(_, width)| width * size).sum()
    }

    /// No more than `area`, and the same for any arc.
    fn least_area(&self, size: f64) -> f64 {
        self.wording.each_row().map(|(_, share)| share).sum::<f64>() * (self.length - size) * size
    }

    fn reach(&self, size: f64) -> Rect {
        let half = self.arc.direction * self.length / 2.0;
        let bulge = self.arc.direction.perp() * self.arc.curvature * self.length * self.length / 8.0;
        let chord = Rect::new(self.arc.mid - half, self.arc.mid + half);
        chord.union(&chord.moved(bulge)).padded(0.6 * size * self.wording.height())
    }

    /// The sum of `measure` over patches that make up its text, unless that passes `most`.
    fn sum_under(&self, size: f64, most: f64, measure: impl Fn(&Rect) -> f64) -> Option<f64> {
        let mut sum = 0.0;
        for (row, width) in self.label(size).rows(&self.arc) {
            if self.is_level() {
                sum += measure(&Rect::centred(row.mid, Point::new(width, size)));
                continue;
            }
            // Squares of half an em stand in for the turned row.
            let (side, steps) = (size / 2.0, (2.0 * width / size).ceil().max(1.0));
            let (step, mut station) = (width / steps, row.slid((0.5 / steps - 0.5) * width));
            let next = Arc { curvature: row.curvature, ..Arc::level(Point::ZERO) }.slid(step);
            for _ in 0..steps as usize {
                let squares =
                    [-0.5, 0.5].map(|across| Rect::centred(station.shifted(across * side).mid, Point::splat(side)));
                sum += (measure(&squares[0]) + measure(&squares[1])) * step / side;
                if sum > most {
                    return None;
                }
                station.mid += station.direction.rotate(next.mid);
                station.direction = station.direction.rotate(next.direction);
            }
        }
        (sum <= most + 1e-6 * size * size).then_some(sum)
    }
}
