//! What a character's script says about setting it.

use unicode_script::{Script, UnicodeScript};

/// Spaces of no width, joiners and direction marks.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Spacing is ignored for Arabic, and tears marks from their letters in the scripts of South Asia.
pub fn may_spread(c: char) -> bool {
    use Script::*;
    c.is_ascii()
        || is_square(c)
        || matches!(c.script(), Common | Latin | Cyrillic | Greek | Hebrew | Armenian | Georgian | Ethiopic | Tifinagh)
}

/// A full em either way, so also when set vertically. Renderers draw these from a local font.
pub fn is_square(c: char) -> bool {
    use Script::*;
    c >= '\u{1100}'
        && (matches!(c, '\u{3000}'..='\u{30ff}' | '\u{ff01}'..='\u{ff60}')
            || matches!(c.script(), Han | Hiragana | Katakana | Hangul | Bopomofo | Yi))
}

/// A letter of none of the scripts that most fonts cover.
pub fn needs_own_font(c: char) -> bool {
    use Script::*;
    c.is_alphabetic() && !matches!(c.script(), Common | Inherited | Latin | Cyrillic | Greek | Coptic)
}

/// The width in ems for a character that no font has: four in five letters of its Noto font are narrower.
pub fn safe_advance(c: char) -> f64 {
    use Script::*;
    match c.script() {
        _ if is_invisible(c) => 0.0,
        _ if is_square(c) => 1.0,
        Inherited => 0.0,
        Hebrew | Thai => 0.65,
        Latin | Cyrillic | Greek | Armenian | Georgian | Ethiopic | Lao | Devanagari | Arabic => 0.8,
        Tamil | Malayalam | Myanmar | Common => 1.35,
        _ => 1.05,
    }
}
