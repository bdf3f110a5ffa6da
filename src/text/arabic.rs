//! Arabic letters in the forms that MapLibre draws: Unicode's presentation forms, chosen by their neighbours.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_joining_type::{JoiningType, get_joining_type};
use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};

const LAM: char = '\u{644}';

/// By the letter, or by lam and alef: its isolated and final forms, then any initial and medial. That is their
/// order in Unicode.
static FORMS: LazyLock<FxHashMap<String, Vec<char>>> = LazyLock::new(|| {
    let mut forms: FxHashMap<String, Vec<char>> = FxHashMap::default();
    for form in ('\u{fe80}'..='\u{fefc}').chain('\u{fb50}'..='\u{fbff}') {
        forms.entry(std::iter::once(form).nfkc().collect()).or_default().push(form);
    }
    forms
});

/// Whether `c` is an initial or a medial form.
pub fn joins_onward(c: char) -> bool {
    let forms = FORMS.get(&std::iter::once(c).nfkc().collect::<String>());
    forms.is_some_and(|forms| forms.iter().skip(2).any(|&form| form == c))
}

/// The characters to draw, in the order of the text.
pub fn joined(text: &str) -> Vec<char> {
    use JoiningType::*;
    let letters: Vec<char> = text.chars().collect();
    if letters.iter().all(|c| c.is_ascii() || c.script() != Script::Arabic) {
        return letters;
    }
    let types: Vec<JoiningType> = letters.iter().map(|&c| get_joining_type(c)).collect();
    let is_solid = |kind: &&JoiningType| **kind != Transparent;
    let (mut glyphs, mut at) = (Vec::with_capacity(letters.len()), 0);
    while at < letters.len() {
        let forms_of =
            |length: usize| Some((length, FORMS.get(&letters.get(at..at + length)?.iter().collect::<String>())?));
        let found = (letters[at] == LAM).then(|| forms_of(2)).flatten().or_else(|| forms_of(1));
        let (length, forms) = found.map_or((1, &[][..]), |(length, forms)| (length, forms.as_slice()));
        let back = matches!(types[..at].iter().rfind(is_solid), Some(DualJoining | LeftJoining | JoinCausing));
        let next = types[at + length..].iter().find(is_solid);
        let onward = forms.len() > 2 && matches!(next, Some(DualJoining | RightJoining | JoinCausing));
        let form = forms.get(2 * usize::from(onward) + usize::from(back)).or(forms.first());
        glyphs.push(*form.unwrap_or(&letters[at]));
        at += length;
    }
    glyphs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_take_their_forms_across_marks_and_lam_alef_is_one() {
        let forms = |text: &str| joined(text).into_iter().collect::<String>();
        assert_eq!(forms("مِصر"), "\u{fee3}\u{650}\u{febc}\u{feae}");
        assert_eq!(forms("سلام"), "\u{feb3}\u{fefc}\u{fee1}");
        assert_eq!(forms("پل 2 é"), "\u{fb58}\u{fede} 2 é");
    }
}
