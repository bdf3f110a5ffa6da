//! What a tileset holds, and the plan made from that and the options.

mod attributes;
mod avoidance;
mod basemap;
mod catalog;
mod classes;
mod corrected;
mod crossings;
mod evidence;
mod hand_over;
mod hierarchy;
mod job;
mod naming;
mod nesting;
mod overlaps;
mod plan;
mod planner;
mod ranking;
mod sample;
mod sampling;
mod sets;
mod short_forms;
mod source;
mod styling;

pub use attributes::Attributes;
pub use basemap::Basemap;
pub use catalog::Catalog;
pub use corrected::Corrected;
pub use evidence::Evidence;
pub use hand_over::HandOver;
pub use job::{Job, Lettering, Rules};
pub use naming::Naming;
pub use plan::Plan;
pub use sets::{SetFields, Visibility};
#[cfg(feature = "internals")]
pub use source::{FieldPatterns, Ids};
pub use source::{NameLayer, Role, Source, SourceId, Tiling, glob};
pub use styling::{StyledName, Styling};
