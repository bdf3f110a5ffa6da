//! The labels that one zoom hands on to the next.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::areas::{Area, AreaId, Areas, ByArea};
use crate::geometry::{Point, World};
use crate::place::Label;
use crate::survey::Attributes;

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

/// The outcomes of the zoom before, to be found again by layer, set, name and place. Ids and other
/// attributes may change from zoom to zoom.
#[derive(Default)]
pub struct Carried {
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
    let Attributes { name, source, level, showing, .. } = &*area.attributes;
    xxh3_64_with_seed(name.as_bytes(), source.0 as u64 ^ level ^ showing.key())
}

impl Carried {
    /// Everything is enlarged by `scale`, to the zoom that will use it.
    pub fn new(areas: &Areas, outcomes: &ByArea<Outcome>, scale: f64) -> Carried {
        let remember = |(id, area): (AreaId, &Area)| {
            let outcome = &outcomes[id];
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
        let mut entries: Vec<Remembered> = areas.iter().filter_map(remember).collect();
        entries.sort_by(|a, b| a.key.cmp(&b.key).then(a.mid.x.total_cmp(&b.mid.x)));
        Carried { entries }
    }

    /// The label that the area had, and its `minzoom` if it was shown.
    pub fn recall(&self, area: &Area, world: World) -> Option<(Label, Option<f64>)> {
        let (key, bounds) = (key(area), area.shape.bounds());
        let within = |shift: Point| {
            let position = |x: f64| self.entries.partition_point(|entry| (entry.key, entry.mid.x + shift.x) < (key, x));
            self.entries[position(bounds.min.x)..position(bounds.max.x)].iter().map(move |entry| (entry, shift))
        };
        // If an island has appeared under the label's middle, the size still tells the area.
        let is_this_area = |&(entry, shift): &(&Remembered, Point)| {
            bounds.contains(entry.mid + shift)
                && (area.shape.contains(entry.mid + shift) || (entry.area / area.shape.area() - 1.0).abs() < 0.1)
        };
        let precedence = |entry: &Remembered| (entry.minzoom.is_some(), entry.label.size);
        let found = world.shifts().into_iter().flat_map(within).filter(is_this_area);
        let (entry, shift) = found.reduce(|a, b| if precedence(b.0) > precedence(a.0) { b } else { a })?;
        Some((entry.label.transformed(1.0, shift), entry.minzoom))
    }
}
