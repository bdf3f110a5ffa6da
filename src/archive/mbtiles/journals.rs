//! The files that SQLite keeps beside a database. It finds them by name, and would apply them to a replacement.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use crate::archive::Format;
use crate::error::{Error, Result};

pub fn sidecar(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.canonicalize().unwrap_or_else(|_| path.into()).into_os_string();
    name.push(suffix);
    name.into()
}

/// By the first bytes of a database.
pub fn is_in_wal_mode(header: &[u8]) -> bool {
    header.get(18) == Some(&2)
}

pub enum Journals {
    Retired,
    /// Another program has the database open or locked.
    InUse,
}

/// Makes it safe to rename a new file over `path`, if it can do so at once. The old file keeps all its data either way.
pub fn retire_journals(path: &Path) -> Result<Journals> {
    let mut journals = ["-wal", "-shm", "-journal"].map(|suffix| sidecar(path, suffix)).to_vec();
    journals.retain(|journal| journal.exists());
    let header = Format::header(path).unwrap_or_default();
    if Format::of(&header) == Some(Format::MBTiles) && (is_in_wal_mode(&header) || !journals.is_empty()) {
        match fold_in_journals(path).map_err(|error| error.sqlite_error_code()) {
            Ok(()) | Err(Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)) => {}
            Err(Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked)) => return Ok(Journals::InUse),
            Err(_) if journals.is_empty() => {}
            Err(_) => {
                let cause = "has a journal beside it that cannot be folded in";
                return Err(Error::output(path, cause, "make the file writable, or write to another file"));
            }
        }
    }
    journals.iter().for_each(|journal| drop(std::fs::remove_file(journal)));
    Ok(Journals::Retired)
}

/// Leaving WAL mode fails while any other connection is open, even an idle one. A program that connects later
/// finds a plain database, and SQLite refuses its writes once that has been moved.
fn fold_in_journals(path: &Path) -> rusqlite::Result<()> {
    let db = Connection::open_with_flags(
        std::path::absolute(path).unwrap_or(path.into()),
        OpenFlags::SQLITE_OPEN_READ_WRITE,
    )?;
    db.busy_timeout(Duration::ZERO)?;
    db.execute_batch("PRAGMA journal_mode = DELETE; BEGIN IMMEDIATE; ROLLBACK")
}
