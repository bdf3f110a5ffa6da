use super::sides::Stretch;
use crate::geometry::EdgeIndex;
use crate::stitch::{Border, Line, Observed, Stitched};
use crate::tile::TileRange;

/// What is held of a whole zoom, and shared by its strips.
pub struct Linework {
    pub z: u8,
    pub borders: Vec<Border>,
    pub border_index: EdgeIndex,
    /// The other lines that labels keep off, and the points.
    pub obstacles: Vec<Line>,
    pub obstacle_index: EdgeIndex,
    /// Of a basemap's borders, once they are named.
    pub stretches: Vec<Stretch>,
    /// The blocks that were read, column by column.
    pub blocks: Vec<TileRange>,
    pub observed: Observed,
}

impl Linework {
    pub fn new(z: u8, Stitched { borders, obstacles, blocks, observed }: Stitched) -> Linework {
        let border_index = EdgeIndex::new(borders.iter().map(|border| border.path.points()));
        let obstacle_index = EdgeIndex::new(obstacles.iter().map(|line| line.points.as_slice()));
        Linework { z, borders, border_index, obstacles, obstacle_index, stretches: Vec::new(), blocks, observed }
    }
}
