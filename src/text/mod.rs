//! From a name to its width in ems. Knows no geometry.
//!
//! MapLibre does not kern: it adds up the advances in glyph ranges, which are whole pixels at 24 px.
//! It joins Arabic by Unicode's presentation forms, not by the font's tables. Measuring does the
//! same. A shaper would kern and form ligatures, and so give narrower widths than those that are drawn.

mod arabic;
mod breaks;
mod case;
mod fonts;
mod glyph_format;
mod glyph_range;
mod measure;
mod script;
mod spread;
mod tidy;
mod typeface;
mod wording;

pub use case::{Case, are_turkic, is_in_capitals};
pub use fonts::FontStack;
pub use measure::Measure;
pub use spread::Spread;
pub use tidy::tidy;
pub use typeface::{Stack, Typeface};
pub use wording::{MAX_ROWS, ROW_PITCH, Wording};

/// The name that glyph servers give the built-in font.
pub const DEFAULT_FONT: &str = "Noto Sans Regular";

/// Longer names get no label. The longest official place name, Bangkok's, has 168 letters.
pub const MAX_NAME_CHARS: usize = 256;

pub fn is_too_long(name: &str) -> bool {
    name.len() > MAX_NAME_CHARS && name.chars().count() > MAX_NAME_CHARS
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
        assert!(Typeface { case: Case::CAPITALS, ..Typeface::default() }.measure("Wien", &[]).ems > plain);
        let spaced = Typeface { spacing: 0.5, ..Typeface::default() }.measure("Wien", &[]);
        assert!((spaced.ems - plain - 1.5).abs() < 1e-12);
        assert_eq!(Typeface::default().measure("Wien", &["Vienna".into()]), measure("Vienna"));
    }
}
