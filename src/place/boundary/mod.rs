//! Pairs of names that face each other across a border, after Rylov and Reimer.

mod centre_line;
mod pair;

use serde::{Deserialize, Serialize};

pub use pair::{Names, Pair, anchors, place};

/// How pairs of names are placed along borders. Lengths are in pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct PairOptions {
    /// The font size.
    pub size: f64,
    /// The wanted distance between pairs along a border.
    pub spacing: f64,
    /// How far a pair may slide from its wanted position.
    pub slide: f64,
    /// The least quality, from 0 to 1, that is accepted.
    pub threshold: f64,
    /// The weights of even spacing, closeness to the border, fit to the border, and level text.
    pub weights: [f64; 4],
    /// Whether pairs may follow an arc.
    pub curved: bool,
    /// Pairs start when both areas are as large as a square of this side.
    #[serde(alias = "min_area")]
    pub min_area: f64,
}

impl Default for PairOptions {
    fn default() -> Self {
        PairOptions {
            size: 12.0,
            spacing: 450.0,
            slide: 140.0,
            threshold: 0.5,
            weights: [0.2, 0.35, 0.35, 0.1],
            curved: true,
            min_area: 200.0,
        }
    }
}
