//! `arclabel style`

use std::path::PathBuf;

use super::terminal;
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::message::list;
use crate::output::Record;
use crate::style::{self, Merge};
use crate::stylesheet;

const EXAMPLES: &str = "\
Examples:
  arclabel style labelled.mbtiles --url 'https://example.org/tiles/{z}/{x}/{y}.pbf' > style.json
  arclabel style labelled.pmtiles --url pmtiles://https://example.org/labelled.pmtiles > style.json
  arclabel style labelled.mbtiles --merge my-style.json > new-style.json
  arclabel style --unmerge new-style.json > my-style.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    #[arg(required_unless_present = "unmerge")]
    labelled: Option<PathBuf>,
    /// Print this style as it was before --merge
    #[arg(long, value_name = "STYLE.json", conflicts_with_all = ["merge", "url", "source", "glyphs_url", "language"])]
    unmerge: Option<PathBuf>,
    /// Print this style with the labels in the place of its own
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
    /// Show the kept field name:CODE, in any usual spelling, where a label has it
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    if args.glyphs_url.as_ref().is_some_and(|url| !url.contains("{fontstack}") || !url.contains("{range}")) {
        return Err(Error::usage("--glyphs-url must contain {fontstack} and {range}"));
    }
    if args.unmerge.is_some() && args.labelled.is_some() {
        terminal::warn("--unmerge reads no tileset; drop that argument");
    }
    let labelled = match (&args.unmerge, &args.labelled) {
        (Some(path), _) => return terminal::print_json(&stylesheet::unmerge(stylesheet::read(path)?)),
        (None, labelled) => {
            labelled.as_ref().ok_or_else(|| Error::usage("give a tileset that arclabel label wrote"))?
        }
    };
    let archive = Archive::open(labelled)?;
    let record = Record::read(&archive)?;
    let style = match &args.merge {
        Some(path) => {
            let style = stylesheet::read(path)?;
            let how =
                Merge { source: args.source.as_deref(), url: args.url.as_deref(), language: args.language.as_deref() };
            style::merge(style, &archive, &record, &how, terminal::warn)
                .map_err(|(cause, cure)| Error::input(path, cause, cure))?
        }
        None => style::complete(
            &archive,
            &record,
            args.url.as_deref(),
            args.glyphs_url.as_deref(),
            args.language.as_deref(),
        )?,
    };
    if let Some(code) = args.language.as_ref().filter(|code| style::language_fields(&archive, code).is_empty()) {
        terminal::warn(&format!(
            "no label has a field name:{code}, so all show their name; keep it with label --fit-fields"
        ));
    }
    for layer in record.layers.iter().filter(|layer| !layer.filter_fields.is_empty()) {
        terminal::warn(&format!(
            "the labels of layer {} overlap unless the style filters them by {}, as it does the areas",
            layer.layer,
            list(&layer.filter_fields)
        ));
    }
    terminal::print_json(&style)
}
