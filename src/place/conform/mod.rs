//! The label of a given height that conforms best to its area, after Niederwolfsgruber.

mod cluster;
mod coverage;
mod request;
mod search;
mod wave;

pub use request::Request;
pub use wave::is_inside;
