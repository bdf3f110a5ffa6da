//! From pieces in tiles to whole areas and lines.
//!
//! A source says which features are wanted, a [`Reader`] cuts them to their tiles, and
//! [`sweep`] joins them.

mod borders;
mod features;
mod lines;
mod piece;
mod reader;
mod rings;
mod seams;
mod stitcher;
mod sweep;

pub use borders::{SharedBorder, shared_borders};
#[cfg(feature = "internals")]
pub use features::Features;
pub use features::{Skip, name_of};
pub use lines::Border;
pub use piece::Part;
pub use reader::Reader;
pub use sweep::{Observed, Stitched, sweep};
