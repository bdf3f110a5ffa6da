pub mod archive;
pub mod compression;
pub mod error;
pub mod geometry;
pub mod place;
pub mod stitch;
pub mod text;
pub mod tile;
