//! `arclabel explain`

use std::path::PathBuf;

use super::terminal;
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::message::list;
use crate::output::Record;
use crate::review::{self, Explanation};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arclabel explain labelled.mbtiles Luxembourg")]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// The name of an area, in any letter case
    name: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    const MOST_OFFERED: usize = 5;
    let archive = Archive::open(&args.labelled)?;
    let record = Record::read(&archive)?;
    let areas = review::explain(&archive, &record, std::slice::from_ref(&args.name))?;
    if areas.is_empty() {
        let cure = match review::names_like(&archive, &record, &args.name, MOST_OFFERED)? {
            names if names.is_empty() => "check the spelling, and that arclabel inspect lists its layer or kind".into(),
            names => format!("the nearest names are {}", list(names)),
        };
        return Err(Error::mismatch(archive.path(), format!("has no area called '{}'", args.name), cure));
    }
    if args.json {
        terminal::print_json(&areas)
    } else {
        terminal::print_lines(&Vec::from_iter(areas.iter().flat_map(lines)))
    }
}

fn lines(area: &Explanation) -> Vec<String> {
    let Explanation { name, layer, near: [lon, lat], .. } = area;
    let kind = area.kind.map(|kind| format!(", kind {kind}")).unwrap_or_default();
    let id = area.id.map(|id| format!(", id {id}")).unwrap_or_default();
    let mut lines = vec![format!("{name} (layer {layer}{kind}{id}, near [{lon}, {lat}])")];
    lines.extend(area.evidence.map(|evidence| format!("  {evidence}")));
    let mut advised = None;
    for alike in area.zooms.chunk_by(|a, b| a.why == b.why) {
        lines.push(format!("  {}: {}", terminal::zooms(alike.iter().map(|it| it.zoom)), alike[0].why));
        let advice = std::mem::replace(&mut advised, alike[0].advice.as_ref());
        lines.extend(advised.filter(|_| advised != advice).map(|advice| format!("      {advice}")));
    }
    lines
}
