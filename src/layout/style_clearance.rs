//! Fitting an area's label between the other labels of the user's style.

use super::scene::Scene;
use super::style_labels::{OVERZOOMS, Obstacle, RoomRequest, cuts};
use crate::areas::AreaId;
use crate::geometry::{Point, Rect, Shape};
use crate::place::Label;
use crate::place::span::{self, Toll};

/// A label hides lesser places only if it would otherwise have less than this share of its size,
const TOO_SMALL: f64 = 0.4;
/// and only to be this many times as large.
const WORTH_HIDING: f64 = 1.5;
/// Of the lesser places in reach, the share that it may then hide.
const HIDDEN_SHARE: f64 = 0.5;
/// In pixels: other places are sought this far from a label, or further for a long one.
const RANGE: f64 = 160.0;

pub struct StyleClearance<'a> {
    pub scene: &'a Scene<'a>,
    pub id: AreaId,
}

/// The style's labels round one area, for a name that threads its letters between them.
pub struct InRange {
    /// The most important first.
    labels: Vec<Obstacle>,
    may_hide: bool,
}

impl InRange {
    fn is_barred(&self, label: &Obstacle) -> bool {
        label.is_firm || !self.may_hide
    }

    pub fn obstacles(&self) -> impl Iterator<Item = span::Obstacle> + '_ {
        /// On the scale of `span`: for hiding the most important place in range, and the least.
        const HIDING: [f64; 2] = [0.7, 0.35];
        self.labels.iter().enumerate().map(|(i, label)| {
            let price = HIDING[0] + (HIDING[1] - HIDING[0]) * i as f64 / self.labels.len() as f64;
            // The name of a lesser area can often move aside.
            let price = if label.names_an_area { price / 2.0 } else { price };
            let toll = if self.is_barred(label) { Toll::Barred } else { Toll::Once(price) };
            span::Obstacle { outline: label.outline.clone(), text_size: None, toll }
        })
    }

    /// The search sees outlines, and so may miss the zone round a namesake, which holds a whole label.
    pub fn encloses(&self, label: &Label) -> bool {
        let on_text = label.letters().next().map_or(label.mid(), |(first, _)| first.mid);
        self.labels.iter().any(|other| self.is_barred(other) && other.contains(on_text))
    }
}

