//! From a name to its width in ems. Knows no geometry.
//!
//! MapLibre does not kern: it adds up the advances in glyph ranges, which are whole pixels at 24 px.
//! It joins Arabic by Unicode's presentation forms, not by the font's tables. Measuring does the
//! same. A shaper would kern and form ligatures, and so give narrower widths than those that are drawn.

mod arabic;
mod breaks;
mod fonts;
mod glyph_format;
mod glyph_range;
mod script;
mod tidy;
mod wording;

use std::sync::Arc;

pub use fonts::FontStack;
pub use tidy::tidy;
pub use wording::{MAX_ROWS, ROW_PITCH, Wording};

/// The name that glyph servers give the built-in font.
pub const DEFAULT_FONT: &str = "Noto Sans Regular";

/// Longer names get no label. The longest official place name, Bangkok's, has 168 letters.
pub const MAX_NAME_CHARS: usize = 256;

pub fn is_too_long(name: &str) -> bool {
    name.len() > MAX_NAME_CHARS && name.chars().count() > MAX_NAME_CHARS
}

/// The room that a name needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// The width of the widest row in ems, with `spacing` included.
    pub ems: f64,
    /// The gaps between letters that spacing widens: none in a script that must not be spread.
    pub gaps: usize,
    /// The letter spacing in ems before any spreading.
    pub spacing: f64,
    pub wording: Wording,
}

impl Measure {
    /// The label's length over its font size: the text and half an em at each end.
    pub fn aspect(&self) -> f64 {
        self.ems + 1.0
    }

    /// The label's length over the height of all its rows.
    pub fn block_aspect(&self) -> f64 {
        self.aspect() / self.wording.height()
    }

    /// Two letters, as in a postal code, have no direction of their own and fall apart if spread.
    pub fn is_code(&self) -> bool {
        self.gaps == 1 && self.ems - self.spacing < 2.0 && self.wording.rows == 1
    }

    /// The letter spacing that makes the label `aspect` ems long.
    pub fn spacing_for(&self, aspect: f64) -> f64 {
        if self.gaps == 0 { 0.0 } else { self.spacing + (aspect - self.aspect()).max(0.0) / self.gaps as f64 }
    }
}

/// How the names of one layer are set.
#[derive(Clone, Default)]
pub struct Typeface {
    pub fonts: Arc<FontStack>,
    pub uppercase: bool,
    pub spacing: f64,
}

/// A name and its translations, with line breaks.
#[derive(Clone)]
pub struct Stack {
    pub name: String,
    pub translations: Vec<String>,
    pub measure: Measure,
}

impl Typeface {
    /// Room for `name` and for each of its `translations`, with no breaks but its own, at any letter spacing.
    pub fn measure(&self, name: &str, translations: &[String]) -> Measure {
        let rows = name.lines().count().clamp(1, MAX_ROWS.into()) as u8;
        let widest = self.widest(translations.iter().map(String::as_str).chain(name.lines()));
        Measure { wording: Wording::stacked(rows, std::iter::empty()), ..widest }
    }

    /// The width and height, in ems, of a point's label that MapLibre wraps at about `max_ems`.
    pub fn wrapped(&self, text: &str, max_ems: f64) -> [f64; 2] {
        let of_line = |line: &str| breaks::wrapped(line, self.widest([line].into_iter()).ems, max_ems, &self.fonts);
        let rows: Vec<f64> = text.lines().flat_map(of_line).collect();
        [rows.iter().copied().fold(0.0, f64::max), ROW_PITCH * rows.len() as f64]
    }

    /// The texts on up to `rows` rows. `None` if none of them needs that many, or the block would be taller than wide.
    pub fn stack(&self, name: &str, translations: &[String], rows: u8) -> Option<Stack> {
        let is_one_word = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if rows > 1 && is_one_word(name) && translations.iter().all(|text| is_one_word(text)) {
            return None;
        }
        let width = |text: &String| self.widest(text.lines()).ems;
        let ways = |text: &str| {
            let stacked =
                (text.lines().count() as u8 + 1..=rows).map_while(|rows| breaks::broken(text, rows, &self.fonts));
            [text.to_owned()].into_iter().chain(stacked).map(|way| (width(&way), way)).collect::<Vec<_>>()
        };
        let all: Vec<Vec<(f64, String)>> = translations.iter().map(String::as_str).chain([name]).map(ways).collect();
        let narrowest = |ways: &Vec<(f64, String)>| ways.iter().map(|way| way.0).fold(f64::MAX, f64::min);
        let room = all.iter().map(narrowest).fold(0.0, f64::max);
        let fewest_rows = |ways: Vec<(f64, String)>| Some(ways.into_iter().find(|way| way.0 <= room)?.1);
        let mut texts: Vec<String> = all.into_iter().map(fewest_rows).collect::<Option<_>>()?;
        let needs_all = texts.iter().any(|text| text.lines().count() == usize::from(rows));
        let widest = self.widest(texts.iter().flat_map(|text| text.lines()));

        let name = texts.pop()?;
        // Spreading widens a row by its gaps, so it may grow to that share of the widest.
        let share = |row: &str| {
            let row = self.widest([row].into_iter());
            (row.ems / widest.ems).max(row.gaps as f64 / widest.gaps.max(1) as f64)
        };
        let wording = Wording::stacked(rows, name.lines().filter(|_| texts.is_empty()).map(share));
        let measure = Measure { wording, ..widest };
        (needs_all && measure.ems >= wording.height()).then_some(Stack { name, translations: texts, measure })
    }

