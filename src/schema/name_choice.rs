//! Which field names the features, by its values: they are words, not codes, and they tell the features apart.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::fields::{is_like_a_name, usual_rank, words};
use crate::tile::{Row, Value};

/// A field whose own name does not speak for it needs another word for this share of the features that have it.
const TELLING: f64 = 0.5;
/// A field with this share of the best one's score is as good, and then its own name decides. Real names repeat.
const TIE: f64 = 0.7;
/// Fields whose names say as much tie from this share.
const CLOSE_TIE: f64 = 0.95;
/// What a code or a number counts for, beside a word.
const CODE: f64 = 0.4;

/// Fields with these words describe a feature. With few features, their values look like names.
const DESCRIPTIONS: [&str; 30] = [
    "class",
    "subclass",
    "featurecla",
    "type",
    "kind",
    "category",
    "status",
    "landuse",
    "natural",
    "source",
    "note",
    "notes",
    "comment",
    "description",
    "desc",
    "color",
    "colour",
    "fill",
    "owner",
    "operator",
    "user",
    "editor",
    "author",
    "address",
    "addr",
    "street",
    "layer",
    "code",
    "id",
    "wikipedia",
];
/// These mark another form of the name, or the name of something in the area.
const SECONDARY: [&str; 12] =
    ["varname", "var", "alt", "old", "nl", "loc", "short", "abbr", "ascii", "capname", "capital", "seat"];

#[derive(Clone, Debug, PartialEq)]
pub struct NameChoice {
    pub field: String,
    /// Others that hold words, the best first.
    pub runners_up: Vec<String>,
}

struct Candidate<'a> {
    field: &'a str,
    is_like_a_name: bool,
    is_secondary: bool,
    /// The features that have a value.
    filled: f64,
    /// The different values, of which a word counts as one.
    score: f64,
    has_words: bool,
}

impl NameChoice {
    /// `rows` are a sample of the features. Only fields that are `allowed` are chosen.
    pub fn among(rows: &[&Row], allowed: impl Fn(&str) -> bool) -> Option<NameChoice> {
        let mut columns: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
        for (field, value) in rows.iter().copied().flatten().filter(|(_, value)| !is_blank(value)) {
            columns.entry(field).or_default().push(value);
        }
        let mut all: Vec<Candidate> = columns
            .iter()
            .filter(|(field, _)| allowed(field))
            .filter_map(|(field, values)| Candidate::new(field, values))
            .collect();
        all.sort_by(|a, b| Candidate::weight(b).total_cmp(&Candidate::weight(a)));
        let best = all.first()?;
        let usual = all.iter().filter(|known| usual_rank(known.field).is_some() && known.holds_against(best, rows));
        let tied = all.iter().filter(|other| other.weight() >= CLOSE_TIE * best.weight());
        let chosen =
            usual.min_by_key(|known| known.preference()).or(tied.min_by_key(|other| other.preference()))?.field;
        let others = all.iter().filter(|other| other.field != chosen && other.has_words);
        Some(NameChoice { field: chosen.into(), runners_up: others.take(3).map(|other| other.field.into()).collect() })
    }
}

impl<'a> Candidate<'a> {
    fn new(field: &'a str, values: &[&Value]) -> Option<Candidate<'a>> {
        let (is_like_a_name, filled) = (is_like_a_name(field), values.len() as f64);
        let different: BTreeSet<String> = values.iter().map(ToString::to_string).collect();
        // Lower case is how classes are written.
        let counts = |text: &&String| is_word(text) && (is_like_a_name || !text.starts_with(char::is_lowercase));
        let word_count = different.iter().filter(counts).count() as f64;
        let describes =
            || words(field).iter().any(|word| DESCRIPTIONS.contains(&word.as_str()) || word.ends_with("type"));
        if !is_like_a_name && (word_count < TELLING * filled || (different.len() == 1 && filled > 1.0) || describes()) {
            return None;
        }
        let score = word_count + CODE * (different.len() as f64 - word_count);
        // One value for several features tells nothing.
        let score = if different.len() == 1 { score / filled.min(3.0) } else { score };
        let is_secondary = words(field).iter().any(|word| SECONDARY.contains(&word.as_str()));
        Some(Candidate { field, is_like_a_name, is_secondary, filled, score, has_words: word_count > 0.0 })
    }

    fn weight(&self) -> f64 {
        let doubts = i32::from(!self.is_like_a_name) + i32::from(self.is_secondary);
        self.score * TIE.powi(doubts)
    }

    /// A usual field need not be filled everywhere, and does not lose to itself with more added: "Kent, England".
    fn holds_against(&self, best: &Candidate, rows: &[&Row]) -> bool {
        const RARE: f64 = 0.05;
        let is_extended = |row: &&&Row| {
            let text = |field: &str| row.get(field).map(ToString::to_string);
            text(self.field).zip(text(best.field)).is_some_and(|(own, longer)| longer.contains(&own))
        };
        self.filled >= RARE * best.filled
            && (self.score / self.filled >= TIE * best.score / best.filled
                || (self.has_words && rows.iter().filter(is_extended).count() as f64 >= TIE * self.filled))
    }

    /// The least wins. Of `NAME_1` and `NAME_2`, the deeper level is the feature's own.
    fn preference(&self) -> impl Ord + use<'a> {
        let words = words(self.field);
        let level = words.iter().find_map(|word| word.parse::<u8>().ok().filter(|level| *level < 10));
        let has_capitals = self.field.chars().any(char::is_uppercase);
        (
            usual_rank(self.field).unwrap_or(usize::MAX),
            !self.is_like_a_name,
            self.is_secondary,
            Reverse(level),
            has_capitals,
            self.field,
        )
    }
}

