//! Named areas and their borders, zoom by zoom and strip by strip.

mod area;
mod borders;
pub mod corrector;
mod doubles;
mod gaps;
mod groups;
mod linework;
mod map;
mod names;
mod parts;
mod polygons;
mod ranked;
mod reader;
mod regions;
mod seas;
mod sides;
mod strips;

pub use area::{Area, AreaKey};
pub use borders::{NamedBorder, named_borders};
pub use groups::{Group, WIDEST_GROUP, island_groups};
pub use map::{Map, Neighbours};
pub use ranked::{AreaId, Areas, ByArea};
pub use reader::MapReader;
pub use strips::{COLUMN_PX, COLUMN_TILES, Strip, Turn, column_at, column_count};
