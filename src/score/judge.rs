//! Applies the quality terms to one way of labelling a zoom.

use super::entries::Entry;
use super::quality::{self, DISTURBANCE, TextBlock};
use super::{Kind, Marks};
use crate::areas::{AreaId, Areas, ByArea, Map};
use crate::geometry::{Point, Rect, polyline};
use crate::layout::Occupied;
use crate::parallel;
use crate::survey::{Attributes, SourceId, Visibility};

pub struct Labelling<'a> {
    map: &'a Map,
    entries: &'a [Entry<'a>],
    blocks: Vec<Option<&'a TextBlock>>,
    index: Occupied,
    /// For each area, how much of it the labels of others cover.
    covered: ByArea<f64>,
}

impl<'a> Labelling<'a> {
    /// There is a block, or none, for each entry.
    pub fn new(map: &'a Map, entries: &'a [Entry], blocks: Vec<Option<&'a TextBlock>>) -> Self {
        let shown = || blocks.iter().enumerate().filter_map(|(i, block)| Some((i, (*block)?)));
        let mut index = Occupied::new(map.areas.world);
        shown().for_each(|(i, block)| index.insert(i, block.ribbon(), &entries[i].named));
        let hidden = parallel::over(shown()).flat_map(|(i, block)| hides(&map.areas, &entries[i], block));
        let mut covered = map.areas.for_each(0.0);
        hidden.into_iter().for_each(|(id, area)| covered[id] += area);
        Labelling { map, entries, blocks, index, covered }
    }

    pub fn shows(&self, i: usize) -> bool {
        self.blocks[i].is_some()
    }

    /// Those of entry `i`. Without a label it earns only feature visibility.
    pub fn marks(&self, i: usize) -> Marks {
        let entry = &self.entries[i];
        let area = entry.area.map(|(id, shift)| (&self.map.areas[id].shape, self.covered[id], shift));
        let left_to_see = area.map_or(1.0, |(shape, covered, _)| quality::feature_visibility(shape.area(), covered));
        let Some(block) = self.blocks[i] else { return [0.0, 0.0, left_to_see, 0.0, 0.0] };
        let [left_to_see, association, inside] = match area {
            Some((shape, _, shift)) => {
                let in_area = |p: Point| shape.contains(p + shift);
                [left_to_see, block.area_association(in_area), block.samples(0.0).all(in_area).into()]
            }
            None if entry.kind == Kind::Boundary => self.beside_border(entry, block),
            None => [left_to_see, 0.0, 0.0],
        };
        [block.aesthetics(), self.visibility(i, block), left_to_see, association, inside]
    }

    fn visibility(&self, i: usize, block: &TextBlock) -> f64 {
        let (ribbon, visibility) = (block.ribbon(), &self.entries[i].named.visibility);
        let others =
            self.index.blockers(&ribbon, visibility).into_iter().map(|(other, _)| other).filter(|&other| other != i);
        let others: Vec<&TextBlock> = others.filter_map(|other| self.blocks[other]).collect();
        block.label_visibility(&others, &self.edges(ribbon.bounds().padded(DISTURBANCE), None, visibility))
    }

    /// The border's visibility, the name's association with it, and whether the name keeps off it.
    fn beside_border(&self, entry: &Entry, block: &TextBlock) -> [f64; 3] {
        let around = block.ribbon().bounds().padded(1.5 * block.height);
        let border = self.edges(around, Some(entry.named.source), &entry.named.visibility);
        let length: f64 = border.iter().map(|&(a, b)| a.distance(b)).sum();
        let hidden = border.iter().filter(|&&(a, b)| block.covers(a.midpoint(b)));
        let hidden: f64 = hidden.map(|&(a, b)| a.distance(b)).sum();
        let left_to_see = quality::feature_visibility(length + f64::MIN_POSITIVE, hidden);
        [left_to_see, block.line_association(&border), (hidden == 0.0).into()]
    }

    /// The outlines and border lines near `rect`, of one source or of all.
    fn edges(&self, rect: Rect, source: Option<SourceId>, visibility: &Visibility) -> Vec<(Point, Point)> {
        let Map { areas, stitched, .. } = self.map;
        let wanted =
            |of: &Attributes| source.is_none_or(|source| source == of.source) && of.visibility.meets(visibility);
        let mut edges = Vec::new();
        for (id, shift) in areas.near(rect).filter(|&(id, _)| wanted(&areas[id].attributes)) {
            areas[id].shape.for_edges(&rect.moved(shift), |a, b| edges.push((a - shift, b - shift)));
        }
        stitched.borders.any_near(&rect, |[side, _], points| {
            edges.extend(polyline::edges(points).filter(|_| wanted(side)));
            false
        });
        edges
    }
}

/// The areas other than its own that lie under a label, each with how much of it does.
fn hides(areas: &Areas, entry: &Entry, block: &TextBlock) -> Vec<(AreaId, f64)> {
    let is_own = |id: AreaId| {
        entry.stored.is_some_and(|label| label.names(&areas[id])) || entry.area.is_some_and(|(own, _)| own == id)
    };
    let under = areas.near(block.ribbon().bounds());
    let others = under.filter(|&(id, _)| !is_own(id) && areas[id].attributes.visibility.meets(&entry.named.visibility));
    others.map(|(id, shift)| (id, block.covered_area(|p| areas[id].shape.contains(p + shift)))).collect()
}
