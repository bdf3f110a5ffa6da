//! The labels of areas too small for their names, and of groups of islands.

use rayon::prelude::*;

use super::between::Between;
use super::board::Board;
use super::inside::straddles;
use super::lettering;
use super::outcome::{Stance, next_step};
use super::scene::Scene;
use crate::areas::{Area, AreaId, Group};
use crate::geometry::{Point, Rect, Shape, Stamp};
use crate::place::overrun::{Place, Request, Site};
use crate::place::{Label, Lettering, Spine};
use crate::text::Measure;
use crate::tile::MAX_LINE_PX;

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
/// Between such a label and any other, in ems.
const CLEARANCE: f64 = 0.08;

/// An area or a group that has no label yet.
#[derive(Clone, Copy)]
pub struct Waiting<'a> {
    pub id: AreaId,
    pub group: Option<&'a Group>,
    /// The label that lies inside, if it has one.
    pub inside: Option<&'a Label>,
}

/// What is known of a label that was placed.
#[derive(Clone)]
pub struct Across {
    pub stance: Stance,
    /// The size that it will have at the next zoom.
    pub next_size: f64,
    pub grows_from: Option<f64>,
}

/// Gives those of `waiting` that have room a label that is due `delay` zooms after this one starts.
pub fn place(scene: &Scene, board: &mut Board, waiting: &[Waiting], delay: f64) -> Vec<(AreaId, Across)> {
    /// Bounds the places that are held at once.
    const BATCH: usize = 512;
    let mut placed = Vec::new();
    for batch in waiting.chunks(BATCH) {
        let seekers: Vec<Seeker> = batch.iter().map(|&waiting| Seeker { scene, waiting, delay }).collect();
        let choices: Vec<Vec<Place>> = seekers.par_iter().map(Seeker::places).collect();
        let mut blocked = Vec::new();
        for (seeker, places) in seekers.iter().zip(&choices) {
            if places.is_empty() || seeker.would_jump_the_queue(board) {
                continue;
            }
            match seeker.take_best(board, places) {
                Some(across) => placed.push((seeker.waiting.id, across)),
                None => blocked.push((seeker, places)),
            }
        }
        board.make_way(blocked.iter().map(|(seeker, places)| (seeker.waiting.id, &places[0].label)), scene);
        placed.extend(
            blocked.iter().filter_map(|(seeker, places)| Some((seeker.waiting.id, seeker.take_best(board, places)?))),
        );
    }
    placed
}

struct Seeker<'a> {
    scene: &'a Scene<'a>,
    waiting: Waiting<'a>,
    delay: f64,
}

