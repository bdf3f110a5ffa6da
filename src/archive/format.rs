use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::message::hidden_character;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    MBTiles,
    PMTiles,
}

impl Format {
    /// The first bytes of a file.
    pub fn header(path: &Path) -> Result<Vec<u8>> {
        let mut header = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(20).read_to_end(&mut header))
            .map_err(|cause| Error::reading(path, cause, "check the path of the input"))?;
        Ok(header)
    }

    /// By the first bytes of a file.
    pub fn of(header: &[u8]) -> Option<Format> {
        if header.starts_with(b"SQLite format 3\0") {
            Some(Format::MBTiles)
        } else {
            header.starts_with(b"PMTiles").then_some(Format::PMTiles)
        }
    }

    /// A warning if a new file of this name is not what its name seems to say.
    pub fn misleading_name(path: &Path) -> Option<String> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        if let Some(hidden) = hidden_character(&name) {
            return Some(format!("the name of the output has {hidden}; type it again, unless that is meant"));
        }
        let mut endings = name.trim_start_matches('.').split('.').skip(1).peekable();
        let is_plain = endings.peek().is_none()
            || endings.any(|ending| ["mbtiles", "sqlite", "sqlite3", "db"].contains(&ending))
            || Format::by_extension(path) == Format::PMTiles;
        let cure = "end its name in .mbtiles, or in .pmtiles for that format";
        (!is_plain).then(|| format!("{} holds MBTiles, whatever its name suggests; {cure}", path.display()))
    }

    /// The format that a new file of this name gets.
    pub fn by_extension(path: &Path) -> Format {
        if path.extension().is_some_and(|e| e.eq_ignore_ascii_case("pmtiles")) {
            Format::PMTiles
        } else {
            Format::MBTiles
        }
    }
}
