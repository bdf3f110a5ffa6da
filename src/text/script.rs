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

/// For each character, whether it takes a full em.
///
/// In a text with CJK, MapLibre tests the fit of its vertical form, whatever the line's slope. There digits,
/// punctuation and a few capitals stand upright, and only words lie on their side.
pub fn upright(text: &[char]) -> Vec<bool> {
    const LONGEST_UPRIGHT_WORD: usize = 3;
    let is_vertical = text.iter().any(|&c| is_square(c));
    let is_word = |c: &char| c.is_alphabetic() && !is_square(*c);
    let of_run = |run: &[char]| {
        let lies = is_word(&run[0]) && (run.len() > LONGEST_UPRIGHT_WORD || !run.iter().all(|c| c.is_uppercase()));
        let stands = |&c: &char| is_square(c) || (is_vertical && !lies && !c.is_whitespace() && safe_advance(c) > 0.0);
        run.iter().map(stands).collect::<Vec<_>>()
    };
    text.chunk_by(|a, b| is_word(a) == is_word(b)).flat_map(of_run).collect()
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
        Arabic if super::arabic::joins_onward(c) => 0.6,
        Hebrew | Thai => 0.65,
        Latin | Cyrillic | Greek | Armenian | Georgian | Ethiopic | Lao | Devanagari | Arabic => 0.8,
        Tamil | Malayalam | Myanmar | Common => 1.35,
        _ => 1.05,
    }
}
