//! What a label keeps off where it has a choice: border lines, the layers to avoid, and water that is not its own.

use crate::areas::{Area, AreaId, Map};
use crate::geometry::{PlacedShape, Point, Rect, Ribbon, clip, polyline};
use crate::place::Label;
use crate::schema::Surface;
use crate::survey::{Attributes, Job, Plan, Role};

/// Between text and a line, in ems, and round a point, in pixels.
const CLEARANCE: f64 = 0.15;
const DOT_RADIUS: f64 = 3.0;
/// In ems. A line may graze a single row, as its area's own outline does. Rows are widened until they meet.
const GRAZE: f64 = 0.05;
const ROW_GAP: f64 = 0.11;
/// A lake of a smaller side, in ems, hides behind a letter.
const NOTICEABLE_LAKE: f64 = 0.6;
/// Among more edges than this no label is clear, and the search would be slow.
const MAX_EDGES: usize = 1500;

pub struct Obstacles<'a> {
    plan: &'a Plan,
    map: &'a Map,
    has_lakes: bool,
    has_seas: bool,
}

impl<'a> Obstacles<'a> {
    pub fn new(plan: &'a Plan, map: &'a Map) -> Self {
        Obstacles {
            plan,
            map,
            has_lakes: plan.jobs.iter().any(|job| job.surface() == Surface::InlandWater),
            has_seas: plan.jobs.iter().any(is_layer_of_seas),
        }
    }

    pub fn strike(&self, area: &Area, label: &Label) -> bool {
        if self.seas_over(area, label.mid()).next().is_some() {
            return true;
        } else if self.plan.rules(&area.attributes).avoids.is_empty() && !self.has_lakes {
            return false;
        }
        let ribbon = label.ribbon().padded(if label.wording.rows > 1 { ROW_GAP } else { -GRAZE } * label.size);
        let touches = |a: Point, b: Point| {
            if is_dot(a, b) { ribbon.clone().padded(DOT_RADIUS).touches_edge(a, b) } else { ribbon.touches_edge(a, b) }
        };
        self.any_line(area, &ribbon.bounds().padded(DOT_RADIUS), touches)
            || self.is_on_lake(&area.attributes, area.course.as_ref().map_or(area.shape.area(), |_| f64::MAX), label)
    }

    /// Whether the name of an area of this `size` lies on a lake, if only in part.
    pub fn is_on_lake(&self, named: &Attributes, size: f64, label: &Label) -> bool {
        let is_under = |lake: PlacedShape, ribbon: &Ribbon| {
            any_edge(&lake, &ribbon.bounds(), |a, b| ribbon.touches_edge(a, b))
                || lake.shape.contains(lake.unplace(label.mid()))
        };
        let ribbon = self.has_lakes.then(|| label.ribbon().padded(-GRAZE * label.size));
        ribbon.is_some_and(|ribbon| {
            self.lakes((named, size), ribbon.bounds(), label.size).any(|lake| is_under(lake, &ribbon))
        })
    }

    /// Outer rings round the obstacles in `rect`, for text of `size`. `None` if they are too many.
    pub fn cuts(&self, area: &Area, rect: &Rect, size: f64) -> Option<Vec<Vec<Point>>> {
        let mut cuts = Vec::new();
        let too_many = self.any_line(area, rect, |a, b| {
            let radius = CLEARANCE * size + if is_dot(a, b) { DOT_RADIUS } else { 0.0 };
            cuts.extend(
                clip::edge(a, b, rect).into_iter().flat_map(|(a, b)| Ribbon::new(vec![a, b], radius).outlines()),
            );
            cuts.len() > MAX_EDGES
        });
        let inner_points = self.has_seas.then(|| area.shape.inner_points(5)).into_iter().flatten();
        let mut seas = Vec::from_iter(inner_points.flat_map(|p| self.seas_over(area, p)));
        seas.sort();
        seas.dedup();
        let seas = seas.into_iter().map(|id| PlacedShape::of(&self.map.areas[id].shape));
        for lake in self.lakes((&area.attributes, area.shape.area()), *rect, size).chain(seas) {
            let near = lake.shape.clipped(&rect.moved(-lake.offset));
            cuts.extend(near.rings().iter().map(|ring| ring.iter().map(|&p| lake.place(p)).collect()));
        }
        (!too_many).then_some(cuts)
    }

