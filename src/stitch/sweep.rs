//! Rebuilds every area of a zoom in one pass from west to east.
//!
//! Only outlines are held, never tiles: the seams of a full tile cancel and leave nothing.

use std::path::Path;

use super::Reader;
use super::antimeridian::join_over_antimeridian;
use super::features::Line;
use super::line_store::LineStore;
use super::observed::Observed;
use super::piece::{Part, Piece};
use super::precision::Precision;
use super::seams::Seam;
use super::stitcher::Stitcher;
use crate::error::Result;
use crate::geometry::Point;
use crate::parallel;
use crate::progress::Task;
use crate::tile::{TileId, TileRange, column_batches, world};

/// Enough to keep the threads busy, and few enough to hold their pieces.
const BLOCKS_PER_BATCH: usize = 48;

/// In pixels across. A larger island is just land.
const LARGEST_ISLAND: f64 = 4096.0;

/// Where an area comes among those of its zoom, whichever thread completes it.
pub type SweepOrder = [u32; 2];

/// What is left of a zoom once its areas have been handed on.
pub struct Stitched {
    pub z: u8,
    pub borders: LineStore,
    /// The other lines that labels keep off, and the points.
    pub obstacles: LineStore,
    /// The lines that bear names, and the nameless ones among them.
    pub courses: LineStore,
    /// The blocks that were read, column by column.
    pub blocks: Vec<TileRange>,
    pub observed: Observed,
}

impl Stitched {
    pub fn empty(z: u8, folder: &Path) -> Stitched {
        let [borders, obstacles, courses] = [(); 3].map(|()| LineStore::new(z, folder));
        Stitched { z, borders, obstacles, courses, blocks: Vec::new(), observed: Observed::default() }
    }

    /// Whether a tile that can take labels holds `p`. A corrupt one is passed on untouched.
    pub fn can_store_at(&self, p: Point) -> bool {
        TileId::holding(p, self.z).is_some_and(|(tile, _)| !self.observed.corrupt.contains(tile))
    }

    /// For each strip: lets go of the lines that the one before did not use.
    pub fn move_on(&self) {
        self.borders.move_on();
        self.obstacles.move_on();
        self.courses.move_on();
    }

    /// Fails if lines were missed because they could not be read back.
    pub fn check(&self) -> Result<()> {
        self.borders.check().and(self.obstacles.check()).and(self.courses.check())
    }
}

/// Hands each area to `keep` as soon as it is complete. Lines that outgrow memory go into `folder`.
///
/// An area that crosses the antimeridian runs on past the world's east edge.
pub fn sweep(
    reader: &Reader,
    folder: &Path,
    keep: impl Fn(Part, SweepOrder) -> Result<()> + Sync,
    task: Task,
) -> Result<Stitched> {
    let (z, blocks) = (reader.zoom(), reader.blocks()?);
    let (world, Stitched { mut borders, mut obstacles, mut courses, mut observed, .. }) =
        (world(z).width(), Stitched::empty(z, folder));
    // Closes the pieces that have no seams left, and returns the others.
    let harvest = |mut pieces: Vec<Piece>, front: f64, round: usize| {
        let islands: Vec<Part> =
            pieces.iter_mut().filter(|piece| reader.is_coast(piece)).flat_map(|piece| islands(piece, front)).collect();
        let (open, mut whole): (Vec<Piece>, Vec<Piece>) = pieces.into_iter().partition(|piece| !piece.seams.is_empty());
        whole.retain(|piece| !reader.is_coast(piece));
        let (order, first_island) = (|i: usize| [round as u32, i as u32], whole.len());
        parallel::over(whole.into_iter().zip(0..)).at_least(8).try_map(|(piece, i)| keep(piece.close(), order(i)))?;
        parallel::over(islands.into_iter().zip(first_island..)).try_map(|(island, i)| keep(island, order(i)))?;
        Result::Ok(open)
    };
    let (mut open, mut rounds) = (Vec::new(), 0);
    for batch in column_batches(&blocks, BLOCKS_PER_BATCH) {
        let stitch = |(i, block)| {
            let (pieces, runs, observed) = stitch_block(reader, block)?;
            let (avoided, others): (_, Vec<_>) = runs.into_iter().partition(|run| reader.is_obstacle(run));
            let (named, others) = others.into_iter().partition(|run| reader.is_course(run));
            let lines = [borders.store(others)?, obstacles.store(avoided)?, courses.store(named)?];
            let at_edge = harvest(pieces, 0.0, rounds + i)?;
            task.one_of(blocks.len()).done()?;
            Ok((at_edge, lines, observed))
        };
        let mut stitcher = Stitcher::default();
        open.drain(..).for_each(|piece| stitcher.add(piece));
        let done = parallel::over(batch.iter().enumerate()).try_map(stitch)?;
        for (block, (at_edge, [others, avoided, named], noticed)) in batch.iter().zip(done) {
            borders.list(block, others);
            obstacles.list(block, avoided);
            courses.list(block, named);
            at_edge.into_iter().for_each(|piece| stitcher.add(piece));
            observed.absorb(noticed);
        }
        let front = batch.last().map_or(world, |block| block.rect().max.x);
        let is_ahead = |seam: &Seam| seam.vertical && (seam.line == front || seam.line == 0.0);
        open = harvest(settled(stitcher.finish(), is_ahead), front, rounds + batch.len())?;
        rounds += batch.len() + 1;
    }
    harvest(settled(join_over_antimeridian(open, world), |_| false), world, rounds)?;

    observed.precision = Precision::new(std::mem::take(&mut observed.patches), crate::tile::world(z));
    Ok(Stitched { z, borders, obstacles, courses, blocks, observed })
}

/// The islands that are complete in a piece of the sea, all of whose tiles west of `front` have been read.
///
/// The shores of continents are dropped as they come, so a planet's coast is never held.
fn islands(sea: &mut Piece, front: f64) -> Vec<Part> {
    let mut islands = sea.shed_holes(|shore| shore.extent() <= LARGEST_ISLAND && shore.max.x >= front);
    islands.retain(|island| island.shape.bounds().extent() <= LARGEST_ISLAND);
    islands
}

/// The pieces within the block, which have seams only where they reach its edge, and its lines.
fn stitch_block(reader: &Reader, block: &TileRange) -> Result<(Vec<Piece>, Vec<Line>, Observed)> {
    let (mut stitcher, mut runs, mut observed) = (Stitcher::default(), Vec::new(), Observed::default());
    for placed in reader.read(block)? {
        placed.cut.pieces.iter().for_each(|piece| stitcher.add_moved(piece, placed.offset));
        runs.extend(placed.cut.lines.iter().map(|line| line.moved(placed.offset)));
        observed.note(&placed);
        if placed.cut.lines.iter().any(|line| reader.is_course(line)) {
            observed
                .with_courses
                .extend(TileRange::covering(&placed.cut.rect.moved(placed.offset).padded(-1.0), block.z).tiles());
        }
    }
    observed.patches = Precision::patches(observed.patches);
    let rect = block.rect();
    let on_edge =
        |seam: &Seam| [rect.min, rect.max].iter().any(|corner| seam.line == corner[usize::from(!seam.vertical)]);
    Ok((settled(stitcher.finish(), on_edge), runs, observed))
}

fn settled(mut pieces: Vec<Piece>, still_open: impl Fn(&Seam) -> bool) -> Vec<Piece> {
    pieces.iter_mut().for_each(|piece| piece.settle(&still_open));
    pieces
}
