//! Many labels on one map.

mod callouts;
mod carried;
mod occupied;
mod own_labels;
mod pairs;
mod repeats;
mod select;
mod window;
mod windows;
mod zoom;

pub use callouts::text_size as callout_size;
pub use carried::Outcome;
pub use occupied::Occupied;
pub use windows::{LocalLabel, REACH, Windows};
pub use zoom::Layout;

use crate::areas::Area;
use crate::place::Lettering;
use crate::survey::Plan;

pub fn lettering<'a>(area: &'a Area, plan: &'a Plan) -> Lettering<'a> {
    let sizing = &plan.job(area.attributes.source).sizing;
    Lettering { shape: &area.shape, tolerance: area.tolerance, text: area.text, sizing }
}
