//! What became of an area at one zoom.

use crate::geometry::Rect;
use crate::place::Label;
use crate::stitch::Reason;

/// Labels come due at these steps of a zoom, so that a style can switch them on at once.
pub const STEPS_PER_ZOOM: u8 = 4;

/// In zooms, from the start of one.
pub const LAST_STEP: f64 = 1.0 - 1.0 / STEPS_PER_ZOOM as f64;

/// The first step at or after `zoom`.
pub fn next_step(zoom: f64) -> f64 {
    (zoom * f64::from(STEPS_PER_ZOOM) - 1e-6).ceil() / f64::from(STEPS_PER_ZOOM)
}

pub type Outcome = Result<Placed, Failure>;

#[derive(Clone)]
pub struct Failure {
    pub reason: Reason,
    /// The names that were in the way, ours and the style's.
    pub blocked_by: Vec<String>,
    /// The label that was fitted and not shown, from which the next zoom starts.
    pub estimate: Option<Label>,
}

impl From<Reason> for Failure {
    fn from(reason: Reason) -> Failure {
        Failure { reason, blocked_by: Vec::new(), estimate: None }
    }
}

impl Failure {
    /// For an area that is too small for a label, unless other labels are `blocked_by`.
    pub fn unless_blocked(self, mut blocked_by: Vec<String>) -> Failure {
        blocked_by.sort();
        blocked_by.dedup();
        if blocked_by.is_empty() { self } else { Failure { reason: Reason::NoRoom, blocked_by, ..self } }
    }
}

#[derive(Clone)]
pub struct Placed {
    pub label: Label,
    /// The bounds of what it names: its area, or its group of islands.
    pub ground: Rect,
    pub minzoom: f64,
    /// Why it is not due when its zoom starts, if it is not.
    pub delay: Option<Box<Failure>>,
    pub fit_kind: FitKind,
    /// The size at which it stops growing before the next zoom, if it does so short of its layer's cap.
    pub max_size: Option<f64>,
    /// At the top zoom, the zoom from which it has room to grow past `max_size`.
    pub grows_from: Option<f64>,
    /// Its name has changed its breaks, and may not do so again.
    pub rebroken: bool,
    /// Where `label` lies across the area: the smaller one that was fitted inside, for the next zoom to carry on.
    pub inside: Option<Box<Label>>,
    /// Those along a line. They belong to this zoom, as those of an area do.
    pub repeats: Vec<Label>,
}

impl Placed {
    /// A fitted label that belongs to zoom `z` alone.
    pub fn throughout(z: u8, label: Label, ground: Rect) -> Placed {
        let (minzoom, fit_kind) = (z.into(), FitKind::Fitted);
        Placed {
            label,
            ground,
            minzoom,
            delay: None,
            fit_kind,
            max_size: None,
            grows_from: None,
            rebroken: false,
            inside: None,
            repeats: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum FitKind {
    /// Fitted inside, in the best place.
    Fitted,
    /// Fitted inside, where other labels left it room.
    Displaced,
    /// Larger than a fitted label could be, but inside.
    Tight,
    Overrunning,
    /// Spread over its area or its group of islands.
    Spanning {
        overruns: bool,
    },
    /// Beside a line.
    Beside,
    /// Where a correction puts it, or on a line.
    ByHand {
        overruns: bool,
    },
}

impl FitKind {
    pub fn overruns(self) -> bool {
        matches!(self, FitKind::Overrunning | FitKind::Spanning { overruns: true } | FitKind::ByHand { overruns: true })
    }

    /// Whether each zoom sets it anew, in place of doubling it.
    pub fn is_set_anew(self) -> bool {
        matches!(self, FitKind::Spanning { .. } | FitKind::ByHand { .. })
    }
}

/// The area's label, if that shows from the start of zoom `z`.
pub fn due_at(outcome: &Outcome, z: u8) -> Option<&Label> {
    outcome.as_ref().ok().filter(|placed| placed.minzoom <= z.into()).map(|placed| &placed.label)
}

/// Whether another label has the area's name or a correction hides it, so that it gets no repeat, callout or stand-in either.
pub fn is_named_elsewhere(outcome: &Outcome) -> bool {
    use Reason::{Duplicate, Hidden, InGroup, NamesakeNearby};
    matches!(outcome, Err(Failure { reason: InGroup | Duplicate | NamesakeNearby | Hidden, .. }))
}
