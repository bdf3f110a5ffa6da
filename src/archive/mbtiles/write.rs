//! Writes MBTiles by copying the input page by page and changing only the tiles that gain labels.
//!
//! Its layout, indexes and other tables thus come through as they are, and a tile that gains
//! nothing costs nothing.

use md5::{Digest, Md5};
use rusqlite::backup::{Backup, StepResult};
use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension, Result, params};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::budget::Budget;
use super::layout::{self, APPENDIX, AT_KEY, KEY, Layout, SharedTables};
use super::text;
use crate::archive::recent::RecentTiles;
use crate::archive::{Appendix, Archive, Change, Metadata, RowOrder, Staging, Store};
use crate::compression::Compression;
use crate::parallel;
use crate::progress::Task;
use crate::spill::Buckets;
use crate::tile::TileId;

/// The file is worthless until it is complete and synced, so it needs no journal.
const SETTINGS: &str = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF;
    PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -8000";

/// Planetiler's layout.
const NEW_TABLES: &str = "
    CREATE TABLE tiles_shallow (zoom_level INTEGER, tile_column INTEGER, tile_row INTEGER, tile_data_id INTEGER,
        PRIMARY KEY (zoom_level, tile_column, tile_row)) WITHOUT ROWID;
    CREATE TABLE tiles_data (tile_data_id INTEGER PRIMARY KEY, tile_data BLOB);
    CREATE VIEW tiles AS SELECT zoom_level, tile_column, tile_row, tile_data FROM tiles_shallow JOIN tiles_data USING (tile_data_id);";

pub struct Writer {
    db: Connection,
    budget: Budget,
    layout: Layout,
    rows: RowOrder,
    sql: Statements,
    /// For each row of data that several tiles share, by `reference`: how many more than one.
    sharers: FxHashMap<u64, u32>,
    last_number: i64,
}

#[derive(Default)]
struct Statements {
    update: String,
    insert: String,
    delete: String,
    find_id: String,
    find_data: String,
    insert_data: String,
    delete_data: String,
}

impl Writer {
    pub fn new(staging: &Staging, base: Option<&Archive>, task: Task) -> crate::error::Result<Writer> {
        let fail = |cause| staging.error(cause);
        let mut db = Connection::open(staging.file()).map_err(fail)?;
        db.execute_batch(SETTINGS).map_err(fail)?;
        if let Some(Store::MBTiles(reader)) = base.map(|archive| &*archive.store) {
            copy(&reader.connection_for_copy(), &mut db, staging, task)?;
            // The copy has the input's journal mode until it is opened anew and told otherwise.
            drop(db);
            db = Connection::open(staging.file()).map_err(fail)?;
            db.execute_batch(&format!("{SETTINGS}; BEGIN")).map_err(fail)?;
        } else {
            db.execute_batch(&format!("BEGIN; {NEW_TABLES}")).map_err(fail)?;
            base.map(|archive| import(&db, archive, staging, task)).transpose()?;
        }
        let size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
        let bytes: i64 = db.query_row(size, [], |row| row.get(0)).map_err(fail)?;
        let budget = Budget::impose(&mut db, bytes as u64).map_err(fail)?;
        let mut writer =
            Writer::prepare(db, budget, base.map_or(RowOrder::FromSouth, Archive::row_order)).map_err(fail)?;
        if let Layout::Shared(tables) = writer.layout {
            writer.count_sharers(tables, staging)?;
        }
        Ok(writer)
    }

