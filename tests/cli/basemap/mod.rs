//! Basemaps, which hold lines, a coast and name points where other tilesets hold named polygons.

mod borders;
mod options;
mod regions;
mod schemas;
mod waters;
