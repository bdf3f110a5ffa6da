//! What a label's size is weighed against.

use std::f64::consts::FRAC_PI_2;

use super::{Fit, MAX_BEND};
use crate::geometry::{Arc, Form, Point};

/// A turn of this many radians away from level already looks like a mistake.
const NOTICEABLE_TILT: f64 = 0.06;

/// What a label may do besides moving.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Freedom {
    Level,
    Straight,
    Curved,
}

/// The price of each way of differing from an ideal, as the share of its height that a label would give to be rid of it.
#[derive(Clone, Copy)]
pub struct Objective {
    pub freedom: Freedom,
    ideal: Arc,
    /// For being tilted at all, where the ideal is level.
    any_tilt: f64,
    /// For standing square to the ideal, and in proportion for less.
    crosswise: f64,
    /// For the greatest bend allowed, and in proportion for less.
    full_bend: f64,
    /// For lying one `spread` from the ideal's middle, and as the square for less.
    off_centre: f64,
    /// Along `axis` and across it.
    spread: Point,
    axis: Point,
    /// Height beyond this is worth nothing.
    pub enough: f64,
}

impl Objective {
    /// Size alone, within `radius` of `centre`. The small prices only break ties.
    pub fn largest(centre: Point, radius: f64, freedom: Freedom) -> Objective {
        Objective {
            freedom,
            ideal: Arc::level(centre),
            any_tilt: 0.0,
            crosswise: 0.002,
            full_bend: 0.001,
            off_centre: 0.002,
            spread: Point::splat(radius),
            axis: Point::X,
            enough: f64::INFINITY,
        }
    }

    /// As like `ideal` as the room in an area of this `form` allows.
    pub fn balanced(ideal: Arc, form: &Form, freedom: Freedom) -> Objective {
        Objective {
            freedom,
            ideal,
            any_tilt: if ideal.direction == Point::X { 0.08 } else { 0.0 },
            crosswise: 0.6,
            full_bend: 0.1,
            off_centre: 1.0,
            spread: form.spread,
            axis: form.direction,
            enough: f64::INFINITY,
        }
    }

    /// As like `arc` as can be, which is the place of a label of `length`.
    pub fn staying(arc: Arc, length: f64, freedom: Freedom) -> Objective {
        let form = Form { centre: arc.mid, direction: arc.direction, spread: Point::splat(length), spine: arc };
        Objective::balanced(arc, &form, freedom)
    }

    pub fn up_to(self, enough: f64) -> Objective {
        Objective { enough, ..self }
    }

    /// `arc`, as far as the freedom allows it.
    pub fn allowed(&self, arc: Arc) -> Arc {
        match self.freedom {
            Freedom::Level => Arc::level(arc.mid),
            Freedom::Straight => Arc::straight(arc.mid, arc.direction),
            Freedom::Curved => arc,
        }
    }

    pub fn score(&self, fit: &Fit, aspect: f64) -> f64 {
        let (height, tilt) = (fit.height.min(self.enough), self.turn(&fit.arc).abs());
        height.ln()
            - self.any_tilt * (1.0 - (-tilt / NOTICEABLE_TILT).exp())
            - self.crosswise * tilt / FRAC_PI_2
            - self.price_of_bend() * self.extra_curvature(&fit.arc).abs() * aspect * height
            - self.off_centre * self.offset(fit.arc.mid).length_squared()
    }

    /// The signed angle from the ideal, within a quarter turn either way.
    pub fn turn(&self, arc: &Arc) -> f64 {
        (self.ideal.direction.perp_dot(arc.direction) / self.ideal.direction.dot(arc.direction)).atan()
    }

    pub fn extra_curvature(&self, arc: &Arc) -> f64 {
        arc.curvature - self.ideal.curvature * self.ideal.direction.dot(arc.direction).signum()
    }

    fn offset(&self, mid: Point) -> Point {
        let offset = mid - self.ideal.mid;
        Point::new(offset.dot(self.axis), self.axis.perp_dot(offset)) / self.spread
    }

    /// Per radian more than `turn`.
    pub fn price_of_turning(&self, turn: f64) -> f64 {
        self.any_tilt / NOTICEABLE_TILT * (-turn.abs() / NOTICEABLE_TILT).exp() + self.crosswise / FRAC_PI_2
    }

    /// Per radian.
    pub fn price_of_bend(&self) -> f64 {
        self.full_bend / MAX_BEND
    }

    /// Per unit moved from `mid`, in each direction.
    pub fn price_of_moving(&self, mid: Point) -> Point {
        self.axis.rotate(2.0 * self.off_centre * self.offset(mid) / self.spread)
    }
}
