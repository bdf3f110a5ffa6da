//! Applies the quality terms to the labels of one zoom, and to their flat counterparts.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::quality::{self, DISTURBANCE, TextBlock};
use super::stored::StoredLabel;
use super::{Kind, Marks};
use crate::areas::{Area, AreaId, Areas, ByArea, Map};
use crate::geometry::{EdgeIndex, Point, Rect, polyline};
use crate::layout::{Occupied, lettering};
use crate::place::SCREEN;
use crate::stitch::Border;
use crate::survey::{Attributes, Plan, Showing, SourceId};
use crate::tile::LabelLayer;

pub struct Verdict {
    pub source: SourceId,
    pub kind: Kind,
    pub name: String,
    pub mid: Point,
    pub missing: bool,
    pub own: Marks,
    pub flat: Option<Marks>,
}

/// A label that the map has or should have.
struct Entry<'a> {
    source: SourceId,
    showing: Showing,
    stored: Option<&'a StoredLabel>,
    /// Its area, and the shift to that area's copy of the world.
    area: Option<(AreaId, Point)>,
    flat: Option<TextBlock>,
}

struct Ground<'a> {
    z: u8,
    areas: &'a Areas,
    borders: &'a [Border],
    lines: &'a EdgeIndex,
}

/// One way of labelling the map: a block, or none, for each entry.
struct Labelling<'a> {
    map: &'a Ground<'a>,
    blocks: Vec<Option<&'a TextBlock>>,
    index: Occupied,
    /// For each area, how much of it the labels of others cover.
    covered: ByArea<f64>,
}

pub fn judge(plan: &Plan, map: &Map, labels: &[StoredLabel]) -> Vec<Verdict> {
    let map = Ground { z: map.z, areas: &map.areas, borders: &map.lines.borders, lines: &map.lines.border_index };
    let mut entries: Vec<Entry> = labels.par_iter().filter_map(|label| map.entry(plan, label)).collect();
    entries.extend(map.missing(plan, &entries));
    let own = Labelling::new(&map, &entries, |entry| entry.stored.map(|label| &label.block));
    let flat = Labelling::new(&map, &entries, |entry| entry.flat.as_ref());
    let verdict = |(i, entry): (usize, &Entry)| {
        let name =
            entry.stored.map(|label| &label.name).or(entry.area.map(|(area, _)| &map.areas[area].attributes.name))?;
        Some(Verdict {
            source: entry.source,
            kind: match entry.stored {
                Some(label) if label.kind == LabelLayer::Boundary => Kind::Boundary,
                Some(label) if label.is_repeat => Kind::Repeat,
                _ => Kind::Area,
            },
            name: name.clone(),
            mid: own.blocks[i].or(flat.blocks[i])?.mid(),
            missing: entry.stored.is_none(),
            own: own.marks(i, entry),
            flat: entry.flat.as_ref().map(|_| flat.marks(i, entry)),
        })
    };
    entries.par_iter().enumerate().filter_map(verdict).collect()
}

impl Ground<'_> {
    fn entry<'a>(&self, plan: &Plan, label: &'a StoredLabel) -> Option<Entry<'a>> {
        let (areas, mid) = (&self.areas, label.block.mid());
        if label.kind == LabelLayer::Boundary {
            let job = plan.jobs.iter().find(|job| job.pairs && label.is_of(job))?;
            return Some(Entry {
                source: job.source.id,
                showing: label.showing(job),
                stored: Some(label),
                area: None,
                flat: None,
            });
        }
        let is_named = |area: &Area| {
            let job = plan.job(area.attributes.source);
            label.is_of(job) && label.names(area) && area.attributes.showing.meets(&label.showing(job))
        };
        // A name across a group of islands may be far from the largest, which stands for them all.
        let around = Rect::new(mid, mid).padded(if label.overruns { SCREEN } else { 0.0 });
        let named = self.areas.near(around).filter(|&(i, _)| is_named(&areas[i]));
        let holds =
            |(i, shift): (AreaId, Point)| areas[i].stands_alone && areas[i].shape.bounds().contains(mid + shift);
        let (i, shift) =
            named.max_by_key(|&(i, shift)| (areas[i].shape.contains(mid + shift), holds((i, shift)), Reverse(i)))?;
        let flat = (!label.is_repeat).then(|| flat_label(&areas[i], label.size, shift)).flatten();
        let (source, showing) = (areas[i].attributes.source, areas[i].attributes.showing.clone());
        Some(Entry { source, showing, stored: Some(label), area: Some((i, shift)), flat })
    }

    /// The areas without a label that have room for one.
    fn missing(&self, plan: &Plan, entries: &[Entry]) -> Vec<Entry<'static>> {
        /// An area that has room by less than this may be due a moment later, and is not held against anyone.
        const CLEARLY: f64 = 1.05;
        let mut labelled = self.areas.for_each(false);
        entries.iter().filter_map(|entry| entry.area).for_each(|(i, _)| labelled[i] = true);
        let across = entries.iter().filter(|entry| entry.stored.is_some_and(|label| label.overruns));
        let named_across: BTreeSet<u64> =
            across.filter_map(|entry| entry.area).map(|(i, _)| self.areas[i].attributes.family_key).collect();
        let missing = |(i, area): (AreaId, &Area)| {
            let (source, lettering) = (area.attributes.source, lettering(area, plan));
            let least = (CLEARLY * lettering.sizing.min_size).min(lettering.wanted_size());
            let wanted = !labelled[i]
                && area.stands_alone
                && self.areas.original(i).is_none()
                && !named_across.contains(&area.attributes.family_key)
                && area.is_labelled(plan, self.z)
                && area.size_bound(&area.text) >= least;
            let label = wanted.then(|| lettering.fit())?.filter(|label| label.size >= least)?;
            Some(Entry {
                source,
                showing: area.attributes.showing.clone(),
                stored: None,
                area: Some((i, Point::ZERO)),
                flat: flat_label(area, label.size, Point::ZERO),
            })
        };
        self.areas.par_iter().filter_map(missing).collect()
    }

    /// The outlines and border lines near `rect`, of one source or of all.
    fn edges(&self, rect: Rect, source: Option<SourceId>, showing: &Showing) -> Vec<(Point, Point)> {
        let wanted = |of: &Attributes| source.is_none_or(|source| source == of.source) && of.showing.meets(showing);
        let mut edges = Vec::new();
        for (area, shift) in self.areas.near(rect).map(|(i, shift)| (&self.areas[i], shift)) {
            if wanted(&area.attributes) {
                area.shape.for_edges(&rect.moved(shift), |a, b| edges.push((a - shift, b - shift)));
            }
        }
        for run in self.lines.near(&rect).filter(|run| wanted(&self.borders[run.line].sides[0])) {
            edges.extend(polyline::edges(&self.borders[run.line].path.points()[run.points.clone()]));
        }
        edges
    }
}

