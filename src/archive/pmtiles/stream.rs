//! Writes an archive from tiles that come in its order: the metadata, the tiles, the leaves, and last the header.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use super::directory::{self, Entry};
use super::header::{self, Header};
use crate::archive::Staging;
use crate::archive::recent::RecentTiles;
use crate::compression::Compression;
use crate::error::Result;
use crate::parallel;
use crate::spill::{Slot, Spill};

const OWN_COMPRESSION: Compression = Compression::Gzip;
/// Entries wait on disk in lists of this many, of which a leaf has one or several.
const LIST: usize = 4096;
/// About as many as fit in the root.
const MOST_LEAVES: usize = 3500;

pub struct Stream<'a> {
    staging: &'a Staging,
    file: BufWriter<File>,
    header: Header,
    offsets: RecentTiles<u64>,
    spill: Spill,
    lists: Vec<Slot>,
    /// Those that follow the lists.
    entries: Vec<Entry>,
}

impl<'a> Stream<'a> {
    /// Its sections and counts are filled in `header`.
    pub fn new(staging: &'a Staging, mut header: Header, metadata: &str) -> Result<Self> {
        let start = || {
            let mut file = BufWriter::with_capacity(1 << 18, File::create(staging.file())?);
            file.write_all(&[0; header::WITH_ROOT])?;
            let metadata = OWN_COMPRESSION.deflate(metadata.as_bytes())?;
            file.write_all(&metadata).map(|()| (file, (header::WITH_ROOT + metadata.len()) as u64))
        };
        let (file, end) = start().map_err(|cause| staging.error(cause))?;
        (header.metadata, header.data) = (header::WITH_ROOT as u64..end, end..end);
        header.own_compression = Some(OWN_COMPRESSION);
        let (offsets, spill) = (RecentTiles::new(), Spill::new(staging.folder()));
        Ok(Stream { staging, file, header, offsets, spill, lists: Vec::new(), entries: Vec::new() })
    }

    /// `stored` is not empty.
    pub fn add(&mut self, place: u64, stored: &[u8]) -> Result<()> {
        let (header, length) =
            (&mut self.header, u32::try_from(stored.len()).map_err(|cause| self.staging.error(cause))?);
        let store = || {
            let offset = header.data.end - header.data.start;
            header.data.end += u64::from(length);
            header.contents += 1;
            self.file.write_all(stored).map(|()| offset)
        };
        let offset = self.offsets.get_or(stored, store).map_err(|cause| self.staging.error(cause))?;
        header.tiles += 1;
        let goes_on = |last: &&mut Entry| {
            last.offset == offset && last.place + u64::from(last.run) == place && last.run < u32::MAX
        };
        if let Some(last) = self.entries.last_mut().filter(goes_on) {
            last.run += 1;
            return Ok(());
        } else if self.entries.len() == LIST {
            self.lists.push(self.spill.save(&std::mem::take(&mut self.entries))?);
        }
        self.entries.push(Entry { place, run: 1, length, offset });
        header.entries += 1;
        Ok(())
    }

    /// After the last tile: bytes that no entry leads to.
    pub fn append(&mut self, part: &[u8]) -> Result<()> {
        let bytes = [&(part.len() as u32).to_le_bytes(), part].concat();
        self.header.data.end += bytes.len() as u64;
        self.file.write_all(&bytes).map_err(|cause| self.staging.error(cause))
    }

    pub fn finish(mut self) -> Result<()> {
        let staging = self.staging;
        let fits = |root: &Vec<u8>| header::LENGTH + root.len() <= header::WITH_ROOT;
        let mut root = Some(self.packed(&self.entries)?).filter(|root| self.lists.is_empty() && fits(root));
        self.lists.push(self.spill.save(&self.entries)?);
        self.header.leaves = self.header.data.end..self.header.data.end;
        let mut lists_per_leaf = self.lists.len().div_ceil(MOST_LEAVES);
        while root.is_none() {
            let leaves = self.write_leaves(lists_per_leaf)?;
            root = Some(self.packed(&leaves)?).filter(fits);
            lists_per_leaf += lists_per_leaf.div_ceil(4);
        }
        let root = root.unwrap_or_default();
        self.header.root = header::LENGTH as u64..(header::LENGTH + root.len()) as u64;
        let mut complete = || -> io::Result<()> {
            self.file.rewind()?;
            self.file.write_all(&[self.header.encode(), root.clone()].concat())?;
            self.file.flush()?;
            // An earlier try at the leaves may have been longer.
            self.file.get_ref().set_len(self.header.leaves.end)
        };
        complete().map_err(|cause| staging.error(cause))
    }

    /// Returns their entries for the root.
    fn write_leaves(&mut self, lists_per_leaf: usize) -> Result<Vec<Entry>> {
        let (mut root, mut offset, start) = (Vec::new(), 0, self.header.leaves.start);
        self.file.seek(SeekFrom::Start(start)).map_err(|cause| self.staging.error(cause))?;
        for batch in self.lists.chunks(lists_per_leaf * 4 * rayon::current_num_threads()) {
            let leaf = |lists: &[Slot]| {
                let entries =
                    lists.iter().map(|&list| self.spill.load(list)).collect::<Result<Vec<Vec<Entry>>>>()?.concat();
                Ok((entries.first().map_or(0, |first| first.place), self.packed(&entries)?))
            };
            for (place, leaf) in parallel::over(batch.chunks(lists_per_leaf)).try_map(leaf)? {
                self.file.write_all(&leaf).map_err(|cause| self.staging.error(cause))?;
                root.push(Entry { place, run: 0, length: leaf.len() as u32, offset });
                offset += leaf.len() as u64;
            }
        }
        self.header.leaves.end = start + offset;
        Ok(root)
    }

    fn packed(&self, entries: &[Entry]) -> Result<Vec<u8>> {
        OWN_COMPRESSION.deflate(&directory::encode(entries)).map_err(|cause| self.staging.error(cause))
    }
}
