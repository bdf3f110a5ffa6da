//! Many labels on one map. Each area of a strip gets its label, or the reason why it has none.

mod board;
mod callouts;
mod corrected;
mod courses;
mod history;
mod inside;
mod map_labels;
mod namesakes;
mod obstacles;
mod occupied;
mod outcome;
mod overrun;
mod own_labels;
mod pairs;
mod repeats;
mod scene;
mod spanning;
mod strip;
mod style_clearance;
mod style_labels;
#[cfg(test)]
pub mod tests;
mod thinning;
mod tile_labels;
mod twins;
mod windows;

pub use history::History;
pub use map_labels::{LabelPart, MapLabel, Setting, Takeover};
pub use namesakes::APART;
pub use occupied::Occupied;
pub use outcome::{Failure, STEPS_PER_ZOOM};
pub use scene::fitting;
pub use strip::Layout;
pub use tile_labels::TileLabels;
pub use windows::{EdgeLabels, REACH, Windows};
