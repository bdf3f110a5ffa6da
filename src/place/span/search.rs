//! Branch and bound: everything is tried from the cheapest, and only while it could still beat the best.
//!
//! A few courses come first, and then ever finer changes to the best of them.

use std::cell::OnceCell;

use super::courses::{self, Course, Courses};
use super::ground::{CourseGround, Ground, Underneath};
use super::places::Baseline;
use super::settings::{self, Setting, Spacing};
use super::{Found, Obstacle, Request, reach};
use crate::geometry::{Arc, Point};
use crate::place::Label;
use crate::place::fit::MAX_BEND;

/// The cosine of 80 degrees. Steeper letters read upwards, whichever way they lean.
const STEEP: f64 = 0.17;
/// A search ends when so many labels that seemed clear were refused.
const MOST_REFUSALS: usize = 100;
/// While the best costs more than this, courses far from the spine are tried too.
const POOR: f64 = 1.2;
/// No eye sees a smaller gain in price.
const NOTICEABLE: f64 = 0.05;

/// The label must also be one that `is_accepted`, which need not be quick.
pub fn search(request: &Request, obstacles: &[Obstacle], is_accepted: &dyn Fn(&Label) -> bool) -> Option<Found> {
    let (ground, settings) = (Ground::new(request, obstacles), Default::default());
    let (courses, mut best) = (Courses::new(request), Best { found: None, price: request.highest_price, refusals: 0 });
    let search = Search { request, ground: &ground, is_accepted, settings };
    courses.first().iter().for_each(|course| search.try_course(course, &mut best));
    if best.could_lose_to(POOR) {
        courses.far().iter().for_each(|course| search.try_course(course, &mut best));
    }
    for fineness in courses.refinements() {
        let arc = best.found.as_ref().map_or(courses.likeliest(), |found| found.1);
        courses.round(&arc, fineness).iter().for_each(|course| search.try_course(course, &mut best));
    }
    best.found.map(|found| found.0)
}

struct Best {
    /// With its course.
    found: Option<(Found, Arc)>,
    price: f64,
    refusals: usize,
}

impl Best {
    fn could_lose_to(&self, price: f64) -> bool {
        price + NOTICEABLE < self.price && self.refusals < MOST_REFUSALS
    }
}

struct Search<'a> {
    request: &'a Request<'a>,
    ground: &'a Ground<'a>,
    is_accepted: &'a dyn Fn(&Label) -> bool,
    /// For the courses along the area, on which names reach equally far, and for the level one.
    settings: [OnceCell<Vec<Setting>>; 2],
}

impl Search<'_> {
    fn try_course(&self, course: &Course, best: &mut Best) {
        let (form, is_level) = (&self.request.form, courses::is_level(&course.arc));
        let settings = self.settings[usize::from(is_level)].get_or_init(|| {
            let direction = if is_level { Point::X } else { form.direction };
            let mut all = settings::settings(self.request, reach(form, direction), direction.x.abs() < 2.0 * STEEP);
            // The inner row of a curve is squeezed, and steep rows read as a tower.
            all.retain(|setting| is_level || setting.text.wording.rows == 1);
            all
        });
        let least = settings.first().map_or(f64::MAX, |setting| setting.spacings[0].price);
        if best.could_lose_to(course.price + least) {
            let along = self.ground.along(&course.arc);
            for baseline in Baseline::beside(course, self.request) {
                if best.could_lose_to(baseline.least_price + least) {
                    self.try_baseline(&along, &baseline, settings, best);
                }
            }
        }
    }

    fn try_baseline(&self, along: &CourseGround, baseline: &Baseline, settings: &[Setting], best: &mut Best) {
        let (places, middle_line) = (OnceCell::new(), along.middle_line(baseline.offset));
        for setting in settings {
            let underneath = Underneath::new(along, baseline.offset, setting, &middle_line);
            for spacing in &setting.spacings {
                if !best.could_lose_to(spacing.price + baseline.least_price) {
                    break;
                }
                let least = spacing.price + underneath.least_price(spacing);
                for &(middle, price) in places.get_or_init(|| baseline.places(self.request)) {
                    if !best.could_lose_to(least + price) {
                        break;
                    }
                    let trial = Trial { arc: &baseline.arc, setting, spacing, middle, price: spacing.price + price };
                    let Some((found, price)) = trial.judge(&underneath, best) else { continue };
                    match (self.is_accepted)(&found.label) {
                        true => (best.found, best.price) = (Some((found, along.course)), price),
                        false => best.refusals += 1,
                    }
                }
            }
        }
    }
}

struct Trial<'a> {
    /// The baseline, and the distance along it to the label's middle.
    arc: &'a Arc,
    middle: f64,
    setting: &'a Setting,
    spacing: &'a Spacing,
    /// As far as the ground plays no part.
    price: f64,
}

impl Trial<'_> {
    /// With its whole price, if it beats the `best`.
    fn judge(&self, underneath: &Underneath, best: &Best) -> Option<(Found, f64)> {
        let Trial { setting, spacing, middle, .. } = *self;
        let on_land =
            |spacing: &Spacing| underneath.price_of_land(spacing, middle, best.price - NOTICEABLE - self.price);
        let (of_land, overruns) = on_land(spacing)?;
        let arc = self.arc.slid(middle);
        let is_steep = !spacing.letters.is_empty() && arc.direction.x.abs() < STEEP;
        let runs_back = if is_steep { arc.direction.y > 0.0 } else { arc.direction.x < 0.0 };
        // A style that draws the line may set a steep name either way up, so both must have room.
        let reversed = (is_steep || runs_back).then(|| spacing.reversed());
        let of_obstacles =
            underneath.price_of_obstacles(reversed.as_ref().filter(|_| runs_back).unwrap_or(spacing), middle)?;
        let price = Some(self.price + of_land + of_obstacles).filter(|&price| best.could_lose_to(price))?;
        let overruns = overruns | reversed.map_or(Some(false), |reversed| Some(on_land(&reversed)?.1))?;
        let (wording, letters) = (setting.text.wording, spacing.letters.as_slice().into());
        let label = Label::on(if runs_back { arc.reversed() } else { arc }, setting.size, spacing.length);
        let is_well_formed =
            label.tilt_and_bend().1 <= MAX_BEND && courses::is_decided(&arc, spacing.length - setting.size);
        is_well_formed.then_some((Found { label: Label { wording, letters, ..label }, overruns }, price))
    }
}
