//! Keeps on disk what would outgrow memory.

mod buckets;
mod cache;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{OnceLock, PoisonError, RwLock};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use buckets::Buckets;
pub use cache::Cache;

use crate::error::{Error, Result, Source};

/// So many bytes stay in memory, which spares a small map the file.
const HELD: usize = 1 << 18;

/// Bytes that are put away and fetched again, from any thread. Its file has no name, so it goes with the process.
pub struct Spill {
    folder: PathBuf,
    held: RwLock<Vec<u8>>,
    file: OnceLock<File>,
    /// Offsets in the file count on from `HELD`.
    end: AtomicU64,
}

/// Where some bytes were put.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Slot {
    offset: u64,
    length: usize,
}

impl Spill {
    pub fn new(folder: &Path) -> Spill {
        Spill {
            folder: folder.into(),
            held: RwLock::default(),
            file: OnceLock::new(),
            end: AtomicU64::new(HELD as u64),
        }
    }

    pub fn put(&self, bytes: &[u8]) -> Result<Slot> {
        let length = bytes.len();
        if self.file.get().is_none() {
            let mut held = self.held.write().unwrap_or_else(PoisonError::into_inner);
            if held.len() + length < HELD {
                held.extend_from_slice(bytes);
                return Ok(Slot { offset: (held.len() - length) as u64, length });
            }
        }
        let offset = self.end.fetch_add(length as u64, Ordering::Relaxed);
        self.at(offset)?.write_all(bytes).map_err(|cause| self.error(cause))?;
        Ok(Slot { offset, length })
    }

    pub fn get(&self, Slot { offset, length }: Slot) -> Result<Vec<u8>> {
        if offset < HELD as u64 {
            return Ok(self.held.read().unwrap_or_else(PoisonError::into_inner)[offset as usize..][..length].to_vec());
        }
        let mut bytes = vec![0; length];
        self.at(offset)?.read_exact(&mut bytes).map_err(|cause| self.error(cause))?;
        Ok(bytes)
    }

    pub fn save(&self, value: &(impl Serialize + ?Sized)) -> Result<Slot> {
        self.put(&postcard::to_allocvec(value).map_err(|cause| self.error(cause))?)
    }

    pub fn load<T: DeserializeOwned>(&self, slot: Slot) -> Result<T> {
        postcard::from_bytes(&self.get(slot)?).map_err(|cause| self.error(cause))
    }

    fn at(&self, offset: u64) -> Result<Cursor<'_>> {
        let file = match self.file.get() {
            Some(file) => file,
            None => {
                // Of two threads that make one, the second drops its own.
                let made = tempfile::tempfile_in(&self.folder).map_err(|cause| self.error(cause))?;
                self.file.get_or_init(|| made)
            }
        };
        Ok(Cursor { file, offset: offset - HELD as u64 })
    }

    fn error(&self, cause: impl Into<Source>) -> Error {
        Error::writing(&self.folder, cause)
    }
}

/// A place in a file that other threads use too.
struct Cursor<'a> {
    file: &'a File,
    offset: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(self.file, bytes, self.offset);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(self.file, bytes, self.offset);
        read.inspect(|&count| self.offset += count as u64)
    }
}

impl Write for Cursor<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let written = std::os::unix::fs::FileExt::write_at(self.file, bytes, self.offset);
        #[cfg(windows)]
        let written = std::os::windows::fs::FileExt::seek_write(self.file, bytes, self.offset);
        written.inspect(|&count| self.offset += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fills `bytes` from `offset` in a file that other threads read too.
pub fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    Cursor { file, offset }.read_exact(bytes)
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn every_parcel_comes_back_and_the_folder_stays_empty() {
        let folder = tempfile::tempdir().unwrap();
        let (spill, bytes) = (Spill::new(folder.path()), |i: usize| vec![i as u8; i * 400]);
        let slots: Vec<Slot> = (0..200).into_par_iter().map(|i| spill.put(&bytes(i)).unwrap()).collect();
        assert!(spill.file.get().is_some());
        assert!(slots.into_par_iter().enumerate().all(|(i, slot)| spill.get(slot).unwrap() == bytes(i)));
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_folder_is_needed_only_for_much_and_is_named_if_it_fails() {
        let spill = Spill::new(Path::new("no-such-folder"));
        assert!(spill.put(b"little").is_ok());
        let error = spill.put(&vec![0; HELD]).err().unwrap();
        assert!(error.to_string().starts_with("no-such-folder: "));
        assert!(std::error::Error::source(&error).unwrap().is::<io::Error>());
    }
}
