//! The largest label of a given aspect that fits in a shape, and the balanced one.

pub mod balance;
mod objective;
pub mod paths;
mod refine;
pub mod search;
mod search_space;
mod segments;
mod wedge;

pub use objective::Freedom;
pub use search::height_at;
pub use search_space::SearchSpace;
pub use segments::{Projected, Segments, longest_segment};

use crate::geometry::Arc;

/// Imhof's 60 degrees, less a margin for rounding the line to tile units.
pub const MAX_BEND: f64 = 59.5 * std::f64::consts::PI / 180.0;

/// A box bent along `arc` and centred on it. Its length is its height times an aspect known to the caller.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub arc: Arc,
    pub height: f64,
}

/// The height at which a label on a curve of `curvature` bends as far as it may.
fn bend_limit(curvature: f64, aspect: f64) -> f64 {
    MAX_BEND / (curvature.abs() * aspect)
}
