//! Reads the tiles of one zoom as pieces.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::Reason;
use super::features::{Features, Line};
use super::piece::Piece;
use super::whole_zoom::{Batch, WholeZoom};
use crate::archive::Excerpts;
use crate::error::Result;
use crate::geometry::{Point, Rect, clip};
use crate::parallel;
use crate::survey::{Role, Source, Tiling};
use crate::tile::{TILE, TILE_PX, TileId, TileRange};

/// The wanted features within one tile, or within one range where the tiles are not used as they are.
#[derive(Default)]
pub struct Cut {
    pub rect: Rect,
    pub pieces: Vec<Piece>,
    pub lines: Vec<Line>,
    pub skipped: BTreeMap<Reason, u64>,
    pub may_have_labels: bool,
    /// The pixels in one unit of the coarsest layer.
    pub unit: f64,
}

pub struct Placed {
    pub cut: Arc<Cut>,
    /// From the cut's coordinates to the world's.
    pub offset: Point,
    /// The tile of this zoom that it is.
    pub tile: Option<TileId>,
}

pub struct Reader<'a> {
    tiles: &'a Excerpts<'a>,
    sources: &'a [&'a Source],
    tiling: Tiling,
    zoom: u8,
    /// Less than `zoom` when that is deeper than the tileset goes.
    stored_zoom: u8,
    /// By the hash of their bytes, tiles so simple that many places are likely to share them.
    simple_tiles: RwLock<FxHashMap<u128, Arc<Cut>>>,
    /// Empty unless `Tiling::stored_once`.
    whole_zoom: WholeZoom,
}

