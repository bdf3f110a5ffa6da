//! The places for a name that is too large for its area, or that lies across a group of islands.
//!
//! Its middle stays within the hull, and little of it lies on neighbours. Empty space is free.

mod ground;
mod lattice;
mod positions;
mod site;
mod trial;

pub use positions::{Position, Positions};
pub use site::{Request, Site};
