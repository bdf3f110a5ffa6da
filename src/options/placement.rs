//! The settings of the placements.

use serde::{Deserialize, Serialize};

/// What makes one label of an area better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Placement {
    /// The largest label that fits, at any angle.
    Largest,
    /// Spans the area: level in a compact one and along a long one, with the size that its rank and area earn.
    #[default]
    Balanced,
    /// Smaller than the largest, and spread along the curve that follows the area best.
    Conform,
    /// For thematic maps: level, straight, unspaced and central, in the case of the data.
    Level,
}

/// The rules for the area labels of one layer.
#[derive(Clone, Debug)]
pub struct Sizing {
    pub placement: Placement,
    pub min_size: f64,
    pub max_size: f64,
    pub conform: ConformOptions,
}

/// In pixels: the sides of the squares that earn a name the least size and the greatest.
const LEAST_SIDE: f64 = 60.0;
const GREATEST_SIDE: f64 = 770.0;

impl Sizing {
    /// Whether size shows rank. Under the other placements it shows the room.
    pub fn follows_area(&self) -> bool {
        matches!(self.placement, Placement::Balanced | Placement::Level)
    }

    /// The largest size for the name of an area that is as large as a square of this `side`.
    pub fn size_for(&self, side: f64) -> f64 {
        self.earned_by(side).max(self.min_size)
    }

    /// The same, where that may be too small to read. It grows with the root of the side: by default, 1.4 times a zoom.
    pub fn earned_by(&self, side: f64) -> f64 {
        let share = (side.sqrt() - LEAST_SIDE.sqrt()) / (GREATEST_SIDE.sqrt() - LEAST_SIDE.sqrt());
        if !self.follows_area() {
            self.max_size
        } else if share < 0.0 {
            self.min_size * side / LEAST_SIDE
        } else {
            self.min_size + (self.max_size - self.min_size) * share.min(1.0)
        }
    }

    /// For an area whose rank is `lowness` of the way from the highest to the lowest.
    pub fn ranked(&self, lowness: f64) -> Sizing {
        /// The lowest rank's cap is less by this share, so an area twice as large still has about as large a name.
        const LESS: f64 = 0.25;
        let ranked = (4.0 * self.max_size * (1.0 - LESS * lowness)).round() / 4.0;
        let max_size = if self.follows_area() && lowness > 0.0 { ranked.max(self.min_size) } else { self.max_size };
        Sizing { max_size, ..self.clone() }
    }
}

/// Where candidate paths through an area's skeleton come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PathGenerator {
    /// Diverse paths by falling clearance (Krumpe).
    #[default]
    Clearance,
    /// The longest paths between leaves (Barrault).
    Longest,
}

/// How conformity is judged and searched for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct ConformOptions {
    /// The weights of coverage, curvature and orientation.
    pub weights: [f64; 3],
    /// The source of candidate paths.
    pub paths: PathGenerator,
    /// Also try cubic Bézier curves, which can follow an S.
    pub bezier: bool,
}

impl Default for ConformOptions {
    fn default() -> Self {
        ConformOptions { weights: [1.0, 0.25, 0.1], paths: PathGenerator::default(), bezier: false }
    }
}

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
