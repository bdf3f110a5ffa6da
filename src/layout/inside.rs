//! The label inside an area: carried on from the zoom before if it had one, or else fitted.

use super::between::Between;
use super::board::{Contender, Relocate};
use super::carried::Past;
use super::lettering;
use super::outcome::Stance;
use super::scene::Scene;
use crate::areas::AreaId;
use crate::geometry::{Rect, Ribbon, Shape};
use crate::place::{Label, Lettering};
use crate::survey::Surface;
use crate::text::Measure;

/// A smaller label was fitted to too coarse an outline to be carried on.
const DETAILED: f64 = 3.2;
/// Between a style's labels, one with less than this share of the size that it could have starts anew.
const CRAMPED: f64 = 0.8;

/// What the area would like, if any label in it is near due.
pub fn propose(scene: &Scene, id: AreaId) -> Option<Contender> {
    let (area, due, established) = (&scene.areas[id], scene.due_size(id), scene.is_established(id));
    // However a name is stacked, it covers no less.
    if !(area.stands_alone || established) || area.shape.area() < area.text.ems * due * due {
        return None;
    }
    let (fitter, past) = (Fitter::new(scene, id), scene.pasts[id].as_deref());
    if fitter.texts.iter().all(|text| area.size_bound(text) < due) {
        return None;
    }
    let (plain, better) = match past.and_then(Past::fitted) {
        Some(before) if before.size >= 2.0 * DETAILED => {
            fitter.carry_on(before, past.is_some_and(|past| past.stance == Stance::Displaced))?
        }
        Some(estimate) if 1.3 * estimate.size < due => (estimate.clone(), None),
        _ => (fitter.fit()?, None),
    };
    let readable = fitter.whole.sizing.min_size;
    let least_size = if plain.size >= readable { readable } else { due };
    Some(Contender { established, urgent: 2.0 * plain.size > readable, least_size, plain, better })
}

struct Fitter<'a> {
    scene: &'a Scene<'a>,
    id: AreaId,
    whole: Lettering<'a>,
    texts: Vec<Measure>,
}

impl<'a> Fitter<'a> {
    fn new(scene: &'a Scene<'a>, id: AreaId) -> Self {
        Fitter { scene, id, whole: lettering(&scene.areas[id], scene.plan), texts: scene.full_names(id) }
    }

    /// A label over the antimeridian is cut off on a map without world copies, so it must be about twice as large.
    fn fit(&self) -> Option<Label> {
        const MUCH_LARGER: f64 = 1.9;
        let label = self.fit_in(self.whole.shape)?;
        if !straddles(self.scene, &label) {
            return Some(label);
        }
        let on_side = |copy: f64| self.fit_in(&self.whole.shape.clipped(&self.scene.areas.world.copy(copy)));
        let on_one_side = [0.0, 1.0].into_iter().filter_map(on_side).max_by(|a, b| a.size.total_cmp(&b.size));
        on_one_side.filter(|other| MUCH_LARGER * other.size > label.size).or(Some(label))
    }

