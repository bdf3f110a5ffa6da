//! Where a style finds the tiles.

use serde_json::{Value, json};

use crate::archive::Archive;

/// The id of a source that arclabel adds.
pub const SOURCE: &str = "arclabel";
/// Unless told otherwise, a style reads from the preview.
pub const PREVIEW_PORT: u16 = 8080;
pub const TILES_ROUTE: &str = "/tiles/{z}/{x}/{y}.pbf";

/// A vector source, which is also the core of a TileJSON document.
pub fn source(archive: &Archive, url: Option<&str>) -> Value {
    let preview = format!("http://127.0.0.1:{PREVIEW_PORT}{TILES_ROUTE}");
    let (url, zooms) = (url.unwrap_or(&preview), archive.zooms());
    let mut source = if url.contains("{z}") {
        json!({"type": "vector", "tiles": [url], "minzoom": zooms.first(), "maxzoom": zooms.last()})
    } else if url.ends_with(".pmtiles") && !url.starts_with("pmtiles://") {
        json!({"type": "vector", "url": format!("pmtiles://{url}")})
    } else {
        json!({"type": "vector", "url": url})
    };
    if let Some(attribution) = archive.metadata().get("attribution") {
        source["attribution"] = attribution.into();
    }
    source
}
