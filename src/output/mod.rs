//! What a run writes: features, tiles, metadata and the report.

mod claims;
mod copies;
mod encode;
mod feature;
mod features;
mod metadata;
mod record;
mod report;
mod spells;
mod stand_ins;
mod tiles;

pub use copies::{FOR_POLYGON, GIVES_WAY, MOVED_FIELDS};
pub use feature::{ANGLE, FIELDS};
pub use metadata::metadata;
pub use record::{LayerRecord, Record};
pub use report::{LayerReport, Report};
pub use tiles::TileWriter;
