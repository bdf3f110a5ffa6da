//! Many labels on one map.

mod across;
mod board;
mod callouts;
mod carried;
mod inside;
mod namesakes;
mod obstacles;
mod occupied;
mod outcome;
mod own_labels;
mod pairs;
mod repeats;
mod scene;
mod window;
mod windows;
mod zoom;

pub use callouts::text_size as callout_size;
pub use occupied::Occupied;
pub use outcome::{Outcome, Placed, STEPS_PER_ZOOM, Stance};
pub use windows::{LocalLabel, REACH, Windows};
pub use zoom::Layout;

use crate::areas::Area;
use crate::place::Lettering;
use crate::survey::Plan;

pub fn lettering<'a>(area: &'a Area, plan: &'a Plan) -> Lettering<'a> {
    let sizing = &plan.job(area.attributes.source).sizing;
    Lettering { shape: &area.shape, whole: &area.shape, tolerance: area.tolerance, text: area.text, sizing }
}
