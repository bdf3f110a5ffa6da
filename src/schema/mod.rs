//! What producers and basemap schemas call things.

mod class;
pub mod codes;
mod fields;
mod kind;
pub mod layer_names;
mod name_choice;
mod overture;
pub mod producer;
mod profile;
mod selector;
pub mod set_fields;
mod side_fields;

pub use class::Class;
pub use fields::{NAME_LAYERS, find as find_field, is_in_language, is_like_a_name, name_field};
pub use kind::{AreaKind, Construction, KindRules, Surface};
pub use name_choice::NameChoice;
pub use overture::without_copies;
pub use profile::{KindSelectors, NO_SCHEMA, Profile};
pub use selector::{FieldValues, Selector, has_value};
pub use side_fields::{for_side, side_fields};
