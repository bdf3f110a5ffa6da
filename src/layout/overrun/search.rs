//! One area's search for a position across it.

use super::Unplaced;
use crate::areas::{Area, AreaId};
use crate::geometry::{PlacedShape, Point, Rect, Ribbon, Shape};
use crate::layout::board::Board;
use crate::layout::inside::straddles;
use crate::layout::scene::Scene;
use crate::layout::style_clearance::StyleClearance;
use crate::options::Placement;
use crate::place::Label;
use crate::place::overrun::{Position, Positions, Request, Site};
use crate::schema::Surface;
use crate::text::Measure;
use crate::tile::MAX_LINE_PX;

/// In square ems. A smaller area cannot hold even a code of two letters.
const ROOMY: f64 = 2.0;
/// The shares of the size that a group earns which are tried before the least size.
const GROUP_SHARES: [f64; 2] = [1.0, 0.7];
/// A size must be this many times the least to be worth its own search.
const NOTICEABLY_LARGER: f64 = 1.05;
/// In lengths of its name: an area longer than the first is searched only within a stretch of the second.
const LONG_AREA: f64 = 4.0;
const STRETCH: f64 = 1.5;

/// That which no other label may take.
fn room_of(label: &Label) -> Ribbon {
    /// In ems, so that two names that overrun do not touch.
    const CLEARANCE: f64 = 0.08;
    label.ribbon().padded(CLEARANCE * label.size)
}

pub struct Search<'a> {
    pub scene: &'a Scene<'a>,
    pub unplaced: Unplaced<'a>,
    pub delay: f64,
    may_overrun: bool,
    /// Those that were needed so far, the best first.
    positions: Vec<Position>,
    /// Where the others come from, the next last. `None` until the first is needed.
    more: Option<Vec<Positions<'a>>>,
    /// So many of `positions` are known to be taken.
    taken: usize,
    /// The index of the one that it wants.
    chosen: Option<usize>,
}

impl<'a> Search<'a> {
    /// `None` if it plainly has no place.
    pub fn new(scene: &'a Scene<'a>, unplaced: Unplaced<'a>, delay: f64) -> Option<Self> {
        let mut search = Search {
            scene,
            unplaced,
            delay,
            may_overrun: false,
            positions: Vec::new(),
            more: None,
            taken: 0,
            chosen: None,
        };
        let is_roomy = search.area().shape.area() >= ROOMY * search.least_size().powi(2);
        if is_roomy && scene.areas.is_in_a_pile(search.area()) {
            return None;
        }
        search.may_overrun = search.is_worth_overrunning();
        (search.may_overrun || (is_roomy && !search.has_no_room_inside())).then_some(search)
    }

    pub fn area(&self) -> &Area {
        &self.scene.areas[self.unplaced.id]
    }

    pub fn least_size(&self) -> f64 {
        self.scene.sizing(self.unplaced.id).min_size / self.delay.exp2()
    }

    /// Makes sure that `positions` has one at `index`, if there are so many.
    fn finds(&mut self, index: usize) -> bool {
        if index < self.positions.len() {
            return true;
        }
        let mut more = self.more.take().unwrap_or_else(|| self.requests().into_iter().rev().collect());
        while let Some(positions) = more.last_mut().filter(|_| self.positions.len() <= index) {
            let holds = |label: &Label| self.unplaced.size_inside(self.scene, label) >= label.size;
            match positions.find(|position| position.may_overrun || (position.seems_inside && holds(&position.label))) {
                Some(position) => self.positions.push(position),
                None => drop(more.pop()),
            }
        }
        self.more = Some(more);
        index < self.positions.len()
    }

    /// As far as is known without looking.
    pub fn has_no_position(&self) -> bool {
        self.positions.is_empty() && self.more.as_ref().is_some_and(Vec::is_empty)
    }

    pub fn has_searched(&self) -> bool {
        self.more.is_some()
    }

    /// Its best place, whether or not that is taken.
    pub fn wish(&self) -> Option<(AreaId, &Label)> {
        Some((self.unplaced.id, &self.positions.first()?.label))
    }

    /// Once others have made way.
    pub fn choose_again(&mut self, board: &Board) {
        self.taken = 0;
        self.choose(board);
    }

    /// The best first: full names before short forms, and for a group large ones before small.
    fn requests(&self) -> Vec<Positions<'a>> {
        let Unplaced { id, group, inside } = self.unplaced;
        let (scene, area, size) = (self.scene, self.area(), self.least_size());
        let (may_overrun, is_level) = (self.may_overrun, scene.sizing(id).placement == Placement::Level);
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