impl Seeker<'_> {
    fn area(&self) -> &Area {
        &self.scene.areas[self.waiting.id]
    }

    fn least_size(&self) -> f64 {
        self.scene.sizing(self.waiting.id).min_size / self.delay.exp2()
    }

    /// The best first: full names before short forms, and for a group large ones before small.
    fn places(&self) -> Vec<Place> {
        let Waiting { id, group, inside } = self.waiting;
        let (scene, area, size) = (self.scene, self.area(), self.least_size());
        let may_overrun = self.may_overrun();
        if !may_overrun && area.shape.area() < 2.0 * size * size {
            return Vec::new();
        }
        let mut forms = vec![scene.full_names(id)];
        // The top zoom's label stays for good, so there a short form serves only if the name is far from due.
        if !(scene.is_top() && inside.is_some_and(|label| 2.0 * label.size >= size)) {
            forms.extend(area.short_forms(scene.plan).into_iter().map(|text| vec![text]));
        }
        for texts in &mut forms {
            texts.retain(|text| size * text.aspect() <= MAX_LINE_PX && (may_overrun || area.size_bound(text) >= size));
        }
        forms.retain(|texts| !texts.is_empty());
        let Some(longest) = forms.first().map(|texts| texts[0]) else { return Vec::new() };

        let before = scene.pasts[id].as_ref().filter(|past| past.minzoom.is_some()).map(|past| &past.label);
        let seat = self.seat(size * longest.aspect(), inside.or(before));
        let land = group
            .map_or_else(|| vec![Stamp::of(seat.as_ref().unwrap_or(&area.shape))], |group| group.stamps(scene.areas));
        let Some(site) = Site::new(&land) else { return Vec::new() };
        let largest = self.group_size(1.0).map_or(size, |wanted| wanted.min(site.size_to_span(&longest)));
        let larger = [1.0, 0.7].map(|share| share * largest).into_iter().filter(|&larger| larger > 1.05 * size);
        let requests = larger.map(|larger| (&forms[0], larger)).chain(forms.iter().map(|texts| (texts, size)));
        let of_request = |(texts, size): (&Vec<Measure>, f64)| {
            let request = Request { texts, size, before, inside };
            let mut places = site.places(&request, |rect| scene.neighbours.of(area, rect));
            places
                .retain(|place| (may_overrun && place.may_overrun) || (place.seems_inside && self.holds(&place.label)));
            places
        };
        requests.flat_map(of_request).collect()
    }

    fn may_overrun(&self) -> bool {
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
    fn would_jump_the_queue(&self, board: &Board) -> bool {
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

    /// Of an area that is much longer than its name, the stretch round `known` or else round its middle.
    fn seat(&self, length: f64, known: Option<&Label>) -> Option<Shape> {
        let shape = &self.area().shape;
        if self.waiting.group.is_some() || shape.bounds().extent() <= 4.0 * length {
            return None;
        }
        let middle = known.map(Label::mid).or_else(|| shape.inner_points(1).next())?;
        Some(shape.clipped(&Rect::centred(middle, Point::splat(1.5 * length))))
    }

    /// For a group, the size that its land earns when enlarged by `scale`.
    fn group_size(&self, scale: f64) -> Option<f64> {
        let span = self.waiting.group.filter(|_| self.delay == 0.0)?.span(self.scene.areas);
        Some(self.scene.sizing(self.waiting.id).size_for(scale * span).min(MAX_LINE_PX / self.area().text.aspect()))
    }

    /// The size at which the text of `label` would lie inside, on its line.
    fn size_inside(&self, label: &Label) -> f64 {
        let Spine::Arc(arc) = &label.spine else { return 0.0 };
        let whole = lettering(self.area(), self.scene.plan);
        let text = Measure { ems: label.length / label.size - 1.0, wording: label.wording, ..whole.text };
        Lettering { text, ..whole }.size_on(arc, label.size)
    }

    fn holds(&self, label: &Label) -> bool {
        self.size_inside(label) >= label.size
    }

    fn take_best(&self, board: &mut Board, places: &[Place]) -> Option<Across> {
        /// What a place may cost more, to be clear of lines and of the antimeridian.
        const WORTH_BEING_CLEAR: f64 = 0.4;
        let (Waiting { id, group, .. }, scene) = (self.waiting, self.scene);
        let is_open = |place: &&Place| {
            let ribbon = place.label.ribbon().padded(CLEARANCE * place.label.size);
            // Overzoomed, a middle beside the area would be ever further from it.
            let stays_near = !scene.is_top() || group.is_some() || self.area().shape.contains(place.label.mid());
            let is_on_map = 0.0 <= ribbon.bounds().min.y && ribbon.bounds().max.y <= scene.areas.world.width();
            is_on_map && stays_near && board.is_free(id, &ribbon) && Between { scene, id }.is_clear(&place.label)
        };
        let first = places.iter().position(|place| is_open(&place))?;
        let is_alike = |place: &&Place| {
            (0.0..=WORTH_BEING_CLEAR).contains(&(place.price - places[first].price))
                && (place.label.size, place.label.wording.form)
                    == (places[first].label.size, places[first].label.wording.form)
        };
        let is_clear =
            |place: &&Place| !straddles(scene, &place.label) && !scene.obstacles.strike(self.area(), &place.label);
        let clear = places[first..].iter().take_while(is_alike).filter(is_clear).find(is_open);
        let label = &clear.unwrap_or(&places[first]).label;
        board.pin(id, label).then(|| self.describe(label))
    }

    fn describe(&self, label: &Label) -> Across {
        let (scene, sizing) = (self.scene, self.scene.sizing(self.waiting.id));
        let size_inside = self.size_inside(label);
        let stance = if size_inside >= label.size { Stance::Squeezed } else { Stance::Overrunning };
        if scene.is_top() && (self.waiting.group.is_some() || stance == Stance::Squeezed) {
            return Across { stance, next_size: f64::INFINITY, grows_from: None };
        } else if scene.is_top() {
            let fits_from = f64::from(scene.zoom) + (sizing.min_size / size_inside).log2();
            // Past its own `max_size` a label grows to its layer's cap, which knows nothing of a style's sizes.
            let may_grow = fits_from.is_finite() && self.area().look.is_none();
            return Across { stance, next_size: sizing.min_size, grows_from: may_grow.then(|| next_step(fits_from)) };
        }
        let inside =
            self.waiting.inside.filter(|_| self.waiting.group.is_none()).map_or(0.0, |inside| 2.0 * inside.size);
        let next_size = self.group_size(2.0).unwrap_or(inside.min(sizing.size_for(2.0 * self.area().shape.span())));
        Across { stance, next_size: next_size.max(sizing.min_size), grows_from: None }
    }
}
