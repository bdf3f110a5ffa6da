//! From the text of a field to the name that is drawn.

use std::collections::BTreeSet;

use super::script;

/// A name as it is drawn: on one line, with a slash between several. `None` if nothing would show.
pub fn tidy(name: &str) -> Option<String> {
    if !name.contains(';') {
        return one_line(name);
    }
    let mut seen = BTreeSet::new();
    let names: Vec<String> =
        separate(name).iter().filter_map(|name| one_line(name)).filter(|name| seen.insert(name.clone())).collect();
    (!names.is_empty()).then(|| names.join(" / "))
}

/// OpenStreetMap puts a semicolon between values, and two for one that is meant. One that ends `&amp;` is none of these.
fn separate(text: &str) -> Vec<String> {
    const LONGEST_ENTITY: usize = 8;
    let (mut names, mut name, mut characters) = (Vec::new(), String::new(), text.chars().peekable());
    let ends_in_entity = |name: &str| {
        name.chars().rev().take(LONGEST_ENTITY).position(|c| !c.is_ascii_alphanumeric() && c != '#').is_some_and(
            |length| length >= 2 && name[..name.len() - length].ends_with('&') && !name.ends_with(char::is_uppercase),
        )
    };
    while let Some(c) = characters.next() {
        if c == ';' && characters.next_if_eq(&';').is_none() && !ends_in_entity(&name) {
            names.push(std::mem::take(&mut name));
        } else {
            name.push(c);
        }
    }
    names.push(name);
    names
}

/// Trimmed, with a space for each run of line breaks and control characters.
fn one_line(name: &str) -> Option<String> {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}');
    let mut tidied = String::with_capacity(name.len());
    for line in name.split(is_break).map(str::trim).filter(|line| !line.is_empty()) {
        if !tidied.is_empty() {
            tidied.push(' ');
        }
        // A soft hyphen only marks where a word may break, but MapLibre draws a dash for it.
        tidied.extend(line.chars().filter(|&c| c != '\u{ad}'));
    }
    tidied.chars().any(|c| !c.is_whitespace() && !script::is_invisible(c)).then_some(tidied)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn semicolons_separate_names() {
        assert_eq!(tidy("Lac Bleu;Blauer See ; Lac Bleu;").unwrap(), "Lac Bleu / Blauer See");
        assert_eq!(tidy("Rest;; Be Thankful").unwrap(), "Rest; Be Thankful");
        assert_eq!(tidy("Rock &amp; Ice;A&M").unwrap(), "Rock &amp; Ice / A&M");
        assert_eq!(tidy(" ; "), None);
    }

    #[test]
    fn tidy_makes_one_trimmed_line() {
        assert_eq!(tidy("  Lake\r\n  Placid\t\u{1b}").as_deref(), Some("Lake Placid"));
        assert_eq!(tidy(" \u{200b}\n"), None);
        assert_eq!(tidy("Falken\u{ad}wald").as_deref(), Some("Falkenwald"));
    }
}
