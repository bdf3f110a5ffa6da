//! The names along rivers and other lines, and their repeats.

use super::board::Board;
use super::inside::straddles;
use super::outcome::Failure;
use super::scene::{Scene, fitting};
use super::spanning::can_be_stored;
use super::style_clearance::StyleClearance;
use crate::areas::{Area, AreaId};
use crate::geometry::{LineSet, Path, Point, polyline};
use crate::options::Sizing;
use crate::place::beside::{self, Candidate};
use crate::place::{Fitting, Label, by_hand};
use crate::schema::Construction;
use crate::stitch::Reason;

/// In pixels, between the middles of two labels of one name: at least, and for a new repeat.
const APART: f64 = 300.0;
const REPEATS_APART: f64 = 450.0;
/// In pixels along the line, to each side of where it is wanted: how far a place is sought for a name, and for a repeat.
const RANGE: f64 = 1500.0;
const REPEAT_RANGE: f64 = 150.0;
/// Of the lines of one river, so many may bear its own label.
const MOST_PATHS: usize = 4;
/// In ems. No part of a name is further from its line, and other lines within this may be taken for its own.
const NEAR: f64 = 2.8;

// Prices, on the scale of `beside`.
/// For each pixel from where it is wanted: for a new label, and for one that readers have seen.
const STRAYING: [f64; 2] = [0.001, 0.02];
/// For another line through the name, and for another that is as near as its own all along the name.
const CROSSED: f64 = 0.8;
const MISLEADING: f64 = 2.0;
/// For a border, a lake or a layer to avoid.
const STRUCK: f64 = 0.5;
/// A repeat that costs more is not needed.
const HIGHEST_FOR_REPEAT: f64 = 1.2;

/// Where a label is wanted.
#[derive(Clone, Copy)]
struct Wish<'a> {
    path: &'a Path,
    along: f64,
    range: f64,
    /// The middle of a label that readers have seen.
    seen: Option<Point>,
    apart: f64,
}

pub struct Search<'a> {
    scene: &'a Scene<'a>,
    id: AreaId,
    area: &'a Area,
    course: &'a LineSet,
}

impl<'a> Search<'a> {
    /// `None` unless the area is a line.
    pub fn new(scene: &'a Scene<'a>, id: AreaId) -> Option<Self> {
        let area = &scene.areas[id];
        Some(Search { scene, id, area, course: area.course.as_ref()? })
    }

    /// That of its labels once they are due.
    fn size(&self) -> f64 {
        self.area.sizing.size_for(self.area.side()).min(fitting(self.area).cap())
    }

    /// Where readers saw it if that is still good, or else near the middle. One that fits only later in the zoom is smaller.
    ///
    /// With it comes any label that others kept out.
    pub fn own_label(&self, board: &Board) -> Result<(Label, Option<Label>), Failure> {
        let previous = self.scene.previous[self.id].as_ref().filter(|it| it.minzoom.is_some());
        let seen = previous.and_then(|previous| self.as_seen(previous.label.mid()));
        let middle = |path: &'a Path| Wish { path, along: path.length() / 2.0, range: RANGE, seen: None, apart: APART };
        let wishes = Vec::from_iter(seen.into_iter().chain(self.course.paths().iter().take(MOST_PATHS).map(middle)));
        let (least, due) = (self.area.sizing.min_size, self.scene.due_size(self.id));
        let later = (1..).map(|half_zooms| least / f64::from(half_zooms).exp2().sqrt()).take_while(|&size| size >= due);
        let mut blocked = None;
        for size in [self.size()].into_iter().chain((self.size() > least).then_some(least)).chain(later) {
            if let Some(found) = wishes.iter().find_map(|wish| self.cheapest(board, wish, size, f64::MAX, &mut blocked))
            {
                return Ok((found, blocked));
            }
        }
        Err(blocked.map_or(self.scene.too_small(), |label| self.blocked_at(board, &label)))
    }

    /// Why a name is not where `label` is.
    fn blocked_at(&self, board: &Board, label: &Label) -> Failure {
        let style = StyleClearance { scene: self.scene, id: self.id }.names_in_the_way(label);
        let has_namesake = self.has_namesake(board, label.mid(), APART);
        let reason = if has_namesake { Reason::NamesakeNearby } else { Reason::NoRoom };
        Failure::from(reason).unless_blocked([board.names_in_the_way(self.id, label), style].concat())
    }

