//! What a tileset holds, and the plan made from that and the options.

mod avoidance;
mod basemap;
mod catalog;
mod crossings;
mod hand_over;
mod job;
mod naming;
mod nesting;
mod overlaps;
mod plan;
mod planner;
mod sample;
mod sets;
mod short_forms;
mod source;
mod styling;

pub use basemap::Basemap;
pub use catalog::Catalog;
pub use hand_over::HandOver;
pub use job::{Job, NameLayer, Surface};
pub use naming::Naming;
pub use plan::Plan;
pub use sets::{SetFields, Showing};
pub use source::{Attributes, Role, Source, SourceId, Tiling};
#[cfg(feature = "internals")]
pub use source::{FieldPatterns, Ids};
pub use styling::{Look, Styling};
