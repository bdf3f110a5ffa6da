//! Which features are read, and what is kept of them.

use std::collections::BTreeSet;

use super::SetFields;
use super::classes::ClassSource;
use super::ranking::Ranking;
use super::short_forms::ShortFields;
use crate::schema::{FieldValues, Selector};

/// A source's place in the plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub struct SourceId(pub usize);

/// How the producer cut the features into tiles.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    /// Each feature is whole in one tile and absent from the others that it covers.
    pub stored_once: bool,
    /// The side, in tile units, of the squares that stand for tiny polygons.
    pub placeholder: f64,
}

/// The features of one layer that are read for one purpose.
#[derive(Clone, Debug)]
pub struct Source {
    pub id: SourceId,
    pub selector: Selector,
    pub role: Role,
    /// The points or lines that name its nameless areas, in order of precedence.
    pub name_layers: Vec<NameLayer>,
    /// Where the name field was not given: the next best.
    pub close_fields: Vec<String>,
    /// Only the metadata suggests that the layer has anything to label.
    pub is_tentative: bool,
    /// Fields that labels carry.
    pub keep: FieldPatterns,
    /// Fields whose text must fit in the label too.
    pub translations: FieldPatterns,
    pub short_fields: ShortFields,
    pub ids: Ids,
    /// Features that agree in these fields are one area.
    pub group_by: Vec<String>,
    pub sets: SetFields,
    /// The fields that a style may ask of the feature that gives a name.
    pub style_fields: BTreeSet<String>,
    pub classes: Vec<ClassSource>,
    pub ranking: Ranking,
}

#[derive(Clone, Debug)]
pub struct NameLayer {
    pub selector: Selector,
    pub fields: Vec<String>,
    /// Whether its lines run along the middle of the areas.
    pub lines_too: bool,
    /// If not, its features only repeat names that others give.
    pub is_evidence: bool,
    /// Its features repeat names in some producers' tiles, and the sample of these tiles has none.
    pub is_unseen: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    /// Polygons, named by the first of `fields` that they have.
    Areas { fields: Vec<String>, nameless_too: bool },
    /// Lines that bear their names, in the first of `fields` that they have.
    Lines { fields: Vec<String> },
    /// Lines, with the fields that name their left and right.
    Borders { sides: [String; 2] },
    /// The lines that enclose a basemap's areas. Their sides hold codes, if anything.
    Enclosure { codes: Option<[String; 2]>, maritime: FieldValues, claimed: Option<String>, own_level: bool },
    /// Points and lines that labels keep off, and with `outlines` those of polygons.
    Obstacles { outlines: bool },
    /// The sea's polygons, of which only the holes are kept.
    Coast,
    /// The polygons that another source reads.
    SameAs(SourceId),
    /// Nothing is read zoom by zoom.
    Derived,
}

/// What the ids of a layer's features are worth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ids {
    /// A feature was seen to keep its id from tile to tile.
    Reliable,
    /// No feature was seen in two tiles.
    #[default]
    Untested,
    /// They differ by tile, and mean nothing.
    Unreliable,
}

/// Field names, in which a `*` stands for any text.
#[derive(Clone, Debug, Default)]
pub struct FieldPatterns(pub Vec<String>);

impl FieldPatterns {
    pub fn matches(&self, field: &str) -> bool {
        self.0.iter().any(|pattern| glob(pattern, field))
    }
}

pub fn glob(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    text.strip_prefix(start)
        .is_some_and(|text| (0..=text.len()).any(|i| text.get(i..).is_some_and(|tail| glob(rest, tail))))
}

impl Source {
    /// One that keeps no fields.
    pub fn plain(id: SourceId, selector: Selector, role: Role) -> Source {
        let (keep, translations, short_fields, ids, group_by, sets, style_fields) = Default::default();
        let (name_layers, close_fields, is_tentative, classes, ranking) = Default::default();
        Source {
            id,
            selector,
            role,
            name_layers,
            close_fields,
            is_tentative,
            keep,
            translations,
            short_fields,
            ids,
            group_by,
            sets,
            style_fields,
            classes,
            ranking,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_text() {
        let patterns = FieldPatterns(vec!["name:*".into(), "*_level".into(), "ref".into()]);
        assert!(["name:de", "name:", "admin_level", "ref", "name:日本"].iter().all(|field| patterns.matches(field)));
        assert!(!["name", "refs", "admin_levels"].iter().any(|field| patterns.matches(field)));
    }
}
