//! Where labels go. Pure functions: shapes and measured text in, labels out, all in pixels.

pub mod area;
pub mod boundary;
pub mod callout;
mod label;
mod occupied;
pub mod select;

pub use label::{Label, Spine};
pub use occupied::Occupied;
