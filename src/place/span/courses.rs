//! The curves along which a name is tried, and their prices.

use super::{Request, reach, settings};
use crate::geometry::{Arc, Form, PlacedShape, Point, Rect};
use crate::place::fit::balance::{is_compact, is_long};
use crate::place::{Label, SCREEN, Spine};

/// In radians, 9 degrees. A name is exactly level, or else tilts or bends by more.
const SLIGHT: f64 = 0.16;
/// In radians, 19 degrees. The name of an area whose spine bends by more is bent too,
const BENT_SPINE: f64 = 0.33;
/// by 14 to 43 degrees.
const BENDS: [f64; 2] = [0.25, 0.75];
/// In radians: the first turns from the spine that are tried, and the first changes to the bend.
const TURN: f64 = 0.18;
const BEND_CHANGE: f64 = 0.28;
/// An area is thin if it is on average less than so many ems wide.
const THIN: f64 = 3.0;

// Prices.
/// For the square of a turn from the spine, and for a change to the bend, both in radians.
const TURNED: f64 = 4.0;
const REBENT: f64 = 1.2;
/// For a name that does not show the bend of its area.
const TOO_STRAIGHT: f64 = 0.2;
/// For leaving the level in an area that is neither compact nor long, and so much more if that is to stand upright.
const NOT_LEVEL: [f64; 2] = [0.15, 0.35];
/// For leaving it in a compact area.
const CROSSWISE: f64 = 0.6;
/// For another curve than at the zoom before.
const NEW_CURVE: f64 = 0.08;

pub struct Course {
    pub arc: Arc,
    pub price: f64,
}

/// That of the ideal name.
pub fn full_reach(form: &Form) -> f64 {
    reach(form, if is_compact(form) { Point::X } else { form.direction })
}

/// Whether text of `length` on `arc` is level, or clearly not.
pub fn is_decided(arc: &Arc, length: f64) -> bool {
    is_level(arc) || arc.tilt().abs() >= SLIGHT || (arc.curvature * length).abs() >= SLIGHT
}

pub fn is_level(arc: &Arc) -> bool {
    arc.direction.y == 0.0 && arc.curvature == 0.0
}

/// The point round which places are tried. In an area that no view shows whole, a name stays where it is.
pub fn origin(request: &Request) -> Point {
    let form = &request.form;
    let kept = request.before.filter(|_| PlacedShape::bounds_of(request.land).extent() > SCREEN);
    kept.map_or(if is_compact(form) { form.centre } else { form.spine.mid }, Label::mid)
}

pub struct Courses<'a> {
    request: &'a Request<'a>,
    origin: Point,
    /// Of the ideal name.
    length: f64,
    curvature: f64,
    may_turn: bool,
    /// In a thin area, the spine of just the stretch that the name covers. That of the whole may miss it.
    local_spine: Option<Arc>,
}

impl<'a> Courses<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let (form, origin, length) = (&request.form, origin(request), settings::ideal_length(request));
        let is_bent = form.spine.curvature.abs() * form.length() >= BENT_SPINE;
        let bend = (form.spine.curvature.abs() * length).clamp(BENDS[0], BENDS[1]).copysign(form.spine.curvature);
        let may_turn = !is_compact(form) && !request.texts[0].is_code();
        let local_spine = match request.land {
            [only] if may_turn && only.shape.area() / form.length() < THIN * request.sizes[1] => {
                let stretch = Rect::centred(origin, Point::splat(length * form.direction.abs().max_element()));
                only.shape.clipped(&stretch).form().map(|form| form.spine)
            }
            _ => None,
        };
        Courses { request, origin, length, curvature: if is_bent { bend / length } else { 0.0 }, may_turn, local_spine }
    }

    /// The cheapest first.
    pub fn first(&self) -> Vec<Course> {
        let spine = self.ideal_through(self.origin);
        let along = [spine].into_iter().chain(self.changed(spine, 1.0)).chain(self.local_spine);
        let mut all = self.priced(along.filter(|_| self.may_turn).chain([Arc::level(self.origin)]));
        if let Some(Spine::Arc(kept)) = self.request.before.map(|before| &before.spine) {
            let price = self.price(kept);
            all.insert(all.partition_point(|course| course.price < price), Course { arc: kept.upright(), price });
        }
        all
    }

    /// Those that turn and bend further from the spine.
    pub fn far(&self) -> Vec<Course> {
        self.priced(self.changed(self.ideal_through(self.origin), 1.8).filter(|_| self.may_turn))
    }

    /// The one to refine if none had room.
    pub fn likeliest(&self) -> Arc {
        self.local_spine.unwrap_or(self.ideal_through(self.origin))
    }

    /// The shares of the first changes that are then made in turn.
    pub fn refinements(&self) -> impl Iterator<Item = f64> + use<> {
        let count = usize::from(self.may_turn) + usize::from(self.local_spine.is_some());
        [0.45, 0.18].into_iter().take(count)
    }

    /// Those that differ a little from `arc`. The cheapest first.
    pub fn round(&self, arc: &Arc, fineness: f64) -> Vec<Course> {
        self.priced(self.changed(*arc, fineness))
    }

    fn changed(&self, arc: Arc, fineness: f64) -> impl Iterator<Item = Arc> + use<> {
        let (turn, bend) = (fineness * TURN, fineness * BEND_CHANGE / self.length);
        let signs = [0.0, -1.0, 1.0].into_iter().flat_map(|turn| [0.0, -1.0, 1.0].map(|bend| (turn, bend)));
        signs.skip(1).map(move |signs| arc.turned(signs.0 * turn).bent(signs.1 * bend))
    }

    fn priced(&self, arcs: impl Iterator<Item = Arc>) -> Vec<Course> {
        let change = if self.request.before.is_some() { NEW_CURVE } else { 0.0 };
        let decided = arcs.filter(|arc| is_decided(arc, self.length));
        let mut all =
            Vec::from_iter(decided.map(|arc| Course { arc: arc.upright(), price: self.price(&arc) + change }));
        all.sort_by(|a, b| a.price.total_cmp(&b.price));
        all
    }

    fn ideal_through(&self, p: Point) -> Arc {
        let spine = &self.request.form.spine;
        Arc { mid: p, curvature: self.curvature, ..spine.slid(spine.locate(p).x) }
    }

    fn price(&self, arc: &Arc) -> f64 {
        let (form, ideal) = (&self.request.form, self.ideal_through(arc.mid));
        let arc = if arc.direction.dot(ideal.direction) < 0.0 { arc.reversed() } else { *arc };
        let lacks_bend =
            self.curvature != 0.0 && arc.curvature * self.curvature.signum() * self.length < 0.85 * BENDS[0];
        let departure = TOO_STRAIGHT * f64::from(lacks_bend)
            + TURNED * ideal.direction.angle_to(arc.direction).powi(2)
            + REBENT * (arc.curvature - ideal.curvature).abs() * self.length;
        match is_level(&arc) {
            _ if is_long(form) => departure,
            true => 0.0,
            false if is_compact(form) => CROSSWISE,
            false => departure + NOT_LEVEL[0] + NOT_LEVEL[1] * arc.direction.y.powi(2),
        }
    }
}
