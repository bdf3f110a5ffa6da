//! What the area labels of one strip are placed on.

use super::Occupied;
use super::history::Previous;
use super::obstacles::Obstacles;
use super::outcome::{Failure, LAST_STEP};
use super::style_labels::StyleLabels;
use super::thinning::Wait;
use crate::areas::{Area, AreaId, Areas, ByArea, Map, Neighbours};
use crate::options::Sizing;
use crate::place::{Fitting, is_long};
use crate::stitch::Reason;
use crate::survey::{Job, Plan, Rules};
use crate::text::Measure;

/// The area's full name, to be fitted into all of it.
pub fn fitting(area: &Area) -> Fitting<'_> {
    Fitting { shape: &area.shape, whole: &area.shape, tolerance: area.tolerance, text: area.text, sizing: &area.sizing }
}

pub struct Scene<'a> {
    pub plan: &'a Plan,
    pub map: &'a Map,
    pub zoom: u8,
    pub areas: &'a Areas,
    pub neighbours: Neighbours<'a>,
    pub obstacles: Obstacles<'a>,
    pub style_labels: &'a StyleLabels<'a>,
    pub previous: ByArea<Option<Box<Previous>>>,
    /// The room that the labels of `previous` would take if they stayed. Greater names leave it free where they can.
    pub seen: Occupied,
    pub waits: ByArea<Option<Wait>>,
}

/// For `Scene::seen`. Single letters and the names of lines find their own way round others.
pub fn seen(areas: &Areas, previous: &ByArea<Option<Box<Previous>>>) -> Occupied {
    let mut seen = Occupied::new(areas.world);
    for (id, area) in areas.iter() {
        if let Some(previous) =
            previous[id].as_ref().filter(|it| it.minzoom.is_some() && !it.label.has_letters() && area.course.is_none())
        {
            let label = previous.label.clone().at_most(area.sizing.size_for(area.shape.side()));
            seen.insert(id.index(), label.ribbon(), &area.attributes);
        }
    }
    seen
}

