//! Named areas and their borders.

mod area;
mod borders;
mod doubles;
mod groups;
mod map;
mod names;
mod neighbours;
mod parts;
mod polygons;
mod ranked;
mod regions;
mod seas;
mod sides;

pub use area::Area;
pub use borders::{NamedBorder, named_borders};
pub use groups::{Group, island_groups};
pub use map::{Map, MapReader};
pub use neighbours::Neighbours;
pub use ranked::{AreaId, Areas, ByArea};
