//! Named areas and their borders.

mod area;
mod borders;
mod map;
mod name_points;
mod parts;
mod ranked;

pub use area::Area;
pub use borders::{NamedBorder, named_borders};
pub use map::{Map, MapReader};
pub use ranked::{AreaId, Areas, ByArea};
