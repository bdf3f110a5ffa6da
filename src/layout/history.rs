//! What one zoom hands on to the next: each area's key, and its label.
//!
//! Ids and other attributes may change from zoom to zoom, so an area is matched with its former self by name and place.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::outcome::{Failure, FitKind, Outcome, Placed};
use super::{Layout, courses};
use crate::areas::{Area, AreaId, AreaKey, ByArea, COLUMN_PX, Map, column_at, column_count};
use crate::error::Result;
use crate::geometry::{BoxIndex, Point, Rect, World};
use crate::place::Label;
use crate::spill::Buckets;
use crate::survey::{Attributes, Plan};
use crate::text::Wording;
use crate::tile::world;

/// As shares of an area: how much it may differ from its former self if an island has appeared under the anchor.
const SIZE_LEEWAY: f64 = 0.1;
/// The same for one that was too small for a label inside, and so had a rough outline.
const SIZE_LEEWAY_IF_SMALL: f64 = 0.5;
/// Bounds the work on a pile of namesakes.
const MOST_MATCHES: usize = 256;

/// What an area had at the zoom before, at this zoom's scale.
#[derive(Clone, Serialize, Deserialize)]
pub struct Previous {
    pub label: Label,
    /// If it was shown.
    pub minzoom: Option<f64>,
    pub fit_kind: FitKind,
    pub rebroken: bool,
    /// Where `label` lay across the area: the smaller one that was fitted inside.
    pub inside: Option<Box<Label>>,
    /// The middles of the repeats along a line.
    pub repeats: Vec<Point>,
}

impl Previous {
    fn of(outcome: &Outcome) -> Option<Previous> {
        match outcome.clone() {
            Err(Failure { estimate, .. }) => Some(Previous {
                label: estimate?,
                minzoom: None,
                fit_kind: FitKind::Fitted,
                rebroken: false,
                inside: None,
                repeats: Vec::new(),
            }),
            Ok(Placed { label, minzoom, fit_kind, rebroken, inside, repeats, .. }) => {
                let repeats = repeats.iter().map(Label::mid).collect();
                Some(Previous { label, minzoom: Some(minzoom), fit_kind, rebroken, inside, repeats })
            }
        }
    }

    pub fn transformed(self, scale: f64, shift: Point) -> Previous {
        let inside = self.inside.map(|label| label.transformed(scale, shift).into());
        let repeats = self.repeats.iter().map(|&mid| mid * scale + shift).collect();
        Previous { label: self.label.transformed(scale, shift), inside, repeats, ..self }
    }

    /// The label that was fitted inside, whether or not it was the one shown.
    pub fn fitted(&self) -> Option<&Label> {
        if self.was_fitted() { Some(&self.label) } else { self.inside.as_deref() }
    }

    fn was_fitted(&self) -> bool {
        matches!(self.fit_kind, FitKind::Fitted | FitKind::Displaced)
    }