    fn widest<'a>(&self, rows: impl Iterator<Item = &'a str>) -> Measure {
        let (mut ems, mut gaps, mut spreads) = (0.0f64, 0, true);
        for text in rows {
            let upper = self.uppercase.then(|| text.to_uppercase());
            let text = upper.as_deref().unwrap_or(text);
            ems = ems.max(self.fonts.width(text));
            gaps = gaps.max(text.chars().count().saturating_sub(1));
            spreads &= text.chars().all(script::may_spread);
        }
        let (gaps, spacing) = if spreads { (gaps, self.spacing) } else { (0, 0.0) };
        Measure { ems: ems + spacing * gaps as f64, gaps, spacing, wording: Wording::PLAIN }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measure(name: &str) -> Measure {
        Typeface::default().measure(name, &[])
    }

    #[test]
    fn latin_is_the_sum_of_whole_pixel_advances() {
        // Noto Sans at 24 px: C 15, h 14, a 13, d 14.
        assert!((measure("Chad").ems - 56.0 / 24.0).abs() < 1e-12);
        assert_eq!(measure("Chad").gaps, 3);
    }

    #[test]
    fn cjk_takes_a_full_em_a_character() {
        assert_eq!(measure("日本の한").ems, 4.0);
    }

    #[test]
    fn digits_and_short_capitals_among_cjk_take_a_full_em() {
        assert_eq!((measure("第12345工区").ems, measure("第(A1)区").ems), (8.0, 6.0));
        assert!((measure("東京Tower").ems - 2.0 - measure("Tower").ems).abs() < 1e-12);
        assert!(measure("12345").ems < 3.0);
    }

    #[test]
    fn arabic_is_narrower_joined() {
        assert!(measure("سيستان").ems < 0.85 * measure("س\u{200c}ي\u{200c}س\u{200c}ت\u{200c}ا\u{200c}ن").ems);
    }

    #[test]
    fn joined_scripts_are_never_spread() {
        let spaced = Typeface { spacing: 0.2, ..Typeface::default() };
        for name in ["مصر", "भारत", "ไทย"] {
            assert_eq!(spaced.measure(name, &[]).spacing_for(50.0), 0.0, "{name}");
        }
        assert_eq!(spaced.measure("Egypt", &["مصر".into()]).gaps, 0);
        assert!(spaced.measure("ישראל", &[]).spacing_for(50.0) > 0.2);
    }

    #[test]
    fn each_translation_is_broken_only_as_far_as_it_needs() {
        let translations = ["Zentralafrikanische Republik".into(), "Ufalme Kati".into()];
        let stack = Typeface::default().stack("Central African Republic", &translations, 2).unwrap();
        assert_eq!(stack.name, "Central African\nRepublic");
        assert_eq!(stack.translations, ["Zentralafrikanische\nRepublik", "Ufalme Kati"]);
        assert_eq!(stack.measure.ems, measure("Zentralafrikanische").ems);
    }

    #[test]
    fn a_stack_knows_the_width_of_each_row_and_is_never_a_tower() {
        let stack = Typeface::default().stack("Lake Winnipesaukee", &[], 2).unwrap();
        let rows: Vec<(f64, f64)> = stack.measure.wording.each_row().collect();
        assert_eq!((rows[0].0, rows[1]), (-0.6, (0.6, 1.0)));
        assert!((rows[0].1 - measure("Lake").ems / stack.measure.ems).abs() < 0.01, "{rows:?}");
        assert!(Typeface::default().stack("Little Mill Hill", &[], 3).is_none());
    }

    #[test]
    fn case_spacing_and_translations_add_room() {
        let plain = measure("Wien").ems;
        assert!(Typeface { uppercase: true, ..Typeface::default() }.measure("Wien", &[]).ems > plain);
        let spaced = Typeface { spacing: 0.5, ..Typeface::default() }.measure("Wien", &[]);
        assert!((spaced.ems - plain - 1.5).abs() < 1e-12);
        assert_eq!(Typeface::default().measure("Wien", &["Vienna".into()]), measure("Vienna"));
    }
}
