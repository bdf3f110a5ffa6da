//! Named areas and their borders.

mod area;
mod borders;
mod map;
mod names;
mod parts;
mod polygons;
mod ranked;
mod regions;
mod seas;
mod sides;

pub use area::Area;
pub use borders::{NamedBorder, named_borders};
pub use map::{Map, MapReader};
pub use ranked::{AreaId, Areas, ByArea};
