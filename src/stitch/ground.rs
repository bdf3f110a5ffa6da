//! The land and the border lines in some tiles of a basemap.

use super::Reader;
use super::features::Line;
use super::piece::Piece;
use crate::archive::Excerpts;
use crate::error::Result;
use crate::geometry::{BoxIndex, Point, Rect, Shape, ShapeSet, overlay, polyline, signed_area};
use crate::parallel;
use crate::survey::{Plan, Role, Source, SourceId};
use crate::tile::{TILE_PX, TileId, TileRange, world};

/// In square pixels. A smaller island can bear no name, and there are hundreds of thousands.
const SPECK: f64 = 9.0;

/// In pixels: how far a coast or a line of this `extent` is moved by simplifying. Tiles hold far more detail than a label needs.
pub fn outline_error(extent: f64) -> f64 {
    (extent / 128.0).min(0.5)
}

pub struct Ground {
    pub z: u8,
    /// What the tiles cover. Producers leave out empty tiles, so its holes are filled.
    pub frame: ShapeSet,
    pub land: Vec<Shape>,
    /// Each within one tile.
    pub lines: Vec<Line>,
}

/// What one range of tiles holds, in the world's coordinates.
#[derive(Default)]
struct Found {
    tiles: Vec<Vec<Point>>,
    coast: Vec<Vec<Point>>,
    lines: Vec<Line>,
}

impl Ground {
    /// `ranges` are of zoom `z`, and do not overlap. Specks are left out, but for those that meet a box of `in_full`.
    pub fn read(tiles: &Excerpts, plan: &Plan, z: u8, ranges: &[TileRange], in_full: &BoxIndex) -> Result<Ground> {
        let profile = plan.basemap.as_ref().map(|basemap| &basemap.profile);
        let enclosures =
            plan.jobs.iter().map(|job| &job.source).filter(|source| matches!(source.role, Role::Enclosure { .. }));
        let coast = profile.and_then(|profile| profile.land.as_ref().or(profile.sea.as_ref()));
        let coast = coast.map(|selector| Source::plain(SourceId(plan.jobs.len()), selector.clone(), Role::Coast));
        let sources: Vec<&Source> = enclosures.chain(&coast).collect();
        let reader = Reader::new(tiles, &sources, plan.tiling, z)?;
        let mut all = Found::default();
        for found in parallel::over(ranges).try_map(|range| read_range(tiles, &reader, range, in_full))? {
            all.tiles.extend(found.tiles);
            all.coast.extend(found.coast);
            all.lines.extend(found.lines);
        }
        let outlines: Vec<Vec<Point>> =
            overlay::union(&all.tiles).iter().flat_map(|part| part.rings().first().cloned()).collect();
        let land = match profile.is_some_and(|profile| profile.land.is_some()) {
            true => overlay::union(&all.coast),
            false => overlay::difference(&outlines, &all.coast),
        };
        Ok(Ground { z, frame: ShapeSet::new(overlay::union(&outlines)), land, lines: all.lines })
    }

    /// Whether `shape` reaches the end of the tiles, beyond which it goes on unseen. The antimeridian is no end.
    pub fn cuts_off(&self, shape: &Shape) -> bool {
        const BESIDE: f64 = 0.01;
        let is_on_frame = |p: Point| {
            let near = Rect::new(p, p).padded(BESIDE);
            self.frame.near(&near).any(|i| self.frame.shapes()[i].outline_meets(&near))
        };
        let runs_along_frame = |edge: &[Point]| {
            let (a, b) = (edge[0], edge[1]);
            (a.y == b.y || (a.x == b.x && !world(self.z).is_antimeridian(a.x))) && is_on_frame(a.midpoint(b))
        };
        shape.rings().iter().take(1).flat_map(|ring| ring.windows(2)).any(runs_along_frame)
    }
}

fn read_range(tiles: &Excerpts, reader: &Reader, range: &TileRange, in_full: &BoxIndex) -> Result<Found> {
    let tiles = tiles.read(range)?;
    let cut = |(id, stored): &(TileId, Vec<u8>)| reader.cut_tile(*id, stored);
    let (mut found, mut sound, mut covered) = (Found::default(), Vec::new(), Vec::new());
    for ((id, _), cut) in tiles.iter().zip(parallel::over(&tiles).try_map(cut)?) {
        // What a corrupt tile hides might part two areas, so it counts as missing.
        if cut.skipped.contains_key(&super::Reason::CorruptTile) {
            continue;
        }
        let in_world = |points: &Vec<Point>| points.iter().map(|&p| p + id.origin()).collect();
        sound.push(*id);
        for piece in &cut.pieces {
            let is_in_full = |bounds: Rect| in_full.near(&bounds.moved(id.origin())).next().is_some();
            let shape = generalised(piece, is_in_full).close().shape;
            if piece.chains.is_empty() && shape.area() == TILE_PX * TILE_PX {
                covered.push(*id);
            } else {
                found.coast.extend(shape.rings().iter().map(in_world));
            }
        }
        let simplified = |Line { sides, points }: &Line| Line {
            sides: sides.clone(),
            points: in_world(&polyline::simplify(points, outline_error(Rect::around(points).extent()))),
        };
        found.lines.extend(cut.lines.iter().map(simplified));
    }
    found.tiles = rectangles(&sound);
    found.coast.extend(rectangles(&covered));
    Ok(found)
}

/// The ends of its chains stay, so it still meets the pieces in other tiles.
fn generalised(piece: &Piece, is_in_full: impl Fn(Rect) -> bool) -> Piece {
    let generalised = |chain: &Vec<Point>| {
        let bounds = Rect::around(chain);
        let is_speck = chain.first() == chain.last() && signed_area(chain).abs() < SPECK;
        (!is_speck || is_in_full(bounds)).then(|| polyline::simplify(chain, outline_error(bounds.extent())))
    };
    let chains = piece.chains.iter().filter_map(generalised).collect();
    Piece { attributes: piece.attributes.clone(), chains, seams: piece.seams.clone() }
}

/// Few rings that cover `tiles`, which are in order. A block of open sea is one, so that no sea is held tile by tile.
fn rectangles(tiles: &[TileId]) -> Vec<Vec<Point>> {
    let of_run = |run: &[TileId]| run[0].range().rect().union(&run[run.len() - 1].range().rect());
    let mut runs: Vec<Rect> = tiles.chunk_by(|a, b| (a.x, a.y + 1) == (b.x, b.y)).map(of_run).collect();
    runs.sort_by_key(|run| [run.min.y, run.max.y, run.min.x].map(|at| at as i64));
    let rows = runs.chunk_by(|a, b| (a.min.y, a.max.y, a.max.x) == (b.min.y, b.max.y, b.min.x));
    rows.map(|row| row[0].union(&row[row.len() - 1]).corners().to_vec()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_with_an_island_is_four_rectangles() {
        let block = TileId { z: 9, x: 32, y: 32 }.block();
        let sea: Vec<TileId> = block.tiles().filter(|tile| (tile.x, tile.y) != (40, 40)).collect();
        let rings = rectangles(&sea);
        assert_eq!((rings.len(), Shape::new(rings).area()), (4, 255.0 * TILE_PX * TILE_PX));
    }
}