impl<'a> Reader<'a> {
    pub fn new(tiles: &'a Excerpts, sources: &'a [&'a Source], tiling: Tiling, zoom: u8) -> Result<Self> {
        let stored_zoom = tiles.archive.stored_zoom(zoom);
        let mut reader = Reader {
            tiles,
            sources,
            tiling,
            zoom,
            stored_zoom,
            simple_tiles: RwLock::default(),
            whole_zoom: WholeZoom::default(),
        };
        if tiling.stored_once {
            reader.whole_zoom = WholeZoom::read(tiles, stored_zoom, |id, stored| reader.features(id, stored))?;
        }
        Ok(reader)
    }

    pub fn zoom(&self) -> u8 {
        self.zoom
    }

    pub(super) fn is_coast(&self, piece: &Piece) -> bool {
        self.sources.iter().any(|source| source.id == piece.attributes.source && source.role == Role::Coast)
    }

    pub(super) fn is_obstacle(&self, line: &Line) -> bool {
        let source = self.sources.iter().find(|source| source.id == line.sides[0].source);
        source.is_some_and(|source| matches!(source.role, Role::Obstacles { .. }))
    }

    pub(super) fn is_course(&self, line: &Line) -> bool {
        let source = self.sources.iter().find(|source| source.id == line.sides[0].source);
        source.is_some_and(|source| matches!(source.role, Role::Lines { .. }))
    }

    /// Pixels at this zoom for one pixel of the stored tiles.
    pub fn scale(&self) -> f64 {
        f64::from(1u32 << (self.zoom - self.stored_zoom))
    }

    /// The blocks that may have features, column by column from the west.
    pub(super) fn blocks(&self) -> Result<Vec<TileRange>> {
        let mut firsts: BTreeSet<TileId> = BTreeSet::new();
        for (block, _) in self.tiles.archive.blocks(self.stored_zoom) {
            if self.zoom == self.stored_zoom {
                firsts.extend(block.blocks());
                continue;
            }
            for (id, _) in self.tiles.read(&block)? {
                let covered = Rect::new(id.origin() * self.scale(), (id.origin() + TILE_PX) * self.scale() - 1.0);
                firsts.extend(TileRange::covering(&covered, self.zoom).blocks());
            }
        }
        let spanned = self
            .whole_zoom
            .tiles
            .iter()
            .map(|batch| TileRange::covering(&batch.bounds.scaled(self.scale()), self.zoom));
        spanned.for_each(|range| firsts.extend(range.blocks()));
        Ok(firsts.iter().map(TileId::block).collect())
    }

    /// Everything within `block`.
    pub(super) fn read(&self, block: &TileRange) -> Result<Vec<Placed>> {
        let rect = block.rect();
        if self.tiling.stored_once {
            let place = |Batch { tile, features, .. }: &Batch| Placed {
                cut: self.cut_scaled(features, *tile, &rect).into(),
                offset: rect.min,
                tile: (self.zoom == tile.z && rect.owns(tile.origin())).then_some(*tile),
            };
            let batches = self.whole_zoom.tiles.iter().chain(&self.whole_zoom.joined);
            return Ok(batches
                .filter(|batch| batch.bounds.scaled(self.scale()).intersects(&rect))
                .map(place)
                .collect());
        }
        let place = |(id, stored): &(TileId, Vec<u8>)| {
            if self.zoom == self.stored_zoom {
                return Ok(Placed { cut: self.cut_tile(*id, stored)?, offset: id.origin(), tile: Some(*id) });
            }
            let (min, max) = (id.origin() * self.scale(), (id.origin() + TILE_PX) * self.scale());
            let within = Rect::new(min.max(rect.min), max.min(rect.max));
            let cut = self.cut_scaled(&self.features(*id, stored)?, *id, &within);
            Ok(Placed { cut: cut.into(), offset: within.min, tile: None })
        };
        // A column at a time, as a block of a city's tiles is many megabytes and a thread may have several in hand.
        let in_column = |column: TileRange| {
            let tiles = self.tiles.read(&column)?;
            /// In bytes. Handing out fewer costs more than decoding them.
            const WORTH_A_THREAD: usize = 20_000;
            let bytes: usize = tiles.iter().map(|(_, stored)| stored.len()).sum();
            parallel::over(&tiles).at_least(WORTH_A_THREAD * tiles.len() / bytes.max(1)).try_map(place)
        };
        let columns = block.ancestors(self.stored_zoom).columns();
        Ok(parallel::over(columns).try_map(in_column)?.into_iter().flatten().collect())
    }

    fn features(&self, id: TileId, stored: &[u8]) -> Result<Features> {
        let read =
            self.tiles.open(id, stored).and_then(|tile| Features::read(&tile, self.sources, self.tiling.placeholder));
        let corrupt = || Features { skipped: [(Reason::CorruptTile, 1)].into(), ..Features::default() };
        Ok(self.tiles.archive.unless_corrupt(id, read)?.unwrap_or_else(corrupt))
    }

    pub(super) fn cut_tile(&self, id: TileId, stored: &[u8]) -> Result<Arc<Cut>> {
        const MAX_REMEMBERED: usize = 4096;
        let hash = xxhash_rust::xxh3::xxh3_128(stored);
        if let Some(cut) = self.simple_tiles.read().unwrap_or_else(PoisonError::into_inner).get(&hash) {
            return Ok(cut.clone());
        }
        let cut = Arc::new(cut(&self.features(id, stored)?, &TILE));
        if cut.lines.is_empty() && cut.pieces.iter().all(|piece| piece.chains.is_empty()) {
            let mut remembered = self.simple_tiles.write().unwrap_or_else(PoisonError::into_inner);
            if remembered.len() == MAX_REMEMBERED {
                remembered.clear();
            }
            remembered.insert(hash, cut.clone());
        }
        Ok(cut)
    }

    /// The features of the stored tile `id` at this zoom, within `rect` and relative to its corner.
    fn cut_scaled(&self, features: &Features, id: TileId, rect: &Rect) -> Cut {
        let moved =
            |path: &Vec<Point>| path.iter().map(|&p| (p + id.origin()) * self.scale() - rect.min).collect::<Vec<_>>();
        let (polygons, lines) = (features.polygons.iter(), features.lines.iter());
        let scaled = Features {
            polygons: polygons.map(|(named, rings)| (named.clone(), rings.iter().map(moved).collect())).collect(),
            lines: lines.map(|line| Line { sides: line.sides.clone(), points: moved(&line.points) }).collect(),
            unit: features.unit * self.scale(),
            skipped: features.skipped.clone(),
            may_have_labels: features.may_have_labels,
        };
        cut(&scaled, &Rect::new(Point::ZERO, rect.size()))
    }
}

fn cut(features: &Features, rect: &Rect) -> Cut {
    // Without a buffer, rounding can leave a piece one unit short of its tile's edge.
    let snap = features.unit.min(0.25);
    // A line along an edge is in both tiles, and belongs to the one east or south of it.
    let is_own = |run: &Vec<Point>| !run.iter().all(|p| p.x == rect.max.x) && !run.iter().all(|p| p.y == rect.max.y);
    let runs = |line: &Line| {
        let sides = line.sides.clone();
        clip::line(&line.points, rect)
            .into_iter()
            .filter(is_own)
            .map(move |points| Line { sides: sides.clone(), points })
    };
    Cut {
        rect: *rect,
        pieces: features
            .polygons
            .iter()
            .filter_map(|(attributes, rings)| Piece::cut(attributes, rings, rect, snap))
            .collect(),
        lines: features.lines.iter().flat_map(runs).collect(),
        skipped: features.skipped.clone(),
        may_have_labels: features.may_have_labels,
        unit: features.unit,
    }
}
