use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, ffi};

use super::budget::Budget;
use super::journals::{is_in_wal_mode, sidecar};
use super::layout::{self, APPENDIX, KEY, Layout, SharedTables};
use crate::archive::recent::RecentTiles;
use crate::archive::{Metadata, RowOrder};
use crate::error::{Error, Result};
use crate::tile::{TileId, TileRange};

const IN_COLUMN: &str = "zoom_level = ?1 AND tile_column = ?2 AND tile_row BETWEEN ?3 AND ?4";

pub struct Reader {
    path: PathBuf,
    layout: Layout,
    rows: RowOrder,
    /// One for each thread, or one in all if it holds a temporary index.
    connections: Vec<(Mutex<Connection>, Budget)>,
    /// No reader waits for the copy, so a run can fail while that goes on.
    for_copy: (Mutex<Connection>, Budget),
    column_query: String,
}

impl Reader {
    /// `header` is the start of the file.
    pub fn open(path: &Path, header: &[u8], rows: RowOrder) -> Result<Reader> {
        // Opening a WAL database makes files beside it. With no log to read, `immutable` avoids that.
        let immutable = is_in_wal_mode(header) && !sidecar(path, "-wal").exists();
        let fail = |cause| explain(path, cause);
        let (db, budget) = connect(path, immutable).map_err(fail)?;
        if !layout::has_columns(&db, "tiles", &["zoom_level", "tile_column", "tile_row", "tile_data"]).map_err(fail)? {
            return Err(Error::input(
                path,
                "an SQLite database with no tiles table, not a tileset",
                "give an MBTiles file",
            ));
        }
        let layout = Layout::of(&db).map_err(fail)?;
        let mut column_query = format!("SELECT tile_row, tile_data FROM tiles WHERE {IN_COLUMN}");
        let mut connections = Vec::new();
        if layout::is_indexed(&db, &column_query).map_err(fail)? {
            for _ in 1..rayon::current_num_threads() {
                let (db, budget) = connect(path, immutable).map_err(fail)?;
                connections.push((Mutex::new(db), budget));
            }
        } else {
            column_query = index_temporarily(&db, layout).map_err(fail)?;
        }
        connections.push((Mutex::new(db), budget));
        let for_copy = connect(path, immutable).map(|(db, budget)| (Mutex::new(db), budget)).map_err(fail)?;
        let mut reader = Reader { path: path.into(), layout, rows, connections, for_copy, column_query };
        reader.size_caches().map_err(fail)?;
        Ok(reader)
    }

    /// Tiles that are found by their hashes need much of that index at hand. Others are read in order.
    fn size_caches(&mut self) -> rusqlite::Result<()> {
        let is_in_order =
            matches!(self.layout, Layout::Flat { .. } | Layout::Shared(SharedTables { numbered: true, .. }));
        let caches = self.connections.iter_mut().map(|(db, _)| (db, is_in_order));
        caches.chain([(&mut self.for_copy.0, true)]).try_for_each(|(db, is_in_order)| {
            let kilobytes = if is_in_order { 500 } else { 8000 };
            db.get_mut().unwrap_or_else(PoisonError::into_inner).pragma_update(None, "cache_size", -kilobytes)
        })
    }

    pub(super) fn connection_for_copy(&self) -> MutexGuard<'_, Connection> {
        self.for_copy.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        let own = rayon::current_thread_index().unwrap_or(0) % self.connections.len();
        let (connection, budget) = &self.connections[own];
        let connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
        budget.renew();
        connection
    }

    pub fn rows(&self) -> RowOrder {
        self.rows
    }

    pub fn metadata(&self) -> Result<Metadata> {
        super::read_metadata(&self.connection()).map_err(|cause| explain(&self.path, cause))
    }

    pub fn appendix(&self, mut visit: impl FnMut(&[u8])) -> Result<()> {
        let fail = |cause| explain(&self.path, cause);
        let is_there = |db: &Connection| {
            Ok(layout::is_table(db, APPENDIX)? && layout::has_columns(db, APPENDIX, &["part", "data"])?)
        };
        if !is_there(&self.connection()).map_err(fail)? {
            return Ok(());
        }
        // Tiles are served between the parts.
        let query = format!("SELECT data FROM {APPENDIX} WHERE part = ?1");
        for number in 1i64.. {
            let part = self.connection().query_row(&query, [number], |row| Ok(bytes_of(row.get_ref(0)?).to_vec()));
            let Some(part) = part.optional().map_err(fail)? else { break };
            visit(&part);
        }
        Ok(())
    }

    /// Rows that name no tile are left out.
    pub fn list(&self, mut visit: impl FnMut(TileId)) -> Result<()> {
        let mut list = || {
            let db = self.connection();
            let mut statement = db.prepare(&format!("SELECT {KEY} FROM {}", self.layout.keys()))?;
            let mut rows = statement.query([])?;
            while let Some(row) = rows.next()? {
                if let (Ok(z), Ok(x), Ok(row)) = (row.get(0), row.get(1), row.get(2)) {
                    TileId::new(z, x, self.rows.convert(z, row)).map(&mut visit);
                }
            }
            Ok(())
        };
        list().map_err(|cause| explain(&self.path, cause))
    }

    pub fn read(&self, range: &TileRange) -> Result<Vec<(TileId, Vec<u8>)>> {
        let read = || {
            let (z, db) = (i64::from(range.z), self.connection());
            let mut statement = db.prepare_cached(&self.column_query)?;
            let mut tiles = Vec::new();
            let [north, south] = [range.y.start, range.y.end - 1].map(|y| self.rows.convert(z, y));
            for x in range.x.clone().filter(|_| !range.y.is_empty()) {
                let mut rows = statement.query([z, x, north.min(south), north.max(south)])?;
                while let Some(row) = rows.next()? {
                    let stored = bytes_of(row.get_ref(1)?).to_vec();
                    tiles.extend(
                        row.get(0)
                            .ok()
                            .and_then(|row| TileId::new(z, x, self.rows.convert(z, row)))
                            .map(|id| (id, stored)),
                    );
                }
            }
            tiles.sort_by_key(|(id, _)| *id);
            tiles.dedup_by_key(|(id, _)| *id);
            Ok(tiles)
        };
        read().map_err(|cause| explain(&self.path, cause))
    }
}

