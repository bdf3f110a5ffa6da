//! Makes an output appear whole or not at all.
//!
//! A run takes the output's lock before it reads anything, builds the file in the locked folder, and makes every
//! check again just before the rename.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::lock::{LockError, LockedFolder};
use super::mbtiles::{Journals, retire_journals};
use super::{Archive, Stamp};
use crate::error::{Error, ErrorKind, Result, Source};

/// Between two tries at a lock that another program holds.
const PAUSE: Duration = Duration::from_millis(20);
/// Another run holds a folder's lock for a moment when it looks for leftovers.
const TRIES_AT_FOLDER: usize = 10;
/// Two seconds, which lets a short query of a tile server end.
const TRIES_AT_DATABASE: usize = 100;

/// What an output may take the place of.
#[derive(Clone, Copy, PartialEq)]
pub enum Replacing {
    Nothing,
    AnyFile,
    /// The input, as it was opened.
    Input,
}

impl Replacing {
    pub fn if_forced(force: bool) -> Replacing {
        if force { Replacing::AnyFile } else { Replacing::Nothing }
    }
}

/// An output on its way. Dropping it removes all that was written.
pub struct Staging {
    /// As the user gave it.
    path: PathBuf,
    /// Through any links.
    destination: PathBuf,
    replacing: Replacing,
    folder: Arc<LockedFolder>,
    input: Option<(PathBuf, Stamp)>,
}

impl Staging {
    pub fn new(path: &Path, replacing: Replacing) -> Result<Staging> {
        let destination = resolved(path);
        check_replaceable(path, &destination, replacing)?;
        destination.parent().into_iter().for_each(LockedFolder::sweep);
        let folder = lock(path, &LockedFolder::path_for(&destination))?;
        Ok(Staging { path: path.into(), destination, replacing, folder: folder.into(), input: None })
    }

    /// Makes `commit` fail if a change to `input` has spoilt the output, or would be lost under it.
    pub fn made_from(&mut self, input: &Archive) {
        self.input = Some((input.path.clone(), input.stamp.clone()));
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn replacing(&self) -> Replacing {
        self.replacing
    }

    /// Where to build the output.
    pub fn file(&self) -> PathBuf {
        self.folder().join("output")
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// For a thread that must clean up while the run goes on.
    pub fn lock(&self) -> std::sync::Weak<LockedFolder> {
        Arc::downgrade(&self.folder)
    }

    pub fn error(&self, cause: impl Into<Source>) -> Error {
        Error::writing(&self.path, cause)
    }

    /// Syncs the file to disk and renames it over the destination, unless `go_ahead` objects at the last moment.
    ///
    /// An error means that nothing was replaced. This process must have closed the destination, if it read it.
    pub fn commit(self, go_ahead: impl FnOnce() -> Result<()>) -> Result<()> {
        self.check()?;
        self.sync().map_err(|cause| self.error(cause))?;
        self.wait_for_database()?;
        go_ahead()?;
        self.rename().map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => already_exists(&self.path),
            _ => self.error(cause),
        })?;
        // Not every system can sync a folder, and the output is in place either way.
        let _ = self.destination.parent().map(|parent| File::open(parent).and_then(|folder| folder.sync_all()));
        Ok(())
    }

    fn check(&self) -> Result<()> {
        if !self.folder.is_held() {
            return Err(Error::output(&self.path, "its hidden folder was removed during the run", "run again"));
        }
        if resolved(&self.path) != self.destination {
            return Err(Error::output(&self.path, "was linked to another file during the run", "run again"));
        }
        let is_changed = |(path, stamp): &&(PathBuf, Stamp)| match self.replacing {
            Replacing::Input => *stamp != Stamp::of(&self.destination),
            _ => stamp.is_overwritten(path),
        };
        if let Some((input, _)) = self.input.as_ref().filter(is_changed) {
            return Err(Error::output(input, "was changed by another program during the run", "label it again"));
        }
        check_replaceable(&self.path, &self.destination, self.replacing)
    }

    /// The file takes the owner, group and permissions of the one that it replaces.
    fn sync(&self) -> io::Result<()> {
        let file = File::options().write(true).open(self.file())?;
        if let Ok(old) = fs::metadata(&self.destination) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away, but any member of its group may keep that.
                let _ =
                    fchown(&file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&file, None, Some(old.gid())));
            }
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()
    }

    /// The program that is waited for may be writing, so each try begins with the checks.
    fn wait_for_database(&self) -> Result<()> {
        for _ in 0..TRIES_AT_DATABASE {
            self.check()?;
            match retire_journals(&self.destination)? {
                Journals::Retired => return Ok(()),
                Journals::InUse => std::thread::sleep(PAUSE),
            }
        }
        let cause = "is open or locked in another program, whose journal would corrupt the new file";
        Err(Error::output(&self.path, cause, "close that program, or write to another file"))
    }

    fn rename(&self) -> io::Result<()> {
        if self.replacing != Replacing::Nothing {
            return fs::rename(self.file(), &self.destination);
        }
        match tempfile::TempPath::try_from_path(self.file())?.persist_noclobber(&self.destination) {
            // Some file systems can only replace.
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists && !self.destination.exists() => {
                fs::rename(&failure.path, &self.destination)
            }
            outcome => outcome.map_err(|failure| failure.error),
        }
    }
}