    /// Those that readers have seen, and new ones in the gaps. They take their room on the board.
    pub fn repeats(&self, board: &mut Board) -> Vec<Label> {
        let previous =
            self.scene.previous[self.id].iter().flat_map(|it| [it.label.mid()].into_iter().chain(it.repeats.clone()));
        let seen = previous.filter_map(|mid| self.as_seen(mid));
        let apart = REPEATS_APART * if self.scene.rules(self.id).on_line { 2.0 } else { 1.0 };
        let new = self.course.paths().iter().flat_map(|path| {
            path.samples(REPEAT_RANGE).map(move |along| Wish { path, along, range: REPEAT_RANGE, seen: None, apart })
        });
        let repeat = |wish: Wish| {
            let is_gap = !self.has_namesake(board, wish.path.at(wish.along), wish.apart);
            let highest = if wish.seen.is_some() { 2.0 } else { 1.0 } * HIGHEST_FOR_REPEAT;
            let label = is_gap.then(|| self.cheapest(board, &wish, self.size(), highest, &mut None))??;
            board.occupied.insert(self.id.index(), label.ribbon(), &self.area.attributes);
            Some(label)
        };
        seen.chain(new).filter_map(repeat).collect()
    }

    /// Whether its name is within `distance` of `p`, on a line or on the river's own water. A country of that name does not count.
    fn has_namesake(&self, board: &Board, p: Point, distance: f64) -> bool {
        let named = &self.area.attributes;
        board.occupied.has_near(p, distance, &named.visibility, |other| {
            let construction = || self.scene.plan.job(other.source).construction();
            other.name == named.name && matches!(construction(), Construction::Lines | Construction::Channels)
        })
    }

