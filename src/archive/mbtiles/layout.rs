//! The tables behind `tiles`, which differ by producer.

use rusqlite::{Connection, OptionalExtension, Result};

pub const APPENDIX: &str = "arclabel_reasons";
pub const KEY: &str = "zoom_level, tile_column, tile_row";
pub const AT_KEY: &str = "zoom_level = ?1 AND tile_column = ?2 AND tile_row = ?3";

/// Every name in here is one of the constants below, so it is safe to put in SQL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// One row a tile (tilemaker, GDAL), perhaps with its hash (Martin).
    Flat { table: &'static str, hashed: bool },
    /// Rows of `keys` point at rows of `data` (tippecanoe, Planetiler, Martin).
    Shared(SharedTables),
    /// Some other view.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SharedTables {
    pub keys: &'static str,
    pub data: &'static str,
    pub id: &'static str,
    /// Ids are integers and not hashes.
    pub numbered: bool,
    /// An id holds within one zoom only (tippecanoe).
    pub per_zoom: bool,
}

impl Layout {
    pub fn of(db: &Connection) -> Result<Layout> {
        let view = "SELECT lower(sql) FROM sqlite_master WHERE type = 'view' AND name = 'tiles' COLLATE NOCASE";
        let Some(view) = db.query_row(view, [], |row| row.get::<_, String>(0)).optional()? else {
            return Ok(Layout::Flat { table: "tiles", hashed: has_columns(db, "tiles", &["tile_hash"])? });
        };
        let backs_view = |table: &str, columns: &[&str]| {
            Ok(view.contains(table) && is_table(db, table)? && has_columns(db, table, columns)?)
        };
        let backs_view: &dyn Fn(&str, &[&str]) -> Result<bool> = &backs_view;
        if backs_view("tiles_with_hash", &["tile_row", "tile_data", "tile_hash"])? {
            return Ok(Layout::Flat { table: "tiles_with_hash", hashed: true });
        }
        for (keys, data, id) in [("map", "images", "tile_id"), ("tiles_shallow", "tiles_data", "tile_data_id")] {
            if backs_view(keys, &["zoom_level", "tile_column", "tile_row", id])?
                && backs_view(data, &["tile_data", id])?
            {
                let numbered = "SELECT type LIKE '%int%' FROM pragma_table_info(?1) WHERE name = ?2 COLLATE NOCASE";
                let numbered = db.query_row(numbered, [data, id], |row| row.get(0))?;
                let per_zoom = has_columns(db, data, &["zoom_level"])?;
                return Ok(Layout::Shared(SharedTables { keys, data, id, numbered, per_zoom }));
            }
        }
        Ok(Layout::Unknown)
    }

    /// The table that is quickest to list the tiles from.
    pub fn keys(&self) -> &'static str {
        match self {
            Layout::Flat { table, .. } => table,
            Layout::Shared(tables) => tables.keys,
            Layout::Unknown => "tiles",
        }
    }
}

impl SharedTables {
    /// The columns that name a row of `data`.
    pub fn data_key(&self) -> String {
        if self.per_zoom { format!("zoom_level, {}", self.id) } else { self.id.into() }
    }

    /// Picks a row of `data` by a zoom and an id.
    pub fn at_data_key(&self) -> String {
        format!("{} AND {} = ?2", if self.per_zoom { "zoom_level = ?1" } else { "?1 IS NOT NULL" }, self.id)
    }
}

pub fn is_table(db: &Connection, name: &str) -> Result<bool> {
    db.prepare("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?1 COLLATE NOCASE")?.exists([name])
}

pub fn has_columns(db: &Connection, table: &str, columns: &[&str]) -> Result<bool> {
    let mut statement = db.prepare("SELECT 1 FROM pragma_table_info(?1) WHERE name = ?2 COLLATE NOCASE")?;
    columns.iter().try_fold(true, |all, column| Ok(all && statement.exists([table, column])?))
}

/// Whether SQLite has indexes to answer `query` without reading a whole table.
pub fn is_indexed(db: &Connection, query: &str) -> Result<bool> {
    let mut plan = db.prepare(&format!("EXPLAIN QUERY PLAN {query}"))?;
    let steps: Vec<String> = plan.raw_query().mapped(|row| row.get(3)).collect::<Result<_>>()?;
    Ok(!steps
        .iter()
        .any(|step| step.contains("SCAN") || step.contains("AUTOMATIC") || step.ends_with("(zoom_level=?)")))
}
