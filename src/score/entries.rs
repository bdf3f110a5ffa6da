//! The labels that one zoom has or should have.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::Kind;
use super::stored::StoredLabel;
use crate::areas::{Area, AreaId, Areas, Map, named_borders};
use crate::geometry::{BoxIndex, Point, Rect};
use crate::layout::fitting;
use crate::parallel;
use crate::place::{SCREEN, pair};
use crate::survey::{Attributes, Plan};
use crate::tile::LabelLayer;

pub struct Entry<'a> {
    pub kind: Kind,
    pub named: Arc<Attributes>,
    /// Where it is, or should be.
    pub mid: Point,
    /// `None` if it is missing.
    pub stored: Option<&'a StoredLabel>,
    /// Its area, and the shift to that area's copy of the world. A label that has strayed far has none.
    pub area: Option<(AreaId, Point)>,
}

pub fn entries<'a>(plan: &Plan, map: &Map, labels: &'a [StoredLabel]) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = parallel::over(labels).flat_map(|label| of_label(plan, &map.areas, label));
    entries.extend(missing_names(plan, map, &entries));
    entries.extend(missing_pairs(plan, map, &entries));
    entries
}

/// `None` if it is of no layer that was labelled.
fn of_label<'a>(plan: &Plan, areas: &Areas, label: &'a StoredLabel) -> Option<Entry<'a>> {
    let kind = match label.kind {
        LabelLayer::Boundary => Kind::Boundary,
        _ if label.is_repeat => Kind::Repeat,
        _ => Kind::Area,
    };
    let area = (kind != Kind::Boundary).then(|| area_of(plan, areas, label)).flatten();
    let (source, visibility) = match area.map(|(id, _)| &areas[id].attributes) {
        Some(attributes) => (attributes.source, attributes.visibility.clone()),
        None => {
            let mut jobs = plan.jobs.iter().filter(|job| label.is_of(job));
            let job = jobs.find(|job| if kind == Kind::Boundary { job.rules.pairs } else { job.rules.area_labels })?;
            (job.source.id, label.visibility(job))
        }
    };
    Some(Entry {
        kind,
        named: Arc::new(Attributes { source, visibility, name: label.name.clone(), ..Attributes::default() }),
        mid: label.block.mid(),
        stored: Some(label),
        area,
    })
}

fn area_of(plan: &Plan, areas: &Areas, label: &StoredLabel) -> Option<(AreaId, Point)> {
    let mid = label.block.mid();
    let is_named = |&(id, _): &(AreaId, Point)| {
        let (area, job) = (&areas[id], plan.job(areas[id].attributes.source));
        label.is_of(job) && label.names(area) && area.attributes.visibility.meets(&label.visibility(job))
    };
    let likelihood = |&(id, shift): &(AreaId, Point)| {
        let (area, mid) = (&areas[id], mid + shift);
        (area.shape.contains(mid), area.stands_alone && area.shape.bounds().contains(mid), Reverse(id))
    };
    let within = |reach: f64| areas.near(Rect::new(mid, mid).padded(reach)).filter(is_named).max_by_key(likelihood);
    // A name across a group of islands may be far from the largest, which stands for them all.
    if label.overruns { within(SCREEN) } else { within(0.0).or_else(|| within(SCREEN)) }
}

fn missing(kind: Kind, named: &Attributes, mid: Point) -> Entry<'static> {
    Entry { kind, named: Arc::new(named.clone()), mid, stored: None, area: None }
}

/// For the areas without a label that have room for one.
fn missing_names(plan: &Plan, Map { z, areas, .. }: &Map, entries: &[Entry]) -> Vec<Entry<'static>> {
    /// An area that has room by less than this may be due a moment later, and is not held against anyone.
    const CLEARLY: f64 = 1.05;
    let mut labelled = areas.for_each(false);
    entries.iter().filter_map(|entry| entry.area).for_each(|(id, _)| labelled[id] = true);
    let across = entries.iter().filter(|entry| entry.stored.is_some_and(|label| label.overruns));
    let named_across: BTreeSet<u64> =
        across.filter_map(|entry| entry.area).map(|(id, _)| areas[id].attributes.family_key).collect();
    let if_missing = |(id, area): (AreaId, &Area)| {
        let fitting = fitting(area);
        let least = (CLEARLY * fitting.sizing.min_size).min(fitting.wanted_size());
        let is_wanted = !labelled[id]
            && area.stands_alone
            && areas.original(id).is_none()
            && !named_across.contains(&area.attributes.family_key)
            && area.is_labelled(plan, *z)
            && area.size_bound(&area.text) >= least;
        let label = is_wanted.then(|| fitting.fit())?.filter(|label| label.size >= least)?;
        Some(Entry { area: Some((id, Point::ZERO)), ..missing(Kind::Area, &area.attributes, label.mid()) })
    };
    parallel::over(areas.iter()).flat_map(if_missing)
}

/// Both names, for each wanted position that is left when every pair has been given to one.
fn missing_pairs(plan: &Plan, map: &Map, entries: &[Entry]) -> Vec<Entry<'static>> {
    let (options, world, borders) = (&plan.options().pair, map.areas.world, named_borders(map, plan));
    let on_map = |p: Point| p - world.copy_holding(p).min;
    let mut wanted = Vec::new();
    for border in &borders {
        let anchors = pair::anchors(border.path.length(), options.spacing);
        wanted.extend(anchors.map(|along| (border, on_map(border.path.at(along)))));
    }
    let pairs: Vec<&Entry> = entries.iter().filter(|entry| entry.stored.is_some_and(StoredLabel::is_left)).collect();
    let index = BoxIndex::new(pairs.iter().map(|pair| Rect::new(pair.mid, pair.mid)).enumerate());
    let mut is_given = vec![false; pairs.len()];
    // At the seam between two strips a run spaces pairs anew, so those left over may serve a position further off.
    let as_slid = options.slide + 3.0 * options.size;
    for reach in [as_slid, as_slid + options.spacing / 2.0] {
        wanted.retain(|&(border, at)| {
            let near = world.shifts().into_iter().flat_map(|shift| {
                let at = at + shift;
                index.near(&Rect::new(at, at).padded(reach)).map(move |i| (i, at))
            });
            let job = plan.job(border.sides[0].source);
            let free = near.filter(|&(i, _)| !is_given[i] && pairs[i].stored.is_some_and(|label| label.is_of(job)));
            let nearest = free.map(|(i, at)| (i, pairs[i].mid.distance(at))).min_by(|a, b| a.1.total_cmp(&b.1));
            nearest.inspect(|&(i, _)| is_given[i] = true).is_none()
        });
    }
    let names =
        wanted.into_iter().map(|(border, at)| border.sides.each_ref().map(|it| missing(Kind::Boundary, it, at)));
    names.flatten().collect()
}