    fn between(&self) -> Between<'a> {
        Between { scene: self.scene, id: self.id }
    }

    fn fit_in(&self, room: &Shape) -> Option<Label> {
        self.between().clear(room, self.fit_beside_lines(room)?, |free| self.fit_beside_lines(free))
    }

    fn fit_beside_lines(&self, room: &Shape) -> Option<Label> {
        let label = Lettering { shape: room, ..self.whole }.fit_any(&self.texts)?;
        Some(self.clear_of_obstacles(room, &label).unwrap_or(label))
    }

    /// Where `label` is struck, one beside it that is not, unless that costs too much.
    fn clear_of_obstacles(&self, room: &Shape, label: &Label) -> Option<Label> {
        /// Beside a border along its middle, a lake has half the room. Land has more choice.
        const LEAST_SHARES: [f64; 2] = [0.45, 0.7];
        let (area, obstacles) = (&self.scene.areas[self.id], &self.scene.obstacles);
        if !obstacles.strike(area, label) {
            return None;
        }
        let range = label.ribbon().bounds().padded(label.length.max(4.0 * label.height())).intersection(&room.bounds());
        let clear = room.clipped(&range).without(obstacles.cuts(area, &range, label.size)?.into_iter());
        let share = LEAST_SHARES[usize::from(self.scene.job(self.id).surface == Surface::Land)];
        let least = (share * label.size).max(label.size.min(self.whole.sizing.min_size));
        Lettering { shape: &clear, ..self.whole }.fit_any(&self.texts).filter(|other| other.size >= least)
    }

    /// The plain label, and any better one.
    fn carry_on(&self, before: &Label, was_displaced: bool) -> Option<(Label, Option<Label>)> {
        let Some(rows) = self.texts.iter().position(|text| text.wording.reads_like(&before.wording)) else {
            return Some((self.fit()?, None));
        };
        let side = self.side_holding(before);
        let room = side.as_ref().unwrap_or(self.whole.shape);
        let between = self.between().room_round(room, before);
        let room = between.as_ref().unwrap_or(room);
        let with = |text: Measure| Lettering { shape: room, text, ..self.whole };
        let (same, plain) = (with(self.texts[rows]), with(self.texts[rows]).carry_on(before));
        // Among a style's labels, which differ at each zoom, a place is kept only while it is a good one.
        let is_cramped = |plain: &Label| plain.size < CRAMPED * same.wanted_size() || !self.between().is_clear(plain);
        if self.scene.plan.styling.is_some() && plain.as_ref().is_none_or(is_cramped) {
            let kept = plain.clone().filter(|plain| self.between().is_clear(plain));
            let least = kept.as_ref().map_or(0.0, |kept| kept.size / CRAMPED);
            return Some((self.fit().filter(|anew| anew.size > least).or(kept)?, None));
        }
        let plain = plain?;
        if let Some(clear) = self.clear_of_obstacles(room, &plain).filter(|clear| self.between().is_clear(clear)) {
            return Some((plain, Some(clear)));
        }
        let is_clear = |label: &Label| {
            let is_struck = |label| self.scene.obstacles.strike(&self.scene.areas[self.id], label);
            (!is_struck(label) || is_struck(&plain)) && self.between().is_clear(label)
        };
        let home = || was_displaced.then(|| self.fit())?;
        // A name comes to one row once its area has outgrown it.
        let unstacked = || self.texts[..rows].first().and_then(|&text| with(text).in_place_of(&plain)).filter(is_clear);
        let spread = || same.spread(&plain, before.length, same.drift(before)).filter(is_clear);
        let better = home().or_else(unstacked).or_else(spread);
        Some((plain, better))
    }

    /// For an area over the antimeridian whose label is not, the side that holds the label.
    fn side_holding(&self, label: &Label) -> Option<Shape> {
        let world = self.scene.areas.world;
        (self.whole.shape.bounds().max.x > world.width() && !straddles(self.scene, label))
            .then(|| self.whole.shape.clipped(&world.copy_holding(label.mid())))
    }
}

pub fn straddles(scene: &Scene, label: &Label) -> bool {
    let bounds = label.ribbon().bounds().padded(-0.1 * label.size);
    [0.0, scene.areas.world.width()]
        .into_iter()
        .any(|antimeridian| bounds.min.x < antimeridian && antimeridian < bounds.max.x)
}

impl Relocate for Scene<'_> {
    fn range(&self, id: AreaId, label: &Label, far: bool) -> Rect {
        let reach = if far { (4.0 * label.length).max(16.0 * label.size) } else { 2.0 * label.size };
        let (around, area) = (label.ribbon().bounds().padded(reach), self.areas[id].shape.bounds());
        let side = if straddles(self, label) { area } else { self.areas.world.copy_holding(label.mid()) };
        around.intersection(&area).intersection(&side)
    }

    fn relocate(&self, id: AreaId, range: &Rect, obstacles: &[Ribbon]) -> Option<Label> {
        // A little air keeps the two names from reading as one.
        let outlines = obstacles.iter().flat_map(|ribbon| ribbon.clone().padded(0.2 * ribbon.radius()).outlines());
        Fitter::new(self, id).fit_in(&self.areas[id].shape.clipped(range).without(outlines))
    }
}
