//! Features that are scattered over islands, none of which can speak for the whole.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{AreaId, Areas, Neighbours};
use crate::geometry::{Coverage, PlacedShape, Point, Rect, hull, span};
use crate::parallel;

/// In pixels: a laptop's screen. The islands of a wider group are named one by one.
pub const WIDEST_GROUP: f64 = 1280.0;
/// Two islands are named well enough by a label on the larger.
const FEWEST_ISLANDS: usize = 3;
/// The islands cover less than this share of their hull. Denser ones read as one land.
const SCATTERED: f64 = 0.5;
/// A part with this share of the land speaks for the whole: as an island, and where it borders on others and no
/// other part is half as large.
const MAIN_ISLAND: f64 = 2.0 / 3.0;
const MAINLAND: f64 = 0.4;
/// The widest water within a group, in pixels, where an id says that its islands belong together.
const WIDEST_GAP: f64 = 256.0;
/// Without one they may be mere namesakes, and must lie within this many times an island's side, or so many pixels.
const GAP_IN_SIDES: f64 = 3.0;
const NARROW_GAP: f64 = 20.0;
/// As a share of the world's width. However small the world is drawn, so much water parts two groups.
const OCEAN: f64 = 1.0 / 16.0;

pub struct Group {
    /// The largest first, each with the shift that takes it to that one's copy of the world.
    pub islands: Vec<(AreaId, Point)>,
    pub bounds: Rect,
}

impl Group {
    pub fn leader(&self) -> AreaId {
        self.islands[0].0
    }

    pub fn placed_shapes<'a>(&self, areas: &'a Areas) -> Vec<PlacedShape<'a>> {
        self.islands.iter().map(|&(id, offset)| PlacedShape { offset, ..PlacedShape::of(&areas[id].shape) }).collect()
    }

    /// Of a square as large as all its land.
    pub fn side(&self, areas: &Areas) -> f64 {
        self.islands.iter().map(|&(id, _)| areas[id].shape.area().max(0.0)).sum::<f64>().sqrt()
    }

    /// How large it looks.
    pub fn span(&self, areas: &Areas) -> f64 {
        span(self.side(areas), &self.bounds)
    }

    fn is_archipelago(&self, areas: &Areas, neighbours: &Neighbours) -> bool {
        const CELLS: [usize; 2] = [32; 2];
        /// The share of a cell that counts as some of it.
        const TRACE: f64 = 0.02;
        let (leader, land) = (&areas[self.leader()], self.side(areas).powi(2));
        if self.islands.len() < FEWEST_ISLANDS || leader.shape.area() >= MAIN_ISLAND * land {
            return false;
        }
        let hull = hull(&self.placed_shapes(areas));
        if land >= SCATTERED * hull.area() {
            return false;
        }
        // Namesakes inland have far more of others between them, which a few of those show.
        let others = neighbours.of(leader, &self.bounds);
        let is_within = |other: &&PlacedShape| other.bounds().corners().into_iter().all(|corner| hull.contains(corner));
        let mut sums = others.iter().filter(is_within).scan(0.0, |sum, other| {
            *sum += other.shape.area() * other.scale * other.scale;
            Some(*sum)
        });
        if sums.any(|sum| sum > 2.0 * land) {
            return false;
        }
        let others = Coverage::new(&others, &self.bounds, CELLS);
        let cell = self.bounds.size().element_product() / (CELLS[0] * CELLS[1]) as f64;
        let foreign: f64 = others.cells().filter(|&(p, share)| share > TRACE && hull.contains(p)).map(|it| it.1).sum();
        let main = Coverage::new(&[PlacedShape::of(&leader.shape)], &self.bounds, CELLS);
        let borders_on_others = main.cells().zip(others.cells()).any(|(own, other)| own.1.min(other.1) > TRACE);
        let has_no_peer = 2.0 * areas[self.islands[1].0].shape.area() < leader.shape.area();
        foreign * cell <= land && !(borders_on_others && has_no_peer && leader.shape.area() >= MAINLAND * land)
    }
}

/// The groups among the `wanted` areas, in order of priority.
pub fn island_groups(neighbours: &Neighbours, wanted: impl Fn(AreaId) -> bool) -> Vec<Group> {
    let areas = &neighbours.map.areas;
    let family = |&id: &AreaId| (areas[id].attributes.source, areas[id].attributes.family_key);
    let mut parts: Vec<AreaId> = areas.iter().map(|(id, _)| id).filter(|&id| wanted(id)).collect();
    parts.sort_by_cached_key(family);
    let families: Vec<&[AreaId]> =
        parts.chunk_by(|a, b| family(a) == family(b)).filter(|parts| parts.len() >= FEWEST_ISLANDS).collect();
    let groups_in = |parts: &&[AreaId]| {
        let is_group = |group: &Group| group.bounds.extent() <= WIDEST_GROUP && group.is_archipelago(areas, neighbours);
        clusters(areas, parts).into_iter().filter(is_group).collect::<Vec<_>>()
    };
    let mut groups: Vec<Group> = parallel::over(&families).flat_map(groups_in);
    groups.sort_by_key(Group::leader);
    groups
}

/// `parts` are by falling size. Each cluster grows from one that stands alone.
fn clusters(areas: &Areas, parts: &[AreaId]) -> Vec<Group> {
    let entry =
        |(i, &id): (usize, &AreaId)| GeomWithData::new(Rectangle::from_aabb(areas[id].shape.bounds().envelope()), i);
    let mut unclaimed = RTree::bulk_load(parts.iter().enumerate().map(entry).collect());
    let (mut is_taken, mut clusters) = (vec![false; parts.len()], Vec::new());
    for first in (0..parts.len()).filter(|&i| areas[parts[i]].stands_alone) {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let (mut group, mut done) = (Group { islands: vec![(parts[first], Point::ZERO)], bounds: Rect::EMPTY }, 0);
        while let Some(&(id, offset)) = group.islands.get(done) {
            let (island, bounds) = (&areas[id], areas[id].shape.bounds().moved(offset));
            let near = (GAP_IN_SIDES * island.shape.side()).max(NARROW_GAP);
            let gap = if island.attributes.is_identified { near.max(WIDEST_GAP) } else { near };
            let reach = gap.min(OCEAN * areas.world.width());
            for shift in areas.world.shifts() {
                let found = unclaimed.drain_in_envelope_intersecting(bounds.padded(reach).moved(-shift).envelope());
                let new = found.map(|entry| entry.data).filter(|&i| !std::mem::replace(&mut is_taken[i], true));
                group.islands.extend(new.map(|i| (parts[i], shift)));
            }
            (group.bounds, done) = (group.bounds.union(&bounds), done + 1);
        }
        group.islands[1..].sort_by_key(|island| island.0);
        clusters.push(group);
    }
    clusters
}
