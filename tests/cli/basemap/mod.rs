//! Basemaps, which hold lines, a coast and name points where other tilesets hold named polygons.

mod borders;
mod classes;
mod few;
mod hand_over;
mod options;
mod regions;
pub mod schemas;
pub mod styled;
mod threading;
mod truth;
mod waters;
