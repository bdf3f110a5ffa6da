//! Where and when a label of ours takes a name over from the style's own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::areas::Strip;
use crate::geometry::{Point, Rect};
use crate::layout::APART;
use crate::place::{SCREEN, repeat};
use crate::schema::AreaKind;
use crate::survey::{Attributes, Job, Plan, Showing};
use crate::tile::world;

pub struct Claim {
    pub named: Arc<Attributes>,
    pub mid: Point,
    /// The bounds of what the label names.
    pub ground: Rect,
    pub minzoom: f64,
}

impl Claim {
    /// Whether a reader who looks at `p` has the label in sight, with the map enlarged by `scale`.
    pub fn covers(&self, p: Point, scale: f64) -> bool {
        let away = (p - self.mid).abs() * scale;
        let is_in_view = self.ground.extent() * scale <= SCREEN || away.cmple(repeat::CELL / 2.0).all();
        away.length() <= APART || (is_in_view && self.ground.contains(p))
    }

    fn reach(&self) -> Rect {
        let near = Rect::centred(self.mid, repeat::CELL.max(Point::splat(2.0 * APART)));
        if self.ground.extent() <= SCREEN { near.union(&self.ground) } else { near }
    }
}

/// Those of one zoom, by name.
pub struct Claims<'a> {
    plan: &'a Plan,
    z: u8,
    by_name: FxHashMap<(u64, [i64; 2]), Vec<Claim>>,
}

/// Claims are also filed by place, as a large area has thousands of repeats. None reaches further than `SCREEN`.
const CELL: f64 = 4.0 * SCREEN;

impl<'a> Claims<'a> {
    pub fn new(plan: &'a Plan, z: u8) -> Self {
        Claims { plan, z, by_name: FxHashMap::default() }
    }

    /// One whose label has no stand-ins to act on is dropped.
    pub fn add(&mut self, claim: Claim) {
        if self.plan.job(claim.named.source).hand_over.names_at(self.z).next().is_some() {
            self.by_name.entry((hash(&claim.named.name), cell(claim.mid))).or_default().push(claim);
        }
    }

    /// Forgets those that no tile of `strip` or after it needs.
    pub fn move_on(&mut self, strip: &Strip) {
        self.by_name.retain(|_, claims| claims.iter().any(|claim| strip.may_still_meet(&claim.reach())));
    }

    /// Those that may act on a feature of `job` within `bounds`, each with the shift to its copy of the world.
    pub fn on(&self, job: &Job, name: &str, showing: &Showing, bounds: &Rect) -> Vec<(&Claim, Point)> {
        let is_of_its_sort = |claim: &Claim| {
            let other = self.plan.job(claim.named.source);
            // A pond and the park round it often share a name, and one label serves both, if it is sure to be drawn.
            let is_sure = other.is_styled() || other.kind.is_some_and(AreaKind::is_water);
            let is_alike =
                other.kind.is_some() && (other.kind == job.kind || (is_sure && other.is_detail() && job.is_detail()));
            (is_alike || other.source.id == job.source.id)
                && claim.named.name == name
                && claim.named.showing.meets(showing)
        };
        let mut found = Vec::new();
        for shift in world(self.z).shifts() {
            let bounds = bounds.moved(shift);
            let ([west, north], [east, south]) = (cell(bounds.min - SCREEN), cell(bounds.max + SCREEN));
            let cells = (west..=east).flat_map(|x| (north..=south).map(move |y| [x, y]));
            let claims = cells.filter_map(|cell| self.by_name.get(&(hash(name), cell))).flatten();
            found
                .extend(claims.filter(|it| it.reach().intersects(&bounds) && is_of_its_sort(it)).map(|it| (it, shift)));
        }
        found
    }
}

fn hash(name: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(name.as_bytes())
}

fn cell(p: Point) -> [i64; 2] {
    (p / CELL).floor().to_array().map(|cells| cells as i64)
}
