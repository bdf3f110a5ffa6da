//! `arclabel export`

use std::path::PathBuf;

use super::interrupt::Interrupts;
use super::terminal;
use crate::archive::{Archive, Replacing, Staging, is_same_file};
use crate::error::{Error, Result};
use crate::review::Export;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arclabel export labelled.mbtiles --zoom 4 --bounds -11,35,32,62 -o europe.svg")]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// The zoom whose labels are written
    #[arg(long, value_name = "Z")]
    zoom: u8,
    /// The view, in degrees [default: all of the tileset]
    #[arg(long, value_name = "W,S,E,N", allow_hyphen_values = true, value_parser = bounds)]
    bounds: Option<[f64; 4]>,
    /// The file to write, which ends in .geojson or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
}

fn bounds(text: &str) -> std::result::Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    let is_on_earth = |&[west, south, east, north]: &[f64; 4]| {
        west.abs().max(east.abs()) <= 180.0
            && (west - east).abs() > 0.0
            && -90.0 <= south
            && south < north
            && north <= 90.0
    };
    let bounds = numbers.and_then(|numbers| numbers.try_into().ok()).filter(is_on_earth);
    bounds.ok_or("give west, south, east and north in degrees, with commas between")
}

pub fn run(Args { labelled, zoom, bounds, output, force }: &Args) -> Result<()> {
    let write = match output.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Export::svg,
        Some("geojson" | "json") => Export::geojson,
        _ => return Err(Error::usage(format!("{}: the output must end in .svg or .geojson", output.display()))),
    };
    if is_same_file(labelled, output) {
        return Err(Error::output(output, "is the input itself", "give it another name"));
    }
    let (archive, interrupts) = (Archive::open(labelled)?, Interrupts::watch());
    let staging = interrupts.stage(|| Staging::new(output, Replacing::if_forced(*force)))?;
    let mut export = Export::new(&archive, *zoom, *bounds)?;
    std::fs::write(staging.file(), write(&mut export)?).map_err(|cause| staging.error(cause))?;
    interrupts.publish(staging, || ())?;
    if export.label_count() == 0 {
        terminal::warn(&format!("no label is due at zoom {zoom} in this view; check --bounds, or try a deeper --zoom"));
    }
    terminal::warn_of(terminal::print_lines(&[format!("wrote {}: {} labels", output.display(), export.label_count())]));
    Ok(())
}
