//! One shape and one text in, a label out. Pure functions, all in pixels.

mod conform;
mod fit;
mod label;
pub mod leader;
mod lettering;
pub mod overrun;
pub mod pair;
pub mod repeat;
pub mod twin;

pub use label::{Label, Spine};
pub use lettering::{Lettering, SCREEN};
