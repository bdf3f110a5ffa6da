//! Labels inside areas.
//!
//! [`search`] finds the largest and the balanced label of a given aspect, [`conform`] the best of a
//! given height, and [`life`] turns either into the label of each zoom.

mod cluster;
mod conform;
mod coverage;
mod life;
pub mod parts;
mod paths;
mod refine;
pub mod repeat;
mod room;
mod search;
mod taste;
mod walls;
mod wave;
mod wedge;

pub use conform::{ConformOptions, PathGenerator};
pub use life::{Lettering, Placement, Sizing};
pub use search::room_at;

use crate::geometry::Arc;

/// Imhof's 60 degrees, less a margin for rounding the line to tile units.
pub const MAX_BEND: f64 = 59.5 * std::f64::consts::PI / 180.0;

/// A box bent along `arc` and centred on it. Its length is its height times an aspect known to the caller.
#[derive(Clone, Copy, Debug)]
struct Fit {
    arc: Arc,
    height: f64,
}

/// The height at which a label on a curve of `curvature` bends as far as it may.
fn bend_limit(curvature: f64, aspect: f64) -> f64 {
    MAX_BEND / (curvature.abs() * aspect)
}
