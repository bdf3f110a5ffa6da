//! The hidden folder in which one run builds one output.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use same_file::Handle;

const SUFFIX: &str = ".arclabel-tmp";
const LOCK: &str = "lock";

/// Only the holder of the lock file touches the folder. A free lock was left by a killed run.
pub struct LockedFolder {
    path: PathBuf,
    /// `None` once the folder is removed.
    lock: Mutex<Option<Handle>>,
}

pub enum LockError {
    Busy,
    /// A lock file is there, on a file system that cannot tell whether its run is alive.
    Unknown,
    Io(io::Error),
}

impl From<io::Error> for LockError {
    fn from(cause: io::Error) -> Self {
        LockError::Io(cause)
    }
}

impl LockedFolder {
    pub fn path_for(destination: &Path) -> PathBuf {
        let name = [".".as_ref(), destination.file_name().unwrap_or_default(), SUFFIX.as_ref()];
        destination.with_file_name(std::ffi::OsString::from_iter(name))
    }

    /// Makes the folder, or empties the one that a killed run left.
    pub fn take(path: &Path) -> Result<LockedFolder, LockError> {
        match fs::create_dir(path) {
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => return Err(cause.into()),
            // A link would lead to files that are not ours to remove.
            _ if path.is_symlink() => return Err(io::Error::other(format!("{} is a link", path.display())).into()),
            _ => {}
        }
        let lock = path.join(LOCK);
        let created = File::create_new(&lock);
        let is_new = created.is_ok();
        let file = match created.or_else(|_| File::options().write(true).create(true).truncate(false).open(&lock)) {
            // The folder's last holder has just removed it.
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Err(LockError::Busy),
            opened => opened?,
        };
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(LockError::Busy),
            Err(TryLockError::Error(_)) if !is_new => return Err(LockError::Unknown),
            _ => {}
        }
        let folder = LockedFolder { path: path.into(), lock: Some(Handle::from_file(file)?).into() };
        if !folder.is_held() {
            return Err(LockError::Busy);
        }
        empty(path)?;
        Ok(folder)
    }

    /// Removes the folders that killed runs left in `parent`.
    pub fn sweep(parent: &Path) {
        let is_staging = |name: &str| name.starts_with('.') && name.ends_with(SUFFIX);
        for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
            if is_staging(&entry.file_name().to_string_lossy()) {
                drop(LockedFolder::take(&entry.path()));
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// False if somebody has removed the lock file, after which the folder may be another run's.
    pub fn is_held(&self) -> bool {
        self.lock.lock().unwrap_or_else(PoisonError::into_inner).as_ref().is_some_and(|lock| self.has(lock))
    }

    fn has(&self, lock: &Handle) -> bool {
        Handle::from_path(self.path.join(LOCK)).is_ok_and(|named| named == *lock)
    }

    /// Any thread may call this. What cannot be removed is left to the next run.
    pub fn remove(&self) {
        let mut lock = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(held) = lock.take().filter(|lock| self.has(lock)) {
            // The lock goes last, and the folder stays if another run has made a new lock in it since.
            let _ = empty(&self.path).and_then(|()| fs::remove_file(self.path.join(LOCK)));
            drop(held);
            let _ = fs::remove_dir(&self.path);
        }
    }
}

impl Drop for LockedFolder {
    fn drop(&mut self) {
        self.remove();
    }
}

/// Removes every file but the lock.
fn empty(folder: &Path) -> io::Result<()> {
    let mut files = fs::read_dir(folder)?.flatten().filter(|entry| entry.file_name() != LOCK);
    files.try_for_each(|entry| fs::remove_file(entry.path()))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn of_many_runs_that_start_together_one_at_a_time_has_the_folder() {
        let parent = tempfile::tempdir().unwrap();
        let (path, turns) = (LockedFolder::path_for(&parent.path().join("map")), AtomicUsize::new(0));
        let run = |name: &str| {
            while turns.load(Ordering::Relaxed) < 300 {
                let Ok(folder) = LockedFolder::take(&path) else { continue };
                let mut output = File::create_new(path.join("output")).unwrap();
                io::Write::write_all(&mut output, name.as_bytes()).unwrap();
                std::thread::yield_now();
                assert!(folder.is_held() && fs::read(path.join("output")).unwrap() == name.as_bytes());
                turns.fetch_add(1, Ordering::Relaxed);
            }
        };
        std::thread::scope(|scope| ["a", "b", "c", "d"].map(|name| scope.spawn(move || run(name))).map(drop));
    }

    #[test]
    fn a_live_run_keeps_its_folder_and_a_dead_one_loses_it() {
        let parent = tempfile::tempdir().unwrap();
        let [live, dead] = ["live", "dead"].map(|name| LockedFolder::path_for(&parent.path().join(name)));
        let running = LockedFolder::take(&live).ok().unwrap();
        fs::create_dir(&dead).and_then(|()| fs::write(dead.join("output"), "half")).unwrap();

        LockedFolder::sweep(parent.path());
        assert!(matches!(LockedFolder::take(&live), Err(LockError::Busy)));
        assert!(running.is_held() && !dead.exists());
        drop(running);
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 0);
    }

    #[test]
    fn a_run_that_has_lost_its_folder_leaves_the_next_runs_alone() {
        let parent = tempfile::tempdir().unwrap();
        let path = LockedFolder::path_for(&parent.path().join("map"));
        let first = LockedFolder::take(&path).ok().unwrap();
        fs::remove_dir_all(&path).unwrap();
        let second = LockedFolder::take(&path).ok().unwrap();
        assert!(!first.is_held());
        drop(first);
        assert!(second.is_held());
    }
}
