//! Tells whether a file is still the one that was opened.

use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

/// A file and its SQLite log at one moment. Any write or replacement changes the stamp.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    file: Option<(Identity, Contents)>,
    log: Option<Contents>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Identity {
    /// Device and inode.
    number: [u64; 2],
    /// A new file may get the number of a deleted one.
    created: Option<SystemTime>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Contents {
    bytes: u64,
    modified: Option<SystemTime>,
}

impl Identity {
    fn of(file: &Metadata) -> Identity {
        #[cfg(unix)]
        let number = [std::os::unix::fs::MetadataExt::dev(file), std::os::unix::fs::MetadataExt::ino(file)];
        #[cfg(not(unix))]
        let number = [0; 2];
        Identity { number, created: file.created().ok() }
    }
}

impl Contents {
    fn of(file: &Metadata) -> Contents {
        Contents { bytes: file.len(), modified: file.modified().ok() }
    }
}

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        let log = super::mbtiles::sidecar(path, "-wal").metadata().ok().filter(|log| log.len() > 0);
        Stamp {
            file: path.metadata().ok().map(|file| (Identity::of(&file), Contents::of(&file))),
            log: log.as_ref().map(Contents::of),
        }
    }

    /// Whether a reader that opened the stamped file has had its bytes changed.
    ///
    /// A file that was moved over it leaves the old one whole, and SQLite keeps a snapshot for the readers of a log.
    pub fn is_overwritten(&self, path: &Path) -> bool {
        let both = self.file.zip(Stamp::of(path).file).filter(|_| self.log.is_none());
        both.is_some_and(|(then, now)| then.0 == now.0 && then.1 != now.1)
    }
}

/// Whether both paths lead to one plain file. Opening a pipe to find out would wait for its other end.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
