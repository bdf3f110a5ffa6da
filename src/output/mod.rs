//! What a run writes: features, tiles, metadata and the report.

mod claims;
mod feature;
mod features;
mod record;
mod report;
mod stand_ins;
mod tiles;

pub use feature::ANGLE;
pub use record::{LayerRecord, Record, metadata};
pub use report::{LayerReport, Report};
pub use stand_ins::{FOR_POLYGON, MOVED_FIELDS};
pub use tiles::{Progress, TileWriter};
