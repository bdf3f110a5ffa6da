//! The room in one window of the map.

use super::{Layout, Occupied};
use crate::geometry::{Rect, Ribbon};
use crate::place::Label;
use crate::survey::Showing;
use crate::tile::TileId;

/// Between a pair or a repeat and any other label, in pixels.
pub const CLEARANCE: f64 = 4.0;

pub type Fringe = Vec<(Ribbon, Showing)>;

pub struct Window<'a> {
    pub layout: &'a Layout<'a>,
    occupied: Occupied,
    taken: usize,
    /// What lies within this is out of the reach of other windows.
    inner: Rect,
    /// What was placed here and lies within their reach.
    pub fringe: Fringe,
}

impl<'a> Window<'a> {
    pub fn new(layout: &'a Layout, inner: Rect) -> Self {
        Window { layout, occupied: Occupied::new(layout.map.areas.world), taken: 0, inner, fringe: Vec::new() }
    }

    pub fn take(&mut self, ribbon: Ribbon, showing: &Showing) {
        if !self.inner.encloses(&ribbon.bounds()) {
            self.fringe.push((ribbon.clone(), showing.clone()));
        }
        self.avoid(ribbon, showing);
    }

    pub fn avoid(&mut self, ribbon: Ribbon, showing: &Showing) {
        self.occupied.insert(self.taken, ribbon, showing);
        self.taken += 1;
    }

    /// `ribbons` are the room that `labels` need.
    pub fn is_free(&self, labels: &[Label], ribbons: &[Ribbon], showing: &Showing) -> bool {
        let (z, corrupt) = (self.layout.map.z, &self.layout.map.stitched.observed.corrupt);
        let can_be_stored =
            |label: &Label| TileId::holding(label.mid(), z).is_some_and(|(tile, _)| !corrupt.contains(tile));
        labels.iter().all(can_be_stored)
            && self.occupied.is_free(ribbons, showing)
            && self.layout.occupied.is_free(ribbons, showing)
    }

    /// The labels that may reach into `rect`, with their clearance. `None` if it is full.
    pub fn obstacles(&self, rect: Rect, showing: &Showing) -> Option<Vec<Ribbon>> {
        const FULL: usize = 100;
        let (own, local) = (self.layout.occupied.near(rect, showing, FULL)?, self.occupied.near(rect, showing, FULL)?);
        Some(own.into_iter().chain(local).map(|(_, ribbon)| ribbon.padded(CLEARANCE)).collect())
    }
}
