//! What lies under a name, and its price.

use std::cell::OnceCell;

use super::band::{Band, Interval, Straightened, meet};
use super::courses::is_level;
use super::settings::{Setting, Spacing};
use super::{Leeway, Obstacle, Request, Toll};
use crate::geometry::{Arc, PlacedShape, Point, Rect, Ribbon, Shape};
use crate::place::Letter;
use crate::text::ROW_PITCH;

/// In ems: the air round a text's box. Single letters are capitals, which leave so much of theirs empty.
const AIR: f64 = 0.12;
/// In ems: half the height of a single letter's collision box, and of the core of a letter on a coast.
pub const HALF_A_LETTER: f64 = 0.4;
const CORE: f64 = 0.1;
/// In ems of the size that the area earns: the error of the outlines that are searched.
const SIMPLIFIED: f64 = 0.03;
/// The share of a name's course that may lie off its area.
const MOST_OFF: f64 = 0.3;
/// In ems: how far the top or foot of a letter may lie on a neighbour, and the share of the letters that may.
const GRAZE: f64 = 0.3;
const MOST_GRAZING: f64 = 0.51;

// Prices.
/// For a course wholly off the area.
const OFF_COURSE: f64 = 1.5;
/// For any overrun, for all letters on the coast, and for all beyond it.
const OVERRUN: [f64; 3] = [0.25, 0.7, 2.0];
/// For all letters on a neighbour.
const TRESPASS: f64 = 2.0;
/// For lines and lakes that strike a name at all, and for all its letters.
const STRUCK: [f64; 2] = [0.45, 0.6];

/// The outlines within a search's range.
pub struct Ground<'a> {
    request: &'a Request<'a>,
    obstacles: &'a [Obstacle],
    range: Rect,
    land: Shape,
    neighbours: OnceCell<Shape>,
}

impl<'a> Ground<'a> {
    pub fn new(request: &'a Request<'a>, obstacles: &'a [Obstacle]) -> Self {
        let range = request.range();
        Ground { request, obstacles, range, land: merged(request.land, &range, request), neighbours: OnceCell::new() }
    }

    pub fn along(&'a self, course: &Arc) -> CourseGround<'a> {
        let land = Straightened::new(course, self.land.rings());
        CourseGround { ground: self, course: *course, land, neighbours: OnceCell::new(), obstacles: OnceCell::new() }
    }

    fn neighbours(&self) -> &Shape {
        self.neighbours.get_or_init(|| merged(self.request.neighbours, &self.range, self.request))
    }
}

fn merged(parts: &[PlacedShape], range: &Rect, request: &Request) -> Shape {
    let rings = |part: &PlacedShape| {
        let near = part.shape.clipped(&Rect::new(part.unplace(range.min), part.unplace(range.max)));
        let near = near.simplified(SIMPLIFIED * request.sizes[1] / part.scale);
        Vec::from_iter(near.rings().iter().map(|ring| Vec::from_iter(ring.iter().map(|&p| part.place(p)))))
    };
    Shape::new(parts.iter().flat_map(rings).collect())
}

/// The same, as one course sees it.
pub struct CourseGround<'a> {
    ground: &'a Ground<'a>,
    pub course: Arc,
    land: Straightened,
    neighbours: OnceCell<Straightened>,
    obstacles: OnceCell<Vec<Straightened>>,
}

impl CourseGround<'_> {
    /// The land under the parallel at `offset`, and under the cores of any letters on it.
    pub fn middle_line(&self, offset: f64) -> Band {
        self.land.band(&self.ground.land, offset, CORE * self.ground.request.sizes[0])
    }
}

/// The ground under one setting on one baseline. Each pair is for a whole text, and for single letters.
pub struct Underneath<'a, 'b> {
    along: &'b CourseGround<'a>,
    offset: f64,
    setting: &'b Setting,
    middle_line: &'b Band,
    land: [OnceCell<Band>; 2],
    /// Each by its place in the list.
    obstacles: [OnceCell<Vec<(Interval, usize)>>; 2],
    /// Under whole letters, and under their middles.
    neighbours: OnceCell<[Band; 2]>,
}

impl<'a, 'b> Underneath<'a, 'b> {
    pub fn new(along: &'b CourseGround<'a>, offset: f64, setting: &'b Setting, middle_line: &'b Band) -> Self {
        let (land, obstacles, neighbours) = Default::default();
        Underneath { along, offset, setting, middle_line, land, obstacles, neighbours }
    }

