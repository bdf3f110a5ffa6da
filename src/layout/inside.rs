//! The label inside an area: carried on from the zoom before if it had one, or else fitted.

use std::cell::OnceCell;

use super::board::{Candidate, Relocate};
use super::history::Previous;
use super::outcome::{Failure, FitKind};
use super::scene::{Scene, fitting};
use super::style_clearance::StyleClearance;
use crate::areas::AreaId;
use crate::geometry::{Rect, Ribbon, Shape};
use crate::place::{Fitting, Label};
use crate::schema::Surface;
use crate::stitch::Reason;
use crate::text::Measure;

// Carrying a label on.
/// In pixels at this zoom. A smaller label was fitted to too coarse an outline to be carried on.
const DETAILED: f64 = 6.4;
/// A new fit on a finer outline is at most this many times the estimate, so one far from due is not fitted again.
const ESTIMATE_ERROR: f64 = 1.3;
/// Between a style's labels, one with less than this share of the size that it could have starts anew.
const CRAMPED: f64 = 0.8;

// Moving a label.
/// The share of its size that a label keeps when it moves off a line. Beside a border along its middle, a lake has half the room.
const LEAST_SHARE_ON_WATER: f64 = 0.45;
/// Land has more choice.
const LEAST_SHARE_ON_LAND: f64 = 0.7;
/// In heights of the label: how far it moves off a line at most, unless its length is more.
const OFF_LINE_RANGE: f64 = 4.0;
/// How far a blocked label seeks another place: in its own lengths, or in ems if that is more.
const FAR_LENGTHS: f64 = 4.0;
const FAR_EMS: f64 = 16.0;
/// In ems, how far a label that readers have seen steps aside for another.
const NEAR_EMS: f64 = 2.0;
/// Round other labels, as a share of half their height. A little air keeps two names from reading as one.
const AIR: f64 = 0.2;

/// What the area would like, if any label in it is near due.
pub fn propose(scene: &Scene, id: AreaId) -> Result<Candidate, Failure> {
    let (area, due, established) = (&scene.areas[id], scene.due_size(id), scene.is_established(id));
    if !(area.stands_alone || established) {
        return Err(Reason::MinorPart.into());
    }
    // However a name is stacked, it covers no less.
    let has_room = area.shape.area() >= area.text.ems * due * due;
    let fitter = has_room.then(|| Fitter::new(scene, id));
    let fitter =
        fitter.filter(|it| it.texts.iter().any(|text| area.size_bound(text) >= due)).ok_or(scene.too_small())?;
    let previous = scene.previous[id].as_deref();
    let found = match previous.and_then(Previous::fitted) {
        Some(before) if before.size >= DETAILED => {
            fitter.carry_on(before, previous.is_some_and(|previous| previous.fit_kind == FitKind::Displaced))
        }
        Some(estimate) if ESTIMATE_ERROR * estimate.size < due => Some((estimate.clone(), None)),
        _ => fitter.fit().map(|label| (label, None)),
    };
    let is_due = found.as_ref().is_some_and(|(plain, _)| plain.size >= due);
    let without_style = fitter.without_style.get().filter(|label| !is_due && label.size >= due);
    let shrunk_by = without_style.map_or(Vec::new(), |label| fitter.style().names_in_the_way(label));
    let Some((plain, better)) = found else { return Err(scene.too_small().unless_blocked(shrunk_by)) };
    let readable = fitter.whole.sizing.min_size;
    let least_size = if plain.size >= readable { readable } else { due };
    Ok(Candidate { established, urgent: 2.0 * plain.size > readable, least_size, plain, better, shrunk_by })
}

struct Fitter<'a> {
    scene: &'a Scene<'a>,
    id: AreaId,
    whole: Fitting<'a>,
    texts: Vec<Measure>,
    /// The first label that was fitted, before it was made to keep clear of the style's.
    without_style: OnceCell<Label>,
}

impl<'a> Fitter<'a> {
    fn new(scene: &'a Scene<'a>, id: AreaId) -> Self {
        let (whole, texts) = (fitting(&scene.areas[id]), scene.full_names(id));
        Fitter { scene, id, whole, texts, without_style: OnceCell::new() }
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

    fn style(&self) -> StyleClearance<'a> {
        StyleClearance { scene: self.scene, id: self.id }
    }