fn lock(output: &Path, folder: &Path) -> Result<LockedFolder> {
    for _ in 0..TRIES_AT_FOLDER {
        match LockedFolder::take(folder) {
            Ok(folder) => return Ok(folder),
            Err(LockError::Busy) => std::thread::sleep(PAUSE),
            Err(LockError::Io(cause)) => return Err(Error::writing(output, cause)),
            Err(LockError::Unknown) => {
                let cause = "another run may be writing it, and its file system has no locks to tell";
                return Err(Error::output(output, cause, format!("if none is, remove {}", folder.display())));
            }
        }
    }
    Err(Error::output(output, "another run is writing it", "wait for that run to end"))
}

fn check_replaceable(path: &Path, destination: &Path, replacing: Replacing) -> Result<()> {
    let text = path.to_string_lossy();
    if path.is_dir() || text.strip_suffix('.').unwrap_or(&text).ends_with(std::path::is_separator) {
        return Err(Error::output(path, "names a folder", "add the name of the file to write in it"));
    }
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => {
            Err(Error::output(path, "is not a file", "give the name of the file to write"))
        }
        Ok(_) if replacing == Replacing::Nothing => Err(already_exists(path)),
        Err(_) if destination.is_symlink() => {
            Err(Error::output(path, "is a link that leads to no file", "mend the link, or give another name"))
        }
        _ => Ok(()),
    }
}

fn already_exists(path: &Path) -> Error {
    Error::at(ErrorKind::OutputExists, path, "already exists", "use `force` to replace it")
}

/// Through any links, also to a file that does not exist yet, so that a link to the output stays a link.
pub fn resolved(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let path = std::iter::successors(Some(path), target).take(MAX_LINKS).last().unwrap_or_default();
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    in_real_folder().unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Commits `labelled` over `name`, made from the file `map`, after `meanwhile`. Gives the error and what `name` holds.
    fn commit(name: &str, replacing: Replacing, meanwhile: impl Fn(&Path) -> io::Result<()>) -> (String, String) {
        let folder = tempfile::tempdir().unwrap();
        let (input, output) = (folder.path().join("map"), folder.path().join(name));
        fs::write(&input, "as read").unwrap();
        let mut staging = Staging::new(&output, replacing).unwrap();
        staging.input = Some((input.clone(), Stamp::of(&input)));
        fs::write(staging.file(), "labelled").and_then(|()| meanwhile(folder.path())).unwrap();
        let error = staging.commit(|| Ok(())).err().map(|error| error.to_string());
        (error.unwrap_or_default(), fs::read_to_string(output).unwrap_or_default())
    }

    /// Of the same size and time as the file that it replaces.
    fn move_in_a_twin(folder: &Path) -> io::Result<()> {
        fs::write(folder.join("new"), "rebuilt")?;
        File::options()
            .write(true)
            .open(folder.join("new"))?
            .set_modified(folder.join("map").metadata()?.modified()?)?;
        fs::rename(folder.join("new"), folder.join("map"))
    }

    fn overwrite(folder: &Path) -> io::Result<()> {
        fs::write(folder.join("map"), "overwritten")
    }

    #[test]
    fn in_place_only_the_file_that_was_read_is_replaced() {
        assert_eq!(commit("map", Replacing::Input, |_| Ok(())), (String::new(), "labelled".into()));
        let (error, held) = commit("map", Replacing::Input, overwrite);
        assert!(error.contains("changed by another program") && held == "overwritten");
        #[cfg(unix)]
        assert_eq!(commit("map", Replacing::Input, move_in_a_twin).1, "rebuilt");
    }

    #[test]
    fn an_input_may_be_replaced_during_a_run_but_not_overwritten() {
        assert_eq!(commit("out", Replacing::Nothing, move_in_a_twin).1, "labelled");
        let (error, held) = commit("out", Replacing::Nothing, overwrite);
        assert!(error.contains("changed by another program") && held.is_empty());
    }

    #[test]
    fn a_file_that_appears_even_after_the_last_check_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        let staging = Staging::new(&path, Replacing::Nothing).unwrap();
        fs::write(staging.file(), "labelled").unwrap();
        let error = staging.commit(|| fs::write(&path, "theirs").map_err(Error::usage)).unwrap_err();
        assert_eq!((error.kind(), fs::read(&path).unwrap()), (ErrorKind::OutputExists, b"theirs".into()));
    }

    #[test]
    fn a_run_that_has_lost_its_folder_publishes_nothing() {
        let taken_over = |folder: &Path| {
            let hidden = LockedFolder::path_for(&folder.join("out"));
            fs::remove_file(hidden.join("lock")).and_then(|()| fs::write(hidden.join("output"), "half of another"))
        };
        let (error, held) = commit("out", Replacing::AnyFile, taken_over);
        assert!(error.contains("hidden folder") && held.is_empty());
    }
}
