//! How far the letters of a text may be moved apart and still read as a word.

use unicode_script::{Script, UnicodeScript};

use super::script;

/// From the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spread {
    /// Figures, and scripts that join or stack their letters.
    Never,
    /// Lower case.
    Slight,
    /// Scripts without case, and capitals that only a renderer can set.
    AlongLine,
    /// Capitals that can be drawn one by one, from left to right.
    ByLetter,
}

impl Spread {
    /// Of one row, in the case in which it is drawn.
    pub(super) fn of(text: &str) -> Spread {
        let stands_alone = |c: char| {
            let has_case = matches!(c.script(), Script::Latin | Script::Cyrillic | Script::Greek | Script::Armenian);
            c == '’' || (has_case && !script::is_square(c))
        };
        if !text.chars().all(|c| script::may_spread(c) && !c.is_numeric()) {
            Spread::Never
        } else if text.chars().any(char::is_lowercase) {
            Spread::Slight
        } else if text.chars().all(|c| c.is_ascii() || stands_alone(c)) {
            Spread::ByLetter
        } else {
            Spread::AlongLine
        }
    }

    /// In ems.
    pub fn widest_gap(self) -> f64 {
        match self {
            Spread::Never => 0.0,
            Spread::Slight => 0.25,
            Spread::AlongLine => 1.0,
            Spread::ByLetter => 2.5,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_capitals_go_one_by_one() {
        for (texts, spread) in [
            (&["DISTRICT 12", "مصر", "भारत", "E\u{301}IRE"][..], Spread::Never),
            (&["Chad", "McKAY"], Spread::Slight),
            (&["中国", "ישראל"], Spread::AlongLine),
            (&["CÔTE D’IVOIRE", "ΕΛΛΑΔΑ", "РОССИЯ"], Spread::ByLetter),
        ] {
            assert!(texts.iter().all(|text| Spread::of(text) == spread), "{texts:?}");
        }
    }
}