    fn fit_in(&self, room: &Shape) -> Option<Label> {
        let label = self.fit_beside_lines(room)?;
        self.without_style.get_or_init(|| label.clone());
        self.style().clear(room, label, |free| self.fit_beside_lines(free))
    }

    fn fit_beside_lines(&self, room: &Shape) -> Option<Label> {
        let label = Fitting { shape: room, ..self.whole }.fit_any(&self.texts)?;
        Some(self.clear_of_obstacles(room, &label).unwrap_or(label))
    }

    /// Where `label` is struck, one beside it that is not, unless that costs too much.
    fn clear_of_obstacles(&self, room: &Shape, label: &Label) -> Option<Label> {
        let (area, obstacles) = (&self.scene.areas[self.id], &self.scene.obstacles);
        if !obstacles.strike(area, label) {
            return None;
        }
        let reach = label.length.max(OFF_LINE_RANGE * label.height());
        let range = label.ribbon().bounds().padded(reach).intersection(&room.bounds());
        let clear = room.clipped(&range).without(obstacles.cuts(area, &range, label.size)?.into_iter());
        let share =
            if self.scene.job(self.id).surface() == Surface::Land { LEAST_SHARE_ON_LAND } else { LEAST_SHARE_ON_WATER };
        let least = (share * label.size).max(label.size.min(self.whole.sizing.min_size));
        Fitting { shape: &clear, ..self.whole }.fit_any(&self.texts).filter(|other| other.size >= least)
    }

    /// The plain label, and any better one.
    fn carry_on(&self, before: &Label, was_displaced: bool) -> Option<(Label, Option<Label>)> {
        let Some(rows) = self.texts.iter().position(|text| text.wording.reads_like(&before.wording)) else {
            return Some((self.fit()?, None));
        };
        let side = self.side_holding(before);
        let room = side.as_ref().unwrap_or(self.whole.shape);
        let free = self.style().room_round(room, before);
        let room = free.as_ref().unwrap_or(room);
        let with = |text: Measure| Fitting { shape: room, text, ..self.whole };
        let (same, plain) = (with(self.texts[rows]), with(self.texts[rows]).carry_on(before));
        // Among a style's labels, which differ at each zoom, a place is kept only while it is a good one.
        let is_cramped = |plain: &Label| plain.size < CRAMPED * same.wanted_size() || !self.style().is_clear(plain);
        if self.scene.plan.styling.is_some() && plain.as_ref().is_none_or(is_cramped) {
            let kept = plain.clone().filter(|plain| self.style().is_clear(plain));
            let least = kept.as_ref().map_or(0.0, |kept| kept.size / CRAMPED);
            return Some((self.fit().filter(|anew| anew.size > least).or(kept)?, None));
        }
        let plain = plain?;
        if let Some(clear) = self.clear_of_obstacles(room, &plain).filter(|clear| self.style().is_clear(clear)) {
            return Some((plain, Some(clear)));
        }
        let is_clear = |label: &Label| {
            let is_struck = |label| self.scene.obstacles.strike(&self.scene.areas[self.id], label);
            (!is_struck(label) || is_struck(&plain)) && self.style().is_clear(label)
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
    /// In ems. A label may touch the antimeridian.
    const GRACE: f64 = 0.1;
    let bounds = label.ribbon().bounds().padded(-GRACE * label.size);
    [0.0, scene.areas.world.width()]
        .into_iter()
        .any(|antimeridian| bounds.min.x < antimeridian && antimeridian < bounds.max.x)
}

impl Relocate for Scene<'_> {
    fn range(&self, id: AreaId, label: &Label, far: bool) -> Rect {
        let reach = if far { (FAR_LENGTHS * label.length).max(FAR_EMS * label.size) } else { NEAR_EMS * label.size };
        let (around, area) = (label.ribbon().bounds().padded(reach), self.areas[id].shape.bounds());
        let side = if straddles(self, label) { area } else { self.areas.world.copy_holding(label.mid()) };
        around.intersection(&area).intersection(&side)
    }

    fn relocate(&self, id: AreaId, range: &Rect, obstacles: &[Ribbon]) -> Option<Label> {
        let outlines = obstacles.iter().flat_map(|ribbon| ribbon.clone().padded(AIR * ribbon.radius()).outlines());
        Fitter::new(self, id).fit_in(&self.areas[id].shape.clipped(range).without(outlines))
    }
}
