//! Questions to a labelled tileset: why a name is or is not there, what a build changed, and a zoom for other programs.

mod advice;
mod diff;
mod explain;
mod export;
mod labels;
mod search;
mod svg;

pub use diff::{Change, Diff};
pub use explain::{Explanation, explain};
pub use export::Export;
pub use search::{names_at, names_like};

/// To about a metre.
fn rounded(degrees: f64) -> f64 {
    (degrees * 1e5).round() / 1e5
}
