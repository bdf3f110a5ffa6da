//! The room that labels take up.
//!
//! Labels are inserted one by one between queries, at which an R-tree spent a tenth of a run. This
//! is a stack of sparse grids instead: each label goes into one cell of the grid that suits its size.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::geometry::{Point, Rect, Ribbon, World};
use crate::survey::{Attributes, Visibility};

/// Each grid's entries may be this many times as large as those of the one below.
const GROWTH: f64 = 4.0;
/// In pixels, of the entries in the finest grid.
const SMALLEST_SIZE: f64 = 3.0;
/// A cell's side, in the largest of its entries. Looking at a cell costs more than looking at several entries.
const CELL_IN_SIZES: f64 = 3.0;

struct Entry {
    owner: usize,
    ribbon: Ribbon,
    /// What the label names.
    named: Arc<Attributes>,
}

impl Entry {
    fn overlaps(&self, shift: Point, other: &Ribbon) -> bool {
        if shift == Point::ZERO { self.ribbon.overlaps(other) } else { self.ribbon.moved(shift).overlaps(other) }
    }
}

/// Holds entries up to a size, each in the cell of its top left corner.
struct Grid {
    size: f64,
    cells: FxHashMap<[i64; 2], Vec<Entry>>,
}

impl Grid {
    fn cell(&self, p: Point) -> [i64; 2] {
        // Truncating makes the cells round zero twice as wide, which does no harm and needs no `floor`.
        (p / (CELL_IN_SIZES * self.size)).to_array().map(|cells| cells as i64)
    }

    fn any<'a>(&'a self, rect: &Rect, test: &mut impl FnMut(&'a Entry) -> bool) -> bool {
        let mut scan =
            |entries: &'a Vec<Entry>| entries.iter().any(|entry| entry.ribbon.bounds().intersects(rect) && test(entry));
        let ([west, north], [east, south]) = (self.cell(rect.min - self.size), self.cell(rect.max));
        if (rect.size() / (CELL_IN_SIZES * self.size) + 1.0).element_product() > self.cells.len() as f64 {
            return self.cells.values().any(scan);
        }
        (west..=east).any(|x| (north..=south).any(|y| self.cells.get(&[x, y]).is_some_and(&mut scan)))
    }
}

/// The labels placed so far, on a world whose east edge joins its west. Only those that are shown together collide.
pub struct Occupied {
    world: World,
    grids: Vec<Grid>,
    bounds: Rect,
}

impl Occupied {
    /// The owner of what can no longer move.
    pub const FIXED: usize = usize::MAX;

    pub fn new(world: World) -> Occupied {
        Occupied { world, grids: Vec::new(), bounds: Rect::EMPTY }
    }

    fn cell_for(&mut self, bounds: &Rect) -> &mut Vec<Entry> {
        let mut size = SMALLEST_SIZE;
        while size < bounds.extent() {
            size *= GROWTH;
        }
        let level = self.grids.iter().position(|grid| grid.size == size).unwrap_or_else(|| {
            self.grids.push(Grid { size, cells: FxHashMap::default() });
            self.grids.len() - 1
        });
        let cell = self.grids[level].cell(bounds.min);
        self.grids[level].cells.entry(cell).or_default()
    }

    pub fn insert(&mut self, owner: usize, ribbon: Ribbon, named: &Arc<Attributes>) {
        self.bounds = self.bounds.union(&ribbon.bounds());
        self.cell_for(&ribbon.bounds()).push(Entry { owner, ribbon, named: named.clone() });
    }

    /// The labels whose bounds are `wanted`, with no owners that could move them.
    pub fn fixed(&self, wanted: impl Fn(&Rect) -> bool) -> Occupied {
        let (mut kept, all) =
            (Occupied::new(self.world), self.grids.iter().flat_map(|grid| grid.cells.values()).flatten());
        for entry in all.filter(|entry| wanted(&entry.ribbon.bounds())) {
            kept.insert(Occupied::FIXED, entry.ribbon.clone(), &entry.named);
        }
        kept
    }

    /// Removes the ribbon of `owner` that has these bounds.
    pub fn remove(&mut self, owner: usize, bounds: &Rect) {
        self.cell_for(bounds).retain(|entry| entry.owner != owner);
    }

    /// Whether `ribbon` overlaps the label of an owner for which `counts` holds.
    pub fn is_blocked(&self, ribbon: &Ribbon, visibility: &Visibility, counts: impl Fn(usize) -> bool) -> bool {
        self.any(ribbon.bounds(), visibility, |entry, shift| entry.overlaps(shift, ribbon) && counts(entry.owner))
    }