/// Tables have no empty cell, and write one of these.
fn is_blank(value: &Value) -> bool {
    let is_none =
        |text: &str| ["", "NA", "N/A", "null", "none", "-99"].iter().any(|none| text.eq_ignore_ascii_case(none));
    matches!(value, Value::Bool(_)) || matches!(value, Value::Text(text) if is_none(text.trim()))
}

/// Whether `text` reads as a name, and not as a code, a number, an address on the web or a sentence.
fn is_word(text: &str) -> bool {
    const LONGEST: usize = 80;
    const LONGEST_CODE: usize = 3;
    let count = |test: fn(&char) -> bool| text.chars().filter(test).count();
    let (letters, digits, capitals) =
        (count(|c| c.is_alphabetic()), count(char::is_ascii_digit), count(char::is_ascii_uppercase));
    let is_one_token = text.is_ascii() && !text.trim().contains(' ');
    let is_code = is_one_token
        && (digits > 0
            || text.contains([':', '/'])
            || (capitals == letters
                && (letters <= LONGEST_CODE
                    || text.contains('.')
                    || text.split('-').all(|part| part.len() <= LONGEST_CODE))));
    letters > 0
        && letters >= digits
        && !is_code
        && !text.contains(['_', '#', '@', '{', '='])
        && text.chars().count() <= LONGEST
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each column is a field and its values, with `|` between.
    fn chosen(columns: &[(&str, &str)]) -> Option<String> {
        let row = |i: usize| {
            let cell = |(field, values): &(&str, &str)| {
                Some(((*field).into(), Value::Text(values.split('|').cycle().nth(i)?.into())))
            };
            columns.iter().filter_map(cell).collect()
        };
        let rows: Vec<Row> = (0..4).map(row).collect();
        NameChoice::among(&rows.iter().collect::<Vec<_>>(), |_| true).map(|choice| choice.field)
    }

    const OWN: &str = "Aue|Ulm|Bad Ems|Hof";

    #[test]
    fn the_field_that_tells_areas_apart_wins_whatever_it_is_called() {
        for own in ["NAME_2", "GEN", "shapeName", "名称"] {
            for other in [
                ("name", "Germany"),
                ("NAME_1", "Hesse|Saxony"),
                ("VARNAME_2", "NA|Ulma|NA|NA"),
                ("name", "D01|D02|D03|D04"),
                ("HASC", "DE.BW.AU|DE.BW.UL|DE.RP.BE|DE.BY.HO"),
                ("ISO", "DE-AU|DE-UL|DE-BE|DE-HO"),
                ("name_len", "3|3|7|4"),
            ] {
                assert_eq!(chosen(&[other, (own, OWN)]).as_deref(), Some(own), "{other:?}");
            }
        }
        assert_eq!(chosen(&[("ADM1", "北海道|青森県"), ("ADM2", "札幌市|函館市|青森市|弘前市")]).unwrap(), "ADM2");
    }

    #[test]
    fn names_of_fields_break_ties() {
        assert_eq!(chosen(&[("ADMIN", OWN), ("NAME", "Aue|Aue|Ems|Hof"), ("NAME_EN", OWN)]).unwrap(), "NAME");
        assert_eq!(chosen(&[("capname", OWN), ("cntry_name", "Aue|Aue|Ems|Hof")]).unwrap(), "cntry_name");
        assert_eq!(chosen(&[("name", "Aue|||"), ("seat", OWN)]).unwrap(), "name");
        assert_eq!(chosen(&[("name", "Kent"), ("label", "Kent, A|Kent, B|Kent, C|Kent, D")]).unwrap(), "name");
        assert_eq!(
            chosen(&[("NAME_1", OWN), ("NAME_2", OWN), ("NL_NAME_2", OWN), ("VARNAME_2", OWN)]).unwrap(),
            "NAME_2"
        );
    }

    #[test]
    fn classes_and_codes_are_names_only_in_a_field_that_says_so() {
        for column in
            [("use", "farm|wood|park|pit"), ("zone", "Wood"), ("Type", OWN), ("ref", "Q1|Q2|Q3|Q4"), ("n", "1|2|3|4")]
        {
            assert_eq!(chosen(&[column]), None, "{column:?}");
            assert_eq!(chosen(&[("name", column.1)]).unwrap(), "name");
        }
    }
}
