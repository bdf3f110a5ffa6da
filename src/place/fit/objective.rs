//! What a label's size is weighed against.

use std::f64::consts::FRAC_PI_2;

use super::{Fit, MAX_BEND};
use crate::geometry::{Point, Shape};

/// A tilt of this many radians already looks like a mistake, and costs most of `Objective::any_tilt`.
const NOTICEABLE_TILT: f64 = 0.06;
/// Between these tilts, 15 and 35 degrees, text stops reading as level and starts reading as diagonal.
pub const LEANING: [f64; 2] = [0.26, 0.61];

/// The price of each flaw, as the share of its height that a label would give to be rid of it.
#[derive(Clone, Copy)]
pub struct Objective {
    /// For being tilted at all.
    any_tilt: f64,
    /// For being diagonal.
    diagonal: f64,
    /// For standing upright, and in proportion for less.
    upright: f64,
    /// For the greatest bend allowed, and in proportion for less.
    full_bend: f64,
    /// For lying `radius` from `centre`, and as the square for less.
    off_centre: f64,
    centre: Point,
    radius: f64,
    /// No flaw is worth going below this height.
    pub floor: f64,
    /// Height beyond this is worth nothing.
    pub enough: f64,
}

impl Objective {
    /// Size alone; the small prices only break ties.
    pub fn largest(shape: &Shape) -> Objective {
        Objective::around(shape.centroid(), shape.bounds().size().length() / 2.0)
    }

    /// Like `largest`, for a shape known only by its `centre` and `radius`.
    pub fn around(centre: Point, radius: f64) -> Objective {
        Objective {
            any_tilt: 0.0,
            diagonal: 0.0,
            upright: 0.002,
            full_bend: 0.001,
            off_centre: 0.002,
            centre,
            radius,
            floor: 0.0,
            enough: f64::INFINITY,
        }
    }

    pub fn balanced(self, floor: f64) -> Objective {
        Objective { any_tilt: 0.09, diagonal: 0.14, upright: 0.4, full_bend: 0.09, off_centre: 0.6, floor, ..self }
    }

    /// Size, at no tilt whatever it would gain.
    pub fn level(self) -> Objective {
        Objective { any_tilt: 1.0, full_bend: 0.02, ..self }
    }

    pub fn up_to(self, enough: f64) -> Objective {
        Objective { enough, ..self }
    }

    pub fn score(&self, fit: &Fit, aspect: f64) -> f64 {
        /// Steep enough that no saving on flaws pays for a dip below the floor.
        const SHORTFALL: f64 = 30.0;
        let (height, tilt) = (fit.height.min(self.enough), fit.arc.tilt().abs());
        let shortfall = if height < self.floor { SHORTFALL * (1.0 - height / self.floor) } else { 0.0 };
        height.ln()
            - shortfall
            - self.any_tilt * (1.0 - (-tilt / NOTICEABLE_TILT).exp())
            - self.diagonal * leaning(tilt).powi(2) * (3.0 - 2.0 * leaning(tilt))
            - self.upright * tilt / FRAC_PI_2
            - self.price_of_bend() * fit.arc.curvature.abs() * aspect * height
            - self.off_centre * fit.arc.mid.distance_squared(self.centre) / (self.radius * self.radius)
    }

    /// Per radian more than `tilt`.
    pub fn price_of_tilt(&self, tilt: f64) -> f64 {
        let (tilt, leaning) = (tilt.abs(), leaning(tilt.abs()));
        self.any_tilt / NOTICEABLE_TILT * (-tilt / NOTICEABLE_TILT).exp()
            + self.diagonal * 6.0 * leaning * (1.0 - leaning) / (LEANING[1] - LEANING[0])
            + self.upright / FRAC_PI_2
    }

    /// Per radian.
    pub fn price_of_bend(&self) -> f64 {
        self.full_bend / MAX_BEND
    }

    /// Per unit moved from `mid`, in each direction.
    pub fn price_of_moving(&self, mid: Point) -> Point {
        (mid - self.centre) * (2.0 * self.off_centre / (self.radius * self.radius))
    }
}

/// From 0 for text that reads as level to 1 for text that reads as diagonal.
fn leaning(tilt: f64) -> f64 {
    ((tilt - LEANING[0]) / (LEANING[1] - LEANING[0])).clamp(0.0, 1.0)
}