    fn prepare(db: Connection, budget: Budget, rows: RowOrder) -> Result<Writer> {
        let mut layout = Layout::of(&db)?;
        if layout == Layout::Unknown {
            db.execute_batch(&format!(
                "CREATE TABLE arclabel_tiles (zoom_level INTEGER, tile_column INTEGER, tile_row INTEGER, tile_data BLOB);
                 INSERT INTO arclabel_tiles SELECT {KEY}, tile_data FROM tiles;
                 DROP VIEW tiles; PRAGMA legacy_alter_table = ON; ALTER TABLE arclabel_tiles RENAME TO tiles"
            ))?;
            layout = Layout::Flat { table: "tiles", hashed: false };
        }
        let keys = layout.keys();
        let (columns, values) = match layout {
            Layout::Shared(tables) => (tables.id, "?4"),
            Layout::Flat { hashed: true, .. } => ("tile_data, tile_hash", "?4, ?5"),
            _ => ("tile_data", "?4"),
        };
        let sql = Statements {
            update: format!("UPDATE {keys} SET ({columns}) = ({values}) WHERE {AT_KEY}"),
            insert: format!("INSERT INTO {keys} ({KEY}, {columns}) VALUES (?1, ?2, ?3, {values})"),
            delete: format!("DELETE FROM {keys} WHERE {AT_KEY}"),
            ..Statements::default()
        };
        ensure_index(&db, keys, KEY, AT_KEY)?;
        let mut writer = Writer { db, budget, layout, rows, sql, sharers: FxHashMap::default(), last_number: 0 };
        if let Layout::Shared(tables) = layout {
            writer.prepare_shared(tables)?;
        }
        Ok(writer)
    }

    fn prepare_shared(&mut self, tables: SharedTables) -> Result<()> {
        let (SharedTables { keys, data, id, .. }, data_key, at_data_key) =
            (tables, tables.data_key(), tables.at_data_key());
        ensure_index(&self.db, data, &data_key, &at_data_key)?;
        self.sql.find_id = format!("SELECT {id} FROM {keys} WHERE {AT_KEY}");
        self.sql.find_data = format!("SELECT 1 FROM {data} WHERE {at_data_key}");
        self.sql.delete_data = format!("DELETE FROM {data} WHERE {at_data_key}");
        let values = if tables.per_zoom { "?1, ?2, ?3" } else { "?2, ?3" };
        self.sql.insert_data = format!("INSERT INTO {data} ({data_key}, tile_data) VALUES ({values})");
        if tables.numbered {
            let highest = format!("SELECT ifnull(max({id}), 0) FROM {data} WHERE typeof({id}) = 'integer'");
            self.last_number = self.db.query_row(&highest, [], |row| row.get(0))?;
        }
        Ok(())
    }

    /// `GROUP BY` would sort all tiles in the system's temporary directory. This keeps runs of equal ones beside the output.
    fn count_sharers(&mut self, tables: SharedTables, staging: &Staging) -> crate::error::Result<()> {
        const BUCKETS: u64 = 1024;
        const MOST_HELD: usize = 2 << 20;
        let (fail, mut buckets) = (|cause| staging.error(cause), Buckets::new(staging.folder(), MOST_HELD));
        let mut file =
            |(data, tiles): (u64, u32)| buckets.put(data % BUCKETS, [(data, tiles)], size_of::<(u64, u32)>());
        let mut all =
            self.db.prepare(&format!("SELECT zoom_level, {} FROM {}", tables.id, tables.keys)).map_err(fail)?;
        let rows = all.query_map([], |row| Ok(reference(&tables, row.get(0).unwrap_or(0), &text(row.get_ref(1)?))));
        let mut run: Option<(u64, u32)> = None;
        for data in rows.map_err(fail)? {
            match (data.map_err(fail)?, &mut run) {
                (data, Some((same, tiles))) if data == *same => *tiles = tiles.saturating_add(1),
                (data, _) => run.replace((data, 1)).into_iter().try_for_each(&mut file)?,
            }
        }
        run.into_iter().try_for_each(file)?;
        for bucket in 0..BUCKETS {
            let mut counts = FxHashMap::<u64, u32>::default();
            for (data, tiles) in buckets.take(bucket)? {
                counts.entry(data).and_modify(|count| *count = count.saturating_add(tiles)).or_insert(tiles - 1);
            }
            self.sharers.extend(counts.into_iter().filter(|&(_, others)| others > 0));
        }
        Ok(())
    }

