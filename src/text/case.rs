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

/// Whether the text has capitals and no lower case.
pub fn is_in_capitals(text: &str) -> bool {
    text.chars().any(char::is_uppercase) && !text.chars().any(char::is_lowercase)
}

/// Whether a tenth of `names` show a language in which the capital of i is İ.
pub fn are_turkic(names: &[&str]) -> bool {
    /// Romanian, Kurdish and Turkmen have ş too, beside these.
    const OTHERS: [char; 7] = ['ă', 'ţ', 'ț', 'ș', 'ê', 'ý', 'ň'];
    let has_others = names.iter().any(|name| name.contains(OTHERS));
    let tells = |name: &&&str| name.contains(TURKIC) || (!has_others && name.contains(['ş', 'Ş']));
    names.iter().filter(tells).count() * 10 >= names.len().max(1)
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

    #[test]
    fn the_other_names_of_a_layer_tell_where_one_does_not() {
        assert!(are_turkic(&["Mersin", "Eskişehir"]) && !are_turkic(&["Timiş", "Bacău"]) && !are_turkic(&[]));
        assert_eq!(Case::Capitals { is_turkic: true }.apply("Mersin"), "MERSİN");
    }
}
