//! Writes PMTiles. Changed tiles arrive column by column, so they wait on disk and are
//! merged with the input's at the end, in the Hilbert order that a clustered archive needs.

use std::collections::{BTreeMap, BTreeSet};

use super::header::{self, Header};
use super::place_of;
use super::stream::Stream;
use crate::archive::{Appendix, Archive, Metadata, Staging};
use crate::compression::Compression;
use crate::error::Result;
use crate::parallel::{self, batches, relay};
use crate::progress::Task;
use crate::spill::{Buckets, Slot, Spill};
use crate::tile::{TileId, TileRange};

pub struct Writer {
    spill: Spill,
    /// By block, where each changed tile waits. A removed one is empty.
    changes: Buckets<TileId, (TileId, Slot)>,
}

impl Writer {
    pub fn new(staging: &Staging) -> Writer {
        const MOST_HELD: usize = 1 << 20;
        Writer { spill: Spill::new(staging.folder()), changes: Buckets::new(staging.folder(), MOST_HELD) }
    }

    pub fn put(&mut self, id: TileId, stored: Option<&[u8]>) -> Result<()> {
        let change = (id, self.spill.put(stored.unwrap_or_default())?);
        self.changes.put(id.first_of_block(), [change], size_of_val(&change))
    }

    /// The header takes its bounds from `metadata`, and its zooms from the tiles.
    pub fn finish(
        self,
        staging: &Staging,
        base: Option<&Archive>,
        mut metadata: Metadata,
        appendix: &Appendix,
        compression: Compression,
        task: Task,
    ) -> Result<()> {
        let merged = Merged { staging, base, writer: self, compression };
        let blocks = merged.blocks();
        let zooms = merged.first_zoom(blocks.iter())?.zip(merged.first_zoom(blocks.iter().rev())?);
        let (first, last) = zooms.unwrap_or((0, 0));
        metadata.restate("minzoom", [first.into()]);
        metadata.restate("maxzoom", [last.into()]);
        // A directory may not be empty, so an archive without tiles gets a blank one, to which gzip gives a length.
        let compression = if zooms.is_some() { compression } else { Compression::Gzip };
        let header = header(&mut metadata, first, last, compression);
        let mut stream = Stream::new(staging, header, &serde_json::Value::Object(metadata.to_object()).to_string())?;
        if zooms.is_none() {
            stream.add(0, &compression.deflate(&[]).map_err(|cause| staging.error(cause))?)?;
        }
        let mut add = |tiles: Tiles| {
            tiles.into_iter().try_for_each(|(place, stored)| stream.add(place, &stored))?;
            task.one_of(4 * blocks.len()).done()
        };
        relay(
            batches(blocks.iter().flat_map(quarters), rayon::current_num_threads()),
            |batch| parallel::over(&batch).try_map(|quarter| merged.tiles(quarter)),
            |read: Vec<Tiles>| read.into_iter().try_for_each(&mut add),
        )?;
        appendix.parts().try_for_each(|part| stream.append(&part?))?;
        stream.finish()
    }
}

/// By their places in the file.
type Tiles = BTreeMap<u64, Vec<u8>>;

/// The input's tiles with the changes.
struct Merged<'a> {
    staging: &'a Staging,
    base: Option<&'a Archive>,
    writer: Writer,
    compression: Compression,
}

/// A block is one run of the curve, and so is each quarter of it. Any of its tiles gives its place among the others.
fn in_order(mut ranges: Vec<TileRange>) -> Vec<TileRange> {
    ranges.sort_by_key(|range| range.first().map(place_of));
    ranges
}

/// A whole block of a city would take much memory. Some are empty if the block is one tile.
fn quarters(block: &TileRange) -> Vec<TileRange> {
    let halves =
        |all: &std::ops::Range<i64>| [all.start..all.start.midpoint(all.end), all.start.midpoint(all.end)..all.end];
    let in_half = |x: std::ops::Range<i64>| halves(&block.y).map(|y| TileRange { z: block.z, x: x.clone(), y });
    in_order(halves(&block.x).into_iter().flat_map(in_half).collect())
}

impl Merged<'_> {
    fn blocks(&self) -> Vec<TileRange> {
        let kept = self.base.into_iter().flat_map(Archive::all_blocks).filter_map(|block| block.first());
        let firsts: BTreeSet<TileId> = kept.chain(self.writer.changes.keys(..).map(|(first, _)| first)).collect();
        in_order(firsts.iter().map(TileId::block).collect())
    }

    /// Those that are not empty. `range` lies within one block.
    fn tiles(&self, range: &TileRange) -> Result<Tiles> {
        let Some(block) = range.first().as_ref().map(TileId::first_of_block) else { return Ok(Tiles::new()) };
        let changes: BTreeMap<_, _> =
            self.writer.changes.copy(block)?.into_iter().filter(|it| range.contains(it.0)).collect();
        let mut tiles = Vec::new();
        if let Some(base) = self.base {
            let unchanged: Vec<TileId> = range.tiles().filter(|id| !changes.contains_key(id)).collect();
            for run in unchanged.chunk_by(|a, b| (a.x, a.y + 1) == (b.x, b.y)) {
                let first = run[0].range();
                for (id, stored) in
                    base.read(&TileRange { y: first.y.start..first.y.start + run.len() as i64, ..first })?
                {
                    tiles.push((id, base.recompressed(stored, self.compression).map_err(|it| self.staging.error(it))?));
                }
            }
        }
        for (id, slot) in changes {
            tiles.push((id, self.writer.spill.get(slot)?));
        }
        Ok(tiles
            .into_iter()
            .filter(|(_, stored)| !stored.is_empty())
            .map(|(id, stored)| (place_of(id), stored))
            .collect())
    }

    fn first_zoom<'a>(&self, blocks: impl Iterator<Item = &'a TileRange>) -> Result<Option<u8>> {
        for column in blocks.flat_map(TileRange::columns) {
            if !self.tiles(&column)?.is_empty() {
                return Ok(Some(column.z));
            }
        }
        Ok(None)
    }
}

fn header(metadata: &mut Metadata, first_zoom: u8, last_zoom: u8, compression: Compression) -> Header {
    let bounds @ [west, south, east, north] = metadata.bounds().unwrap_or([-180.0, -85.051_129, 180.0, 85.051_129]);
    let [lon, lat, zoom] = metadata.numbers("center").unwrap_or([(west + east) / 2.0, (south + north) / 2.0, 0.0]);
    let (lon, lat, zoom) = (lon.clamp(west, east), lat.clamp(south, north), (zoom as u8).clamp(first_zoom, last_zoom));
    metadata.restate("center", [lon, lat, zoom.into()]);
    Header {
        tile_compression: Some(compression),
        tile_type: header::MVT,
        zooms: [first_zoom, last_zoom],
        bounds,
        centre_zoom: zoom,
        centre: [lon, lat],
        ..Header::default()
    }
}
