//! `arclabel label`

mod flags;
mod report_file;
mod summary;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

pub use summary::describe;

use super::interrupt::Interrupts;
use super::terminal;
use crate::archive::{Staging, is_same_file, resolved};
use crate::error::{Error, Result};
use crate::options::{Options, Request};
use crate::pipeline::{self, Finished};
use report_file::ReportFile;

const EXAMPLES: &str = "\
Examples:
  arclabel label map.mbtiles -o labelled.mbtiles
  arclabel label map.pmtiles -o labelled.pmtiles --style style.json --glyphs fonts/
  arclabel label map.pmtiles --in-place -q --report labels.json
  arclabel label map.mbtiles -o out.mbtiles --area lakes=name:de,name --keep 'name:*'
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
    let mut options = args.flags.over(config)?;
    let request = Request::new(&options)?;
    let output = args.output.as_ref().unwrap_or(&args.input);
    let read: Vec<PathBuf> = options.paths_mut().map(|path| path.clone()).chain(args.config).collect();
    let is_among = |path: &Path, others: &[PathBuf]| {
        others.iter().any(|other| is_same_file(path, other) || resolved(path) == resolved(other))
    };
    if args.report.as_ref().is_some_and(|it| is_among(it, &read) || is_among(it, &[args.input.clone(), output.clone()]))
    {
        return Err(Error::usage("--report would overwrite the output or a file that is read; give it another name"));
    } else if is_among(output, &read) {
        return Err(Error::usage(
            "--output would overwrite the config, the corrections, the style or a font; give it another name",
        ));
    }

    let interrupts = Interrupts::watch();
    let staging = interrupts.stage(|| pipeline::stage(&args.input, args.output.as_deref(), &options))?;
    // Opened now, so that a report that cannot be written fails the run before its work.
    let report_file = args.report.as_deref().map(|path| ReportFile::open(path, &interrupts)).transpose()?;
    let Finished { report, staging } = with_progress_bar(&args.input, staging, &request, args.quiet)?;
    let staged_report = report_file.map(|file| file.write(&terminal::json_text(&report))).transpose()?.flatten();
    let reported = interrupts.publish(staging, || staged_report.map_or(Ok(()), |it| it.commit(|| Ok(()))))?;

    // The output is in place, so nothing fails the run from here on.
    report.warnings.iter().for_each(|warning| terminal::warn(warning));
    terminal::warn_of(reported);
    if !args.quiet {
        terminal::warn_of(terminal::print_lines(&summary::summary(&report, output)));
    }
    Ok(())
}

/// The bar draws only on a terminal, and has no colour.
fn with_progress_bar(input: &Path, staging: Staging, request: &Request, is_quiet: bool) -> Result<Finished> {
    const STEPS: u64 = 1_000_000;
    let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    // Listing the tiles of a large file takes a while.
    bar.enable_steady_tick(Duration::from_millis(500));
    let show = |share: f64| {
        bar.set_position((share * STEPS as f64) as u64);
        ControlFlow::Continue(())
    };
    let finished = pipeline::run(input, staging, request, &show);
    bar.finish_and_clear();
    finished
}
