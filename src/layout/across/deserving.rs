//! Which small areas are worth a search for a place.

use super::{Seeker, Waiting};
use crate::areas::{Area, AreaId};
use crate::geometry::{Point, Rect};
use crate::layout::board::Board;
use crate::place::Label;

/// An area is a speck below a square of this side in ems, or below this share of its name's box.
const SPECK_SIDE: f64 = 0.4;
const SPECK_SHARE: f64 = 1.0 / 24.0;
/// Among streets, a pond or a park must be larger for a reader to tell that the name is its own.
const DETAIL_SHARE: f64 = 1.0 / 2.0;
/// One that is narrower than this, in ems, is a sliver or a line.
const HAIR: f64 = 0.12;
/// Among this many small areas of its own rank within so many ems, the few that reach empty space would be named for no reason.
const CROWD: usize = 20;
const CROWD_RADIUS: f64 = 4.0;
/// So would one that has more than this many larger neighbours with no name yet.
const QUEUE: usize = 5;

impl Seeker<'_> {
    /// Whether the label that was fitted inside is too small for any other place there to hold the least size.
    pub(super) fn has_no_room_inside(&self) -> bool {
        /// A place across the area is at most this many times as large, as it needs no air and has no form to follow.
        const SQUEEZED: f64 = 1.6;
        let is_far_too_small = |inside: &Label| SQUEEZED * inside.size < self.least_size();
        self.area().attributes.short_forms.is_empty() && self.waiting.inside.is_some_and(is_far_too_small)
    }

    pub(super) fn is_fit_to_overrun(&self) -> bool {
        let (Waiting { id, group, .. }, scene, area) = (self.waiting, self.scene, self.area());
        if !scene.job(id).may_overrun || scene.is_established(id) {
            return scene.job(id).may_overrun;
        }
        let size = self.least_size();
        let share = if scene.job(id).is_detail() { DETAIL_SHARE } else { SPECK_SHARE };
        let speck = SPECK_SIDE.powi(2).max(share * area.text.ems) * size * size;
        let is_hair = group.is_none() && area.shape.area() < HAIR * size * area.shape.bounds().extent();
        // The water between islands makes them no larger, but easier to see.
        let seen = group.map_or(area.shape.area(), |group| group.span(scene.areas).powi(2));
        let is_small_peer = |other: &Area| {
            other.stands_alone
                && other.attributes.is_in_set_of(&area.attributes)
                && (area.shape.area() / 3.0..2.0 * other.text.ems * size * size).contains(&other.shape.area())
        };
        let is_crowded = || {
            scene
                .areas
                .near(self.surroundings())
                .filter(|&(id, _)| is_small_peer(&scene.areas[id]))
                .nth(CROWD)
                .is_some()
        };
        // Without an id, another part may be another place of the same name.
        (area.is_major_part || !area.attributes.is_identified) && seen >= speck && !is_hair && !is_crowded()
    }

    fn surroundings(&self) -> Rect {
        let radius = CROWD_RADIUS * self.scene.sizing(self.waiting.id).min_size;
        Rect::centred(self.area().shape.bounds().centre(), Point::splat(2.0 * radius))
    }

    /// A small area on the coast has room long before its larger neighbours inland.
    pub(super) fn would_jump_the_queue(&self, board: &Board) -> bool {
        let (areas, area) = (self.scene.areas, self.area());
        let land = self.waiting.group.map_or(area.shape.area(), |group| group.side(areas).powi(2));
        let is_ahead = |&(id, _): &(AreaId, Point)| {
            let other = &areas[id];
            let is_peer = other.stands_alone && other.is_major_part && other.attributes.is_in_set_of(&area.attributes);
            is_peer && other.shape.area() > land && board.labels[id].is_none()
        };
        !self.scene.is_established(self.waiting.id)
            && area.shape.area() < area.text.ems * self.least_size().powi(2) / 2.0
            && areas.near(self.surroundings()).filter(is_ahead).nth(QUEUE).is_some()
    }
}