    /// Those that hold `p`, if the area is land and holds it too, as one does that takes in its territorial waters.
    fn seas_over<'b>(&'b self, area: &'b Area, p: Point) -> impl Iterator<Item = AreaId> + 'b {
        let is_sea = |other: &Area| {
            is_layer_of_seas(self.job(other)) && other.attributes.visibility.meets(&area.attributes.visibility)
        };
        let may_be = self.has_seas && self.job(area).surface() == Surface::Land && area.shape.contains(p);
        may_be.then(|| self.map.areas.at(p, is_sea)).into_iter().flatten()
    }

    fn job(&self, area: &Area) -> &'a Job {
        self.plan.job(area.attributes.source)
    }

    fn any_line(&self, area: &Area, rect: &Rect, mut test: impl FnMut(Point, Point) -> bool) -> bool {
        let (areas, avoids) = (&self.map.areas, &self.plan.rules(&area.attributes).avoids);
        let counts =
            |other: &Attributes| avoids.contains(&other.source) && other.visibility.meets(&area.attributes.visibility);
        let in_copy = |shift: Point| {
            let rect = rect.moved(shift);
            let mut on_run = |[side, _]: &[Attributes; 2], points: &[Point]| {
                counts(side)
                    && polyline::edges(points).any(|(a, b)| rect.meets_bounds_of(a, b) && test(a - shift, b - shift))
            };
            [&self.map.stitched.borders, &self.map.stitched.obstacles]
                .iter()
                .any(|lines| lines.any_near(&rect, &mut on_run))
        };
        let on_lines = areas.world.shifts().into_iter().any(in_copy);
        let avoids_outlines =
            avoids.iter().any(|&source| matches!(self.plan.job(source).source.role, Role::Areas { .. }));
        on_lines
            || (avoids_outlines
                && areas.near(*rect).filter(|&(id, _)| counts(&areas[id].attributes)).any(|(id, shift)| {
                    any_edge(&PlacedShape { offset: -shift, ..PlacedShape::of(&areas[id].shape) }, rect, &mut test)
                }))
    }

    /// Those that the name of an area of some size would rather not lie on: any on land, and smaller ones for a lake.
    fn lakes(&self, (named, own): (&Attributes, f64), rect: Rect, size: f64) -> impl Iterator<Item = PlacedShape<'a>> {
        let (areas, surface) = (&self.map.areas, self.plan.job(named.source).surface());
        let is_lake = move |other: &Area| {
            self.job(other).surface() == Surface::InlandWater
                && other.shape.side() >= NOTICEABLE_LAKE * size
                && other.attributes.visibility.meets(&named.visibility)
                && (surface == Surface::Land || (other.shape.area() < own && other.attributes.name != named.name))
        };
        let near = (self.has_lakes && surface != Surface::Sea).then(|| areas.near(rect)).into_iter().flatten();
        near.filter(move |&(id, _)| is_lake(&areas[id]))
            .map(|(id, shift)| PlacedShape { offset: -shift, ..PlacedShape::of(&areas[id].shape) })
    }
}

fn is_layer_of_seas(job: &Job) -> bool {
    job.kind.is_none() && job.surface() == Surface::Sea
}

fn is_dot(a: Point, b: Point) -> bool {
    a.y == b.y && (b.x - a.x).abs() < 0.01
}

fn any_edge(placed_shape: &PlacedShape, rect: &Rect, mut test: impl FnMut(Point, Point) -> bool) -> bool {
    placed_shape
        .shape
        .any_edge(&rect.moved(-placed_shape.offset), |a, b| test(placed_shape.place(a), placed_shape.place(b)))
}
