//! `arclabel diff`

use std::path::PathBuf;

use super::terminal;
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::review::{Change, Diff};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arclabel diff yesterday.pmtiles today.pmtiles --max-lost 10")]
pub struct Args {
    /// The earlier labelled tileset
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Exit with 1 if more names than this were removed
    #[arg(long, value_name = "N")]
    max_lost: Option<u64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let diff = Diff::between(&Archive::open(&args.old)?, &Archive::open(&args.new)?)?;
    if args.json { terminal::print_json(&diff) } else { terminal::print_lines(&lines(&diff)) }?;
    match args.max_lost.filter(|&most| diff.counts.removed > most) {
        Some(most) => Err(Error::mismatch(
            &args.new,
            format!("the names that were removed are {}, and --max-lost is {most}", diff.counts.removed),
            "ask arclabel explain why, or raise the limit",
        )),
        None => Ok(()),
    }
}

fn lines(Diff { added, removed, moved, counts }: &Diff) -> Vec<String> {
    /// Of each sort of change.
    const MOST_SHOWN: usize = 30;
    let mut lines = Vec::new();
    for (title, changes, count) in
        [("removed", removed, counts.removed), ("added", added, counts.added), ("moved", moved, counts.moved)]
    {
        let row = |Change { name, layer, kind, zooms, wholly, near: [lon, lat], .. }: &Change| {
            let zooms = terminal::zooms(zooms.iter().copied()) + if *wholly { ", which is all" } else { "" };
            vec![format!("  {name}"), kind.as_ref().unwrap_or(layer).clone(), zooms, format!("near [{lon}, {lat}]")]
        };
        lines.push(format!("{title}: {count}"));
        lines.extend(terminal::table(&Vec::from_iter(changes.iter().take(MOST_SHOWN).map(row)), 4));
        let more = count.checked_sub(MOST_SHOWN as u64).filter(|&more| more > 0);
        lines.extend(more.map(|more| format!("  and {more} more, which --json lists")));
    }
    lines
}
