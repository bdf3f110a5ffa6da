//! What producers and basemap schemas call things.

mod class;
pub mod codes;
mod fields;
mod kind;
pub mod producer;
mod profile;
mod selector;

pub use class::Class;
pub use fields::{NAME_LAYERS, name_field, side_fields};
pub use kind::AreaKind;
pub use profile::{Makings, NO_SCHEMA, Profile};
pub use selector::{FieldValues, Selector, has_value};
