//! Finds names from a part of them, from a misspelling, or by place.

use super::explain::spellings;
use crate::archive::Archive;
use crate::error::Result;
use crate::message::{nearest, spelling};
use crate::output::{Entry, Record};
use crate::tile::{mercator, world};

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
    let typed = spelling(typed);
    best_names(archive, record, most, |entry| spellings(entry).filter_map(|name| likeness(&typed, &name)).min())
}

/// Up to `most` names of areas whose bounds hold `place` at `zoom`, or at the nearest zoom that was labelled. The smallest are first.
pub fn names_at(archive: &Archive, record: &Record, place: [f64; 2], zoom: u8, most: usize) -> Result<Vec<String>> {
    let zoom = record.reasons.iter().flat_map(|it| &it.zooms).min_by_key(|z| z.abs_diff(zoom)).copied();
    let place = mercator(place, 0);
    best_names(archive, record, most, |entry| {
        let (_, bounds) = entry.ground();
        let is_there = entry.zoom == zoom && bounds.contains(place + world(0).shift_towards(place, bounds.centre()));
        is_there.then(|| bounds.size().element_product())
    })
}

/// Those of the lowest `rank`.
fn best_names<R: PartialOrd>(
    archive: &Archive,
    record: &Record,
    most: usize,
    rank: impl Fn(&Entry) -> Option<R>,
) -> Result<Vec<String>> {
    let mut found = Vec::<(R, String)>::new();
    Entry::read_all(archive, record, |entry| {
        let Some(own) = rank(&entry) else { return };
        let place = found.partition_point(|known| known.0 <= own);
        if place < most && found.iter().all(|known| known.1 != entry.name) {
            found.insert(place, (own, entry.name));
            found.truncate(most);
        }
    })?;
    Ok(found.into_iter().map(|(_, name)| name).collect())
}
