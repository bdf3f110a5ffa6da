//! Names for nameless areas: the points and lines that carry them, and the evidence that ties one to an area.

mod centre;
mod courses;
mod evidence;
mod gather;
mod pages;
mod point;
mod points;
mod tile_names;
mod underlying;

pub use courses::Courses;
pub use gather::Gazetteer;
pub use point::NamePoint;
pub use points::NamePoints;
