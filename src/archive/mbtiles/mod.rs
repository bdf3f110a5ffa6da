//! MBTiles 1.3.

mod layout;
mod read;
mod write;

use std::path::{Path, PathBuf};

pub use read::Reader;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
pub use write::Writer;

use super::Metadata;
use crate::error::{Error, Result};

/// Rows are stored counting from the south. The flip is its own inverse.
fn flip(z: i64, row: i64) -> i64 {
    (1i64 << z.clamp(0, 30)).saturating_sub(1).saturating_sub(row)
}

fn sidecar(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.canonicalize().unwrap_or_else(|_| path.into()).into_os_string();
    name.push(suffix);
    name.into()
}

/// Producers store numbers, blobs and nulls where the specification asks for text.
fn text(value: ValueRef) -> String {
    match value {
        ValueRef::Null => String::new(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => String::from_utf8_lossy(bytes).into_owned(),
    }
}

fn read_metadata(db: &Connection) -> rusqlite::Result<Metadata> {
    if !layout::has_columns(db, "metadata", &["name", "value"])? {
        return Ok(Metadata::default());
    }
    let mut statement = db.prepare("SELECT name, value FROM metadata")?;
    let rows = statement.query_map([], |row| Ok((text(row.get_ref(0)?), text(row.get_ref(1)?))))?;
    Ok(Metadata { rows: rows.collect::<rusqlite::Result<_>>()? })
}

/// Makes it safe to rename a new file over `path`: SQLite would apply the old file's journal to it.
pub fn retire_journals(path: &Path) -> Result<()> {
    for journal in ["-wal", "-journal"].map(|suffix| sidecar(path, suffix)) {
        if journal.metadata().is_ok_and(|file| file.len() > 0) {
            // Opening rolls back or folds in the journal, so the old file is whole without it.
            let checkpoint = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)
                .and_then(|db| db.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get::<_, bool>(0)));
            let busy =
                checkpoint.unwrap_or_else(|error| error.sqlite_error_code() == Some(rusqlite::ErrorCode::DatabaseBusy));
            if busy {
                return Err(Error::file(
                    path,
                    "is locked by another program",
                    "let it finish, or write to another file",
                ));
            }
            let _ = std::fs::remove_file(journal);
        }
    }
    Ok(())
}
