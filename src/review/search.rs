//! Finds names from a part of them, or from a misspelling.

use super::explain::spellings;
use crate::archive::Archive;
use crate::error::Result;
use crate::message::{nearest, spelling};
use crate::output::{Entry, Record};

/// How a name is like what was typed, from the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Equal,
    Starts,
    Contains,
    Misspelt,
}

fn likeness(typed: &str, name: &str) -> Option<Likeness> {
    // Comparing every name letter by letter would be slow, and few slips change both ends.
    let is_near = || {
        let shares_an_end = typed.chars().next() == name.chars().next() || typed.chars().last() == name.chars().last();
        shares_an_end && typed.len().abs_diff(name.len()) <= 1 + typed.len() / 3 && nearest(typed, [name]).is_some()
    };
    match name.find(typed) {
        Some(0) if name == typed => Some(Likeness::Equal),
        Some(0) => Some(Likeness::Starts),
        Some(_) => Some(Likeness::Contains),
        None => is_near().then_some(Likeness::Misspelt),
    }
}

/// Up to `most` names of areas, the likeliest first. Of equals, those that come at an earlier zoom are first.
pub fn names_like(archive: &Archive, record: &Record, typed: &str, most: usize) -> Result<Vec<String>> {
    let (typed, mut found) = (spelling(typed), Vec::<(Likeness, String)>::new());
    Entry::read_all(archive, record, |entry| {
        let Some(own) = spellings(&entry).filter_map(|name| likeness(&typed, &name)).min() else { return };
        let place = found.partition_point(|known| known.0 <= own);
        if place < most && found.iter().all(|known| known.1 != entry.name) {
            found.insert(place, (own, entry.name));
            found.truncate(most);
        }
    })?;
    Ok(found.into_iter().map(|(_, name)| name).collect())
}
