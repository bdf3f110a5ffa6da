//! Plane geometry that knows no tiles.
//!
//! Callers work in screen pixels with y pointing down, so `Point::perp` turns to the right.

mod arc;
pub mod bezier;
pub mod circle_fit;
pub mod clip;
mod edge_index;
mod line_set;
pub mod overlay;
pub mod polyline;
mod rect;
mod ribbon;
mod shape;
mod shape_set;
pub mod simplex;
pub mod skeleton;
mod world;

pub use arc::Arc;
pub use edge_index::EdgeIndex;
pub use glam::DVec2 as Point;
pub use line_set::{Hit, LineSet};
pub use polyline::Path;
pub use rect::Rect;
pub use ribbon::Ribbon;
pub use shape::{Shape, signed_area};
pub use shape_set::ShapeSet;
pub use world::World;

#[cfg(test)]
pub mod samples;
