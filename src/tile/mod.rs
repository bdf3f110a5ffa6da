//! Mapbox Vector Tile 2.1 in and out, and tile coordinates.
//!
//! Tiles are decoded from the prost types and not with `mvt-reader`, which decodes every layer,
//! computes ring areas in single precision, fails a whole layer for one bad feature, and builds a
//! map of strings for each feature. `--verify` and the tests use it as an independent reader.

mod builder;
mod commands;
mod id;
mod layer;
mod value;

pub use builder::LayerBuilder;
pub use id::{MAX_LINE_PX, MAX_ZOOM, TILE, TILE_PX, TileId, TileRange, column_batches, lon_lat, mercator, world};
pub use layer::{Fault, Feature, Kind, Layer, MAX_VERTICES, Tile};
pub use value::{Row, Value, fingerprint};

mod proto {
    include!(concat!(env!("OUT_DIR"), "/vector_tile.rs"));
}

/// The layers that arclabel writes, in the order that it appends them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LabelLayer {
    Area,
    Boundary,
    Callout,
    Leader,
}

impl LabelLayer {
    pub const ALL: [LabelLayer; 4] = [LabelLayer::Area, LabelLayer::Boundary, LabelLayer::Callout, LabelLayer::Leader];
    /// Every feature that arclabel writes has these fields, which tells its layers from others of the same name.
    pub const MARKS: [&str; 3] = ["layer", "zoom", "minzoom"];

    pub fn name(self) -> &'static str {
        match self {
            LabelLayer::Area => "label_area",
            LabelLayer::Boundary => "label_boundary",
            LabelLayer::Callout => "label_callout",
            LabelLayer::Leader => "label_leader",
        }
    }

    pub fn named(name: &str) -> Option<LabelLayer> {
        LabelLayer::ALL.into_iter().find(|layer| layer.name() == name)
    }
}