    /// `ribbons` lie close together, so one search serves all.
    pub fn is_free(&self, ribbons: &[Ribbon], visibility: &Visibility) -> bool {
        let bounds = ribbons.iter().fold(Rect::EMPTY, |all, ribbon| all.union(&ribbon.bounds()));
        !self.any(bounds, visibility, |entry, shift| ribbons.iter().any(|ribbon| entry.overlaps(shift, ribbon)))
    }

    /// Whether the label of something that `counts` has its middle within about `distance` of `p`.
    pub fn has_near(
        &self,
        p: Point,
        distance: f64,
        visibility: &Visibility,
        counts: impl Fn(&Attributes) -> bool,
    ) -> bool {
        self.any(Rect::new(p, p).padded(distance), visibility, |entry, shift| {
            counts(&entry.named) && (entry.ribbon.bounds().centre() + shift).distance(p) < distance
        })
    }

    /// The owners and names of what `ribbon` overlaps.
    pub fn blockers(&self, ribbon: &Ribbon, visibility: &Visibility) -> Vec<(usize, &str)> {
        let mut found = Vec::new();
        self.any(ribbon.bounds(), visibility, |entry, shift| {
            found.extend(entry.overlaps(shift, ribbon).then_some((entry.owner, entry.named.name.as_str())));
            false
        });
        found
    }

    /// What may reach into `rect`, by owner, or `None` if that is more than `limit`.
    pub fn near(&self, rect: Rect, visibility: &Visibility, limit: usize) -> Option<Vec<(usize, Ribbon)>> {
        let mut found = Vec::new();
        let too_many = self.any(rect, visibility, |entry, shift| {
            found.push((entry, shift));
            found.len() > limit
        });
        // The order of the cells depends on labels far away, and results must not.
        found.sort_by(|a, b| a.0.owner.cmp(&b.0.owner).then(a.1.x.total_cmp(&b.1.x)));
        (!too_many).then(|| found.into_iter().map(|(entry, shift)| (entry.owner, entry.ribbon.moved(shift))).collect())
    }

    /// Whether `test` holds for an entry whose bounds meet `rect` when they are moved by the shift given with it.
    fn any<'a>(&'a self, rect: Rect, visibility: &Visibility, mut test: impl FnMut(&'a Entry, Point) -> bool) -> bool {
        self.world.shifts().into_iter().any(|shift| {
            let rect = rect.moved(-shift);
            rect.intersects(&self.bounds)
                && self.grids.iter().any(|grid| {
                    grid.any(&rect, &mut |entry| entry.named.visibility.meets(visibility) && test(entry, shift))
                })
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::samples::{points, seeded};

    #[test]
    fn labels_collide_across_the_antimeridian_until_removed() {
        let (east, west) =
            (Ribbon::new(points(&[(490, 9), (530, 9)]), 5.0), Ribbon::new(points(&[(10, 9), (60, 9)]), 5.0));
        let mut occupied = Occupied::new(World::new(512.0));
        occupied.insert(7, east.clone(), &Arc::default());
        assert_eq!(occupied.blockers(&west, &Visibility::ALWAYS), [(7, "")]);
        occupied.remove(7, &east.bounds());
        assert!(occupied.is_free(&[west], &Visibility::ALWAYS));
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn labels_of_any_size_are_found_as_by_a_scan(ribbons in prop::collection::vec(ribbon(), 1..300)) {
            let mut occupied = Occupied::new(World::ENDLESS);
            for (owner, ribbon) in ribbons.iter().enumerate() {
                let mut found = Vec::from_iter(occupied.blockers(ribbon, &Visibility::ALWAYS).iter().map(|it| it.0));
                found.sort_unstable();
                prop_assert_eq!(found, Vec::from_iter((0..owner).filter(|&other| ribbons[other].overlaps(ribbon))));
                occupied.insert(owner, ribbon.clone(), &Arc::default());
            }
        }
    }

    fn ribbon() -> impl Strategy<Value = Ribbon> {
        (-300.0..300.0, -300.0..300.0, 0.0..9.0f64, 0.0..3.2).prop_map(|(x, y, scale, angle)| {
            let (start, length) = (Point::new(x, y), scale.exp2());
            Ribbon::new([start, start + Point::from_angle(angle) * length], length / 8.0)
        })
    }
}
