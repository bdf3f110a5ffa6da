//! A name that spans its area: of all places, curves, sizes and gaps, the one with the lowest price.
//!
//! The ideal is central, follows the area's form, has the size that the area earns, and reaches over two thirds of it.
//! Each departure from that has a price, on a scale on which giving up an eighth of the size costs about a quarter.
//! Only the letters need room, so a gap may cross a fjord or a town.

mod band;
mod courses;
mod ground;
mod places;
mod search;
mod settings;

pub use ground::HALF_A_LETTER;
pub use places::is_central;
pub use search::search;

use super::Label;
use crate::geometry::{Form, PlacedShape, Point, Rect};
use crate::text::Measure;

/// The share of its area's length, or of a compact area's width, over which a name reaches.
const REACH: f64 = 2.0 / 3.0;
/// In pixels: about the height of a view. No name is spread further.
const LONGEST_REACH: f64 = 760.0;

/// In pixels, for a name that runs in this `direction`.
pub fn reach(form: &Form, direction: Point) -> f64 {
    (REACH * form.length_along(direction)).min(LONGEST_REACH)
}

/// One area, or one group of islands, and its name.
pub struct Request<'a> {
    pub land: &'a [PlacedShape<'a>],
    pub form: Form,
    /// How far the true outline may lie inside `land`.
    pub tolerance: f64,
    /// The ways to set the name, by rising rows.
    pub texts: &'a [Measure],
    /// Of each character of the first of `texts`. Empty if its letters may not be drawn one by one.
    pub advances: &'a [(char, f64)],
    /// The least, and the one that the area earns.
    pub sizes: [f64; 2],
    /// What a size has grown to just before the next zoom.
    pub next_size: &'a dyn Fn(f64) -> f64,
    /// Obstacles must be clear of the boxes by which MapLibre hides other labels, and not only of the text.
    pub has_collision_boxes: bool,
    pub leeway: Leeway,
    /// The ground of others within its `range`, if its letters have leeway.
    pub neighbours: &'a [PlacedShape<'a>],
    /// The label that readers saw at the zoom before, at this zoom's scale.
    pub before: Option<&'a Label>,
    /// No label is better than one that costs more.
    pub highest_price: f64,
}

/// What of a name may lie off its area.
#[derive(Clone, Copy, PartialEq)]
pub enum Leeway {
    Nothing,
    Gaps,
    /// At a price, letters too, which may only graze a neighbour.
    Letters,
}

pub struct Obstacle {
    /// A ring, which counts as convex.
    pub outline: Vec<Point>,
    /// If it is a text of ours. One of a like size may not lie in a gap either, or in line with the name.
    pub text_size: Option<f64>,
    pub toll: Toll,
}

/// What it costs to lie on an obstacle.
#[derive(Clone, Copy)]
pub enum Toll {
    Barred,
    Once(f64),
    /// It is a piece of a line or a lake, which costs by the letters that it strikes.
    Strikes,
}

pub struct Found {
    pub label: Label,
    /// Some letters lie off the area.
    pub overruns: bool,
}

impl Request<'_> {
    /// All that the label may cover.
    pub fn range(&self) -> Rect {
        let bounds = PlacedShape::bounds_of(self.land).padded(self.sizes[1]);
        let side = settings::longest(self) + 2.0 * (places::FARTHEST + 2.0) * self.sizes[1];
        bounds.intersection(&Rect::centred(courses::origin(self), Point::splat(side)))
    }

    /// Whether the name is too short for its area at about the size that the area earns.
    pub fn has_room_to_spread(&self) -> bool {
        /// The share of its size that a name gives up for that.
        const GIVEN_UP: f64 = 0.2;
        let size = ((1.0 - GIVEN_UP) * self.sizes[1]).max(self.sizes[0]);
        self.texts[0].ems * size < courses::full_reach(&self.form)
    }

    fn is_group(&self) -> bool {
        self.land.len() > 1
    }
}

#[cfg(test)]
mod tests;
