//! `arclabel style`

mod basemap;
mod labels;
mod merge;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{terminal, text_file};
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::pipeline::Record;
use labels::LabelLayers;

const EXAMPLES: &str = "\
Examples:
  arclabel style labelled.mbtiles --url 'https://example.org/tiles/{z}/{x}/{y}.pbf' > style.json
  arclabel style labelled.pmtiles --url pmtiles://https://example.org/labelled.pmtiles > style.json
  arclabel style labelled.mbtiles --merge my-style.json > new-style.json";

/// The id of a source that this command adds.
pub const SOURCE: &str = "arclabel";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// Print this style with the label layers added
    #[arg(long, value_name = "STYLE.json")]
    merge: Option<PathBuf>,
    /// Where the tiles are served: a {z}/{x}/{y} template, a TileJSON address, or pmtiles:// [default: the preview]
    #[arg(long, value_name = "TILES_URL")]
    url: Option<String>,
    /// The source in STYLE.json that serves the labelled tileset [default: found by its layers]
    #[arg(long, value_name = "ID", requires = "merge", conflicts_with = "url")]
    source: Option<String>,
    /// A {fontstack}/{range} template for glyphs [default: none, so the browser's own fonts draw the text]
    #[arg(long, value_name = "URL", conflicts_with = "merge")]
    glyphs_url: Option<String>,
    /// Show the kept field name:CODE where a label has it
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    if args.glyphs_url.as_ref().is_some_and(|url| !url.contains("{fontstack}") || !url.contains("{range}")) {
        return Err(Error::usage("--glyphs-url must contain {fontstack} and {range}"));
    }
    let archive = Archive::open(&args.labelled)?;
    let record = Record::read(&archive)?;
    let style = match &args.merge {
        Some(path) => {
            let not_json = |cause| {
                Error::file(path, format!("is not valid JSON: {cause}"), "correct it, or give a MapLibre style")
            };
            let style = serde_json::from_str(&text_file::read(path)?).map_err(not_json)?;
            merge::merge(style, &archive, &record, args).map_err(|(cause, cure)| Error::file(path, cause, cure))?
        }
        None => complete(&archive, &record, args.url.as_deref(), args.glyphs_url.as_deref(), args.language.as_deref())?,
    };
    terminal::print_json(&style)
}

/// A style that shows the map and its labels.
pub fn complete(
    archive: &Archive,
    record: &Record,
    url: Option<&str>,
    glyphs: Option<&str>,
    language: Option<&str>,
) -> Result<Value> {
    let labels = LabelLayers { record, source: SOURCE, has_glyphs: glyphs.is_some(), font: None, language };
    let (centre, zoom) = basemap::opening_view(archive)?;
    let mut style = json!({
        "version": 8,
        "name": archive.metadata().get("name").unwrap_or(SOURCE),
        "center": centre,
        "zoom": zoom,
        "sources": {SOURCE: source(archive, url)},
        "layers": basemap::layers(archive).into_iter().chain(labels.for_tileset(archive)).collect::<Vec<_>>(),
    });
    if let Some(glyphs) = glyphs {
        style["glyphs"] = glyphs.into();
    }
    Ok(style)
}

/// A vector source, which is also the core of a TileJSON document.
pub fn source(archive: &Archive, url: Option<&str>) -> Value {
    let preview = format!("http://127.0.0.1:{}{}", super::preview::DEFAULT_PORT, super::preview::TILES_ROUTE);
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
