//! What a tileset holds, and the plan made from that and the options.

mod attributes;
mod avoidance;
mod basemap;
mod catalog;
mod crossings;
mod hand_over;
mod job;
mod kind_planner;
mod naming;
mod nesting;
mod overlaps;
mod plan;
mod planner;
mod sample;
mod sampling;
mod sets;
mod short_forms;
mod source;
mod styling;

pub use attributes::Attributes;
pub use basemap::Basemap;
pub use catalog::Catalog;
pub use hand_over::HandOver;
pub use job::{Job, NameLayer, Surface};
pub use naming::Naming;
pub use plan::Plan;
pub use sets::{SetFields, Showing};
#[cfg(feature = "internals")]
pub use source::{FieldPatterns, Ids};
pub use source::{Role, Source, SourceId, Tiling, glob};
pub use styling::{Look, Styling};