fn flat_label(area: &Area, size: f64, shift: Point) -> Option<TextBlock> {
    TextBlock::level(area.shape.pole()? - shift, area.text.ems * size, size)
}

impl<'a> Labelling<'a> {
    fn new(map: &'a Ground, entries: &'a [Entry], block: impl Fn(&'a Entry) -> Option<&'a TextBlock>) -> Self {
        let blocks: Vec<Option<&TextBlock>> = entries.iter().map(block).collect();
        let mut index = Occupied::new(map.areas.world);
        blocks
            .iter()
            .enumerate()
            .for_each(|(i, block)| block.iter().for_each(|block| index.insert(i, block.ribbon(), &entries[i].showing)));
        let areas = &map.areas;
        let covering = |(block, entry): (&Option<&'a TextBlock>, &'a Entry)| {
            let under =
                block.iter().flat_map(|block| map.areas.near(block.ribbon().bounds()).map(move |near| (block, near)));
            let is_own = |i: AreaId| {
                entry.stored.is_some_and(|label| label.names(&areas[i])) || entry.area.is_some_and(|own| own.0 == i)
            };
            under
                .filter(|(_, (i, _))| !is_own(*i) && areas[*i].attributes.showing.meets(&entry.showing))
                .map(|(block, (i, shift))| (i, block.covered_area(|p| areas[i].shape.contains(p + shift))))
                .collect::<Vec<_>>()
        };
        let mut covered = areas.for_each(0.0);
        blocks
            .par_iter()
            .zip(entries)
            .flat_map_iter(covering)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(i, area)| covered[i] += area);
        Labelling { map, blocks, index, covered }
    }

    fn marks(&self, i: usize, entry: &Entry) -> Marks {
        let area = entry.area.map(|(area, shift)| (&self.map.areas[area].shape, self.covered[area], shift));
        let left_to_see = area.map(|(shape, covered, _)| quality::feature_visibility(shape.area(), covered));
        let Some(block) = self.blocks[i] else { return [0.0, 0.0, left_to_see.unwrap_or(1.0), 0.0, 0.0] };
        let ribbon = block.ribbon();
        let others: Vec<&TextBlock> = self
            .index
            .blockers(&ribbon, &entry.showing)
            .into_iter()
            .filter(|&other| other != i)
            .filter_map(|other| self.blocks[other])
            .collect();
        let visibility =
            block.label_visibility(&others, &self.map.edges(ribbon.bounds().padded(DISTURBANCE), None, &entry.showing));
        let (left_to_see, association, inside) = match area.zip(left_to_see) {
            Some(((shape, _, shift), left_to_see)) => {
                let in_area = |p: Point| shape.contains(p + shift);
                (left_to_see, block.area_association(in_area), block.samples(0.0).all(in_area))
            }
            None => {
                let border =
                    self.map.edges(ribbon.bounds().padded(1.5 * block.height), Some(entry.source), &entry.showing);
                let (length, hidden) = border.iter().fold((0.0, 0.0), |(length, hidden), &(a, b)| {
                    (length + a.distance(b), hidden + if block.covers(a.midpoint(b)) { a.distance(b) } else { 0.0 })
                });
                (
                    quality::feature_visibility(length + f64::MIN_POSITIVE, hidden),
                    block.line_association(&border),
                    hidden == 0.0,
                )
            }
        };
        [block.aesthetics(), visibility, left_to_see, association, inside.into()]
    }
}
