//! One shape and one text in, a label out. Pure functions, all in pixels.

pub mod beside;
pub mod by_hand;
mod conform;
mod fit;
mod fitting;
mod label;
pub mod leader;
pub mod overrun;
pub mod pair;
pub mod repeat;
pub mod span;
pub mod twin;

pub use fit::balance::is_long;
pub use fitting::{Fitting, SCREEN};
pub use label::{Label, Letter, Spine};
