//! Which point, if any, names a polygon. When in doubt, none does.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::centre::{is_centre, is_centroid};
use super::point::{NamePoint, Setting};
use crate::geometry::{Point, Shape, World};
use crate::stitch::Skip;
use crate::survey::Attributes;

/// Two measures of one area differ by less than this factor. More is a polygon merged from several.
const SAME_AREA: f64 = 1.5;
/// A producer names an area by the zoom at which it is this many pixels wide.
const NAMED_BY: f64 = 256.0;

/// What ties a point to a polygon, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    CentreLine,
    Inside,
    /// The polygon is as large as the point states, or as the one that it was made from.
    Area,
    Id,
}

#[derive(Default)]
pub struct NamePoints {
    points: Vec<NamePoint>,
    tree: RTree<GeomWithData<[f64; 2], usize>>,
    by_id: FxHashMap<u64, usize>,
    /// The producer computes each point from its polygon, so one that is off centre is another polygon's.
    computed: bool,
    /// The earliest of the points'.
    first_zoom: Option<u8>,
}

impl NamePoints {
    pub fn new(mut points: Vec<NamePoint>) -> NamePoints {
        /// Of at least this many points in whole polygons, three quarters must be centred.
        const CONVINCING: usize = 10;
        for point in &mut points {
            if let Setting::In { at, .. } = point.setting {
                point.at = at;
            }
        }
        let centred = |point: &NamePoint| match point.setting {
            Setting::In { centred, .. } => Some(centred),
            _ => None,
        };
        let verdicts: Vec<bool> = points.iter().filter_map(centred).collect();
        let computed =
            verdicts.len() >= CONVINCING && 4 * verdicts.iter().filter(|&&is| is).count() >= 3 * verdicts.len();
        let first_zoom = points.iter().map(|point| point.first_zoom).min().flatten();
        let entries = points.iter().enumerate().map(|(i, point)| GeomWithData::new(point.at.into(), i));
        let by_id = points.iter().enumerate().rev().filter_map(|(i, point)| Some((point.attributes.id?, i))).collect();
        NamePoints { tree: RTree::bulk_load(entries.collect()), by_id, computed, first_zoom, points }
    }

    pub fn all(&self) -> &[NamePoint] {
        &self.points
    }

    /// The attributes of `polygon`, with the name of its point.
    pub fn name(&self, polygon: &Attributes, shape: &Shape, world: World) -> Result<Attributes, Skip> {
        let (mut doubted, mut backed) = (false, Vec::new());
        for shift in &world.shifts()[..2] {
            let case = Case { polygon, shape, scale: world.width(), shift: *shift, layer: self };
            let bounds = shape.bounds().moved(-*shift).scaled(1.0 / world.width());
            let within = self.tree.locate_in_envelope(&bounds.envelope()).map(|entry| entry.data);
            for i in within.chain(polygon.id.and_then(|id| self.by_id.get(&id)).copied()) {
                match case.evidence(&self.points[i]) {
                    Some(evidence) => backed.push((evidence, i)),
                    None => doubted |= shape.contains(case.place(self.points[i].at)),
                }
            }
        }
        // Of equal names the first, so that the order of the index does not matter.
        backed.sort_unstable_by_key(|&(evidence, i)| (std::cmp::Reverse(evidence), i));
        let &(best, chosen) = backed.first().ok_or(if doubted { Skip::DoubtfulName } else { Skip::NoName })?;
        let found = &self.points[chosen].attributes;
        if backed.iter().any(|&(evidence, i)| evidence == best && self.points[i].attributes.name != found.name) {
            return Err(Skip::SeveralNames);
        }
        // Each point has its own area, so two lakes of one name are not parts of one.
        let mut named = Attributes {
            id: polygon.id,
            family_key: chosen as u64 ^ polygon.showing.key(),
            level: polygon.level,
            showing: polygon.showing.clone(),
            kept: polygon.kept.clone(),
            ..found.clone()
        };
        named.keep_also(found);
        Ok(named)
    }
}

/// One polygon, in the pixels of its zoom.
struct Case<'a> {
    polygon: &'a Attributes,
    shape: &'a Shape,
    /// With `shift`, leads from the unit world to the polygon's copy of its own.
    scale: f64,
    shift: Point,
    layer: &'a NamePoints,
}

impl Case<'_> {
    fn place(&self, at: Point) -> Point {
        at * self.scale + self.shift
    }

    fn evidence(&self, point: &NamePoint) -> Option<Evidence> {
        let (shape, p) = (self.shape, self.place(point.at));
        let is_of_its_time = point.attributes.showing.meets(&self.polygon.showing);
        if !is_of_its_time || !point.attributes.class.suits(self.polygon.class) || self.is_too_large_for(point) {
            return None;
        }
        if self.has_id_of(point) {
            return Some(Evidence::Id);
        }
        if let Some(along) = point.along_line {
            let runs_inside = [point.at, along[0], along[1]].iter().all(|&at| shape.contains(self.place(at)));
            return runs_inside.then_some(Evidence::CentreLine);
        }
        let is_inside = point.setting != Setting::Outside && shape.contains(p);
        if !(is_inside || is_centroid(shape, p)) {
            return None;
        }
        if point.stated_area.is_some_and(|areas| areas.iter().any(|&area| !self.is_smaller_than(area, 0.0))) {
            return Some(Evidence::Area);
        }
        let is_centred = match point.setting {
            Setting::In { area, slack, .. } if self.is_smaller_than(area, slack) => return None,
            Setting::In { centred, .. } => centred,
            _ => !is_inside || is_centre(shape, p),
        };
        if self.layer.computed {
            return is_centred.then_some(Evidence::Area);
        }
        // The first points to show name areas of any size, but a small one's may lie amid a large one by chance.
        let is_of_top_rank = is_centred && point.first_zoom == self.layer.first_zoom;
        (is_of_top_rank || !point.is_late_for(shape.side() / self.scale, NAMED_BY)).then_some(Evidence::Inside)
    }

    /// Layers that are numbered apart share ids by chance, so the point must be near, and in no other polygon.
    fn has_id_of(&self, point: &NamePoint) -> bool {
        let bounds = self.shape.bounds();
        let is_in_another = matches!(point.setting, Setting::In { id, centred: true, .. } if id != self.polygon.id);
        self.polygon.id.is_some_and(|id| id != 0 && point.attributes.id == Some(id))
            && bounds.padded(bounds.extent() / 2.0).contains(self.place(point.at))
            && !is_in_another
    }

    fn is_too_large_for(&self, point: &NamePoint) -> bool {
        let exceeds = |area: f64| self.shape.area() - self.slack() > SAME_AREA * area * self.scale * self.scale;
        point.stated_area.is_some_and(|areas| areas.into_iter().all(exceeds))
            || matches!(point.setting, Setting::In { area, slack, .. } if exceeds(area + slack))
    }

    fn is_smaller_than(&self, area: f64, slack: f64) -> bool {
        SAME_AREA * (self.shape.area() + self.slack()) < (area - slack) * self.scale * self.scale
    }

    fn slack(&self) -> f64 {
        slack_of(self.shape)
    }
}

/// How much of its area simplifying may have added or taken, at a quarter of a pixel all round.
pub fn slack_of(shape: &Shape) -> f64 {
    shape.perimeter() / 4.0
}