    pub fn put(&mut self, changes: &[Change]) -> Result<()> {
        let is_hashed = matches!(
            self.layout,
            Layout::Flat { hashed: true, .. } | Layout::Shared(SharedTables { numbered: false, .. })
        );
        // Only one thread can write, so it is spared all else.
        let hash = |(_, stored): &Change| stored.as_deref().filter(|_| is_hashed).map(md5_hex);
        let hashes: Vec<Option<String>> = parallel::over(changes).at_least(32).map(hash);
        changes.iter().zip(hashes).try_for_each(|((id, stored), hash)| self.put_one(*id, stored.as_deref(), hash))
    }

    /// `hash` is that of `stored`, if the layout needs one.
    fn put_one(&mut self, id: TileId, stored: Option<&[u8]>, hash: Option<String>) -> Result<()> {
        let (z, x, row) = (i64::from(id.z), i64::from(id.x), self.rows.convert(id.z.into(), id.y.into()));
        self.budget.renew();
        if let Layout::Shared(tables) = self.layout {
            self.release_data(&tables, [z, x, row])?;
        }
        match (stored, self.layout) {
            (None, _) => self.db.prepare_cached(&self.sql.delete)?.execute([z, x, row]).map(drop),
            (Some(stored), Layout::Shared(tables)) => {
                let data_id = self.store_data(&tables, z, stored, hash)?;
                self.upsert(params![z, x, row, data_id])
            }
            (Some(stored), Layout::Flat { hashed: true, .. }) => self.upsert(params![z, x, row, stored, hash]),
            (Some(stored), _) => self.upsert(params![z, x, row, stored]),
        }
    }

    fn upsert(&self, values: &[&dyn rusqlite::ToSql]) -> Result<()> {
        if self.db.prepare_cached(&self.sql.update)?.execute(values)? == 0 {
            self.db.prepare_cached(&self.sql.insert)?.execute(values)?;
        }
        Ok(())
    }

    /// Deletes a tile's data unless others share it. Later inserts reuse the pages, so no vacuum is needed.
    fn release_data(&mut self, tables: &SharedTables, key: [i64; 3]) -> Result<()> {
        let found =
            self.db.prepare_cached(&self.sql.find_id)?.query_row(key, |row| row.get::<_, Value>(0)).optional()?;
        let Some(id) = found else { return Ok(()) };
        match self.sharers.get_mut(&reference(tables, key[0], &text((&id).into()))) {
            Some(others @ 1..) => *others -= 1,
            _ => drop(self.db.prepare_cached(&self.sql.delete_data)?.execute(params![key[0], id])?),
        }
        Ok(())
    }

    fn store_data(&mut self, tables: &SharedTables, z: i64, stored: &[u8], hash: Option<String>) -> Result<Value> {
        let id = hash.map(Value::Text).unwrap_or_else(|| {
            self.last_number = self.last_number.wrapping_add(1);
            Value::Integer(self.last_number)
        });
        if self.db.prepare_cached(&self.sql.find_data)?.exists(params![z, id])? {
            *self.sharers.entry(reference(tables, z, &text((&id).into()))).or_default() += 1;
        } else {
            self.db.prepare_cached(&self.sql.insert_data)?.execute(params![z, id, stored])?;
        }
        Ok(id)
    }

    pub fn replace_appendix(&self, appendix: &Appendix, staging: &Staging) -> crate::error::Result<()> {
        let fail = |cause| staging.error(cause);
        self.budget.renew();
        self.db.execute_batch(&format!("DROP TABLE IF EXISTS {APPENDIX}")).map_err(fail)?;
        for part in appendix.parts() {
            let create = format!("CREATE TABLE IF NOT EXISTS {APPENDIX} (part INTEGER PRIMARY KEY, data BLOB)");
            self.db.execute_batch(&create).map_err(fail)?;
            self.db.execute(&format!("INSERT INTO {APPENDIX} (data) VALUES (?1)"), [part?]).map_err(fail)?;
        }
        Ok(())
    }

