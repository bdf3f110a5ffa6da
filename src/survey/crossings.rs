//! What the polygons that cross seams tell of the producer: whether it keeps ids, and whether it stores features once.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Catalog;
use super::overlaps::Polygon;
use crate::geometry::{Point, Rect};
use crate::tile::{TILE, TILE_PX, TileId, TileRange};

/// The polygons of one tile with the same layer and attributes.
#[derive(Default)]
struct AlikePolygons {
    layer: String,
    polygons: Vec<(Option<u64>, Rect)>,
    /// A vertex further outside the tile than any buffer reaches.
    far_vertex: Option<Point>,
}

type TilePolygons = FxHashMap<u64, AlikePolygons>;

/// Those of one block.
#[derive(Default)]
pub struct Crossings(BTreeMap<TileId, TilePolygons>);

impl Crossings {
    pub fn observe(&mut self, tile: TileId, layer: &str, polygons: &[Polygon]) {
        let groups = self.0.entry(tile).or_default();
        for (attributes, feature, shape) in polygons {
            let key = attributes ^ xxh3_64(layer.as_bytes());
            let group =
                groups.entry(key).or_insert_with(|| AlikePolygons { layer: layer.into(), ..Default::default() });
            group.polygons.push((feature.id(), shape.bounds()));
            group.far_vertex =
                shape.rings().iter().flatten().copied().find(|&p| !TILE.padded(0.6 * TILE_PX).contains(p));
        }
    }

    pub fn judge(&self, block: &TileRange, is_stored: impl Fn(TileId) -> bool, catalog: &mut Catalog) {
        for (id, here) in &self.0 {
            self.vote_on_ids(*id, here, catalog);
            // With whole features in every tile, the tile of a far vertex would have them too.
            let is_missing = |(key, group): (&u64, &AlikePolygons)| {
                let (there, _) = TileId::holding(group.far_vertex? + id.origin(), id.z)
                    .filter(|(there, _)| there.block() == *block)?;
                Some(!is_stored(there) || !self.0.get(&there)?.contains_key(key))
            };
            let missing: Vec<bool> = here.iter().filter_map(is_missing).collect();
            // One odd feature in a tile proves nothing.
            catalog.stored_once |= missing.len() >= 2 && missing.iter().all(|&is_missing| is_missing);
        }
    }

    /// Compares the ids on both sides of a tile's east and south seams.
    fn vote_on_ids(&self, id: TileId, here: &TilePolygons, catalog: &mut Catalog) {
        for (axis, next) in [(0, TileId { x: id.x + 1, ..id }), (1, TileId { y: id.y + 1, ..id })] {
            let Some(there) = self.0.get(&next) else { continue };
            let arriving = |far: &AlikePolygons| -> FxHashSet<Option<u64>> {
                far.polygons.iter().filter(|(_, bounds)| bounds.min[axis] <= 0.0).map(|polygon| polygon.0).collect()
            };
            let others = there.iter().filter(|(key, _)| !here.contains_key(key)).map(|(_, far)| far);
            let others: FxHashSet<_> =
                others.flat_map(|far| arriving(far).into_iter().map(|id| (&far.layer, id))).collect();
            for (key, near) in here {
                let alike = there.get(key).map(arriving).unwrap_or_default();
                let votes = &mut catalog.layers.entry(near.layer.clone()).or_default().id_votes;
                for (id, _) in near.polygons.iter().filter(|(id, bounds)| id.is_some() && bounds.max[axis] >= TILE_PX) {
                    // A field that differs by tile leaves only the id to go on.
                    let is_kept = alike.contains(id) || (alike.is_empty() && others.contains(&(&near.layer, *id)));
                    votes[usize::from(!is_kept)] += u64::from(is_kept || !alike.is_empty());
                }
            }
        }
    }
}
