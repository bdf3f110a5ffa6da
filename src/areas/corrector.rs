//! Which area each correction means, and why one means none.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Area;
use super::area::{Serial, StitchedArea};
use crate::geometry::{Path, Point, Rect, Shape, polyline};
use crate::message::{nearest, spelling};
use crate::options::Correction;
use crate::schema::Construction;
use crate::survey::{Attributes, Corrected, Job, Plan, Role, SourceId};
use crate::tile::{mercator, world};

/// In pixels at the last zoom of a correction: how far a label may lie beside an area, however small that is.
const BESIDE: f64 = 64.0;
/// So many names are kept, to offer in place of a misspelt one. The names of the first zooms come first.
const MOST_NAMES: usize = 30_000;

/// How far a correction has come at any zoom. A later one replaces an earlier.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Finding {
    #[default]
    NoSuchArea,
    OtherLayer,
    NotNear,
    OtherZooms,
    FarFromArea,
    Used,
    Ambiguous,
}

#[derive(Clone, Default)]
struct State {
    finding: Finding,
    /// The feature that it last meant.
    feature: Option<(SourceId, u64)>,
}

#[derive(Default)]
pub struct Corrector {
    /// The places of the corrections in the request, by the spelling of their names, or else by their ids.
    by_name: FxHashMap<String, Vec<usize>>,
    by_id: FxHashMap<u64, Vec<usize>>,
    states: Vec<Mutex<State>>,
    names: Mutex<BTreeSet<String>>,
}

/// An area that a correction may mean.
pub struct Match {
    correction: usize,
    serial: Serial,
    attributes: Arc<Attributes>,
    bounds: Rect,
    /// Or the length of a line.
    area: f64,
    /// From the correction's `near`.
    distance: f64,
    /// The correction gives no place for the label, or one that is near enough to this part.
    may_bear_label: bool,
}

impl Match {
    fn feature(&self) -> (SourceId, u64) {
        (self.attributes.source, self.attributes.family_key)
    }

    fn is_beside(&self, other: &Match) -> bool {
        other.bounds.padded(other.bounds.extent() / 2.0).intersects(&self.bounds)
    }

    /// Whether the two are one place that two layers hold, or are never shown together.
    fn is_copy_of(&self, other: &Match) -> bool {
        let (own, its) = (&self.attributes, &other.attributes);
        let is_alike = (0.5..2.0).contains(&(self.area / other.area)) && other.bounds.contains(self.bounds.centre());
        (is_alike && (own.source, own.level) != (its.source, its.level))
            || (!own.visibility.meets(&its.visibility) && self.is_beside(other))
    }
}

/// A correction's baseline or its one place, in the pixels of zoom `z`, unbroken by the antimeridian.
pub fn places(correction: &Correction, z: u8) -> Vec<Point> {
    let mut last = None;
    let unbroken = |&place: &[f64; 2]| {
        let p = mercator(place, z);
        *last.insert(p + world(z).shift_towards(p, last.unwrap_or(p)))
    };
    correction.at.iter().chain(correction.along.iter().flatten()).map(unbroken).collect()
}

/// Where a correction puts the middle of the label, if it does.
pub fn middle(correction: &Correction, z: u8) -> Option<Point> {
    let places = places(correction, z);
    Path::new(places.clone()).map(|path| path.at(path.length() / 2.0)).or(places.first().copied())
}

/// From `p` in any copy of the world, if it is within `reach`.
pub fn distance_to(shape: &Shape, p: Point, reach: f64, z: u8) -> Option<f64> {
    let p = p + world(z).shift_towards(p, shape.bounds().centre());
    if shape.contains(p) { Some(0.0) } else { shape.distance_within(p, reach) }
}

