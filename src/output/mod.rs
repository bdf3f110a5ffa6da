//! What a run writes: features, tiles, metadata and the report.

mod features;
mod record;
mod report;
mod tiles;

pub use record::{LayerRecord, Record, metadata};
pub use report::{LayerReport, Report};
pub use tiles::{Progress, TileWriter};
