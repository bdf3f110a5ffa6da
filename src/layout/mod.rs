//! Many labels on one map.

mod across;
mod between;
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
mod strip;
mod style_labels;
mod tile_labels;
mod window;
mod windows;

pub use callouts::text_size as callout_size;
pub use namesakes::APART;
pub use occupied::Occupied;
pub use outcome::{Outcome, Placed, STEPS_PER_ZOOM, Stance, next_step};
pub use strip::{Layout, Layouts};
pub use windows::{Fringes, LocalLabel, REACH, Windows};

use crate::areas::Area;
use crate::place::Lettering;
use crate::survey::Plan;

pub fn lettering<'a>(area: &'a Area, plan: &'a Plan) -> Lettering<'a> {
    let sizing = area.sizing(plan);
    Lettering { shape: &area.shape, whole: &area.shape, tolerance: area.tolerance, text: area.text, sizing }
}
