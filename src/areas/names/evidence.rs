//! Which point, if any, names a polygon. When in doubt, none does.

use std::sync::Arc;

use super::centre::{is_centre, is_centroid};
use super::point::{NamePoint, Underlying};
use super::points::{NamePoints, Page};
use crate::error::Result;
use crate::geometry::{Point, Rect, Shape, World};
use crate::stitch::Reason;
use crate::survey::{Attributes, Evidence};

/// Two measures of one area differ by less than this factor. More is a polygon merged from several.
const SAME_AREA: f64 = 1.5;
/// A producer names an area by the zoom at which it is this many pixels wide. A central point may come a zoom later.
const NAMED_BY: f64 = 256.0;

type Naming = std::result::Result<Attributes, Reason>;

/// A point, by its page and its place on that, with what speaks for it.
struct Backed(Evidence, Arc<Page>, usize);

impl Backed {
    fn point(&self) -> &NamePoint {
        &self.1.points[self.2]
    }
}

impl NamePoints {
    /// The attributes of `polygon` with the name of its point, or why it has none.
    pub fn name(&self, polygon: &Attributes, shape: &Shape, world: World) -> Result<Naming> {
        let (mut doubted, mut backed) = (false, Vec::new());
        for shift in &world.shifts()[..2] {
            let case = Case { polygon, shape, scale: world.width(), shift: *shift, layer: self };
            let bounds = shape.bounds().moved(-*shift).scaled(1.0 / world.width());
            for page in self.pages(&if polygon.id.is_some() { reach_of_id(&bounds) } else { bounds }) {
                let page = page?;
                let within = page.tree.locate_in_envelope(&bounds.envelope()).map(|entry| entry.data);
                for i in within.chain(polygon.id.and_then(|id| page.by_id.get(&id)).copied()) {
                    match case.evidence(&page.points[i]) {
                        Some(evidence) => backed.push(Backed(evidence, page.clone(), i)),
                        None => doubted |= shape.contains(case.place(page.points[i].at)),
                    }
                }
            }
        }
        Ok(choose(polygon, &backed).unwrap_or(Err(if doubted { Reason::DoubtfulName } else { Reason::NoName })))
    }

    /// Whether a point with another name than `name` lies at the polygon's centre, if too late to name it.
    pub fn gainsays(&self, name: &str, shape: &Shape, world: World) -> Result<bool> {
        let bounds = shape.bounds().scaled(1.0 / world.width());
        let is_rival = |point: &NamePoint| {
            let p = point.at * world.width();
            point.attributes.name != name && shape.contains(p) && is_centroid(shape, p)
        };
        self.pages(&bounds).try_fold(false, |found, page| {
            let page = page?;
            Ok(found
                || page.tree.locate_in_envelope(&bounds.envelope()).any(|entry| is_rival(&page.points[entry.data])))
        })
    }
}

fn choose(polygon: &Attributes, backed: &[Backed]) -> Option<Naming> {
    // Of equal names the first, so that the order of the index does not matter.
    let best = backed.iter().min_by_key(|it| (std::cmp::Reverse(it.0), it.point().number))?;
    let found = &best.point().attributes;
    if backed.iter().any(|other| other.0 == best.0 && other.point().attributes.name != found.name) {
        return Some(Err(Reason::SeveralNames));
    }
    // Each point has its own area, so two lakes of one name are not parts of one.
    let mut named = Attributes {
        evidence: Some(best.0),
        id: polygon.id,
        family_key: best.point().number as u64 ^ polygon.visibility.key(),
        class_number: polygon.class_number.into_iter().chain(found.class_number).min(),
        rank: polygon.rank.or(found.rank),
        level: polygon.level,
        visibility: polygon.visibility.clone(),
        kept: polygon.kept.clone(),
        ..found.clone()
    };
    named.keep_also(found);
    Some(Ok(named))
}

/// Where a point must be to share the id of a polygon with these bounds.
fn reach_of_id(bounds: &Rect) -> Rect {
    bounds.padded(bounds.extent() / 2.0)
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
        let is_of_its_time = point.attributes.visibility.meets(&self.polygon.visibility);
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
        let is_inside = point.underlying != Underlying::Outside && shape.contains(p);
        if !(is_inside || is_centroid(shape, p)) {
            return None;
        }
        if point.stated_area.is_some_and(|areas| areas.iter().any(|&area| !self.is_smaller_than(area, 0.0))) {
            return Some(Evidence::Area);
        }
        let is_centred = match point.underlying {
            Underlying::In { area, slack, .. } if self.is_smaller_than(area, slack) => return None,
            Underlying::In { centred, .. } => centred,
            _ => !is_inside || is_centre(shape, p),
        };
        if self.layer.computed {
            return is_centred.then_some(Evidence::Area);
        }
        // The first points to show name areas of any size, but a small one's may lie amid a large one by chance.
        let is_of_top_rank = is_centred && point.first_zoom == self.layer.first_zoom;
        let named_by = if is_centred { 2.0 * NAMED_BY } else { NAMED_BY };
        (is_of_top_rank || !point.is_late_for(shape.side() / self.scale, named_by)).then_some(Evidence::Inside)
    }

    /// Layers that are numbered apart share ids by chance, so the point must be near, and in no other polygon.
    fn has_id_of(&self, point: &NamePoint) -> bool {
        let is_in_another =
            matches!(point.underlying, Underlying::In { id, centred: true, .. } if id != self.polygon.id);
        self.polygon.id.is_some_and(|id| id != 0 && point.attributes.id == Some(id))
            && reach_of_id(&self.shape.bounds()).contains(self.place(point.at))
            && !is_in_another
    }

    fn is_too_large_for(&self, point: &NamePoint) -> bool {
        let exceeds = |area: f64| self.shape.area() - self.slack() > SAME_AREA * area * self.scale * self.scale;
        point.stated_area.is_some_and(|areas| areas.into_iter().all(exceeds))
            || matches!(point.underlying, Underlying::In { area, slack, .. } if exceeds(area + slack))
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
