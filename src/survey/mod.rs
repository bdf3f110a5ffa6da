//! What a tileset holds, and the plan made from that and the options.

mod basemap;
mod catalog;
mod job;
mod naming;
mod plan;
mod planner;
mod sample;
mod source;

pub use basemap::Basemap;
pub use catalog::Catalog;
pub use job::{Job, NameLayer};
pub use naming::Naming;
pub use plan::Plan;
pub use source::{Attributes, Role, Source, SourceId, Tiling};
#[cfg(feature = "internals")]
pub use source::{FieldPatterns, Ids};
