//! What sort of tiles an archive holds. Any one tile may be corrupt, so several are asked.

use super::Archive;
use crate::compression::Compression;
use crate::error::{Error, Result};
use crate::tile::Tile;

const VOTES: usize = 15;
/// Ends the search in an archive that has no vector tile.
const MOST_SEEN: usize = 1000;

/// The compression of most tiles. Refuses what is no vector tileset.
pub fn compression(archive: &Archive) -> Result<Compression> {
    let refusal = |cause: &str, cure: &str| Err(Error::input(archive.path(), cause, cure));
    if archive.metadata().get("format").is_some_and(|format| format == "mlt" || format.contains("maplibre")) {
        return refusal("holds MapLibre Tiles (MLT)", "label the MVT tiles first and convert them afterwards");
    }
    let (mut votes, mut seen, mut has_images) = (Vec::new(), 0, false);
    for column in archive.all_blocks().flat_map(|block| block.columns()) {
        for (_, stored) in archive.read(&column)?.into_iter().filter(|(_, stored)| !stored.is_empty()) {
            let compression = archive.compression_of(&stored);
            // Any bytes without a signature would pass for an uncompressed tile.
            let is_vector = compression != Compression::None || Tile::open(&stored, compression).is_ok();
            votes.extend(is_vector.then_some(compression));
            (seen, has_images) = (seen + 1, has_images || is_image(&stored));
        }
        if votes.len() >= VOTES || seen >= MOST_SEEN {
            break;
        }
    }
    match votes.iter().rev().max_by_key(|&vote| votes.iter().filter(|&other| other == vote).count()) {
        Some(&compression) => Ok(compression),
        None if seen == 0 => refusal("holds no tiles", "check the step that made it"),
        None if has_images => refusal("holds raster tiles", "give a vector tileset (format pbf)"),
        None => Ok(Compression::Gzip),
    }
}

fn is_image(stored: &[u8]) -> bool {
    let signatures: [&[u8]; 4] = [b"\x89PNG", b"\xff\xd8\xff", b"RIFF", b"GIF8"];
    signatures.iter().any(|start| stored.starts_with(start)) || stored.get(4..8) == Some(b"ftyp")
}
