use super::{Archive, Extent, Format, Metadata, RowOrder, Staging, mbtiles, pmtiles};
use crate::compression::Compression;
use crate::error::Result;
use crate::progress::Task;
use crate::tile::TileId;

/// A tile and its new bytes, or `None` to remove it.
pub type Change = (TileId, Option<Vec<u8>>);

enum Sink {
    MBTiles(Box<mbtiles::Writer>),
    PMTiles(Box<pmtiles::Writer>),
}

/// A tileset being written: the tiles of an input, or none, and changes to them.
pub struct Output<'a> {
    sink: Sink,
    staging: &'a Staging,
    input: &'a Archive,
    /// Whether it has the tiles of `input`.
    is_copy: bool,
    compression: Option<Compression>,
    /// The tiles that a client must be led to fetch.
    added: Extent,
}

impl<'a> Output<'a> {
    /// Unless it `is_copy`, the output has only the tiles that are put in it. A copy stops if `task` is cancelled.
    pub fn new(staging: &'a Staging, format: Format, input: &'a Archive, is_copy: bool, task: Task) -> Result<Self> {
        let base = is_copy.then_some(input);
        let (sink, compression) = match format {
            // The format `pbf` means gzip (MBTiles 1.3, Metadata).
            Format::MBTiles => {
                let keeps_tiles = is_copy && input.format() == Format::MBTiles;
                let writer = mbtiles::Writer::new(staging, base, task)?;
                (Sink::MBTiles(writer.into()), (!keeps_tiles).then_some(Compression::Gzip))
            }
            // PMTiles has one compression for all tiles, and no name for zlib.
            Format::PMTiles => {
                let compression = Some(input.compression()).filter(|&own| own != Compression::Zlib);
                (Sink::PMTiles(pmtiles::Writer::new(staging).into()), compression.or(Some(Compression::Gzip)))
            }
        };
        Ok(Output { sink, staging, input, is_copy, compression, added: Extent::default() })
    }

    /// The compression that every tile must have, unless each keeps its own.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// Each tile may be put once.
    pub fn put(&mut self, changes: &[Change]) -> Result<()> {
        match &mut self.sink {
            Sink::MBTiles(writer) => writer.put(changes).map_err(|cause| self.staging.error(cause)),
            Sink::PMTiles(writer) => changes.iter().try_for_each(|(id, stored)| writer.put(*id, stored.as_deref())),
        }
    }

    /// Makes the bounds reach a tile that may lie outside them.
    pub fn cover(&mut self, id: TileId) {
        self.added.add(id);
    }

    /// Completes the file. It is not in its place until the staging is committed.
    pub fn finish(self, mut metadata: Metadata, task: Task) -> Result<()> {
        // Martin's checksums of all tiles no longer hold.
        metadata.remove(|name| name.starts_with("agg_tiles_hash"));
        self.settle_bounds(&mut metadata);
        let base = self.is_copy.then_some(self.input);
        let keeps_rows = base.is_some_and(|base| base.format() == Format::MBTiles);
        if !keeps_rows && RowOrder::stated(&metadata) == RowOrder::FromNorth {
            metadata.remove(|name| name == "scheme");
        }
        if self.compression == Some(Compression::Gzip) && metadata.get("compression").is_some() {
            metadata.set("compression", "gzip");
        }
        let compression = self.compression.unwrap_or(Compression::Gzip);
        match self.sink {
            Sink::MBTiles(writer) => writer.finish(&metadata).map_err(|cause| self.staging.error(cause)),
            Sink::PMTiles(writer) => writer.finish(self.staging, base, metadata, compression, task),
        }
    }

    fn settle_bounds(&self, metadata: &mut Metadata) {
        let (stated, tiles) = (metadata.bounds(), &self.input.extent);
        let bounds = match self.sink {
            Sink::MBTiles(_) => stated,
            // A header must have bounds. The input's own is fresh, but a row of metadata may speak of other tiles.
            Sink::PMTiles(_) => {
                let is_from_header = self.input.format() == Format::PMTiles;
                let kept = stated.and_then(|stated| if is_from_header { Some(stated) } else { tiles.trimmed(stated) });
                Some(kept.map_or_else(|| tiles.bounds(), |kept| tiles.covered_by(kept)))
            }
        };
        if let Some(bounds) = bounds {
            metadata.restate("bounds", self.added.reached_by(bounds));
        }
    }
}
