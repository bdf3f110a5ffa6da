//! MBTiles 1.3.

mod budget;
mod journals;
mod layout;
mod read;
mod write;

pub use journals::{Journals, retire_journals, sidecar};
pub use read::Reader;
use rusqlite::Connection;
use rusqlite::types::ValueRef;
pub use write::Writer;

use super::Metadata;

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
