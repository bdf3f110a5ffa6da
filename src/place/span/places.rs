//! The places on and beside a course at which a name's middle is tried, and their prices.

use super::Request;
use super::courses::Course;
use crate::geometry::{Arc, Form, Point};
use crate::place::Label;
use crate::place::fit::balance::is_compact;

/// In standard deviations of the area, along it and across: how far from its centre a name's middle may lie.
const HEARTLAND: Point = Point::new(0.65, 1.1);
/// The prices of lying one such deviation away, and as the square for less.
const OFF_CENTRE: Point = Point::new(1.3, 0.9);
/// The price of another place than at the zoom before: for any, for each em, and at most.
const MOVED: [f64; 3] = [0.2, 0.05, 0.55];

/// Where a name's middle is tried, in steps to either side.
const STEPS_ACROSS: [f64; 8] = [1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 11.0, 14.0];
const STEPS_ALONG: [f64; 6] = [1.0, 2.0, 3.0, 4.5, 6.0, 8.0];
/// A step is this share of a deviation, within these bounds in ems.
const STEP: (f64, [f64; 2]) = (0.07, [0.25, 0.6]);
/// In ems, from the origin.
pub const FARTHEST: f64 = STEPS_ACROSS[STEPS_ACROSS.len() - 1] * STEP.1[1];

/// Whether `p` lies in the heartland of an area of this form.
pub fn is_central(form: &Form, p: Point) -> bool {
    off_centre(form, p).abs().cmple(HEARTLAND).all()
}

/// In deviations.
fn off_centre(form: &Form, p: Point) -> Point {
    if is_compact(form) { form.in_spreads(p - form.centre) } else { form.spine.locate(p) / form.spread }
}

fn steps(request: &Request, counts: &'static [f64], direction: Point) -> impl Iterator<Item = f64> + use<> {
    let (deviation, size) = (request.form.length_along(direction) / 12f64.sqrt(), request.sizes[1]);
    let step = (STEP.0 * deviation).clamp(STEP.1[0] * size, STEP.1[1] * size);
    [0.0].into_iter().chain(counts.iter().flat_map(move |count| [-count * step, count * step]))
}

fn price_of_moving(request: &Request, distance: f64) -> f64 {
    let ems = distance / request.sizes[1];
    if ems < 1e-3 { 0.0 } else { (MOVED[0] + MOVED[1] * ems).min(MOVED[2]) }
}

/// A parallel of a course.
pub struct Baseline {
    pub offset: f64,
    pub arc: Arc,
    /// No place on it costs less.
    pub least_price: f64,
    price_of_course: f64,
    /// How far off centre its `mid` is, and how much further each pixel along it leads.
    off_centre: [Point; 2],
    /// The middle of the label of the zoom before: along it, and across.
    before: Option<Point>,
}

impl Baseline {
    /// The cheapest first.
    pub fn beside(course: &Course, request: &Request) -> Vec<Baseline> {
        let before = request.before.map(Label::mid);
        let baseline = |offset: f64| {
            // A parallel near the centre of the course's circle is another curve altogether.
            let arc = ((offset * course.arc.curvature).abs() < 0.3).then(|| course.arc.parallel(offset))?;
            let [here, ahead] = [arc.mid, arc.mid + arc.direction].map(|p| off_centre(&request.form, p));
            let (slope, before) = (ahead - here, before.map(|mid| arc.locate(mid)));
            let nearest = here - slope * (here * slope).dot(OFF_CENTRE) / (slope * slope).dot(OFF_CENTRE);
            let least =
                (nearest * nearest).dot(OFF_CENTRE) + before.map_or(0.0, |it| price_of_moving(request, it.y.abs()));
            let (least_price, price_of_course) = (course.price + least, course.price);
            (least < (HEARTLAND * HEARTLAND).dot(OFF_CENTRE)).then_some(Baseline {
                offset,
                arc,
                least_price,
                price_of_course,
                off_centre: [here, slope],
                before,
            })
        };
        let through_before = before.map(|mid| course.arc.locate(mid).y).filter(|offset| offset.abs() > 1e-9);
        let offsets = steps(request, &STEPS_ACROSS, course.arc.direction.perp()).chain(through_before);
        let mut all = Vec::from_iter(offsets.filter_map(baseline));
        all.sort_by(|a, b| a.least_price.total_cmp(&b.least_price));
        all
    }

    /// The cheapest first: each a distance along it, with its price and that of the course.
    pub fn places(&self, request: &Request) -> Vec<(f64, f64)> {
        let priced = |along: f64| {
            let off = (self.off_centre[0] + self.off_centre[1] * along).abs();
            let moved = self.before.map_or(0.0, |before| price_of_moving(request, before.distance(Point::X * along)));
            off.cmple(HEARTLAND).all().then(|| (along, self.price_of_course + moved + (off * off).dot(OFF_CENTRE)))
        };
        let kept = self.before.map(|before| before.x).filter(|along| along.abs() > 1e-9);
        let mut places =
            Vec::from_iter(steps(request, &STEPS_ALONG, self.arc.direction).chain(kept).filter_map(priced));
        places.sort_by(|a, b| a.1.total_cmp(&b.1));
        places
    }
}
