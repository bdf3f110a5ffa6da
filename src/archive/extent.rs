//! Where a tileset has tiles, and the bounds that go with that.

use std::collections::BTreeMap;

use crate::geometry::{Point, Rect};
use crate::tile::{TILE, TILE_PX, TileId, lon_lat};

/// West, south, east and north, in degrees.
pub type Bounds = [f64; 4];

/// For each zoom, the rectangle around its tiles, in pixels at zoom 0.
#[derive(Clone, Default)]
pub struct Extent(BTreeMap<u8, Rect>);

fn tile_side(z: u8) -> f64 {
    TILE_PX / f64::from(1u32 << z)
}

fn degrees(rect: &Rect) -> Bounds {
    let ([west, north], [east, south]) = (lon_lat(rect.min, 0), lon_lat(rect.max, 0));
    // PMTiles keeps seven decimals.
    [west, south, east, north].map(|value| (value * 1e7).round() / 1e7)
}

/// Positive where `outer` reaches further than `inner` on that side.
fn beyond(outer: &Bounds, inner: &Bounds, side: usize) -> f64 {
    if side < 2 { inner[side] - outer[side] } else { outer[side] - inner[side] }
}

impl Extent {
    pub fn add(&mut self, id: TileId) {
        let rect = self.0.entry(id.z).or_default();
        *rect = rect.union(&TILE.moved(id.origin()).scaled(tile_side(id.z) / TILE_PX));
    }

    /// `bounds`, grown as little as makes them reach into every tile. Clients fetch no others.
    pub fn reached_by(&self, bounds: Bounds) -> Bounds {
        self.grow(bounds, 0.0, 1.0 / 16.0)
    }

    /// `bounds`, grown over the tiles that lie further out than a producer's buffer explains.
    pub fn covered_by(&self, bounds: Bounds) -> Bounds {
        self.grow(bounds, 0.25, 1.0)
    }

    /// The bounds of the deepest tiles, and of those others that are more than their ancestors.
    pub fn bounds(&self) -> Bounds {
        self.covered_by(degrees(self.0.values().next_back().unwrap_or(&TILE)))
    }

    /// `bounds`, less where there are no tiles. `None` if that leaves nothing.
    pub fn trimmed(&self, bounds: Bounds) -> Option<Bounds> {
        let (own, world) = (self.bounds(), degrees(&TILE));
        // Latitudes up to the poles are as good as those of the map's edge.
        let is_too_far = |side| beyond(&bounds, &own, side) > 0.0 && own[side] != world[side];
        let [west, south, east, north] =
            [0, 1, 2, 3].map(|side| if is_too_far(side) { own[side] } else { bounds[side] });
        (west < east && south < north).then_some([west, south, east, north])
    }

    /// Moves each side that stops `slack` or more short of the outermost tiles to `depth` within them. Both are in tiles.
    fn grow(&self, mut bounds: Bounds, slack: f64, depth: f64) -> Bounds {
        for (&z, rect) in self.0.iter().rev() {
            let within = |depth: f64| {
                let inset = Point::splat((1.0 - depth) * tile_side(z));
                degrees(&Rect { min: rect.min + inset, max: rect.max - inset })
            };
            let (needed, wanted) = (within(-slack), within(depth));
            for side in 0..4 {
                if beyond(&needed, &bounds, side) >= 0.0 {
                    bounds[side] = wanted[side];
                }
            }
        }
        bounds
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn extent(tiles: &[(u8, u32, u32)]) -> Extent {
        let mut extent = Extent::default();
        tiles.iter().for_each(|&(z, x, y)| extent.add(TileId { z, x, y }));
        extent
    }

    #[test]
    fn ancestors_do_not_widen_the_bounds_but_other_tiles_do() {
        assert_eq!(extent(&[(0, 0, 0), (1, 1, 0), (2, 2, 1)]).bounds(), [0.0, 0.0, 90.0, 66.513_260_4]);
        assert_eq!(extent(&[(2, 0, 1), (3, 4, 3)]).bounds()[..3], [-180.0, 0.0, 45.0]);
    }

    #[test]
    fn bounds_grow_only_towards_a_tile_that_they_miss() {
        let bounds = [1.0, 10.0, 20.0, 30.0];
        assert_eq!(extent(&[(0, 0, 0), (2, 2, 1)]).reached_by(bounds), bounds);
        assert_eq!(extent(&[(2, 1, 1)]).reached_by(bounds), [-5.625, 10.0, 20.0, 30.0]);
        assert_eq!(extent(&[(2, 1, 1), (2, 2, 1)]).covered_by(bounds), bounds);
    }
}