impl Corrector {
    /// `regions` are all that a basemap has outlines for. Namesakes among them are known before any label is placed.
    pub fn new(plan: &Plan, regions: impl Iterator<Item = Attributes>) -> Corrector {
        let mut corrector = Corrector::default();
        for (i, correction) in plan.request.corrections.iter().enumerate() {
            match &correction.name {
                Some(name) => corrector.by_name.entry(spelling(name)).or_default().push(i),
                None => corrector.by_id.entry(correction.id.unwrap_or(0)).or_default().push(i),
            }
            corrector.states.push(Mutex::default());
        }
        for region in regions.take_while(|_| !corrector.states.is_empty()) {
            for (i, correction) in corrector.naming(plan, plan.job(region.source), region.all_names(), region.id) {
                let is_second = correction.near.is_none()
                    && corrector.state(i).feature.replace((region.source, region.family_key)).is_some();
                corrector.note(i, if is_second { Finding::Ambiguous } else { Finding::OtherLayer });
            }
        }
        corrector
    }

    fn state(&self, correction: usize) -> MutexGuard<'_, State> {
        self.states[correction].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, correction: usize, finding: Finding) {
        let mut state = self.state(correction);
        state.finding = if finding > state.finding { finding } else { state.finding };
    }

    /// In order, those that give one of these names or this id, and are not known to mean several areas.
    fn naming<'a, 'b>(
        &self,
        plan: &'a Plan,
        job: &Job,
        names: impl Iterator<Item = &'b String>,
        id: Option<u64>,
    ) -> Vec<(usize, &'a Correction)> {
        let by_name = names.take_while(|_| !self.by_name.is_empty()).filter_map(|it| self.by_name.get(&spelling(it)));
        let found = BTreeSet::from_iter(by_name.chain(id.and_then(|id| self.by_id.get(&id))).flatten().copied());
        let fits = |&(i, correction): &(usize, &Correction)| {
            // A border line names the areas of any layer.
            let is_of_job = matches!(job.source.role, Role::Borders { .. }) || correction.may_be_of(job);
            let fits = is_of_job && (correction.id.is_none() || correction.id == id);
            if !fits {
                self.note(i, Finding::OtherLayer);
            }
            fits && self.state(i).finding != Finding::Ambiguous
        };
        found.into_iter().map(|i| (i, &plan.request.corrections[i])).filter(fits).collect()
    }

    pub fn matches(&self, plan: &Plan, area: &StitchedArea, z: u8) -> Vec<Match> {
        let StitchedArea { serial, attributes, shape, course, .. } = area;
        let (job, bounds) = (plan.job(attributes.source), shape.bounds());
        if self.states.is_empty() || !job.has_labels() {
            return Vec::new();
        }
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        if names.len() < MOST_NAMES && !names.contains(&attributes.name) {
            names.insert(attributes.name.clone());
        }
        drop(names);
        let within = |p: Point, reach: f64| {
            let p = p + world(z).shift_towards(p, bounds.centre());
            let edges = course.iter().flat_map(|path| polyline::edges(path.points()));
            let to_line = edges.map(|(a, b)| polyline::squared_distance_to_edge(p, a, b).sqrt()).reduce(f64::min);
            to_line.filter(|&distance| distance <= reach).or_else(|| distance_to(shape, p, reach, z))
        };
        let matched = |(i, correction): (usize, &Correction)| {
            self.note(i, Finding::NotNear);
            let from = |near| within(mercator(near, z), bounds.extent() + 1.0);
            let distance = correction.near.map_or(Some(0.0), from)?;
            let last = correction.zooms.map_or(plan.top_zoom, |[_, last]| last.min(plan.top_zoom));
            let reach = bounds.extent() / 2.0 + BESIDE * world(z).width() / world(last).width();
            let may_bear_label = middle(correction, z).is_none_or(|p| within(p, reach).is_some());
            let (serial, attributes, area) =
                (*serial, attributes.clone(), shape.area() + course.iter().map(Path::length).sum::<f64>());
            Some(Match { correction: i, serial, attributes, bounds, area, distance, may_bear_label })
        };
        self.naming(plan, job, attributes.all_names(), attributes.id).into_iter().filter_map(matched).collect()
    }

    /// The corrected attributes of the areas, from the `matches` of a whole zoom.
    pub fn decide(&self, plan: &Plan, mut matches: Vec<Match>, z: u8) -> FxHashMap<Serial, Arc<Attributes>> {
        matches.sort_by(|a, b| {
            let by_fit = a.distance.total_cmp(&b.distance).then(b.area.total_cmp(&a.area));
            a.correction.cmp(&b.correction).then(by_fit).then(a.serial.cmp(&b.serial))
        });
        let mut by_area = FxHashMap::<Serial, (&Match, Vec<usize>)>::default();
        for rivals in matches.chunk_by(|a, b| a.correction == b.correction) {
            let (i, correction) = (rivals[0].correction, &plan.request.corrections[rivals[0].correction]);
            let (parts, is_alone) = parts_of_first(plan, rivals, correction.near.is_some());
            let finding = if !correction.holds_at(z) {
                Finding::OtherZooms
            } else if !is_alone && correction.near.is_none() {
                Finding::Ambiguous
            } else if parts.iter().any(|part| part.may_bear_label) {
                Finding::Used
            } else {
                Finding::FarFromArea
            };
            self.note(i, finding);
            self.state(i).feature = Some(rivals[0].feature());
            for part in parts.into_iter().filter(|_| finding == Finding::Used) {
                by_area.entry(part.serial).or_insert((part, Vec::new())).1.push(i);
            }
        }
        // The parts of one feature share their correction, by which they are known as such.
        let mut shared = FxHashMap::default();
        let corrected = |(serial, (part, numbers)): (Serial, (&Match, Vec<usize>))| {
            let key = (part.feature(), part.attributes.class_number, numbers.clone());
            let corrected = shared.entry(key).or_insert_with(|| combined(plan, &part.attributes, numbers)).clone();
            Some((serial, part.attributes.corrected_by(corrected?).into()))
        };
        by_area.into_iter().filter_map(corrected).collect()
    }

    /// For one side of a border line, whose area need not be in the map.
    pub fn correct_side(&self, plan: &Plan, side: Arc<Attributes>, z: u8) -> Arc<Attributes> {
        let job = plan.job(side.source);
        let means_it = |&(i, correction): &(usize, &Correction)| {
            let State { finding, feature } = self.state(i).clone();
            let is_its_area = correction.near.is_none() || feature == Some((side.source, side.family_key));
            correction.holds_at(z) && is_its_area && (finding == Finding::Used || !correction.is_placed())
        };
        if side.corrected.is_some() || matches!(job.source.role, Role::Areas { .. }) {
            return side;
        }
        let found = self.naming(plan, job, side.all_names(), side.id).into_iter().filter(means_it);
        let numbers = found.inspect(|&(i, _)| self.note(i, Finding::Used)).map(|(i, _)| i).collect();
        combined(plan, &side, numbers).map_or(side.clone(), |corrected| side.corrected_by(corrected).into())
    }

    /// Whether a style must not draw this name of `job`, even where no area has it.
    pub fn hides_name(&self, plan: &Plan, job: &Job, name: &String, id: Option<u64>, z: u8) -> bool {
        let mut found = self.naming(plan, job, [name].into_iter(), id);
        found.retain(|(_, it)| it.holds_at(z) && it.near.is_none() && (it.hides_style_label() || it.keep_style_label));
        found.iter().filter(|(_, it)| it.text.is_none()).for_each(|&(i, _)| self.note(i, Finding::Used));
        found.iter().rfind(|(_, it)| it.text.is_none()).map_or(!found.is_empty(), |(_, it)| it.hide)
    }

    /// Each correction that was not used as it is written, with a key for the reason, and the cause and cure in words.
    pub fn unused<'a>(&self, plan: &'a Plan) -> Vec<(&'a Correction, &'static str, String)> {
        /// For so many the nearest name is sought, which is slow.
        const MOST_SOUGHT: usize = 10;
        let (names, mut sought) = (self.names.lock().unwrap_or_else(PoisonError::into_inner), 0);
        let mut cure_for = |name: &String| {
            sought += 1;
            let alike = names.iter().filter(|known| known.len().abs_diff(name.len()) <= 1 + name.len() / 3);
            let nearest = (sought <= MOST_SOUGHT).then(|| nearest(name, alike)).flatten();
            nearest.map_or("check the name, or remove it".into(), |nearest| format!("the nearest name is {nearest}"))
        };
        let unused = |(i, correction): (usize, &'a Correction)| {
            let State { finding, feature } = self.state(i).clone();
            let (reason, words) = match finding {
                Finding::Used => return feature.and_then(|it| before_kind(correction, plan.job(it.0))),
                Finding::NoSuchArea => {
                    let cure = correction.name.as_ref().map_or("check the id, or remove it".into(), &mut cure_for);
                    return Some((correction, "no_match", format!("matches no area; {cure}")));
                }
                Finding::OtherLayer => ("no_match", "matches no area that is labelled; check its layer, kind and id"),
                Finding::NotNear => {
                    ("no_match", "matches no area near its place; give near = [longitude, latitude] in the area")
                }
                Finding::OtherZooms => ("no_match", "matches no area at its zooms; change those"),
                Finding::FarFromArea => {
                    ("far_from_area", "lies far from its area; write places as [longitude, latitude], or give zooms")
                }
                Finding::Ambiguous => {
                    ("several_matches", "matches several areas; choose one with near, id, layer or kind")
                }
            };
            Some((correction, reason, words.into()))
        };
        plan.request.corrections.iter().enumerate().filter_map(unused).collect()
    }
}

