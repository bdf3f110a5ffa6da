//! What a run writes: features, tiles, metadata and the report.

mod feature;
mod metadata;
mod missing_glyphs;
mod reasons;
mod record;
mod report;
mod stand_ins;
mod takeovers;
mod tally;
mod tiles;

pub use feature::{ANGLE, BESIDE, CLASS, DATA_NAME, FIELDS, HAS_LETTERS, SPARE_TEXT, TEXT};
pub use metadata::metadata;
pub use missing_glyphs::MissingGlyphs;
pub use reasons::{Entry, ReasonLog};
pub use record::{LayerRecord, Record, TypefaceRecord};
pub use report::{LayerReport, Report, UnnamedArea, UnusedCorrection};
pub use stand_ins::{FOR_POLYGON, GIVES_WAY, MOVED_FIELDS};
pub use tally::Tally;
pub use tiles::{PendingTiles, Written};