    /// Whether its middle does.
    fn lies_in(&self, area: &Area) -> bool {
        if self.fit_kind.is_set_anew() { area.shape.contains(self.label.mid()) } else { !self.fit_kind.overruns() }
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

/// The areas of the zoom before, enlarged to zoom `z`.
pub struct History {
    z: u8,
    /// By column. Under `None` are those wider than a column, whose labels may be far from their strips.
    records: Buckets<Option<i64>, Record>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Record {
    key: AreaKey,
    name: u64,
    /// The label's middle, or the area's if no label lies inside.
    anchor: Point,
    area: f64,
    previous: Option<Previous>,
}

/// Equal for namesakes of one layer and set.
fn name_of(area: &Area) -> u64 {
    let Attributes { name, source, level, visibility, .. } = &*area.attributes;
    xxh3_64_with_seed(name.as_bytes(), source.0 as u64 ^ level ^ visibility.key())
}

impl History {
    pub fn new(z: u8, folder: &Path) -> History {
        const MOST_HELD: usize = 1 << 20;
        History { z, records: Buckets::new(folder, MOST_HELD) }
    }

    pub fn add(&mut self, Layout { plan, map, outcomes, .. }: &Layout) -> Result<()> {
        let scale = world(self.z).width() / map.areas.world.width();
        for (id, area) in map.in_turn().filter(|_| self.z > map.z) {
            let previous = Previous::of(&outcomes[id]);
            let anchor = match &previous {
                _ if area.course.is_some() => area.inner_point(),
                Some(previous) if previous.lies_in(area) => Some(previous.label.mid()),
                None if !area.stands_alone || Area::is_known_by_feature(&area.attributes, plan) => None,
                _ => area.shape.inner_points(1).next(),
            };
            let Some(anchor) = anchor.map(|anchor| anchor * scale) else { continue };
            let column = (scale * area.shape.bounds().size().x <= COLUMN_PX).then(|| column_at(anchor.x));
            let previous = previous.map(|previous| previous.transformed(scale, Point::ZERO));
            let (key, name, area) = (area.key, name_of(area), area.shape.area() * scale * scale);
            let record = Record { key, name, anchor, area, previous };
            self.records.put(column, [record], size_of::<Record>())?;
        }
        Ok(())
    }

    /// Gives the areas of `map` the keys that they had, and returns their labels.
    pub fn recall(&self, plan: &Plan, map: &mut Map) -> Result<ByArea<Option<Box<Previous>>>> {
        let (by_name, world) = (self.records_for(map)?, map.areas.world);
        let matches = map.areas.map(|id| {
            let (records, index) = by_name.get(&name_of(&map.areas[id]))?;
            former_self(&map.areas[id], world, records, index)
        });
        let (ids, mut given): (Vec<AreaId>, _) = (map.areas.iter().map(|(id, _)| id).collect(), FxHashSet::default());
        for (id, (record, _)) in ids.into_iter().filter_map(|id| Some((id, matches[id]?))) {
            if !Area::is_known_by_feature(&map.areas[id].attributes, plan) && given.insert(record.key) {
                map.areas.set_key(id, record.key);
            }
        }
        Ok(map.areas.map(|id| {
            let (record, shift) = matches[id]?;
            Some(record.previous.clone()?.transformed(1.0, shift).into())
        }))
    }

    /// Those that the strip may ask for, by name, each list with an index of its anchors.
    fn records_for(&self, Map { strip, areas, .. }: &Map) -> Result<FxHashMap<u64, (Vec<Record>, BoxIndex)>> {
        /// In columns: an area may have its turn a little before its label's, and its group a little after.
        const MARGIN: i64 = 2;
        let (west, east) = (strip.turns.start - MARGIN, strip.turns.end + MARGIN);
        let at_antimeridian = self.records.keys(Some(east.max(column_count(areas.world) - MARGIN))..);
        let near = self.records.keys(Some(west)..Some(east)).chain(at_antimeridian.filter(|_| strip.is_first()));
        let mut by_name = FxHashMap::<u64, (Vec<Record>, BoxIndex)>::default();
        for column in near.map(|(column, _)| column).chain([None]) {
            for record in self.records.copy(column)? {
                by_name.entry(record.name).or_default().0.push(record);
            }
        }
        for (records, index) in by_name.values_mut() {
            records.shrink_to_fit();
            *index = BoxIndex::new(records.iter().map(|record| Rect::new(record.anchor, record.anchor)).enumerate());
        }
        Ok(by_name)
    }
}

/// With the shift to the area's copy of the world. Of several that have become one, that whose label mattered most.
fn former_self<'a>(
    area: &Area,
    world: World,
    namesakes: &'a [Record],
    index: &BoxIndex,
) -> Option<(&'a Record, Point)> {
    let bounds = area.shape.bounds().padded(area.course.as_ref().map_or(0.0, |_| courses::drift(area)));
    let within = |shift: Point| index.near(&bounds.moved(-shift)).map(move |i| (&namesakes[i], shift));
    let is_this_area = |&(record, shift): &(&Record, Point)| {
        if let Some(course) = &area.course {
            return course.around(record.anchor + shift, courses::drift(area)).next().is_some();
        }
        let was_fitted = record.previous.as_ref().is_some_and(Previous::was_fitted);
        let leeway = if was_fitted { SIZE_LEEWAY } else { SIZE_LEEWAY_IF_SMALL };
        area.shape.contains(record.anchor + shift) || (record.area / area.shape.area() - 1.0).abs() < leeway
    };
    let precedence = |(record, shift): (&Record, Point)| {
        let label = record.previous.as_ref().map(|previous| (previous.minzoom.is_some(), previous.label.size));
        (label, -shift.x.abs(), -record.anchor.x)
    };
    let found = world.shifts().into_iter().flat_map(within).take(MOST_MATCHES).filter(is_this_area);
    found.reduce(|a, b| if precedence(b) > precedence(a) { b } else { a })
}