    fn as_seen(&self, mid: Point) -> Option<Wish<'a>> {
        let hit = self.course.nearest(mid, drift(self.area), |_| true)?;
        let path = &self.course.paths()[hit.line];
        Some(Wish { path, along: hit.along, range: REPEAT_RANGE, seen: Some(mid), apart: APART })
    }

    /// The first label that is good but for other labels is noted as `blocked`.
    fn cheapest(
        &self,
        board: &Board,
        wish: &Wish,
        size: f64,
        highest: f64,
        blocked: &mut Option<Label>,
    ) -> Option<Label> {
        let (scene, wanted) = (self.scene, wish.seen.unwrap_or(wish.path.at(wish.along)));
        let mut candidates =
            if scene.rules(self.id).on_line { self.on_line(wish, size) } else { self.beside(wish, size) };
        let straying = STRAYING[usize::from(wish.seen.is_some())];
        candidates.iter_mut().for_each(|it| it.price += straying * it.label.mid().distance(wanted));
        candidates.sort_by(|a, b| a.price.total_cmp(&b.price));
        let (mut best, mut to_beat) = (None, highest);
        for Candidate { label, price } in candidates {
            if price >= to_beat {
                break;
            } else if straddles(scene, &label) || !can_be_stored(scene, &label) {
                continue;
            }
            let is_free = !self.has_namesake(board, label.mid(), wish.apart)
                && board.is_free(self.id, &label.ribbon().padded(beside::NEAREST / 4.0 * size))
                && !scene.style_labels.strike(&label, scene.style_labels.request(Some(self.area)));
            let Some(price) =
                (is_free || blocked.is_none()).then(|| self.toll(&label)).flatten().map(|toll| price + toll)
            else {
                continue;
            };
            if !is_free {
                *blocked = Some(label);
            } else if price < to_beat {
                (best, to_beat) = (Some(label), price);
            }
        }
        best
    }

    fn beside(&self, &Wish { path, along, range, .. }: &Wish, size: f64) -> Vec<Candidate> {
        // A winding line is much longer than the name beside it.
        let reach = range + size * self.area.text.ems;
        let stretch = Path::new(path.slice((along - reach).max(0.0), (along + reach).min(path.length())));
        stretch.map_or(Vec::new(), |stretch| beside::candidates(&stretch, &self.area.text, size))
    }

    fn on_line(&self, &Wish { path, along, .. }: &Wish, size: f64) -> Vec<Candidate> {
        /// Of the line that the name reaches over, and in pixels at most.
        const REACH: (f64, f64) = (0.75, 760.0);
        let (area, plain) = (self.area, size * self.area.text.aspect());
        let is_readable = size >= area.sizing.min_size && self.scene.may_show(self.id, 0.0);
        let has_letters = self.scene.may_have_letters() && is_readable;
        let advances = if has_letters { area.advances(self.scene.plan) } else { Vec::new() };
        let sizing = &Sizing { max_size: size, ..area.sizing.clone() };
        let fitting = Fitting { sizing, ..fitting(area) };
        let request = by_hand::Request { fitting, texts: &[area.text], advances: &advances, size };
        let full = (REACH.0 * path.length()).min(REACH.1);
        let candidate = |(share, shift): (f64, f64)| {
            // The smoothed line is shorter than the true one.
            let (half, middle) = ((share * full).max(1.2 * plain) / 2.0, along + shift * full);
            let stretch =
                (half <= middle && middle + half <= path.length()).then(|| path.slice(middle - half, middle + half))?;
            let label = request.along(&Path::new(stretch)?, size);
            let (_, bend) = label.tilt_and_bend();
            (bend <= std::f64::consts::FRAC_PI_2).then_some(Candidate { label, price: 1.0 - share + bend * bend / 4.0 })
        };
        let shifts = [0.0, -0.05, 0.05, -0.15, 0.15, -0.3, 0.3];
        [1.0, 0.8, 0.6, 0.4, 0.0]
            .into_iter()
            .flat_map(|share| shifts.map(|shift| (share, shift)))
            .filter_map(candidate)
            .collect()
    }

    /// What the lines round `label` add to its price. `None` if it is far from its own or on it, or may be taken for another's.
    fn toll(&self, label: &Label) -> Option<f64> {
        /// In ems, how much further off than its own another line may be and still mislead: on the same side, and on the other.
        const RIVALS_WITHIN: [f64; 2] = [-0.2, 0.5];
        const SHARES: [f64; 7] = [0.0, 0.17, 0.33, 0.5, 0.67, 0.83, 1.0];
        let (scene, named, reach) = (self.scene, &self.area.attributes, NEAR * label.size);
        let text = Path::new(Label { length: label.length - label.size, ..label.clone() }.line())?;
        let places = SHARES.map(|share| text.at(share * text.length()));
        let to_own = places.iter().map(|&p| Some(self.course.nearest(p, reach, |_| true)?.point - p));
        let to_own: Vec<Point> = to_own.collect::<Option<_>>()?;
        let struck = STRUCK * f64::from(scene.obstacles.strike(self.area, label));
        if scene.rules(self.id).on_line {
            return Some(struck);
        }
        let (ribbon, mut is_crossed) = (label.ribbon(), false);
        // Whether a reader may take another line for its own at each place: one without a name, and one with another.
        let mut is_rival = [[false; SHARES.len()]; 2];
        let range = ribbon.bounds().padded(reach);
        let is_on_own = scene.map.stitched.courses.any_near(&range, |[line, _], points| {
            let mut edges = polyline::edges(points)
                .filter(|&(a, b)| range.meets_bounds_of(a, b) && line.visibility.meets(&named.visibility));
            if line.name == named.name {
                return edges.any(|(a, b)| ribbon.touches_edge(a, b));
            }
            for (a, b) in edges {
                is_crossed |= ribbon.touches_edge(a, b);
                for (i, &p) in places.iter().enumerate() {
                    let to_other = a.lerp(b, polyline::nearest_share(p, a, b)) - p;
                    let is_opposite = to_other.dot(to_own[i]) < 0.0;
                    let margin = label.size * RIVALS_WITHIN[usize::from(is_opposite)];
                    is_rival[usize::from(!line.name.is_empty())][i] |= to_other.length() < to_own[i].length() + margin;
                }
            }
            false
        });
        let [nameless, other] = is_rival.map(|all| all.iter().filter(|&&it| it).count() as f64 / all.len() as f64);
        (!is_on_own && other < 0.5)
            .then_some(struck + CROSSED * f64::from(is_crossed) + MISLEADING * (other + nameless / 2.0))
    }
}

/// In pixels: how far from its line the middle of a label of the zoom before may lie.
pub fn drift(area: &Area) -> f64 {
    2.0 * NEAR * area.sizing.max_size
}
