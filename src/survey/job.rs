use super::Source;
use crate::options::Sizing;
use crate::text::Typeface;

/// What is done with the features of one source. With nothing set, they only check the sides of border lines.
pub struct Job {
    pub source: Source,
    pub area_labels: bool,
    pub pairs: bool,
    pub callouts: bool,
    /// Only the metadata suggests that the layer has anything to label.
    pub tentative: bool,
    /// Lower comes first.
    pub rank: (i64, usize),
    pub typeface: Typeface,
    pub sizing: Sizing,
    pub names_from: Option<NameLayer>,
}

/// The layer whose points name the polygons of another.
pub struct NameLayer {
    pub layer: String,
    pub fields: Vec<String>,
    /// Whether its lines are the polygons' centre lines.
    pub lines_too: bool,
}
