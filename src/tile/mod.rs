//! Mapbox Vector Tile 2.1 in and out, and tile coordinates.
//!
//! Tiles are decoded here and not with `mvt-reader`, which decodes every layer,
//! computes ring areas in single precision, fails a whole layer for one bad feature, and builds a
//! map of strings for each feature. `--verify` and the tests use it as an independent reader.

mod builder;
mod commands;
mod feature;
mod id;
mod inflated;
mod layer;
mod set;
mod value;
mod wire;

pub use builder::LayerBuilder;
pub use feature::{Feature, Kind};
pub use id::{
    BLOCK, MAX_LINE_PX, MAX_ZOOM, TILE, TILE_PX, TileId, TileRange, column_batches, lon_lat, mercator, world,
};
pub use inflated::{Fault, Tile};
pub use layer::{Layer, MAX_VERTICES};
pub use set::TileSet;
pub use value::{Row, Value, fingerprint};

/// The layers that arclabel writes, in the order that it appends them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LabelLayer {
    Area,
    Boundary,
    Callout,
    Leader,
    /// Straight twins of the top zoom's labels, for use past it.
    Overzoom,
    /// Stand-ins for the features from which a style draws the same names.
    Point,
    /// The letters of spread names, one by one.
    Letter,
    /// Names along lines.
    Line,
}

impl LabelLayer {
    pub const ALL: [LabelLayer; 8] = {
        use LabelLayer::*;
        [Area, Boundary, Callout, Leader, Overzoom, Point, Letter, Line]
    };
    /// Every feature that arclabel writes has these fields, which tells its layers from others of the same name.
    pub const MARKS: [&str; 3] = ["layer", "zoom", "minzoom"];

    pub fn name(self) -> &'static str {
        match self {
            LabelLayer::Area => "label_area",
            LabelLayer::Boundary => "label_boundary",
            LabelLayer::Callout => "label_callout",
            LabelLayer::Leader => "label_leader",
            LabelLayer::Overzoom => "label_overzoom",
            LabelLayer::Point => "label_point",
            LabelLayer::Letter => "label_letter",
            LabelLayer::Line => "label_line",
        }
    }

    /// Format version 1 left its name to users, so it gives way to a layer of theirs.
    pub fn may_be_users(self) -> bool {
        self.is_auxiliary() || self == LabelLayer::Line
    }

    /// It holds the own labels and the repeats, of areas or of lines.
    pub fn has_own_labels(self) -> bool {
        matches!(self, LabelLayer::Area | LabelLayer::Line)
    }

    /// It only serves the others.
    pub fn is_auxiliary(self) -> bool {
        matches!(self, LabelLayer::Overzoom | LabelLayer::Point | LabelLayer::Letter)
    }

    /// Its texts are points that are turned by an angle.
    pub fn is_turned(self) -> bool {
        matches!(self, LabelLayer::Overzoom | LabelLayer::Letter)
    }

    /// The label layer that a layer with this name and these fields is.
    pub fn of(name: &str, has_field: impl Fn(&str) -> bool) -> Option<LabelLayer> {
        let named = LabelLayer::ALL.into_iter().find(|layer| layer.name() == name)?;
        (!named.may_be_users() || LabelLayer::MARKS.into_iter().all(has_field)).then_some(named)
    }

    /// The same, for an entry of `vector_layers`.
    pub fn declared(entry: &serde_json::Value) -> Option<LabelLayer> {
        LabelLayer::of(entry["id"].as_str()?, |field| entry["fields"].get(field).is_some())
    }
}
