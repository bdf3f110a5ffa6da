//! A tileset being written: the tiles of an input, or none, and changes to them.

use std::sync::{Mutex, PoisonError};

use super::relabel::{TileLabels, relabelled};
use super::{Appendix, Archive, Extent, Format, Metadata, RowOrder, Staging, mbtiles, pmtiles};
use crate::compression::Compression;
use crate::error::Result;
use crate::parallel::{self, relay};
use crate::progress::Task;
use crate::tile::TileId;

/// Many hosts and clients refuse or struggle with larger tiles.
pub const LARGE_TILE_BYTES: usize = 500_000;

/// A tile and its new bytes, or `None` to remove it.
pub type Change = (TileId, Option<Vec<u8>>);

#[derive(Default)]
pub struct Changes {
    pub tiles: u64,
    /// Tiles that the labels took past `LARGE_TILE_BYTES`, with their sizes.
    pub large_tiles: Vec<(TileId, usize)>,
    /// The tiles that a client must be led to fetch.
    outlying: Extent,
}

enum Sink {
    MBTiles(Box<mbtiles::Writer>),
    PMTiles(Box<pmtiles::Writer>),
}

pub struct Output<'a> {
    /// `None` until it is first needed, as opening it copies the input.
    sink: Mutex<Option<Sink>>,
    staging: &'a Staging,
    format: Format,
    input: &'a Archive,
    /// `input`, unless the output has only the tiles that are put in it.
    base: Option<&'a Archive>,
    /// The copy stops if this is cancelled.
    task: Task<'a>,
}

impl<'a> Output<'a> {
    pub fn new(staging: &'a Staging, format: Format, input: &'a Archive, is_copy: bool, task: Task<'a>) -> Self {
        Output { sink: Mutex::default(), staging, format, input, base: is_copy.then_some(input), task }
    }

    /// Copies the input now, so that the first tiles need not wait for that.
    pub fn prepare(&self) -> Result<()> {
        if let Some(mut sink) = self.sink.try_lock().ok().filter(|sink| sink.is_none()) {
            *sink = Some(self.open()?);
        }
        Ok(())
    }

    fn open(&self) -> Result<Sink> {
        Ok(match self.format {
            Format::MBTiles => Sink::MBTiles(mbtiles::Writer::new(self.staging, self.base, self.task)?.into()),
            Format::PMTiles => Sink::PMTiles(pmtiles::Writer::new(self.staging).into()),
        })
    }

    /// Whether it is the input's own database, with changes.
    fn keeps_rows(&self) -> bool {
        self.format == Format::MBTiles && self.base.is_some_and(|base| base.format() == Format::MBTiles)
    }

    /// That of all tiles, unless it `keeps_rows`.
    fn compression(&self) -> Compression {
        match (self.format, self.input.compression()) {
            // The format `pbf` means gzip (MBTiles 1.3, Metadata), and PMTiles has no name for zlib.
            (Format::MBTiles, _) | (_, Compression::Zlib) => Compression::Gzip,
            (_, own) => own,
        }
    }

    /// Gives each tile its labels, in place of any that it had. Each tile may come once.
    pub fn relabel(&self, tiles: &[TileLabels], changes: &mut Changes) -> Result<()> {
        const TILES_PER_THREAD: usize = 32;
        let compress = |labels: &TileLabels| {
            let before = self.base.map(|base| base.get(labels.id)).transpose()?.flatten().unwrap_or_default();
            let change = relabelled(self.input, &before, labels, (!self.keeps_rows()).then(|| self.compression()))?;
            Ok(change.map(|change| (change, before.len(), labels.is_outlying || before.is_empty())))
        };
        let mut note = |(change, size_before, is_outlying): (Change, usize, bool)| {
            let (id, size) = (change.0, change.1.as_ref().map_or(0, Vec::len));
            changes.tiles += 1;
            changes.large_tiles.extend((size > LARGE_TILE_BYTES && size > size_before).then_some((id, size)));
            is_outlying.then(|| changes.outlying.add(id));
            change
        };
        relay(
            tiles.chunks(TILES_PER_THREAD * rayon::current_num_threads()),
            |batch| parallel::over(batch).try_map(compress),
            |batch| self.put(&Vec::from_iter(batch.into_iter().flatten().map(&mut note))),
        )
    }

    pub(super) fn put(&self, changes: &[Change]) -> Result<()> {
        let mut sink = self.sink.lock().unwrap_or_else(PoisonError::into_inner);
        let open = sink.take().map_or_else(|| self.open(), Ok)?;
        match sink.insert(open) {
            Sink::MBTiles(writer) => writer.put(changes).map_err(|cause| self.staging.error(cause)),
            Sink::PMTiles(writer) => changes.iter().try_for_each(|(id, stored)| writer.put(*id, stored.as_deref())),
        }
    }

    /// Completes the file. It is not in its place until the staging is committed.
    pub fn finish(self, mut metadata: Metadata, appendix: &Appendix, changes: &Changes, task: Task) -> Result<()> {
        // Martin's checksums of all tiles no longer hold.
        metadata.remove(|name| name.starts_with("agg_tiles_hash"));
        if let Some(bounds) = self.bounds(metadata.bounds()) {
            metadata.restate("bounds", changes.outlying.reached_by(bounds));
        }
        if !self.keeps_rows() && RowOrder::stated(&metadata) == RowOrder::FromNorth {
            metadata.remove(|name| name == "scheme");
        }
        if !self.keeps_rows() && self.compression() == Compression::Gzip && metadata.get("compression").is_some() {
            metadata.set("compression", "gzip");
        }
        let sink = self.sink.lock().unwrap_or_else(PoisonError::into_inner).take();
        match sink.map_or_else(|| self.open(), Ok)? {
            Sink::MBTiles(writer) => {
                writer.replace_appendix(appendix, self.staging)?;
                writer.finish(&metadata).map_err(|cause| self.staging.error(cause))
            }
            Sink::PMTiles(writer) => {
                writer.finish(self.staging, self.base, metadata, appendix, self.compression(), task)
            }
        }
    }

    /// A PMTiles header must have bounds. The input's own is fresh, but a row of metadata may speak of other tiles.
    fn bounds(&self, stated: Option<[f64; 4]>) -> Option<[f64; 4]> {
        let (tiles, is_from_header) = (&self.input.extent, self.input.format() == Format::PMTiles);
        let kept = stated.and_then(|stated| if is_from_header { Some(stated) } else { tiles.trimmed(stated) });
        let of_header = kept.map_or_else(|| tiles.bounds(), |kept| tiles.covered_by(kept));
        if self.format == Format::PMTiles { Some(of_header) } else { stated }
    }
}
