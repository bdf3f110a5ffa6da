pub mod compression;
pub mod error;
pub mod geometry;
pub mod place;
pub mod text;
