//! What became of an area at one zoom.

use crate::geometry::Rect;
use crate::place::Label;

/// Labels come due at these steps of a zoom, so that a style can switch them on at once.
pub const STEPS_PER_ZOOM: u8 = 4;

/// The first step at or after `zoom`.
pub fn next_step(zoom: f64) -> f64 {
    (zoom * f64::from(STEPS_PER_ZOOM) - 1e-6).ceil() / f64::from(STEPS_PER_ZOOM)
}

#[derive(Clone)]
pub enum Outcome {
    /// It gets no label of its own, or none is near due.
    None,
    /// Another label names it: that of its group of islands, or of the same place in a higher layer.
    SpokenFor,
    /// Its label is not due yet.
    Early(Label),
    /// Its label is due, but others are in the way.
    Blocked(Label),
    Placed(Placed),
}

#[derive(Clone)]
pub struct Placed {
    pub label: Label,
    /// The bounds of what it names: its area, or its group of islands.
    pub ground: Rect,
    pub minzoom: f64,
    pub stance: Stance,
    /// The size at which it stops growing before the next zoom, if it does so short of its layer's cap.
    pub max_size: Option<f64>,
    /// At the top zoom, the zoom from which it has room to grow past `max_size`.
    pub grows_from: Option<f64>,
    /// Its name has changed its breaks, and may not do so again.
    pub rebroken: bool,
    /// Where `label` lies across the area: the smaller one that was fitted inside, for the next zoom to carry on.
    pub inside: Option<Box<Label>>,
}

impl Placed {
    /// A fitted label that belongs to zoom `z` alone.
    pub fn throughout(z: u8, label: Label, ground: Rect) -> Placed {
        Placed {
            label,
            ground,
            minzoom: z.into(),
            stance: Stance::Fitted,
            max_size: None,
            grows_from: None,
            rebroken: false,
            inside: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Stance {
    /// Fitted inside, in the best place.
    Fitted,
    /// Fitted inside, where other labels left it room.
    Displaced,
    /// Larger than a fitted label could be, but inside.
    Squeezed,
    Overrunning,
}

impl Outcome {
    pub fn placed(&self) -> Option<&Placed> {
        if let Outcome::Placed(placed) = self { Some(placed) } else { None }
    }

    /// Its label, if that shows from the start of zoom `z`.
    pub fn due_at(&self, z: u8) -> Option<&Label> {
        self.placed().filter(|placed| placed.minzoom <= z.into()).map(|placed| &placed.label)
    }
}
