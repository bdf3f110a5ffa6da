//! Each area's own label at one zoom: carried on from the zoom before if it had one, or else fitted.

use rayon::prelude::*;

use super::carried::{Carried, Outcome};
use super::select::{self, Contender, Relocate};
use super::{Occupied, lettering};
use crate::areas::{Area, AreaId, Areas, ByArea};
use crate::geometry::{Rect, Ribbon, Shape};
use crate::place::{Label, Lettering};
use crate::stitch::Grain;
use crate::survey::Plan;

/// A smaller label was fitted to too coarse an outline to be carried on.
const DETAILED: f64 = 3.2;

pub struct OwnLabels<'a> {
    pub plan: &'a Plan,
    pub zoom: u8,
    pub areas: &'a Areas,
    pub grain: &'a Grain,
    /// By how many zooms this one is deeper than the stored tiles.
    pub overzoom: u8,
}

impl OwnLabels<'_> {
    /// The outcome for each area, and the room that the labels take, by area. `first` says that no zoom comes before.
    pub fn place(&self, carried: &Carried, first: bool) -> (ByArea<Outcome>, Occupied) {
        let proposals: Vec<_> =
            self.areas.par_iter().filter_map(|(id, area)| Some((id, self.propose(area, carried)?))).collect();
        let mut outcomes = self.areas.for_each(Outcome::None);
        let (mut contenders, mut entered, mut minzooms) = (Vec::new(), Vec::new(), Vec::new());
        for (i, (contender, minzoom)) in proposals {
            if contender.plain.size >= contender.least_size {
                contenders.push(contender);
                entered.push(i);
                minzooms.push(minzoom);
            } else {
                outcomes[i] = Outcome::Early(contender.plain);
            }
        }
        let labels = select::select(&contenders, self.areas.world, &Entrants { labels: self, entered: &entered });
        for (((i, contender), minzoom), label) in entered.into_iter().zip(contenders).zip(minzooms).zip(labels) {
            outcomes[i] = match label {
                Some(label) => Outcome::Placed {
                    minzoom: minzoom
                        .filter(|&minzoom| self.is_readable_from(&self.areas[i], &label, minzoom))
                        .unwrap_or_else(|| self.minzoom(&self.areas[i], &label, first)),
                    label,
                },
                None => Outcome::Blocked(contender.plain),
            };
        }
        let mut occupied = Occupied::new(self.areas.world);
        for (id, area) in self.areas.iter() {
            if let Outcome::Placed { label, .. } = &outcomes[id] {
                occupied.insert(id.index(), label.ribbon(), &area.attributes.showing);
            }
        }
        (outcomes, occupied)
    }

    /// The size from which a label is due before the next zoom. The top zoom holds all.
    pub fn due_size(plan: &Plan, zoom: u8, area: &Area) -> f64 {
        if zoom == plan.top_zoom { 0.0 } else { lettering(area, plan).sizing.min_size / 2.0 * 1.03 }
    }

    /// No label is smaller: below it lie slivers, and the noise of the tiles' grid.
    fn least_size(&self, area: &Area) -> f64 {
        const LEAST_UNITS: f64 = 3.0;
        (LEAST_UNITS * self.grain.unit(&area.shape.bounds())).min(2.0 * f64::from(1u32 << self.overzoom))
    }

    /// A label that had to shrink may not be readable any more from the zoom that it was.
    fn is_readable_from(&self, area: &Area, label: &Label, minzoom: f64) -> bool {
        let growth = (minzoom - f64::from(self.zoom)).max(0.0).exp2();
        label.size * growth + 1e-6 >= lettering(area, self.plan).sizing.min_size
    }

    /// Rounded up, with a little in hand for the detail that deeper zooms add.
    fn minzoom(&self, area: &Area, label: &Label, first: bool) -> f64 {
        let zoom = f64::from(self.zoom);
        let in_hand = if self.zoom == self.plan.top_zoom { 1.0 } else { 1.02 };
        let readable_from = zoom + (in_hand * lettering(area, self.plan).sizing.min_size / label.size).log2();
        // A label that the zoom before lacked cannot be due there, whatever kept it out.
        (readable_from.max(if first { 0.0 } else { zoom }) * 100.0).ceil() / 100.0
    }

    fn propose(&self, area: &Area, carried: &Carried) -> Option<(Contender, Option<f64>)> {
        let due = Self::due_size(self.plan, self.zoom, area).max(self.least_size(area));
        let whole = lettering(area, self.plan);
        // A name too long to reach a readable size on any tile is left to be overzoomed.
        let never_readable = whole.cap() < whole.sizing.min_size && self.zoom != self.plan.top_zoom;
        if !self.plan.job(area.attributes.source).labels_areas_at(self.zoom) || never_readable {
            return None;
        }
        let (before, minzoom) = carried.recall(area, self.areas.world).unzip();
        let minzoom = minzoom.flatten();
        if minzoom.is_none() && (!area.stands_alone || area.size_bound() < due) {
            return None;
        }
        let (plain, spread) = match before {
            Some(before) if before.size >= 2.0 * DETAILED => {
                let side = self.side_holding(area, &before);
                let lettering = Lettering { shape: side.as_ref().unwrap_or(&area.shape), ..whole };
                let plain = lettering.carry_on(&before)?;
                let spread = lettering.spread(&plain, before.length, lettering.drift(&before));
                (plain, spread)
            }
            Some(estimate) if 1.3 * estimate.size < due => (estimate, None),
            _ => (self.fit(&whole)?, None),
        };
        let readable = whole.sizing.min_size;
        let least_size = if minzoom.is_some_and(|minzoom| minzoom <= self.zoom.into()) {
            readable.min(plain.size).max(due)
        } else {
            due
        };
        let urgent = 2.0 * plain.size > readable;
        let showing = area.attributes.showing.clone();
        Some((Contender { established: minzoom.is_some(), urgent, least_size, plain, spread, showing }, minzoom))
    }

    /// A label over the antimeridian is cut off on a map without world copies, so it must be about twice as large.
    fn fit(&self, lettering: &Lettering) -> Option<Label> {
        const MUCH_LARGER: f64 = 1.9;
        let label = lettering.fit()?;
        if !self.straddles(&label) {
            return Some(label);
        }
        let on_side =
            |copy: f64| Lettering { shape: &lettering.shape.clipped(&self.areas.world.copy(copy)), ..*lettering }.fit();
        let on_one_side = [0.0, 1.0].into_iter().filter_map(on_side).max_by(|a, b| a.size.total_cmp(&b.size));
        on_one_side.filter(|other| MUCH_LARGER * other.size > label.size).or(Some(label))
    }

    fn straddles(&self, label: &Label) -> bool {
        let (bounds, antimeridian) = (label.ribbon().bounds().padded(-0.1 * label.size), self.areas.world.width());
        bounds.min.x < antimeridian && antimeridian < bounds.max.x
    }

    /// For an area over the antimeridian whose label is not, the side that holds the label.
    fn side_holding(&self, area: &Area, label: &Label) -> Option<Shape> {
        let world = self.areas.world;
        (area.shape.bounds().max.x > world.width() && !self.straddles(label))
            .then(|| area.shape.clipped(&world.copy_holding(label.mid())))
    }
}

/// The areas that take part in selection.
struct Entrants<'a> {
    labels: &'a OwnLabels<'a>,
    entered: &'a [AreaId],
}

impl Relocate for Entrants<'_> {
    fn range(&self, contender: usize, label: &Label, far: bool) -> Rect {
        let reach = if far { (4.0 * label.length).max(16.0 * label.size) } else { 2.0 * label.size };
        let (around, area) =
            (label.ribbon().bounds().padded(reach), self.labels.areas[self.entered[contender]].shape.bounds());
        let side = if self.labels.straddles(label) { area } else { self.labels.areas.world.copy_holding(label.mid()) };
        around.intersection(&area).intersection(&side)
    }

    fn relocate(&self, contender: usize, range: &Rect, obstacles: &[Ribbon]) -> Option<Label> {
        let area = &self.labels.areas[self.entered[contender]];
        // A little air keeps the two names from reading as one.
        let outlines = obstacles.iter().map(|ribbon| ribbon.clone().padded(0.2 * ribbon.radius()).outline());
        Lettering { shape: &area.shape.clipped(range).without(outlines), ..lettering(area, self.labels.plan) }.fit()
    }
}
