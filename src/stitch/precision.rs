//! How coarse the tiles are, place by place. A coarse tile must not loosen what holds far from it.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::geometry::{Rect, World};

/// The pixels in one unit at extent 4096. Nothing is gained from a finer grid.
const USUAL_UNIT: f64 = 0.125;
/// In pixels. Producers simplify each side of a border by up to a pixel, and not always alike.
const LEAST_TOLERANCE: f64 = 1.5;

/// Some tiles, and the pixels in one unit of their coarsest layer.
pub type Patch = (Rect, f64);

pub struct Precision {
    coarse: RTree<GeomWithData<Rectangle<[f64; 2]>, f64>>,
    world: World,
}

impl Precision {
    pub fn new(patches: Vec<Patch>, world: World) -> Precision {
        let entry = |(rect, unit): Patch| GeomWithData::new(Rectangle::from_aabb(rect.envelope()), unit);
        Precision { coarse: RTree::bulk_load(patches.into_iter().map(entry).collect()), world }
    }

    /// The coarse ones of a block's tiles. They are one patch if all are alike, as they nearly always are.
    pub fn patches(mut tiles: Vec<Patch>) -> Vec<Patch> {
        tiles.retain(|&(_, unit)| unit > 0.0);
        if let Some(&(_, unit)) = tiles.first().filter(|first| tiles.iter().all(|tile| tile.1 == first.1)) {
            tiles = vec![(tiles.iter().fold(Rect::EMPTY, |all, tile| all.union(&tile.0)), unit)];
        }
        tiles.retain(|&(_, unit)| unit > USUAL_UNIT);
        tiles
    }

    /// In pixels, the step of the coarsest grid that `rect` touches.
    pub fn step(&self, rect: &Rect) -> f64 {
        if self.coarse.size() == 0 {
            return USUAL_UNIT;
        }
        let near = |shift| self.coarse.locate_in_envelope_intersecting(&rect.moved(shift).envelope());
        self.world.shifts().into_iter().flat_map(near).map(|patch| patch.data).fold(USUAL_UNIT, f64::max)
    }

    /// How far apart two copies of one line in `rect` may be, each having been simplified alone.
    pub fn tolerance(&self, rect: &Rect) -> f64 {
        (4.0 * self.step(&rect.padded(LEAST_TOLERANCE))).max(LEAST_TOLERANCE)
    }
}

impl Default for Precision {
    fn default() -> Self {
        Precision::new(Vec::new(), World::ENDLESS)
    }
}
