//! The labels that one zoom hands on to the next.

use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::outcome::{Outcome, Placed, Stance};
use crate::areas::{Area, AreaId, ByArea, COLUMN_PX, Map, Strip, column_at, column_count};
use crate::error::Result;
use crate::geometry::{Point, World};
use crate::place::Label;
use crate::spill::Shelves;
use crate::survey::Attributes;
use crate::text::Wording;

/// What an area had at the zoom before, at this zoom's scale.
#[derive(Clone, Serialize, Deserialize)]
pub struct Past {
    pub label: Label,
    /// If it was shown.
    pub minzoom: Option<f64>,
    pub stance: Stance,
    pub rebroken: bool,
    /// Where `label` lay across the area: the smaller one that was fitted inside.
    pub inside: Option<Box<Label>>,
}

impl Past {
    fn of(outcome: &Outcome) -> Option<Past> {
        match outcome.clone() {
            Outcome::None | Outcome::SpokenFor => None,
            Outcome::Early(label) | Outcome::Blocked(label) => {
                Some(Past { label, minzoom: None, stance: Stance::Fitted, rebroken: false, inside: None })
            }
            Outcome::Placed(Placed { label, minzoom, stance, rebroken, inside, .. }) => {
                Some(Past { label, minzoom: Some(minzoom), stance, rebroken, inside })
            }
        }
    }

    pub fn transformed(self, scale: f64, shift: Point) -> Past {
        let inside = self.inside.map(|label| label.transformed(scale, shift).into());
        Past { label: self.label.transformed(scale, shift), inside, ..self }
    }

    /// The label that was fitted inside, whether or not it was the one shown.
    pub fn fitted(&self) -> Option<&Label> {
        if self.was_fitted() { Some(&self.label) } else { self.inside.as_deref() }
    }

    fn was_fitted(&self) -> bool {
        matches!(self.stance, Stance::Fitted | Stance::Displaced)
    }

    /// Whether readers would see the full name change its breaks.
    pub fn is_rebroken_by(&self, wording: &Wording) -> bool {
        let shown = self.label.wording;
        self.minzoom.is_some() && (shown.form, wording.form) == (0, 0) && shown.rows != wording.rows
    }

    pub fn allows(&self, wording: &Wording) -> bool {
        !(self.rebroken && self.is_rebroken_by(wording))
    }
}

/// The outcomes of the zoom before, to be found again by layer, set, name and place. Ids and other
/// attributes may change from zoom to zoom.
pub struct Carried {
    /// By column.
    narrow: Shelves<i64, Remembered>,
    /// Those of areas that are wider than a column, whose labels may be far from their strips. Sorted.
    wide: Vec<Remembered>,
}

/// Those that one strip may ask for. Each list is sorted.
pub struct Recollection<'a> {
    narrow: Vec<Remembered>,
    wide: &'a [Remembered],
}

/// By key, then from west to east.
fn sort(entries: &mut [Remembered]) {
    entries.sort_by(|a, b| a.key.cmp(&b.key).then(a.at.x.total_cmp(&b.at.x)));
}

#[derive(Clone, Serialize, Deserialize)]
struct Remembered {
    key: u64,
    /// The label's middle, or the area's if the label may lie outside.
    at: Point,
    area: f64,
    past: Past,
}

fn key(area: &Area) -> u64 {
    let Attributes { name, source, level, showing, .. } = &*area.attributes;
    xxh3_64_with_seed(name.as_bytes(), source.0 as u64 ^ level ^ showing.key())
}

impl Carried {
    pub fn new(folder: &Path) -> Carried {
        const MOST_HELD: usize = 1 << 20;
        Carried { narrow: Shelves::new(folder, MOST_HELD), wide: Vec::new() }
    }

    /// Everything is enlarged by `scale`, to the zoom that will use it.
    pub fn add(&mut self, map: &Map, outcomes: &ByArea<Outcome>, scale: f64) -> Result<()> {
        let remember = |(id, area): (AreaId, &Area)| {
            let past = Past::of(&outcomes[id])?;
            let is_overrunning = past.stance == Stance::Overrunning;
            let at = if is_overrunning { area.shape.inner_points(1).next()? } else { past.label.mid() };
            let past = past.transformed(scale, Point::ZERO);
            Some(Remembered { key: key(area), at: at * scale, area: area.shape.area() * scale * scale, past })
        };
        for (entry, area) in map.in_turn().filter_map(|(id, area)| Some((remember((id, area))?, area))) {
            if scale * area.shape.bounds().size().x > COLUMN_PX {
                self.wide.push(entry);
            } else {
                self.narrow.put(column_at(entry.at.x), [entry], size_of::<Remembered>())?;
            }
        }
        if map.strip.is_last() {
            sort(&mut self.wide);
        }
        Ok(())
    }

    pub fn for_strip(&self, strip: &Strip, world: World) -> Result<Recollection<'_>> {
        /// In columns: an area may have its turn a little before its label's, and its group a little after.
        const MARGIN: i64 = 2;
        let near = strip.turns.start - MARGIN..strip.turns.end + MARGIN;
        let at_antimeridian =
            self.narrow.keys(near.end.max(column_count(world) - MARGIN)..).filter(|_| strip.is_first());
        let mut narrow = Vec::new();
        for (column, _) in self.narrow.keys(near).chain(at_antimeridian) {
            narrow.extend(self.narrow.copy(column)?);
        }
        sort(&mut narrow);
        Ok(Recollection { narrow, wide: &self.wide })
    }
}

impl Recollection<'_> {
    pub fn recall(&self, area: &Area, world: World) -> Option<Past> {
        let (key, bounds) = (key(area), area.shape.bounds());
        let namesakes = [&self.narrow[..], self.wide].map(|entries| {
            let from_key = &entries[entries.partition_point(|entry| entry.key < key)..];
            &from_key[..from_key.partition_point(|entry| entry.key == key)]
        });
        let within = |shift: Point| {
            namesakes.into_iter().flat_map(move |entries| {
                let position = |x: f64| entries.partition_point(|entry| entry.at.x + shift.x < x);
                entries[position(bounds.min.x)..position(bounds.max.x)].iter().map(move |entry| (entry, shift))
            })
        };
        // If an island has appeared under the label's middle, the size still tells the area. That of a speck is rougher.
        let is_this_area = |&(entry, shift): &(&Remembered, Point)| {
            let leeway = if entry.past.was_fitted() { 0.1 } else { 0.5 };
            bounds.contains(entry.at + shift)
                && (area.shape.contains(entry.at + shift) || (entry.area / area.shape.area() - 1.0).abs() < leeway)
        };
        let precedence = |entry: &Remembered| (entry.past.minzoom.is_some(), entry.past.label.size);
        let found = world.shifts().into_iter().flat_map(within).filter(is_this_area);
        let (entry, shift) = found.reduce(|a, b| if precedence(b.0) > precedence(a.0) { b } else { a })?;
        Some(entry.past.clone().transformed(1.0, shift))
    }
}
