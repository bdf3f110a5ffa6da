//! Makes an output appear whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::{Error, ErrorKind, Result, Source};

const SUFFIX: &str = ".arclabel-tmp";

/// A hidden folder beside the output, in which the output is built. It is removed when dropped.
///
/// A run holds a lock on a file in it. One whose lock is free was left by a killed run, and the
/// next run removes it.
pub struct Staging {
    destination: PathBuf,
    folder: PathBuf,
    lock: Option<File>,
    /// The destination as it was read, if the output is a changed copy of it.
    original: Option<Stamp>,
}

type Stamp = [Option<(u64, Option<SystemTime>)>; 2];

impl Staging {
    pub fn new(destination: &Path) -> Result<Staging> {
        let folder = Staging::folder_for(destination);
        if let Some(Ok(siblings)) = folder.parent().map(fs::read_dir) {
            let staged = siblings.flatten().filter(|entry| entry.file_name().to_string_lossy().ends_with(SUFFIX));
            staged
                .map(|entry| entry.path())
                .filter(|path| is_abandoned(path, path == &folder))
                .for_each(|path| drop(fs::remove_dir_all(path)));
        }
        fs::create_dir(&folder).map_err(|cause| match cause.kind() {
            std::io::ErrorKind::AlreadyExists => {
                Error::output(destination, "another run is writing it", "wait for that run to end")
            }
            _ => Error::writing(destination, cause),
        })?;
        let mut staging = Staging { destination: resolved(destination), folder, lock: None, original: None };
        let lock = File::create(staging.scratch("lock")).map_err(|cause| staging.error(cause))?;
        // Some network file systems have no locks. Leftovers then stay until the same output is written again.
        let _ = lock.try_lock();
        staging.lock = Some(lock);
        Ok(staging)
    }

    /// Makes `commit` fail if the destination is written from now on, as that change would be lost.
    pub fn guard_destination(&mut self) {
        self.original = Some(stamp(&self.destination));
    }

    /// Refuses to replace what exists, unless it is a plain file and `force` is given.
    pub fn check_replaceable(destination: &Path, force: bool) -> Result<()> {
        match fs::metadata(destination) {
            Ok(existing) if !existing.is_file() => {
                Err(Error::output(destination, "is not a file", "give the name of the file to write"))
            }
            Err(_) if resolved(destination).is_symlink() => Err(Error::output(
                destination,
                "is a link that leads to no file",
                "mend the link, or give another name",
            )),
            Ok(_) if !force => {
                Err(Error::at(ErrorKind::OutputExists, destination, "already exists", "use `force` to replace it"))
            }
            _ => Ok(()),
        }
    }

    pub fn folder_for(destination: &Path) -> PathBuf {
        let destination = resolved(destination);
        let mut name = OsString::from(".");
        name.push(destination.file_name().unwrap_or_default());
        name.push(SUFFIX);
        destination.with_file_name(name)
    }

    /// Where to build the output.
    pub fn file(&self) -> PathBuf {
        self.scratch("output")
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn scratch(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn error(&self, cause: impl Into<Source>) -> Error {
        Error::writing(&self.destination, cause)
    }

    /// Syncs the file to disk and renames it over the destination, whose owner, group and permissions it takes.
    ///
    /// This process must have closed the destination, if it read it.
    pub fn commit(self) -> Result<()> {
        if self.original.is_some_and(|original| original != stamp(&self.destination)) {
            return Err(Error::output(
                &self.destination,
                "was changed by another program during the run",
                "label it again",
            ));
        }
        super::mbtiles::retire_journals(&self.destination)?;
        let move_into_place = || {
            let file = File::options().write(true).open(self.file())?;
            if let Ok(old) = fs::metadata(&self.destination) {
                #[cfg(unix)]
                {
                    use std::os::unix::fs::{MetadataExt, fchown};
                    // Only root may give a file away, but any member of its group may keep that.
                    let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                        .or_else(|_| fchown(&file, None, Some(old.gid())));
                }
                file.set_permissions(old.permissions())?;
            }
            file.sync_all()?;
            drop(file);
            fs::rename(self.file(), &self.destination)
        };
        move_into_place().map_err(|cause| self.error(cause))?;
        // Not every system can sync a folder, and the output is in place either way.
        let _ = self.destination.parent().map(|parent| File::open(parent).and_then(|folder| folder.sync_all()));
        Ok(())
    }

    /// Writes a small file in one step.
    pub fn write(destination: &Path, contents: &[u8]) -> Result<()> {
        let staging = Staging::new(destination)?;
        fs::write(staging.file(), contents).map_err(|cause| staging.error(cause))?;
        staging.commit()
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.lock = None;
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Through any links, also to a file that does not exist yet, so that a link to the output stays a link.
fn resolved(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let path = std::iter::successors(Some(path), target).take(MAX_LINKS).last().unwrap_or_default();
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    in_real_folder().unwrap_or(path)
}

/// The size and time of a database and of its log. Any write changes them.
fn stamp(path: &Path) -> Stamp {
    let of = |path: PathBuf| {
        path.metadata().ok().filter(|file| file.len() > 0).map(|file| (file.len(), file.modified().ok()))
    };
    [path.into(), super::mbtiles::sidecar(path, "-wal")].map(of)
}

/// Where the lock cannot be tried, only the folder for this run's own output is taken for abandoned.
fn is_abandoned(folder: &Path, is_ours: bool) -> bool {
    match File::open(folder.join("lock")).map(|lock| lock.try_lock()) {
        Ok(Ok(())) => true,
        Ok(Err(fs::TryLockError::WouldBlock)) => false,
        _ => is_ours,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_to_a_guarded_destination_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("map");
        fs::write(&path, "as read").unwrap();
        let mut staging = Staging::new(&path).unwrap();
        staging.guard_destination();
        fs::write(staging.file(), "labelled").and_then(|()| fs::write(&path, "changed meanwhile")).unwrap();
        assert!(staging.commit().is_err() && fs::read(&path).unwrap() == b"changed meanwhile");
    }

    #[test]
    fn a_live_run_keeps_its_folder_and_a_dead_one_loses_it() {
        let folder = tempfile::tempdir().unwrap();
        let (live, dead) = (folder.path().join("live"), Staging::folder_for(&folder.path().join("dead")));
        let running = Staging::new(&live).unwrap();
        fs::create_dir(&dead).unwrap();
        fs::write(dead.join("lock"), "").unwrap();

        assert!(Staging::new(&live).is_err_and(|error| error.to_string().contains("another run")));
        assert!(running.folder.exists() && !dead.exists());
        drop(running);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
