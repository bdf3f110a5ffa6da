//! Where labels go. Pure functions: shapes and measured text in, labels out, all in pixels.

mod conform;
mod fit;
mod label;
pub mod leader;
mod lettering;
mod occupied;
pub mod pair;
pub mod parts;
pub mod repeat;
pub mod select;

pub use label::{Label, Spine};
pub use lettering::{Lettering, SCREEN};
pub use occupied::Occupied;
