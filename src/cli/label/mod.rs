//! `arclabel label`

mod flags;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::terminal;
use crate::archive::Staging;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::output::{LayerReport, Report};
use crate::pipeline::{self, Destination};

const EXAMPLES: &str = "\
Examples:
  arclabel label map.mbtiles -o labelled.mbtiles
  arclabel label map.pmtiles -o labelled.pmtiles --style style.json --glyphs fonts/
  arclabel label map.pmtiles --in-place -q --report labels.json
  arclabel label map.mbtiles -o out.mbtiles --area lakes=name:de,name --area countries --keep 'name:*'
  arclabel label map.mbtiles -o labels.pmtiles --labels-only --max-zoom 16";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("destination").required(true).args(["output", "in_place"]))]
pub struct Args {
    /// An MBTiles or PMTiles file of vector tiles
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: PMTiles if it ends in .pmtiles, or else MBTiles
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace the input, in one atomic step
    #[arg(long)]
    in_place: bool,
    /// Read options from a TOML file; flags override it
    #[arg(long, value_name = "FILE.toml")]
    config: Option<PathBuf>,
    /// Write counts, skips, timings and oversized tiles as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    flags: flags::Flags,
}

pub fn run(args: Args) -> Result<()> {
    // An error in that file names its keys, and not flags.
    let config = args.config.as_deref().map(super::config::read).transpose()?;
    label(args, config.unwrap_or_default()).map_err(super::with_flags)
}

fn label(args: Args, config: Options) -> Result<()> {
    let options = args.flags.over(config)?;
    options.validate()?;
    let output = args.output.as_ref().unwrap_or(&args.input);
    if let Some(report) = &args.report {
        let is_report = |path: &PathBuf| {
            same_file::is_same_file(path, report).unwrap_or(false)
                || Staging::folder_for(path) == Staging::folder_for(report)
        };
        if [&args.input, output].into_iter().chain(&args.config).chain(&options.style).any(is_report) {
            return Err(Error::usage(
                "--report would overwrite the input, the output, the config or the style; give it another name",
            ));
        }
    }
    // Begun first, so that a report that cannot be written fails the run before its work.
    let staged_report =
        args.report.as_deref().filter(|path| path.is_file() || !path.exists()).map(Staging::new).transpose()?;
    clean_up_on_interrupt([output].into_iter().chain(&args.report).map(|path| Staging::folder_for(path)).collect());

    const STEPS: u64 = 1_000_000;
    // It draws only on a terminal, and has no colour.
    let bar = if args.quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    // Listing the tiles of a large file takes a while.
    bar.enable_steady_tick(Duration::from_millis(500));
    let destination = args.output.as_deref().map_or(Destination::InPlace, Destination::File);
    let show = |share: f64| {
        bar.set_position((share * STEPS as f64) as u64);
        ControlFlow::Continue(())
    };
    let finished = pipeline::run(&args.input, destination, &options, &show);
    bar.finish_and_clear();
    let finished = finished?;

    if let Some(path) = &args.report {
        // A device such as /dev/stdout is written directly.
        let file = staged_report.as_ref().map_or(path.clone(), Staging::file);
        std::fs::write(file, terminal::json_text(&finished.report)).map_err(|cause| Error::writing(path, cause))?;
    }
    let report = finished.commit()?;
    staged_report.map(Staging::commit).transpose()?;
    report.warnings.iter().for_each(|warning| terminal::warn(warning));
    if args.quiet { Ok(()) } else { terminal::print_lines(&summary(&report, output)) }
}

/// Nothing but the staging folders has been written, so removing them is all that is needed.
///
/// `SIGHUP` is left alone, or `nohup` would stop working.
fn clean_up_on_interrupt(folders: Vec<PathBuf>) {
    let caught = Arc::new(AtomicUsize::new(0));
    let watched = caught.clone();
    let watcher = std::thread::Builder::new().spawn(move || {
        while watched.load(Ordering::Relaxed) == 0 {
            std::thread::sleep(Duration::from_millis(20));
        }
        folders.iter().for_each(|folder| drop(std::fs::remove_dir_all(folder)));
        std::process::exit(128 + watched.load(Ordering::Relaxed) as i32);
    });
    // Should any of this fail, the next run removes the folders.
    for signal in [SIGINT, SIGTERM].into_iter().filter(|_| watcher.is_ok()) {
        let _ = signal_hook::flag::register_usize(signal, caught.clone(), signal as usize);
    }
}

/// A layer and where its names come from.
pub fn describe(layer: &LayerReport) -> String {
    let fields = layer.fields.join(", ");
    let noun = if layer.fields.len() == 1 { "field" } else { "fields" };
    let kind = layer.kind.as_ref().map(|kind| format!("{kind} from ")).unwrap_or_default();
    let origin = layer.names_from.as_ref().map(|points| format!(" of layer {points}")).unwrap_or_default();
    let close = Some(&layer.close_fields).filter(|close| !close.is_empty());
    let close = close.map(|close| format!(" (next best: {})", close.join(", "))).unwrap_or_default();
    let sets = Some(&layer.set_fields).filter(|sets| !sets.is_empty());
    let sets = sets.map(|sets| format!(", in sets by {}", sets.join(", "))).unwrap_or_default();
    format!("{kind}{} (names from {noun} {fields}{origin}){close}{sets}", layer.layer)
}

fn summary(report: &Report, output: &std::path::Path) -> Vec<String> {
    let counts = |counts: Vec<(u64, String)>| {
        let said: Vec<String> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
        if said.is_empty() { "none".into() } else { said.join(", ") }
    };
    let of_layer = |layer: &LayerReport| {
        // A kind may end before the last zoom, at which the areas are counted.
        let area_labels =
            if layer.areas > 0 { format!("area labels for {} areas", layer.areas) } else { "area labels".into() };
        let kinds = vec![
            (layer.area_labels, area_labels),
            (layer.repeats, "repeats".into()),
            (layer.pairs, "boundary pairs".into()),
            (layer.callouts, "callouts".into()),
        ];
        format!("{}: {}", describe(layer), counts(kinds))
    };
    let has_labels = |layer: &&LayerReport| layer.area_labels + layer.repeats + layer.pairs + layer.callouts > 0;
    let mut lines: Vec<String> =
        report.schema.iter().map(|schema| format!("a basemap of the schema {schema}")).collect();
    lines.extend(report.layers.iter().filter(|layer| layer.kind.is_none() || has_labels(layer)).map(of_layer));
    lines.push(format!(
        "skipped: {}",
        counts(report.skipped.iter().map(|(reason, &count)| (count, reason.replace('_', " "))).collect())
    ));
    let seconds = report.timings.get("total").unwrap_or(&0.0);
    lines.push(format!(
        "wrote {} in {seconds:.1} s: {} tiles read, {} changed or added",
        output.display(),
        report.tiles_read,
        report.tiles_written
    ));
    lines
}
