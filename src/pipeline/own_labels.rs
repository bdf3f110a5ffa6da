//! Each area's own label at one zoom: carried on from the zoom before if it had one, or else fitted.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::areas::Area;
use super::recipe::Recipe;
use crate::geometry::{Point, Rect, Ribbon, Shape};
use crate::place::Lettering;
use crate::place::select::{self, Contender, Relocate};
use crate::place::{Label, Occupied};
use crate::tile::world_width;

/// A smaller label was fitted to too coarse an outline to be carried on.
const DETAILED: f64 = 3.2;

/// What became of an area at one zoom.
#[derive(Clone)]
pub enum Outcome {
    /// It gets no label of its own, or none is near due.
    None,
    /// Its label is not due yet.
    Early(Label),
    /// Its label is due, but others are in the way.
    Blocked(Label),
    Placed {
        label: Label,
        minzoom: f64,
    },
}

impl Outcome {
    fn label(&self) -> Option<&Label> {
        match self {
            Outcome::None => None,
            Outcome::Early(label) | Outcome::Blocked(label) | Outcome::Placed { label, .. } => Some(label),
        }
    }
}

/// The outcomes of the zoom before, to be found again by layer, name and place. Ids and other
/// attributes may change from zoom to zoom.
#[derive(Default)]
pub struct Memory {
    /// Sorted by key, then from west to east.
    entries: Vec<Remembered>,
}

struct Remembered {
    key: u64,
    mid: Point,
    area: f64,
    label: Label,
    minzoom: Option<f64>,
}

fn key(area: &Area) -> u64 {
    xxh3_64_with_seed(area.attributes.name.as_bytes(), area.attributes.source as u64)
}

impl Memory {
    /// Everything is enlarged by `scale`, to the zoom that will use it.
    pub fn new(areas: &[Area], outcomes: &[Outcome], scale: f64) -> Memory {
        let remember = |(area, outcome): (&Area, &Outcome)| {
            let label = outcome.label()?.transformed(scale, Point::ZERO);
            let minzoom = if let Outcome::Placed { minzoom, .. } = outcome { Some(*minzoom) } else { None };
            Some(Remembered {
                key: key(area),
                mid: label.mid(),
                area: area.shape.area() * scale * scale,
                label,
                minzoom,
            })
        };
        let mut entries: Vec<Remembered> = areas.iter().zip(outcomes).filter_map(remember).collect();
        entries.sort_by(|a, b| a.key.cmp(&b.key).then(a.mid.x.total_cmp(&b.mid.x)));
        Memory { entries }
    }

    /// The label that the area had, and its `minzoom` if it was shown.
    fn recall(&self, area: &Area, world: f64) -> Option<(Label, Option<f64>)> {
        let (key, bounds) = (key(area), area.shape.bounds());
        let within = |dx: f64| {
            let position = |x: f64| self.entries.partition_point(|entry| (entry.key, entry.mid.x + dx) < (key, x));
            self.entries[position(bounds.min.x)..position(bounds.max.x)]
                .iter()
                .map(move |entry| (entry, Point::new(dx, 0.0)))
        };
        // If an island has appeared under the label's middle, the size still tells the area.
        let is_this_area = |&(entry, shift): &(&Remembered, Point)| {
            bounds.contains(entry.mid + shift)
                && (area.shape.contains(entry.mid + shift) || (entry.area / area.shape.area() - 1.0).abs() < 0.1)
        };
        let precedence = |entry: &Remembered| (entry.minzoom.is_some(), entry.label.size);
        let found = [0.0, world, -world].into_iter().flat_map(within).filter(is_this_area);
        let (entry, shift) = found.reduce(|a, b| if precedence(b.0) > precedence(a.0) { b } else { a })?;
        Some((entry.label.transformed(1.0, shift), entry.minzoom))
    }
}

pub struct OwnLabels<'a> {
    pub recipe: &'a Recipe,
    pub zoom: u8,
    /// In order of priority.
    pub areas: &'a [Area],
    /// No label is smaller: below it lie slivers, and the noise of the tiles' grid.
    pub least_size: f64,
}

