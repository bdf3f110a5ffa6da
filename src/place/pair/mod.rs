//! Pairs of names that face each other across a border, after Rylov and Reimer.

mod centre_line;
mod search;

pub use search::{Pair, anchors, place};
