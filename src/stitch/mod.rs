//! From pieces in tiles to whole areas and lines.
//!
//! A source says which features are wanted, a [`Reader`] cuts them to their tiles, and
//! [`sweep`] joins them. In a basemap, lines also cut the [`Ground`] into [`faces`].

mod antimeridian;
mod borders;
mod courses;
mod dissolve;
mod faces;
mod features;
mod ground;
mod line_store;
mod lines;
mod observed;
mod piece;
mod precision;
mod reader;
mod reason;
mod rings;
mod seams;
mod stitcher;
mod sweep;
mod whole_zoom;

pub use borders::{SharedBorder, shared_borders};
pub use courses::{Course, for_each_course};
pub use faces::faces;
pub use features::{Features, Line, name_in};
pub use ground::{Ground, outline_error};
pub use lines::Border;
pub use observed::Observed;
pub use piece::Part;
pub use reader::Reader;
pub use reason::Reason;
pub use rings::polygons;
pub use sweep::{Stitched, SweepOrder, sweep};
