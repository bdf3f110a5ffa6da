//! Users' text in errors and warnings: harmless, visible and short.

use unicode_normalization::UnicodeNormalization;

/// In characters, about two lines of a terminal.
const LIST_LENGTH: usize = 160;
const ITEM_LENGTH: usize = 100;
const MESSAGE_LENGTH: usize = 1000;

/// Whether a reader would see nothing, or take it for a plain space. Such characters come with text from the web.
fn is_hidden(c: char) -> bool {
    (c.is_whitespace() && !c.is_ascii())
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Names the first hidden character in `text`, as in `a no-break space (U+00A0) after 'size'`.
pub fn hidden_character(text: &str) -> Option<String> {
    let (at, c) = text.char_indices().find(|&(_, c)| is_hidden(c))?;
    let name = match c {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => "a no-break space",
        _ if c.is_whitespace() => "an unusual space",
        _ => "an invisible character",
    };
    let place = text[..at].split_whitespace().next_back().map_or("at its start".into(), |it| format!("after '{it}'"));
    Some(format!("{name} (U+{:04X}) {place}", u32::from(c)))
}

/// With control and hidden characters escaped, so that a terminal shows them and does not obey them.
pub fn printable(text: &str) -> String {
    let escape = |c: char| if c.is_control() || is_hidden(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect()
}

/// A message that quotes a huge text keeps its start and its cure.
pub fn printable_message(message: &str) -> String {
    printable(&shortened(message, MESSAGE_LENGTH))
}

/// JSON that a terminal shows and does not obey. The format itself escapes only the controls below the space.
pub fn printable_json(json: &str) -> String {
    let escape = |c: char| if c > '~' && c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escape).collect()
}

/// Text for an element or an attribute of XML, less the characters that XML forbids.
pub fn xml_text(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&c);
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    escaped.replace(is_forbidden, "\u{fffd}")
}

fn shortened(text: &str, most: usize) -> String {
    match text.chars().count() {
        length if length <= most => text.into(),
        length => text.chars().take(most / 2).chain(['…']).chain(text.chars().skip(length - most / 2)).collect(),
    }
}

/// `a, b, c`, or `a, b and 90 more`, or `none`.
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let (mut items, mut shown, mut length) = (items.into_iter(), Vec::new(), 0);
    while let Some(item) = (length < LIST_LENGTH).then(|| items.next()).flatten() {
        let item = shortened(item.as_ref(), ITEM_LENGTH);
        length += item.chars().count() + ", ".len();
        shown.push(item);
    }
    match items.count() {
        _ if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Equal for two texts that differ only in case, in hidden characters, or in how accents are stored.
pub fn spelling(text: &str) -> String {
    let visible: String = text.nfc().filter(|&c| c.is_whitespace() || !is_hidden(c)).collect();
    visible.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The one of `known` that `typed` may be a slip for: at most one letter in three differs.
pub fn nearest<T: AsRef<str>>(typed: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let letters = |text: &str| spelling(&shortened(text, ITEM_LENGTH)).replace(['-', '_', ' '], "");
    let typed = letters(typed);
    let distances = known.into_iter().map(|it| (strsim::damerau_levenshtein(&letters(it.as_ref()), &typed), it));
    distances.filter(|near| near.0 <= typed.chars().count() / 3).min_by_key(|near| near.0).map(|near| near.1)
}

/// The cure for a name that is none of `known`.
pub fn choices<T: AsRef<str>>(typed: &str, known: impl IntoIterator<Item = T>) -> String {
    let known: Vec<T> = known.into_iter().collect();
    match nearest(typed, &known) {
        Some(nearest) => format!("the nearest is {}", list([nearest])),
        None => format!("choose from {}", list(&known)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_fits_a_few_lines_however_many_or_long_its_items() {
        let fields = list((0..90).map(|i| format!("name:{i}")));
        assert!(
            fields.len() < 200 && fields.starts_with("name:0, name:1") && fields.ends_with("and 71 more"),
            "{fields}"
        );
        assert!(list(["é".repeat(9999), "b".into()]).chars().count() < 200);
        assert_eq!((list(["a", "b"]), list([""; 0])), ("a, b".into(), "none".into()));
    }

    #[test]
    fn only_a_near_name_is_offered() {
        let known = ["max-size", "min-size", "font", "Saint\u{a0}Émile"];
        assert_eq!(nearest("Max_Sise", known), Some("max-size"));
        assert_eq!(nearest("saint e\u{301}mile\u{200b}", known), Some("Saint\u{a0}Émile"));
        assert_eq!([nearest("colour", known), nearest("output", known), nearest("", known)], [None; 3]);
    }

    #[test]
    fn hidden_characters_are_named_and_shown() {
        assert_eq!(hidden_character("max-size\u{a0}= 3").unwrap(), "a no-break space (U+00A0) after 'max-size'");
        assert_eq!(hidden_character("\u{200b}font").unwrap(), "an invisible character (U+200B) at its start");
        assert_eq!((hidden_character("né\tà 東京"), printable("a\u{a0}b\u{1b}")), (None, r"a\u{a0}b\u{1b}".into()));
    }
}
