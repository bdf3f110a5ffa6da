//! What became of a name, zoom by zoom.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{advice, rounded};
use crate::archive::Archive;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::message::spelling;
use crate::output::{Entry, Record};
use crate::schema::AreaKind;
use crate::stitch::Reason;
use crate::tile::{lon_lat, world};

/// One area.
#[derive(Serialize)]
pub struct Explanation {
    pub name: String,
    pub layer: String,
    pub kind: Option<AreaKind>,
    pub id: Option<u64>,
    /// Longitude and latitude of a place that belongs to it.
    pub near: [f64; 2],
    /// West, south, east and north.
    pub bounds: [f64; 4],
    /// Why the area has this name, unless that is the feature's own.
    pub evidence: Option<&'static str>,
    pub zooms: Vec<AtZoom>,
}

#[derive(Serialize)]
pub struct AtZoom {
    pub zoom: u8,
    pub outcome: &'static str,
    pub blocked_by: Vec<String>,
    /// The later zoom from which this zoom's tiles show the name.
    pub due: Option<f64>,
    pub why: String,
    /// What would change that.
    pub advice: Option<String>,
}

/// The entries of one area.
struct Course {
    by_zoom: BTreeMap<Option<u8>, Entry>,
    /// In the pixels of zoom 0.
    bounds: Rect,
}

impl Course {
    /// Its deepest entry that has an outline, if any has.
    fn best(&self) -> Option<&Entry> {
        self.by_zoom.values().max_by_key(|entry| entry.place[2..] != [0; 4])
    }

    /// Whether `other` is the same area under another key, or the point that named it.
    fn goes_on_in(&self, other: &Course) -> bool {
        let is_alike = self
            .best()
            .zip(other.best())
            .is_some_and(|(a, b)| a.name == b.name && (a.kind == b.kind) && (a.kind.is_some() || a.layer == b.layer));
        let is_point = other.by_zoom.contains_key(&None);
        let reach = self.bounds.padded(if is_point { self.bounds.extent() / 2.0 } else { 0.0 });
        is_alike
            && reach.intersects(&other.bounds)
            && (is_point || other.by_zoom.keys().all(|z| !self.by_zoom.contains_key(z)))
    }
}

/// The names by which an entry is found, in their spelling.
pub(super) fn spellings(entry: &Entry) -> impl Iterator<Item = String> {
    let rows = entry.drawn.iter().flat_map(|drawn| drawn.lines().chain([drawn.as_str()]));
    [entry.name.as_str()].into_iter().chain(rows).map(spelling)
}

/// Each area that has one of `names`, in any letter case. Those of the first name come first, and then the larger.
pub fn explain(archive: &Archive, record: &Record, names: &[String]) -> Result<Vec<Explanation>> {
    /// Of more namesakes than this, none is compared with the others.
    const MOST_COMPARED: usize = 2000;
    let (names, mut by_key, mut points) = (Vec::from_iter(names.iter().map(|name| spelling(name))), BTreeMap::new(), 0);
    Entry::read_all(archive, record, |entry| {
        let Some(place) = spellings(&entry).filter_map(|own| names.iter().position(|name| *name == own)).min() else {
            return;
        };
        points += u32::from(entry.zoom.is_none());
        let key = (entry.zoom.map_or(points, |_| 0), entry.layer.clone(), entry.kind, entry.name.clone(), entry.key);
        let (_, course) =
            by_key.entry(key).or_insert((place, Course { by_zoom: BTreeMap::new(), bounds: Rect::EMPTY }));
        // Of the parts of one feature the largest comes first, and any that has the label counts.
        let bounds = entry.ground().1;
        let known = course.by_zoom.entry(entry.zoom).or_insert_with(|| {
            course.bounds = course.bounds.union(&bounds);
            entry.clone()
        });
        if known.reason.is_some() && entry.reason.is_none() {
            (known.reason, known.due, known.blocked_by) = (None, None, Vec::new());
        }
    })?;
    let mut areas: Vec<(usize, Course)> = Vec::new();
    for (place, mut course) in by_key.into_values() {
        match areas.iter_mut().take(MOST_COMPARED).find(|(_, known)| known.goes_on_in(&course)) {
            Some((_, known)) => {
                course.by_zoom.remove(&None);
                known.by_zoom.append(&mut course.by_zoom);
                known.bounds = known.bounds.union(&course.bounds);
            }
            None => areas.push((place, course)),
        }
    }
    let size = |course: &Course| course.best().map_or(0.0, |entry| entry.ground().1.size().element_product());
    areas.sort_by(|a, b| a.0.cmp(&b.0).then(size(&b.1).total_cmp(&size(&a.1))));
    Ok(areas.iter().filter_map(|(_, course)| explanation(record, course)).collect())
}

fn explanation(record: &Record, course: &Course) -> Option<Explanation> {
    let (best, zooms) = (course.best()?, &record.reasons.as_ref()?.zooms);
    let layer = record.layers.iter().find(|layer| layer.kind == best.kind && layer.layer == best.layer);
    let at_zoom = |&zoom: &u8| {
        let is_labelled = layer.is_none_or(|layer| layer.zooms.contains(&zoom));
        let entry = course.by_zoom.get(&Some(zoom)).or(course.by_zoom.get(&None).filter(|_| is_labelled));
        let is_early = course.by_zoom.keys().flatten().all(|&first| zoom < first);
        let lacking = if is_early { Reason::TooSmall } else { Reason::NoOutline };
        let reason = entry.map_or(Some(if is_labelled { lacking } else { Reason::OutsideZooms }), |entry| entry.reason);
        let (why, advice) = advice::in_words(record, best, entry, reason);
        let (blocked_by, due) = entry.map_or((Vec::new(), None), |entry| (entry.blocked_by.clone(), entry.due));
        AtZoom { zoom, outcome: reason.map_or("labelled", Reason::key), blocked_by, due, why, advice }
    };
    let (at, bounds) = best.ground();
    let degrees = |p: Point| lon_lat(p - world(0).copy_holding(at).min, 0).map(rounded);
    let ([west, north], [east, south]) = (degrees(bounds.min), degrees(bounds.max));
    Some(Explanation {
        name: best.name.clone(),
        layer: best.layer.clone(),
        kind: best.kind,
        id: best.id,
        near: degrees(at),
        bounds: [west, south, east, north],
        evidence: course.by_zoom.values().filter_map(|entry| entry.evidence).min().map(advice::of_evidence),
        zooms: zooms.iter().map(at_zoom).collect(),
    })
}
