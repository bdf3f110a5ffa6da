//! Plane geometry that knows no tiles.
//!
//! Callers work in screen pixels with y pointing down, so `Point::perp` turns to the right.

mod arc;
pub mod bezier;
mod box_index;
mod canvas;
pub mod circle_fit;
pub mod clip;
mod coverage;
mod edge_index;
mod form;
mod hull;
mod line_set;
pub mod overlay;
mod packed_tree;
mod parabola;
mod path;
mod pole;
pub mod polyline;
mod rect;
mod ribbon;
mod shape;
mod shape_set;
pub mod simplex;
pub mod skeleton;
mod world;

pub use arc::Arc;
pub use box_index::BoxIndex;
pub use coverage::{Coverage, PlacedShape};
pub use edge_index::EdgeIndex;
pub use form::Form;
pub use glam::DVec2 as Point;
pub use hull::hull;
pub use line_set::{Hit, LineSet};
pub use path::Path;
pub use rect::Rect;
pub use ribbon::Ribbon;
pub use shape::{Shape, signed_area, span};
pub use shape_set::ShapeSet;
pub use world::World;

#[cfg(test)]
pub mod samples;