impl StyleClearance<'_> {
    pub fn in_range(&self, range: &Rect) -> InRange {
        let (style_labels, area) = (self.scene.style_labels, &self.scene.areas[self.id]);
        let request = style_labels.request(Some(area));
        let is_for_twin_too = request.is_for_twin_too && !self.scene.plan.has_twins;
        let labels = style_labels.near(range, RoomRequest { is_for_twin_too, ..request });
        InRange { labels, may_hide: area.styled.is_some() }
    }

    /// `label` if it is clear, and else what `fit` finds in the part of `room` that is.
    pub fn clear(&self, room: &Shape, label: Label, fit: impl Fn(&Shape) -> Option<Label>) -> Option<Label> {
        self.clear_anywhere(room, label, fit).filter(|label| self.is_on_heartland(label))
    }

    /// Anywhere else, a region's name is worse than the style's own.
    pub fn is_on_heartland(&self, label: &Label) -> bool {
        let area = &self.scene.areas[self.id];
        let matters = area.styled.is_some() && area.sizing.follows_area() && !self.scene.job(self.id).is_detail();
        !matters || area.shape.form().is_none_or(|form| span::is_central(&form, label.mid()))
    }

    fn clear_anywhere(&self, room: &Shape, label: Label, fit: impl Fn(&Shape) -> Option<Label>) -> Option<Label> {
        let (scene, first) = (self.scene, self.request(&label));
        if !scene.style_labels.strike(&label, first) {
            return Some(label);
        }
        // Overzoomed, the same labels leave more room. So one that finds too little tries the next zoom, and waits for it.
        let last = if scene.is_top() { scene.zoom + OVERZOOMS } else { scene.zoom };
        let last = last.min(scene.zoom.saturating_add(scene.longest_delay(self.id) as u8)).max(first.zoom);
        let at_zoom = |zoom: u8| {
            let due_a_zoom_earlier = scene.sizing(self.id).min_size / (f64::from(zoom - scene.zoom) - 1.0).exp2();
            let request = RoomRequest { zoom, ..first };
            // The many ponds and parks of a street map get one more fit, and otherwise wait until their place is clear.
            let found = if scene.job(self.id).is_detail() && zoom > first.zoom {
                let later = label.clone().at_most(0.99 * due_a_zoom_earlier);
                (!scene.style_labels.strike(&later, request)).then_some(later)
            } else {
                self.fit_among(room, &label, request, &fit)
            }?;
            let found = if zoom > first.zoom { found.at_most(0.99 * due_a_zoom_earlier) } else { found };
            (zoom == last || self.request(&found).zoom <= zoom).then_some(found)
        };
        (first.zoom..=last).find_map(at_zoom)
    }

    pub fn is_clear(&self, label: &Label) -> bool {
        !self.scene.style_labels.strike(label, self.request(label))
    }

    pub fn names_in_the_way(&self, label: &Label) -> Vec<String> {
        self.scene.style_labels.struck_by(label, self.request(label)).iter().map(|it| it.text.to_string()).collect()
    }

    /// The free part of `room` round `label`. `None` if no other label is near.
    pub fn room_round(&self, room: &Shape, label: &Label) -> Option<Shape> {
        self.scene.plan.styling.as_ref()?;
        let range = range(room, label);
        let obstacles = self.scene.style_labels.near(&range, self.request(label));
        (!obstacles.is_empty()).then(|| room.clipped(&range).without(cuts(&obstacles)))
    }

    fn fit_among(
        &self,
        room: &Shape,
        label: &Label,
        request: RoomRequest,
        fit: &impl Fn(&Shape) -> Option<Label>,
    ) -> Option<Label> {
        let clear = self.largest(room, label, request, fit, |_| true);
        let size = clear.as_ref().map_or(0.0, |clear| clear.size);
        if size >= TOO_SMALL * label.size || self.scene.job(self.id).is_detail() {
            return clear;
        }
        let least = (WORTH_HIDING * size).max(self.scene.sizing(self.id).min_size);
        let hiding = (label.size >= least)
            .then(|| self.largest(room, label, request, fit, |rank| rank < 1.0 - HIDDEN_SHARE))
            .flatten();
        hiding.filter(|larger| larger.size >= least).or(clear)
    }

    /// Clear of the firm obstacles, and of each other for which `counts` holds: it is given its rank, from 0 to 1.
    ///
    /// The clearance depends on the size and the rows, so each try assumes some, and the next learns from it.
    fn largest(
        &self,
        room: &Shape,
        wanted: &Label,
        request: RoomRequest,
        fit: &impl Fn(&Shape) -> Option<Label>,
        counts: impl Fn(f64) -> bool,
    ) -> Option<Label> {
        /// Each is a whole fit, and the sizes soon agree.
        const TRIES: usize = 4;
        /// Of the size that was assumed: what is near enough to end the search, and the least to assume next.
        const NEAR_ENOUGH: f64 = 0.85;
        const STEEPEST_FALL: f64 = 0.7;
        let range = range(room, wanted);
        let part = room.clipped(&range);
        let readable = self.scene.sizing(self.id).min_size / f64::from(request.zoom - self.scene.zoom).exp2();
        let (mut assumed_size, mut assumed_rows, mut best) = (wanted.size, wanted.wording.rows, None::<Label>);
        for _ in 0..if self.scene.job(self.id).is_detail() { 1 } else { TRIES } {
            let obstacles = self.scene.style_labels.near(&range, request.sized(assumed_size, assumed_rows));
            let found = fit(&part.clone().without(cuts(counted(&obstacles, &counts))));
            let found = found.map(|found| found.at_most(assumed_size));
            let (size, rows) = found.as_ref().map_or((0.0, assumed_rows), |found| (found.size, found.wording.rows));
            // One that is readable only by standing across its area is no better than the style's own.
            let is_fair = |found: &Label| found.size < readable || worth(found, wanted) >= readable;
            if let Some(found) = found.filter(|found| rows <= assumed_rows && is_fair(found)) {
                let its_worth = worth(&found, wanted);
                best = best.filter(|best| worth(best, wanted) >= its_worth).or(Some(found));
                if its_worth >= NEAR_ENOUGH * assumed_size {
                    break;
                }
            }
            assumed_size = size.midpoint(assumed_size).max(STEEPEST_FALL * assumed_size);
            assumed_rows = rows.max(assumed_rows);
        }
        best
    }

    fn request(&self, label: &Label) -> RoomRequest<'_> {
        let scene = self.scene;
        let request = scene.style_labels.request(Some(&scene.areas[self.id])).sized(label.size, label.wording.rows);
        let wait = (scene.sizing(self.id).min_size / label.size).log2() - 1e-6;
        let wait = if scene.is_top() { wait.ceil().clamp(0.0, OVERZOOMS.into()) as u8 } else { 0 };
        RoomRequest { zoom: request.zoom.max(scene.zoom + wait), ..request }
    }
}

/// The firm obstacles, and each other for whose rank `counts` holds.
fn counted(obstacles: &[Obstacle], counts: impl Fn(f64) -> bool) -> Vec<&Obstacle> {
    let (mut firm, lesser): (Vec<&Obstacle>, Vec<&Obstacle>) = obstacles.iter().partition(|it| it.is_firm);
    firm.extend((0..lesser.len()).filter(|&i| counts(i as f64 / lesser.len() as f64)).map(|i| lesser[i]));
    firm
}

/// Its size, less up to half for running otherwise than the label that the area `wanted`.
fn worth(found: &Label, wanted: &Label) -> f64 {
    let direction = |label: &Label| {
        let line = label.line();
        line.first().zip(line.last()).map_or(Point::X, |(first, last)| (*last - *first).normalize_or(Point::X))
    };
    let (alike, level) = (direction(found).dot(direction(wanted)).abs(), direction(found).x.abs());
    found.size * (0.5 + 0.5 * alike.max(level).powi(4))
}

fn range(room: &Shape, label: &Label) -> Rect {
    label.ribbon().bounds().padded(label.length.clamp(RANGE, 2.0 * RANGE)).intersection(&room.bounds())
}