/// A basemap's areas are not made outside the zooms of their kind.
fn before_kind<'a>(correction: &'a Correction, job: &Job) -> Option<(&'a Correction, &'static str, String)> {
    let kind = job.kind.filter(|_| correction.min_zoom.is_some_and(|zoom| zoom < *job.rules.zooms.start()))?;
    let words = format!("has a min-zoom before that of its kind; lower min-zoom under [kind.{kind}] too");
    Some((correction, "outside_zooms", words))
}

/// The `rivals` that are one area with the first, and whether no other area is among them.
fn parts_of_first<'a>(plan: &Plan, rivals: &'a [Match], is_chosen_by_place: bool) -> (Vec<&'a Match>, bool) {
    let first = &rivals[0];
    let is_river = plan.job(first.attributes.source).construction() == Construction::Channels;
    let is_known = Area::is_known_by_feature(&first.attributes, plan);
    let is_part = |other: &&Match| {
        // Features with equal attributes and no id may be namesakes. A far smaller one is taken for an outlying part.
        let is_outlying = !is_chosen_by_place && 2.0 * other.area < first.area;
        match other.feature() == first.feature() {
            _ if is_river && !is_chosen_by_place => {
                plan.job(other.attributes.source).kind == plan.job(first.attributes.source).kind
            }
            true => is_known || is_outlying || (other.area <= first.area && other.is_beside(first)),
            false => other.is_copy_of(first),
        }
    };
    let copies =
        BTreeSet::from_iter(rivals.iter().filter(is_part).map(Match::feature).filter(|&it| it != first.feature()));
    let parts = Vec::from_iter(rivals.iter().filter(|other| is_part(other) || copies.contains(&other.feature())));
    let is_alone = parts.len() == rivals.len();
    (parts, is_alone)
}

/// Those of these `numbers` as one, in which a later one overrules an earlier.
fn combined(plan: &Plan, area: &Attributes, numbers: Vec<usize>) -> Option<Arc<Corrected>> {
    let all = numbers.into_iter().map(|i| plan.request.corrections[i].clone());
    Some(Corrected::new(all.reduce(|earlier, later| later.over(earlier))?, plan.job(area.source), area).into())
}
