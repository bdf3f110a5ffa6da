use super::{Archive, Format, Metadata, Staging, mbtiles, pmtiles};
use crate::compression::Compression;
use crate::error::Result;
use crate::tile::TileId;

enum Sink {
    MBTiles(Box<mbtiles::Writer>),
    PMTiles(pmtiles::Writer),
}

/// A tileset being written: the tiles of an input, or none, and changes to them.
pub struct Output<'a> {
    // Declared first so that its files are closed before the staging folder is removed.
    sink: Sink,
    staging: Staging,
    base: Option<&'a Archive>,
    compression: Compression,
}

impl<'a> Output<'a> {
    /// `compression` is the input's. Without a `base`, the output has only the tiles that are put in it.
    pub fn new(staging: Staging, format: Format, base: Option<&'a Archive>, compression: Compression) -> Result<Self> {
        let (sink, compression) = match format {
            Format::MBTiles => (Sink::MBTiles(mbtiles::Writer::new(&staging, base)?.into()), compression),
            // PMTiles has no name for zlib.
            Format::PMTiles if compression == Compression::Zlib => {
                (Sink::PMTiles(pmtiles::Writer::new(&staging)?), Compression::Gzip)
            }
            Format::PMTiles => (Sink::PMTiles(pmtiles::Writer::new(&staging)?), compression),
        };
        Ok(Output { sink, staging, base, compression })
    }

    /// Replaces a tile, or removes it if `stored` is `None`. Each tile may be put once.
    pub fn put(&mut self, id: TileId, stored: Option<&[u8]>) -> Result<()> {
        match &mut self.sink {
            Sink::MBTiles(writer) => writer.put(id, stored).map_err(|cause| self.staging.error(cause)),
            Sink::PMTiles(writer) => writer.put(id, stored).map_err(|cause| self.staging.error(cause)),
        }
    }

    /// Completes the file. It is not in its place until the staging is committed.
    pub fn finish(self, mut metadata: Metadata) -> Result<Staging> {
        // Martin's checksums of all tiles no longer hold.
        metadata.remove(|name| name.starts_with("agg_tiles_hash"));
        match self.sink {
            Sink::MBTiles(writer) => writer.finish(&metadata).map_err(|cause| self.staging.error(cause))?,
            Sink::PMTiles(writer) => writer.finish(&self.staging, self.base, metadata, self.compression)?,
        }
        Ok(self.staging)
    }
}