impl Scene<'_> {
    pub fn job(&self, id: AreaId) -> &Job {
        self.plan.job(self.areas[id].attributes.source)
    }

    pub fn rules(&self, id: AreaId) -> &Rules {
        self.plan.rules(&self.areas[id].attributes)
    }

    pub fn sizing(&self, id: AreaId) -> &Sizing {
        &self.areas[id].sizing
    }

    pub fn is_labelled(&self, id: AreaId) -> bool {
        self.areas[id].is_labelled(self.plan, self.zoom)
    }

    pub fn is_in_turn(&self, id: AreaId) -> bool {
        self.map.is_in_turn(&self.areas[id])
    }

    /// Its tiles are also shown overzoomed, and so hold the labels of all later zooms.
    pub fn is_top(&self) -> bool {
        self.zoom == self.plan.top_zoom
    }

    /// Past the top zoom, single letters would drift apart for ever unless a twin takes over.
    pub fn may_have_letters(&self) -> bool {
        self.plan.has_letters && (self.plan.has_twins || !self.is_top())
    }

    /// Whether its label, if it is pushed aside, may find no other place.
    pub fn is_cramped(&self, id: AreaId) -> bool {
        /// Such an area is less than this many times its name's box.
        const CRAMPED: f64 = 8.0;
        let area = &self.areas[id];
        area.shape.area() < CRAMPED * area.text.ems * area.sizing.min_size.powi(2)
    }

    /// Until which zoom the data or other areas hold its name back, and why.
    pub fn wait(&self, id: AreaId) -> Wait {
        let by_data = Wait { until_zoom: self.areas[id].first_zoom(), reason: Reason::OutsideZooms };
        self.waits[id]
            .filter(|wait| wait.until_zoom > by_data.until_zoom && !self.is_established(id))
            .unwrap_or(by_data)
    }

    /// Whether its name may show `delay` zooms after this one starts.
    pub fn may_show(&self, id: AreaId, delay: f64) -> bool {
        self.wait(id).until_zoom <= f64::from(self.zoom) + delay + 1e-6
    }

    /// Whether the style first draws its name too late for a label in these tiles.
    pub fn is_late_in_style(&self, id: AreaId) -> bool {
        self.areas[id].styled.as_ref().is_some_and(|it| f64::from(it.from_zoom - self.zoom) > self.longest_delay(id))
    }

    /// How many zooms after this one starts a label in its tiles may come due.
    pub fn longest_delay(&self, id: AreaId) -> f64 {
        match self.is_top() {
            false => LAST_STEP,
            // A straight twin does no better than the style's own label.
            true if self.job(id).is_detail() && self.job(id).is_styled() => 1.0,
            // Deeper still, the outline of a pond or a park is too coarse to be worth a label.
            true if self.job(id).is_detail() => 2.0,
            true => f64::INFINITY,
        }
    }

    /// Whether readers have seen its label at the zoom before.
    pub fn is_established(&self, id: AreaId) -> bool {
        self.previous[id].as_ref().is_some_and(|previous| previous.minzoom.is_some())
    }

    /// What a label of `size` grows to by the next zoom, in an area as large as a square of this `side`.
    pub fn next_size(&self, id: AreaId, side: f64, size: f64) -> f64 {
        let area = &self.areas[id];
        let most = area.styled.as_ref().map_or(2.0 * size, |styled| styled.next_size(size));
        area.sizing.size_for(2.0 * side).min(most).max(size)
    }

    /// Areas of one tier compete as equals, and all get their labels before any of a later one.
    pub fn tier(&self, id: AreaId) -> (i64, usize) {
        let (setting, order) = self.rules(id).priority;
        (setting, if self.job(id).is_detail() && !self.job(id).is_of_lines() { usize::MAX } else { order })
    }

    /// The size from which a label is due before the next zoom.
    pub fn due_size(&self, id: AreaId) -> f64 {
        (self.sizing(id).min_size / self.longest_delay(id).exp2()).max(self.least_size(&self.areas[id]))
    }

    /// No label is smaller: below it lie slivers, and the noise of the tiles' grid.
    fn least_size(&self, area: &Area) -> f64 {
        /// In steps of that grid.
        const LEAST_STEPS: f64 = 3.0;
        /// In pixels of the stored tiles, however coarse they are.
        const AT_MOST: f64 = 2.0;
        let enlarged = f64::from(self.zoom.saturating_sub(self.plan.stored_zooms[1])).exp2();
        (LEAST_STEPS * self.map.stitched.observed.precision.step(&area.shape.bounds())).min(AT_MOST * enlarged)
    }

    /// For an area in which no label of `due_size` fits. At the top zoom none ever will.
    pub fn too_small(&self) -> Failure {
        if self.is_top() { Reason::Sliver } else { Reason::TooSmall }.into()
    }

    /// The ways in which the area's full name may be set at this zoom, by rising rows.
    pub fn full_names(&self, id: AreaId) -> Vec<Measure> {
        let (area, previous) = (&self.areas[id], &self.previous[id]);
        let mut texts = area.full_names(self.plan).to_vec();
        // A name too long to reach a readable size on any tile is left to be overzoomed.
        let can_be_read = |text: &Measure| {
            let fitting = Fitting { text: *text, ..fitting(area) };
            self.is_top() || fitting.cap() >= fitting.sizing.min_size
        };
        texts.retain(can_be_read);
        // Rows cannot follow a long area, so there a name may always come back to one.
        let is_allowed = |text: &Measure| {
            previous.as_ref().is_none_or(|previous| previous.allows(&text.wording))
                || (text.wording.rows == 1 && area.shape.form().is_some_and(|form| is_long(&form)))
        };
        if texts.iter().any(is_allowed) {
            texts.retain(is_allowed);
        }
        texts
    }
}
