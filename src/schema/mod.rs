//! What producers and basemap schemas call things.

mod fields;
pub mod producer;

pub use fields::{CLASS_FIELDS, NAME_LAYERS, PARTIAL_CLASSES, name_field, side_fields};
