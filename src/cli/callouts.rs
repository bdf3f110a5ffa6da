//! `arclabel callouts`

use std::path::PathBuf;

use super::interrupt::Interrupts;
use super::terminal;
use crate::archive::{Archive, Format, Replacing, Staging, is_same_file};
use crate::error::{Error, Result};
use crate::figure::{Choice, Figure, Layout, Subject, Text, Undrawable};
use crate::place::leader::{Side, Unsolvable};
use crate::text::MAX_NAME_CHARS;
use crate::text_file;

const EXAMPLES: &str = "\
Examples:
  arclabel callouts map.mbtiles --layer countries --name Switzerland -o switzerland.svg
  arclabel callouts house.geojson --text azimuth --sides east,west -o walls.geojson";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A tileset, or GeoJSON with one or more polygons
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, ending in .svg or .geojson
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// The tileset's layer that holds the area
    #[arg(long, value_name = "LAYER[=FIELD]")]
    layer: Option<String>,
    /// The area's name; of several parts, the largest is drawn
    #[arg(long)]
    name: Option<String>,
    /// The zoom to take the outline from [default: the deepest]
    #[arg(long, value_name = "Z")]
    zoom: Option<u8>,
    /// What the labels say
    #[arg(long, default_value = "neighbours")]
    text: Text,
    /// The sides that may have labels
    #[arg(long, value_delimiter = ',', ignore_case = true, default_value = "north,east,south,west")]
    sides: Vec<Side>,
    /// Keep leaders out of the way of closed sides; with four open, send each to a side next to it
    #[arg(long)]
    restricted: bool,
    /// The most labels on one side [default: as many as fit without touching]
    #[arg(long, value_name = "N")]
    max_per_side: Option<usize>,
    /// Give no azimuth or length for shorter edges
    #[arg(long, value_name = "METRES", default_value_t = 0.0)]
    min_length: f64,
    /// Leave the leaders as the triangulation bends them
    #[arg(long)]
    keep_bends: bool,
}

pub fn run(args: Args) -> Result<()> {
    let Args { input, output, text, sides, restricted, max_per_side, min_length, keep_bends, .. } = args;
    let write = match output.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Figure::to_svg,
        Some("geojson" | "json") => Figure::to_geojson,
        _ => return Err(Error::usage(format!("{}: the output must end in .svg or .geojson", output.display()))),
    };
    if is_same_file(&input, &output) {
        return Err(Error::output(&output, "is the input itself", "give it another name"));
    }
    let interrupts = Interrupts::watch();
    let staging = interrupts.stage(|| Staging::new(&output, Replacing::if_forced(args.force)))?;
    let choice = Choice { layer: args.layer, name: args.name, zoom: args.zoom };
    let subject = match Format::of(&Format::header(&input)?) {
        Some(_) => Subject::from_tileset(&Archive::open(&input)?, &choice)?,
        None => Subject::from_geojson(&input, &text_file::read(&input)?, &choice)?,
    };
    let too_long = format!("names past the limit of {MAX_NAME_CHARS} characters are left out; shorten them");
    for (applies, warning) in [
        (subject.has_long_names, too_long.as_str()),
        (!subject.is_from_tiles && choice.layer.is_some(), "--layer has no effect on GeoJSON; drop it"),
        (!subject.is_from_tiles && choice.zoom.is_some(), "--zoom has no effect on GeoJSON; drop it"),
        (subject.name.is_empty() && choice.name.is_some(), "--name has no effect, as no polygon has a name; drop it"),
        (
            text == Text::Neighbours && min_length != 0.0,
            "--min-length has no effect on names; add --text length or azimuth",
        ),
    ] {
        applies.then(|| terminal::warn(warning));
    }
    let figure = Figure::new(&subject, &Layout { text, sides, restricted, max_per_side, min_length, keep_bends })
        .map_err(|cause| {
            let cure = match cause {
                Undrawable::Unsolvable(Unsolvable::NotSimple) => "repair the ring",
                Undrawable::Unsolvable(Unsolvable::TooManySites { .. }) => {
                    "open more --sides, raise --max-per-side, or label fewer edges with --min-length or a lower --zoom"
                }
                Undrawable::Unsolvable(Unsolvable::Restricted) => "open more --sides, or drop --restricted",
                Undrawable::NoSites if text == Text::Neighbours => {
                    "it shares no border with a named area, so use --text azimuth or length"
                }
                Undrawable::NoSites => "lower --min-length",
            };
            let what = if subject.name.is_empty() { "the polygon" } else { &subject.name };
            Error::input(&input, format!("{what} cannot be labelled: {cause}"), cure)
        })?;
    std::fs::write(staging.file(), write(&figure)).map_err(|cause| staging.error(cause))?;
    let summary = format!(
        "wrote {}: {} labels, {:.1} px of leaders before straightening",
        output.display(),
        figure.label_count(),
        figure.leader_length
    );
    interrupts.publish(staging, || ())?;
    terminal::warn_of(terminal::print_lines(&[summary]));
    Ok(())
}
