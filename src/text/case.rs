//! Capitals as each language spells them. A renderer's own transform knows no language.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};

/// Letters that only Turkish, Azerbaijani and their kin have.
const TURKIC: [char; 6] = ['ı', 'İ', 'ğ', 'Ğ', 'ə', 'Ə'];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Case {
    #[default]
    AsWritten,
    /// In a layer that `is_turkic`, the capital of i is İ also where the name itself does not tell.
    Capitals {
        is_turkic: bool,
    },
    Lower,
}

impl Case {
    pub const CAPITALS: Case = Case::Capitals { is_turkic: false };

    pub fn capitals_if(uppercase: bool) -> Case {
        if uppercase { Case::CAPITALS } else { Case::AsWritten }
    }

    pub fn is_capitals(self) -> bool {
        matches!(self, Case::Capitals { .. })
    }

    pub fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Case::AsWritten => text.into(),
            Case::Lower => text.to_lowercase().into(),
            Case::Capitals { is_turkic: false } if text.is_ascii() => text.to_ascii_uppercase().into(),
            Case::Capitals { is_turkic } => capitals(text, is_turkic || text.contains(TURKIC)).into(),
        }
    }
}

fn capitals(text: &str, is_turkic: bool) -> String {
    let is_greek = text.chars().any(|c| c.script() == Script::Greek);
    let text = if is_greek { without_greek_accents(text) } else { text.into() };
    let mut capitals = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            'i' if is_turkic => capitals.push('İ'),
            // Few fonts have the capitals that Unicode gave Georgian in 2018.
            _ if c.script() == Script::Georgian => capitals.push(c),
            _ => capitals.extend(c.to_uppercase()),
        }
    }
    capitals
}

/// Greek capitals bear no accent. Where the accent kept two vowels apart, a diaeresis does that.
fn without_greek_accents(text: &str) -> String {
    const ACCENTS: [char; 5] = ['\u{300}', '\u{301}', '\u{313}', '\u{314}', '\u{342}'];
    let (mut plain, mut letter, mut is_accented) = (String::new(), ' ', false);
    for c in text.nfd() {
        if ACCENTS.contains(&c) && letter.script() == Script::Greek {
            is_accented = true;
            continue;
        }
        plain.push(c);
        if c.script() != Script::Inherited {
            let would_join = is_accented && "αεοΑΕΟ".contains(letter) && "ιυ".contains(c);
            plain.extend(would_join.then_some('\u{308}'));
            (letter, is_accented) = (c, false);
        }
    }
    plain.nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn capitals_are_those_of_the_language() {
        for (name, capitals) in [
            ("Gießen", "GIESSEN"),
            ("Côte d'Ivoire", "CÔTE D'IVOIRE"),
            ("Niğde", "NİĞDE"),
            ("Ανεμόκαμπος", "ΑΝΕΜΟΚΑΜΠΟΣ"),
            ("Κάιρο", "ΚΑΪΡΟ"),
            ("Αχαΐα", "ΑΧΑΪΑ"),
            ("იმერეთი", "იმერეთი"),
        ] {
            assert_eq!(Case::CAPITALS.apply(name), capitals);
        }
    }
}
