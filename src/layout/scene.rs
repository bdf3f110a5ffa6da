//! What the area labels of one strip are placed on.

use super::carried::Past;
use super::lettering;
use super::obstacles::Obstacles;
use super::outcome::STEPS_PER_ZOOM;
use super::style_labels::StyleLabels;
use crate::areas::{Area, AreaId, Areas, ByArea, Neighbours, Strip, Turn};
use crate::options::Sizing;
use crate::place::Lettering;
use crate::stitch::Grain;
use crate::survey::{Job, Plan};
use crate::text::Measure;

pub struct Scene<'a> {
    pub plan: &'a Plan,
    pub zoom: u8,
    /// By how many zooms this one is deeper than the stored tiles.
    pub overzoom: u8,
    pub strip: &'a Strip,
    pub areas: &'a Areas,
    pub grain: &'a Grain,
    pub neighbours: Neighbours<'a>,
    pub obstacles: Obstacles<'a>,
    pub style_labels: &'a StyleLabels<'a>,
    pub pasts: ByArea<Option<Box<Past>>>,
}

impl Scene<'_> {
    pub fn job(&self, id: AreaId) -> &Job {
        self.plan.job(self.areas[id].attributes.source)
    }

    pub fn sizing(&self, id: AreaId) -> &Sizing {
        self.areas[id].sizing(self.plan)
    }

    pub fn is_labelled(&self, id: AreaId) -> bool {
        self.areas[id].is_labelled(self.plan, self.zoom)
    }

    pub fn is_in_turn(&self, id: AreaId) -> bool {
        self.strip.turn_of(&self.areas[id]) == Turn::Now
    }

    /// Its tiles are also shown overzoomed, and so hold the labels of all later zooms.
    pub fn is_top(&self) -> bool {
        self.zoom == self.plan.top_zoom
    }

    pub fn is_established(&self, id: AreaId) -> bool {
        self.pasts[id].as_ref().is_some_and(|past| past.minzoom.is_some())
    }

    /// The size from which a label is due before the next zoom.
    pub fn due_size(&self, id: AreaId) -> f64 {
        let last_step = 1.0 - 1.0 / f64::from(STEPS_PER_ZOOM);
        let due = if self.is_top() { 0.0 } else { self.sizing(id).min_size / last_step.exp2() };
        due.max(self.least_size(&self.areas[id]))
    }

    /// No label is smaller: below it lie slivers, and the noise of the tiles' grid.
    fn least_size(&self, area: &Area) -> f64 {
        const LEAST_UNITS: f64 = 3.0;
        (LEAST_UNITS * self.grain.unit(&area.shape.bounds())).min(2.0 * f64::from(1u32 << self.overzoom))
    }

    /// The ways in which the area's full name may be set at this zoom, by rising rows.
    pub fn full_names(&self, id: AreaId) -> Vec<Measure> {
        let (area, past) = (&self.areas[id], &self.pasts[id]);
        let mut texts = area.full_names(self.plan).to_vec();
        // A name too long to reach a readable size on any tile is left to be overzoomed.
        let can_be_read = |text: &Measure| {
            let lettering = Lettering { text: *text, ..lettering(area, self.plan) };
            self.is_top() || lettering.cap() >= lettering.sizing.min_size
        };
        texts.retain(can_be_read);
        if let Some(past) = past.as_ref().filter(|past| texts.iter().any(|text| past.allows(&text.wording))) {
            texts.retain(|text| past.allows(&text.wording));
        }
        texts
    }
}