    fn request(&self) -> &Request<'a> {
        self.along.ground.request
    }

    fn error(&self) -> f64 {
        self.request().tolerance + SIMPLIFIED * self.request().sizes[1]
    }

    fn half_height(&self, is_lettered: bool) -> f64 {
        let Setting { text, size, .. } = self.setting;
        size * (text.wording.height() / 2.0 + if is_lettered { 0.0 } else { AIR }) + self.error()
    }

    fn land(&self, is_lettered: bool) -> &Band {
        let band = || self.along.land.band(&self.along.ground.land, self.offset, self.half_height(is_lettered));
        self.land[usize::from(is_lettered)].get_or_init(band)
    }

    /// The room of each letter, or else that of the whole text. `half_width` is given a letter's in pixels.
    fn boxes<'c>(
        &self,
        spacing: &'c Spacing,
        middle: f64,
        half_width: impl Fn(f64) -> f64 + 'c,
    ) -> impl Iterator<Item = Interval> + 'c {
        let size = self.setting.size;
        let letters = spacing.letters.iter().map(move |letter| (letter.along * size, half_width(letter.width * size)));
        let whole = spacing.letters.is_empty().then_some((0.0, spacing.length / 2.0));
        letters.chain(whole).map(move |(along, half)| [middle + along - half, middle + along + half])
    }

    /// What a name of this spacing costs at least, wherever it lies on the baseline.
    pub fn least_price(&self, spacing: &Spacing) -> f64 {
        let off = 1.0 - self.middle_line.length() / (spacing.length - self.setting.size);
        match off {
            _ if self.request().is_group() => 0.0,
            ..=0.0 => 0.0,
            ..=MOST_OFF => OFF_COURSE * off,
            _ => f64::INFINITY,
        }
    }

    /// For a name with its middle at that distance along the baseline, and whether it overruns. `None` above `most`.
    pub fn price_of_land(&self, spacing: &Spacing, middle: f64, most: f64) -> Option<(f64, bool)> {
        if self.request().is_group() {
            return Some((self.price_of_trespass(spacing, middle, most)?, true));
        }
        let off =
            self.middle_line.share_off([-0.5, 0.5].map(|end| middle + end * (spacing.length - self.setting.size)));
        let price = Some(OFF_COURSE * off).filter(|&price| off <= MOST_OFF && price < most)?;
        if self.is_inside(spacing, middle) {
            return Some((price, false));
        } else if self.request().leeway != Leeway::Letters || price + OVERRUN[0] >= most {
            return None;
        }
        let price = price + self.price_of_overrun(spacing, middle, most - price)?;
        Some((price + self.price_of_trespass(spacing, middle, most - price)?, true))
    }

    fn is_inside(&self, spacing: &Spacing, middle: f64) -> bool {
        let (is_lettered, margin) = (!spacing.letters.is_empty(), AIR * self.setting.size + self.error());
        let holds = |room: Interval| self.middle_line.holds(room) && self.land(is_lettered).holds(room);
        if is_lettered && self.request().leeway != Leeway::Nothing {
            self.boxes(spacing, middle, |width| width / 2.0 + margin).all(holds)
        } else {
            holds([-0.5, 0.5].map(|end| middle + end * (spacing.length + 2.0 * self.error())))
        }
    }

    /// The mean of `price` over each letter, or else each em of the whole text. `None` as soon as it reaches `most`.
    fn mean(&self, spacing: &Spacing, middle: f64, most: f64, price: impl Fn(Interval) -> f64) -> Option<f64> {
        let size = self.setting.size;
        let count = if spacing.letters.is_empty() { (spacing.length / size) as usize } else { spacing.letters.len() };
        let part = |i: usize| {
            let em = Letter { along: i as f64 + 0.5 - count as f64 / 2.0, width: 1.0 };
            let Letter { along, width } = spacing.letters.get(i).unwrap_or(&em);
            [-0.5, 0.5].map(|end| middle + (along + end * width) * size)
        };
        (0..count).try_fold(0.0, |mean, i| Some(mean + price(part(i)) / count as f64).filter(|&mean| mean < most))
    }

    fn price_of_trespass(&self, spacing: &Spacing, middle: f64, most: f64) -> Option<f64> {
        let CourseGround { ground, course, neighbours, .. } = self.along;
        let [whole, middles] = self.neighbours.get_or_init(|| {
            let outlines = neighbours.get_or_init(|| Straightened::new(course, ground.neighbours().rings()));
            let half_heights = [0.0, GRAZE].map(|ems| self.half_height(true) - ems * self.setting.size);
            half_heights.map(|half_height| outlines.band(ground.neighbours(), self.offset, half_height))
        });
        let price = |part| match whole.meets(part) {
            true if middles.meets(part) => f64::INFINITY,
            grazes => TRESPASS * f64::from(grazes),
        };
        self.mean(spacing, middle, most.min(TRESPASS * MOST_GRAZING), price)
    }

    fn price_of_overrun(&self, spacing: &Spacing, middle: f64, most: f64) -> Option<f64> {
        let (inside, size) = (self.land(true), self.setting.size);
        let price = |part: Interval| match [-CORE, CORE].map(|ems| part[0].midpoint(part[1]) + ems * size) {
            _ if inside.holds(part) => 0.0,
            core if self.middle_line.holds(core) => OVERRUN[1],
            _ => OVERRUN[2],
        };
        Some(OVERRUN[0] + self.mean(spacing, middle, most - OVERRUN[0], price)?)
    }

    /// The half height that obstacles keep clear of, and how many times its own width a letter needs.
    fn clearance(&self, is_lettered: bool) -> (f64, f64) {
        let (Setting { text, size, .. }, request) = (self.setting, self.request());
        if !request.has_collision_boxes {
            return (size * (text.wording.height() / 2.0 + AIR), 1.0 + 2.0 * AIR);
        }
        // The upright box round a turned letter reaches up to twice as far.
        let (next, turned) = ((request.next_size)(*size), if is_level(&self.along.course) { 1.0 } else { 2.0 });
        let half = if is_lettered { HALF_A_LETTER * turned } else { ROW_PITCH * f64::from(text.wording.rows) / 2.0 };
        (half * next, turned * next / size)
    }

    /// That of MapLibre, which is upright and has room for the size at the next zoom.
    fn collision_box(&self, letter: &Letter, middle: f64) -> Rect {
        let at = self.along.course.parallel(self.offset).slid(middle + letter.along * self.setting.size);
        let size = Point::new(letter.width, 2.0 * HALF_A_LETTER) * (self.request().next_size)(self.setting.size);
        Rect::centred(at.mid, Point::new(size.dot(at.direction.abs()), size.dot(at.direction.perp().abs())))
    }

    /// `None` if one of them bars the way.
    pub fn price_of_obstacles(&self, spacing: &Spacing, middle: f64) -> Option<f64> {
        let (along, is_lettered, size) = (self.along, !spacing.letters.is_empty(), self.setting.size);
        let (all, (half_height, widening)) = (along.ground.obstacles, self.clearance(is_lettered));
        let near = self.obstacles[usize::from(is_lettered)].get_or_init(|| {
            let straightened = || all.iter().map(|it| Straightened::new(&along.course, [&it.outline])).collect();
            let outlines = along.obstacles.get_or_init(straightened).iter().enumerate();
            outlines.filter_map(|(i, outline)| Some((outline.cover(self.offset, half_height)?, i))).collect()
        });
        let boxes = || self.boxes(spacing, middle, |width| widening * width / 2.0 + AIR * size);
        let pitch = spacing.length / spacing.letters.len().max(1) as f64;
        let whole = [-0.5, 0.5]
            .map(|end| middle + end * (spacing.length + if is_lettered { pitch } else { 0.0 } + widening * size));
        let is_exact = is_lettered && self.request().has_collision_boxes;
        let (mut price, mut is_struck) = (0.0, false);
        for &(cover, i) in near.iter().filter(|(cover, _)| meet(*cover, whole)) {
            let collides =
                |letter: &Letter| self.collision_box(letter, middle).intersects(&Rect::around(&all[i].outline));
            let is_hit =
                boxes().enumerate().any(|(i, room)| meet(room, cover) && (!is_exact || collides(&spacing.letters[i])));
            let is_hit = is_hit || (is_lettered && all[i].text_size.is_some_and(|other| Ribbon::is_alike(size, other)));
            match all[i].toll {
                Toll::Barred if is_hit => return None,
                Toll::Once(toll) if is_hit => price += toll,
                Toll::Strikes => is_struck |= is_hit,
                _ => {}
            }
        }
        if is_struck {
            let strikes = |room: &Interval| {
                near.iter().any(|&(cover, i)| matches!(all[i].toll, Toll::Strikes) && meet(cover, *room))
            };
            price += STRUCK[0] + STRUCK[1] * boxes().filter(strikes).count() as f64 / boxes().count() as f64;
        }
        Some(price)
    }
}
