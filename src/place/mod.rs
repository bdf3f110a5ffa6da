//! One shape and one text in, a label out. Pure functions, all in pixels.

mod conform;
mod fit;
mod fitting;
mod label;
pub mod leader;
pub mod overrun;
pub mod pair;
pub mod repeat;
pub mod twin;

pub use fitting::{Fitting, SCREEN};
pub use label::{Label, Spine};
