use rstar::{AABB, RTree, RTreeObject, SelectionFunction};

use crate::geometry::{Point, Rect, Ribbon};

struct Entry {
    owner: usize,
    ribbon: Ribbon,
}

impl RTreeObject for Entry {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        self.ribbon.bounds().envelope()
    }
}

/// The room that the labels placed so far take up, on a world whose east edge joins its west.
pub struct Occupied {
    world_width: f64,
    tree: RTree<Entry>,
}

impl Occupied {
    pub fn new(world_width: f64) -> Occupied {
        Occupied { world_width, tree: RTree::new() }
    }

    /// All with the owner 0.
    pub fn with(world_width: f64, ribbons: impl Iterator<Item = Ribbon>) -> Occupied {
        Occupied { world_width, tree: RTree::bulk_load(ribbons.map(|ribbon| Entry { owner: 0, ribbon }).collect()) }
    }

    pub fn insert(&mut self, owner: usize, ribbon: Ribbon) {
        self.tree.insert(Entry { owner, ribbon });
    }

    /// Removes what `owner` has within `bounds`.
    pub fn remove(&mut self, owner: usize, bounds: &Rect) {
        struct Owned(usize, AABB<[f64; 2]>);
        impl SelectionFunction<Entry> for Owned {
            fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
                rstar::Envelope::intersects(envelope, &self.1)
            }

            fn should_unpack_leaf(&self, entry: &Entry) -> bool {
                entry.owner == self.0
            }
        }
        self.tree.remove_with_selection_function(Owned(owner, bounds.envelope()));
    }

    /// The owners of what `ribbon` overlaps.
    pub fn blockers<'a>(&'a self, ribbon: &'a Ribbon) -> impl Iterator<Item = usize> + 'a {
        let overlaps = |entry: &Entry, shift: Point| {
            if shift == Point::ZERO {
                entry.ribbon.overlaps(ribbon)
            } else {
                entry.ribbon.moved(shift).overlaps(ribbon)
            }
        };
        self.entries(ribbon.bounds())
            .filter(move |(entry, shift)| overlaps(entry, *shift))
            .map(|(entry, _)| entry.owner)
    }

    pub fn is_free(&self, ribbon: &Ribbon) -> bool {
        self.blockers(ribbon).next().is_none()
    }

    /// What may reach into `rect`, by owner, or `None` if that is more than `limit`.
    pub fn near(&self, rect: Rect, limit: usize) -> Option<Vec<(usize, Ribbon)>> {
        let mut found: Vec<_> = self.entries(rect).take(limit + 1).collect();
        // The tree's order depends on labels far away, and results must not.
        found.sort_by(|a, b| a.0.owner.cmp(&b.0.owner).then(a.1.x.total_cmp(&b.1.x)));
        (found.len() <= limit)
            .then(|| found.into_iter().map(|(entry, shift)| (entry.owner, entry.ribbon.moved(shift))).collect())
    }

    /// The entries whose bounds meet `rect` when they are moved by the shift given with them.
    fn entries(&self, rect: Rect) -> impl Iterator<Item = (&Entry, Point)> {
        [0.0, self.world_width, -self.world_width].into_iter().flat_map(move |dx| {
            let shift = Point::new(dx, 0.0);
            self.tree.locate_in_envelope_intersecting(&rect.moved(-shift).envelope()).map(move |entry| (entry, shift))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn labels_collide_across_the_antimeridian_until_removed() {
        let (east, west) =
            (Ribbon::new(points(&[(490, 9), (530, 9)]), 5.0), Ribbon::new(points(&[(10, 9), (60, 9)]), 5.0));
        let mut occupied = Occupied::new(512.0);
        occupied.insert(7, east.clone());
        assert_eq!(occupied.blockers(&west).collect::<Vec<_>>(), [7]);
        occupied.remove(7, &east.bounds());
        assert!(occupied.is_free(&west));
    }
}