    /// Touches only the rows of metadata that differ, so the others keep their types.
    pub fn finish(self, metadata: &Metadata) -> Result<()> {
        if !layout::is_table(&self.db, "metadata")? {
            self.db.execute_batch(
                "DROP VIEW IF EXISTS metadata; CREATE TABLE metadata (name TEXT PRIMARY KEY, value TEXT)",
            )?;
        }
        let old = super::read_metadata(&self.db)?;
        for (name, _) in old.rows.iter().filter(|(name, _)| metadata.get(name) != old.get(name)) {
            self.db.execute("DELETE FROM metadata WHERE name = ?1", [name])?;
        }
        for (name, value) in metadata.rows.iter().filter(|(name, _)| metadata.get(name) != old.get(name)) {
            self.db.execute("INSERT OR REPLACE INTO metadata (name, value) VALUES (?1, ?2)", [name, value])?;
        }
        self.db.execute_batch("COMMIT")?;
        self.db.close().map_err(|(_, cause)| cause)
    }
}

fn copy(from: &Connection, to: &mut Connection, staging: &Staging, task: Task) -> crate::error::Result<()> {
    /// 4 MB at the usual page size, after which the copy looks whether the run has failed.
    const PAGES_PER_STEP: i32 = 1024;
    let backup = Backup::new(from, to).map_err(|cause| staging.error(cause))?;
    loop {
        task.check()?;
        match backup.step(PAGES_PER_STEP).map_err(|cause| staging.error(cause))? {
            StepResult::Done => return Ok(()),
            StepResult::More => {}
            _ => return Err(staging.error("the database is locked")),
        }
    }
}

/// Fills the new tables from another format, in gzip, storing equal tiles once.
fn import(db: &Connection, archive: &Archive, staging: &Staging, task: Task) -> crate::error::Result<()> {
    let (numbers, mut count) = (RecentTiles::new(), 0i64);
    let mut insert = |id: TileId, stored: &[u8]| {
        let store = || {
            let gzipped = archive.recompressed(stored.into(), Compression::Gzip);
            let gzipped = gzipped.map_err(|cause| rusqlite::Error::ToSqlConversionFailure(cause.into()))?;
            count += 1;
            db.prepare_cached("INSERT INTO tiles_data VALUES (?1, ?2)")?.execute(params![count, gzipped]).map(|_| count)
        };
        let number = numbers.get_or(stored, store)?;
        let key = params![id.z, id.x, RowOrder::FromSouth.convert(id.z.into(), id.y.into()), number];
        db.prepare_cached("INSERT INTO tiles_shallow VALUES (?1, ?2, ?3, ?4)")?.execute(key)
    };
    for block in archive.all_blocks() {
        task.check()?;
        for (id, stored) in archive.read(&block)? {
            insert(id, &stored).map_err(|cause| staging.error(cause))?;
        }
    }
    Ok(())
}

fn ensure_index(db: &Connection, table: &str, columns: &str, condition: &str) -> Result<()> {
    if layout::is_indexed(db, &format!("SELECT 1 FROM {table} WHERE {condition}"))? {
        return Ok(());
    }
    db.execute_batch(&format!("CREATE INDEX IF NOT EXISTS arclabel_{table}_index ON {table} ({columns})"))
}

/// Stands for a row of data.
fn reference(tables: &SharedTables, z: i64, id: &str) -> u64 {
    xxh3_64_with_seed(id.as_bytes(), if tables.per_zoom { z as u64 } else { 0 })
}

/// In capitals, as Martin checks it.
fn md5_hex(stored: &[u8]) -> String {
    format!("{:032X}", u128::from_be_bytes(Md5::digest(stored).into()))
}