/// Begins a read that lasts as long as the connection, so that no writer changes the file midway.
fn connect(path: &Path, immutable: bool) -> rusqlite::Result<(Connection, Budget)> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // An absolute path cannot be mistaken for a URI.
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let size = |path: &Path| path.metadata().map_or(0, |file| file.len());
    let bytes = size(&path) + size(&sidecar(&path, "-wal"));
    let mut db = if immutable {
        let escape = |&byte: &u8| if byte == b'/' { "/".into() } else { format!("%{byte:02x}") };
        let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
        Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags | OpenFlags::SQLITE_OPEN_URI)?
    } else {
        Connection::open_with_flags(path, flags)?
    };
    db.busy_timeout(Duration::from_secs(2))?;
    let budget = Budget::impose(&mut db, bytes)?;
    db.execute_batch("BEGIN")?;
    db.query_row("SELECT count(*) FROM sqlite_master", [], |_| Ok(()))?;
    Ok((db, budget))
}

/// Indexes a file that has no index, without touching it. Returns the query for a column of tiles.
fn index_temporarily(db: &Connection, layout: Layout) -> rusqlite::Result<String> {
    let locate = |select: &str| {
        db.execute_batch(&format!(
            "CREATE TEMP TABLE located AS {select}; CREATE INDEX temp.located_key ON located({KEY})"
        ))
    };
    let column_query = |table: &str| {
        format!("SELECT tile_row, (SELECT tile_data FROM {table} WHERE rowid = place) FROM located WHERE {IN_COLUMN}")
    };
    let by_rowid = match layout {
        Layout::Flat { table, .. } => Some((table, format!("SELECT {KEY}, rowid AS place FROM {table}"))),
        Layout::Shared(tables) => {
            let join = format!("{} k JOIN {} d USING ({})", tables.keys, tables.data, tables.data_key());
            Some((
                tables.data,
                format!("SELECT k.zoom_level AS zoom_level, tile_column, tile_row, d.rowid AS place FROM {join}"),
            ))
        }
        Layout::Unknown => None,
    };
    if let Some((table, select)) = by_rowid.filter(|(_, select)| db.prepare(select).is_ok()) {
        locate(&select)?;
        return Ok(column_query(table));
    }
    // A view of unknown make may show one sea tile at millions of places, so equal tiles are copied once.
    locate(&format!("SELECT {KEY}, 0 AS place FROM tiles LIMIT 0"))?;
    db.execute_batch("CREATE TEMP TABLE located_data (tile_data BLOB)")?;
    let (places, mut all) = (RecentTiles::new(), db.prepare(&format!("SELECT {KEY}, tile_data FROM tiles"))?);
    let mut rows = all.query([])?;
    while let Some(row) = rows.next()? {
        let stored = bytes_of(row.get_ref(3)?);
        let place =
            places.get_or(stored, || db.prepare_cached("INSERT INTO located_data VALUES (?1)")?.insert([stored]))?;
        let values: (Value, Value, Value, i64) = (row.get(0)?, row.get(1)?, row.get(2)?, place);
        db.prepare_cached("INSERT INTO located VALUES (?1, ?2, ?3, ?4)")?.execute(values)?;
    }
    Ok(column_query("located_data"))
}

fn bytes_of(tile_data: ValueRef<'_>) -> &[u8] {
    tile_data.as_bytes().unwrap_or_default()
}

fn explain(path: &Path, cause: rusqlite::Error) -> Error {
    let is_unfinished =
        cause.sqlite_error().is_some_and(|error| error.extended_code.get() == ffi::SQLITE_READONLY_ROLLBACK);
    let error = match cause.sqlite_error_code() {
        _ if is_unfinished => Error::input(
            path,
            "a program was stopped while it wrote, and left a journal that must be rolled back",
            "keep the journal and open the file once for writing, as sqlite3 FILE .tables does",
        ),
        Some(ErrorCode::OperationInterrupted | ErrorCode::TooBig) => {
            Error::input(path, "its views take far more work than its size explains", "store the tiles in a table")
        }
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            Error::input(path, "the database is locked by another program", "wait until it has finished writing")
        }
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
            Error::input(path, "the database is truncated or damaged", "copy or build it again")
        }
        Some(ErrorCode::DiskFull) => Error::input(path, "no room to index it", "free some space in TMPDIR"),
        _ => Error::input(path, format!("cannot be read: {cause}"), "check that it is a complete MBTiles file"),
    };
    error.caused_by(cause)
}
