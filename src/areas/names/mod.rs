//! Names for nameless areas: the points and lines that carry them, and the evidence that ties one to an area.

mod centre;
mod courses;
mod evidence;
mod gather;
mod point;
mod setting;
mod sighting;

pub use courses::Courses;
pub use evidence::NamePoints;
pub use gather::Gazetteer;
pub use point::NamePoint;
