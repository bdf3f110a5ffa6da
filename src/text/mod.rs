//! From a name to its width in ems. Knows no geometry.
//!
//! MapLibre does not kern: it adds up the advances in glyph ranges, which are whole pixels at 24 px.
//! It joins Arabic by Unicode's presentation forms, not by the font's tables. Measuring does the
//! same. A shaper would kern and form ligatures, and so give narrower widths than those that are drawn.

mod arabic;
mod fonts;
mod glyph_range;
mod script;
mod tidy;

pub use fonts::FontStack;
pub use tidy::tidy;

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
    /// The width in ems, with `spacing` included.
    pub ems: f64,
    /// The gaps between letters that spacing widens: none in a script that must not be spread.
    pub gaps: usize,
    /// The letter spacing in ems before any spreading.
    pub spacing: f64,
}

impl Measure {
    /// The label's length over its height: the text and half an em at each end.
    pub fn aspect(&self) -> f64 {
        self.ems + 1.0
    }

    /// The letter spacing that makes the label `aspect` times as long as it is high.
    pub fn spacing_for(&self, aspect: f64) -> f64 {
        if self.gaps == 0 { 0.0 } else { self.spacing + (aspect - self.aspect()).max(0.0) / self.gaps as f64 }
    }
}

/// How the names of one layer are set.
#[derive(Clone, Default)]
pub struct Typeface {
    pub fonts: FontStack,
    pub uppercase: bool,
    pub spacing: f64,
}

impl Typeface {
    /// Room for `name` and for each of its `translations`, at any letter spacing.
    pub fn measure(&self, name: &str, translations: &[String]) -> Measure {
        let (mut ems, mut gaps, mut spreads) = (0.0f64, 0, true);
        for text in translations.iter().map(String::as_str).chain([name]) {
            let upper = self.uppercase.then(|| text.to_uppercase());
            let text = upper.as_deref().unwrap_or(text);
            ems = ems.max(self.fonts.width(text));
            gaps = gaps.max(text.chars().count().saturating_sub(1));
            spreads &= text.chars().all(script::may_spread);
        }
        let (gaps, spacing) = if spreads { (gaps, self.spacing) } else { (0, 0.0) };
        Measure { ems: ems + spacing * gaps as f64, gaps, spacing }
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
    fn case_spacing_and_translations_add_room() {
        let plain = measure("Wien").ems;
        assert!(Typeface { uppercase: true, ..Typeface::default() }.measure("Wien", &[]).ems > plain);
        let spaced = Typeface { spacing: 0.5, ..Typeface::default() }.measure("Wien", &[]);
        assert!((spaced.ems - plain - 1.5).abs() < 1e-12);
        assert_eq!(Typeface::default().measure("Wien", &["Vienna".into()]), measure("Vienna"));
    }
}