        let before =
            scene.previous[id].as_ref().filter(|previous| previous.minzoom.is_some()).map(|previous| &previous.label);
        let stretch = self.stretch_near(size * longest.aspect(), inside.or(before));
        let land = group.map_or_else(
            || vec![PlacedShape::of(stretch.as_ref().unwrap_or(&area.shape))],
            |group| group.placed_shapes(scene.areas),
        );
        let Some(site) = Site::new(&land) else { return Vec::new() };
        let largest = self
            .unplaced
            .group_size(scene, self.delay, 1.0)
            .map_or(size, |wanted| wanted.min(site.size_to_span(&longest)));
        let larger =
            GROUP_SHARES.map(|share| share * largest).into_iter().filter(|&larger| larger > NOTICEABLY_LARGER * size);
        let requests = larger.map(|larger| (&forms[0], larger)).chain(forms.iter().map(|texts| (texts, size)));
        let of_request = |(texts, size): (&Vec<Measure>, f64)| {
            site.positions(&Request { texts, size, before, inside, may_overrun, is_level }, |rect| {
                scene.neighbours.of(area, rect)
            })
        };
        requests.filter_map(of_request).collect()
    }

    /// Of an area that is much longer than its name, the stretch round `known` or else round its middle.
    fn stretch_near(&self, length: f64, known: Option<&Label>) -> Option<Shape> {
        let shape = &self.area().shape;
        if self.unplaced.group.is_some() || shape.bounds().extent() <= LONG_AREA * length {
            return None;
        }
        let middle = known.map(Label::mid).or_else(|| shape.inner_points(1).next())?;
        Some(shape.clipped(&Rect::centred(middle, Point::splat(STRETCH * length))))
    }

    fn is_open(&self, board: &Board, label: &Label) -> bool {
        let (Unplaced { id, group, .. }, scene) = (self.unplaced, self.scene);
        let ribbon = room_of(label);
        // Overzoomed, a middle beside the area would be ever further from it. Beside a sea it is on land or in the next.
        let may_stray = !scene.is_top() && scene.job(id).surface() != Surface::Sea;
        let stays_near = may_stray || group.is_some() || self.area().shape.contains(label.mid());
        let is_on_map = 0.0 <= ribbon.bounds().min.y && ribbon.bounds().max.y <= scene.areas.world.width();
        let style = StyleClearance { scene, id };
        let is_central = group.is_some() || style.is_on_heartland(label);
        is_on_map && stays_near && is_central && board.is_free(id, &ribbon) && style.is_clear(label)
    }

    pub fn choose(&mut self, board: &Board) {
        while self.finds(self.taken) && !self.is_open(board, &self.positions[self.taken].label) {
            self.taken += 1;
        }
        self.chosen =
            (self.taken < self.positions.len()).then(|| self.clear_one_like(self.taken, board).unwrap_or(self.taken));
    }

    /// The open place `first` or a later one, clear of lines, of the antimeridian and of labels that readers have seen.
    fn clear_one_like(&mut self, first: usize, board: &Board) -> Option<usize> {
        /// What it may cost more, on the scale of `Position::price`.
        const WORTH_BEING_CLEAR: f64 = 0.4;
        let look = |position: &Position| (position.label.size, position.label.wording.form);
        let (dearest, wanted) = (self.positions[first].price + WORTH_BEING_CLEAR, look(&self.positions[first]));
        let mut i = first;
        while self.finds(i) && self.positions[i].price <= dearest && look(&self.positions[i]) == wanted {
            let label = &self.positions[i].label;
            let is_clear = !straddles(self.scene, label)
                && !self.scene.obstacles.strike(self.area(), label)
                && !self.displaces_cramped_label(label);
            if is_clear && (i == first || self.is_open(board, label)) {
                return Some(i);
            }
            i += 1;
        }
        None
    }

    /// One of a later tier that readers have seen.
    fn displaces_cramped_label(&self, label: &Label) -> bool {
        let (scene, tier) = (self.scene, self.scene.tier(self.unplaced.id));
        let is_lesser = |other: AreaId| scene.tier(other) > tier && scene.is_cramped(other);
        scene.seen.is_blocked(&room_of(label), &self.area().attributes.visibility, |it| is_lesser(scene.areas.id(it)))
    }

    /// Its choice, or another if that has been taken since.
    pub fn take_best(&mut self, board: &mut Board) -> bool {
        let is_still_free = |chosen: usize| board.is_free(self.unplaced.id, &room_of(&self.positions[chosen].label));
        if !self.chosen.is_some_and(is_still_free) {
            self.choose(board);
        }
        self.chosen.is_some_and(|chosen| board.pin(self.unplaced.id, &self.positions[chosen].label))
    }
}