impl OwnLabels<'_> {
    /// The outcome for each area, and the room that the labels take, by area. `first` says that no zoom comes before.
    pub fn place(&self, memory: &Memory, first: bool) -> (Vec<Outcome>, Occupied) {
        let proposals: Vec<_> = self.areas.par_iter().map(|area| self.propose(area, memory)).collect();
        let mut outcomes = vec![Outcome::None; self.areas.len()];
        let (mut contenders, mut entered, mut minzooms) = (Vec::new(), Vec::new(), Vec::new());
        for (i, (contender, minzoom)) in
            proposals.into_iter().enumerate().filter_map(|(i, proposal)| Some((i, proposal?)))
        {
            if contender.plain.size >= contender.least_size {
                contenders.push(contender);
                entered.push(i);
                minzooms.push(minzoom);
            } else {
                outcomes[i] = Outcome::Early(contender.plain);
            }
        }
        let labels = select::select(&contenders, world_width(self.zoom), &Entrants { labels: self, entered: &entered });
        for (((i, contender), minzoom), label) in entered.into_iter().zip(contenders).zip(minzooms).zip(labels) {
            outcomes[i] = match label {
                Some(label) => Outcome::Placed {
                    minzoom: minzoom.unwrap_or_else(|| self.minzoom(&self.areas[i], &label, first)),
                    label,
                },
                None => Outcome::Blocked(contender.plain),
            };
        }
        let mut occupied = Occupied::new(world_width(self.zoom));
        for (i, outcome) in outcomes.iter().enumerate() {
            if let Outcome::Placed { label, .. } = outcome {
                occupied.insert(i, label.ribbon());
            }
        }
        (outcomes, occupied)
    }

    /// The size from which a label is due before the next zoom. The top zoom holds all.
    pub fn due_size(recipe: &Recipe, zoom: u8, area: &Area) -> f64 {
        if zoom == recipe.top_zoom { 0.0 } else { area.lettering(recipe).sizing.min_size / 2.0 * 1.03 }
    }

    /// Rounded up, with a little in hand for the detail that deeper zooms add.
    fn minzoom(&self, area: &Area, label: &Label, first: bool) -> f64 {
        let zoom = f64::from(self.zoom);
        let in_hand = if self.zoom == self.recipe.top_zoom { 1.0 } else { 1.02 };
        let readable_from = zoom + (in_hand * area.lettering(self.recipe).sizing.min_size / label.size).log2();
        // A label that the zoom before lacked cannot be due there, whatever kept it out.
        (readable_from.max(if first { 0.0 } else { zoom }) * 100.0).ceil() / 100.0
    }

    fn propose(&self, area: &Area, memory: &Memory) -> Option<(Contender, Option<f64>)> {
        let due = Self::due_size(self.recipe, self.zoom, area).max(self.least_size);
        let whole = area.lettering(self.recipe);
        // A name too long to reach a readable size on any tile is left to be overzoomed.
        let never_readable = whole.cap() < whole.sizing.min_size && self.zoom != self.recipe.top_zoom;
        if !self.recipe.jobs[area.attributes.source].area_labels || never_readable {
            return None;
        }
        let (before, minzoom) = memory.recall(area, world_width(self.zoom)).unzip();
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
            (0.9 * readable).min(plain.size).max(due)
        } else {
            due
        };
        let urgent = 2.0 * plain.size > readable;
        Some((Contender { established: minzoom.is_some(), urgent, least_size, plain, spread }, minzoom))
    }

    /// A label over the antimeridian is cut off on a map without world copies, so it must be about twice as large.
    fn fit(&self, lettering: &Lettering) -> Option<Label> {
        const MUCH_LARGER: f64 = 1.9;
        let label = lettering.fit()?;
        if !self.straddles(&label) {
            return Some(label);
        }
        let on_side = |copy: f64| Lettering { shape: &lettering.shape.clipped(&self.world(copy)), ..*lettering }.fit();
        let on_one_side = [0.0, 1.0].into_iter().filter_map(on_side).max_by(|a, b| a.size.total_cmp(&b.size));
        on_one_side.filter(|other| MUCH_LARGER * other.size > label.size).or(Some(label))
    }

    fn straddles(&self, label: &Label) -> bool {
        let (bounds, antimeridian) = (label.ribbon().bounds().padded(-0.1 * label.size), world_width(self.zoom));
        bounds.min.x < antimeridian && antimeridian < bounds.max.x
    }

    /// For an area over the antimeridian whose label is not, the side that holds the label.
    fn side_holding(&self, area: &Area, label: &Label) -> Option<Shape> {
        let world = world_width(self.zoom);
        (area.shape.bounds().max.x > world && !self.straddles(label))
            .then(|| area.shape.clipped(&self.world((label.mid().x / world).floor())))
    }

    fn world(&self, copy: f64) -> Rect {
        let width = world_width(self.zoom);
        Rect::new(Point::new(copy * width, 0.0), Point::new((copy + 1.0) * width, width))
    }
}

/// The areas that take part in selection.
struct Entrants<'a> {
    labels: &'a OwnLabels<'a>,
    entered: &'a [usize],
}

impl Relocate for Entrants<'_> {
    fn range(&self, contender: usize, label: &Label, far: bool) -> Rect {
        let reach = if far { (4.0 * label.length).max(16.0 * label.size) } else { 2.0 * label.size };
        let (around, area) =
            (label.ribbon().bounds().padded(reach), self.labels.areas[self.entered[contender]].shape.bounds());
        let side = if self.labels.straddles(label) {
            area
        } else {
            self.labels.world((label.mid().x / world_width(self.labels.zoom)).floor())
        };
        around.intersection(&area).intersection(&side)
    }

    fn relocate(&self, contender: usize, range: &Rect, obstacles: &[Ribbon]) -> Option<Label> {
        let area = &self.labels.areas[self.entered[contender]];
        // A little air keeps the two names from reading as one.
        let outlines = obstacles.iter().map(|ribbon| ribbon.clone().padded(0.2 * ribbon.radius()).outline());
        Lettering { shape: &area.shape.clipped(range).without(outlines), ..area.lettering(self.labels.recipe) }.fit()
    }
}
