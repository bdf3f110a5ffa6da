//! Curved area labels and paired border names for finished vector tilesets.
//!
//! [`label`] does what the `arclabel label` command does. [`fit_label`], [`fit_stacked_label`] and
//! [`place_pairs`] place names on geometry of your own. With `default-features = false` the command and the crates
//! that only it needs are left out.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("labelled.mbtiles");
//! let mut options = arclabel::Options::default();
//! options.max_size = 28.0;
//! let report = arclabel::label("fixtures/europe.mbtiles", &output, &options)?;
//! assert!(report.labels["label_area"] > 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "the stages also serve the command"))]

// In the order that data flows. A module imports only from those above it.
mod message;

mod error;
mod lenient;
mod text_file;

mod progress;

mod parallel;
mod spill;

mod geometry;

mod compression;
mod text;

mod tile;

mod archive;

mod schema;

mod options;
mod stylesheet;

mod survey;

mod stitch;

mod areas;

mod place;

mod layout;

mod output;

mod audit;

#[cfg(feature = "cli")]
mod review;
#[cfg(feature = "cli")]
mod score;

#[cfg(feature = "cli")]
mod style;

mod verify;

mod pipeline;

#[cfg(feature = "cli")]
mod figure;
mod shapes;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

use std::ops::ControlFlow;
use std::path::Path;

pub use error::{Error, ErrorKind};
pub use options::PairOptions;
pub use options::{ConformOptions, PathGenerator, Placement};
pub use options::{Correction, LayerOptions, Options};
pub use output::{LayerReport, Report, UnnamedArea, UnusedCorrection};
pub use shapes::{LabelPair, TextBlock, TextLine, fit_label, fit_stacked_label, place_pairs};

use pipeline::Finished;
use progress::Listener;

/// Writes `input`, an MBTiles or PMTiles file, to `output` with label layers added.
///
/// The output is PMTiles if its extension is `pmtiles`, and otherwise MBTiles. It appears only when
/// it is complete.
///
/// # Errors
///
/// If the input cannot be read or has nothing to label, the options are wrong, or the output cannot
/// be written or exists without [`Options::force`]. No file has then been changed.
pub fn label(input: impl AsRef<Path>, output: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
    label_with_progress(input, output, options, |_| ControlFlow::Continue(()))
}

/// Like [`label`], and tells `progress` the share of the run that is done, from 0 to 1.
///
/// It is called often and from any thread, but by one at a time. If it returns [`ControlFlow::Break`] it is not called
/// again, and the run ends once the work in hand is done: a block of tiles, or the labels of a strip of the map.
///
/// ```
/// use std::ops::ControlFlow;
///
/// # let folder = tempfile::tempdir()?;
/// # let output = folder.path().join("labelled.mbtiles");
/// let until_half = |done| if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
/// let options = arclabel::Options::default();
/// let outcome = arclabel::label_with_progress("fixtures/europe.mbtiles", &output, &options, until_half);
/// assert_eq!(outcome.unwrap_err().kind(), arclabel::ErrorKind::Cancelled);
/// assert!(!output.exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`label`], and [`ErrorKind::Cancelled`].
pub fn label_with_progress(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
    progress: impl Fn(f64) -> ControlFlow<()> + Sync,
) -> Result<Report, Error> {
    run(input.as_ref(), Some(output.as_ref()), options, &progress)
}

/// Like [`label`], but replaces `tileset` in one atomic step.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let tileset = folder.path().join("europe.mbtiles");
/// # std::fs::copy("fixtures/europe.mbtiles", &tileset)?;
/// let report = arclabel::label_in_place(&tileset, &arclabel::Options::default())?;
/// assert!(report.labels["label_area"] > 100);
/// # assert_ne!(std::fs::read(&tileset)?, std::fs::read("fixtures/europe.mbtiles")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`label`].
pub fn label_in_place(tileset: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
    label_in_place_with_progress(tileset, options, |_| ControlFlow::Continue(()))
}

/// Like [`label_in_place`], with `progress` as in [`label_with_progress`].
///
/// # Errors
///
/// As for [`label`], and [`ErrorKind::Cancelled`].
pub fn label_in_place_with_progress(
    tileset: impl AsRef<Path>,
    options: &Options,
    progress: impl Fn(f64) -> ControlFlow<()> + Sync,
) -> Result<Report, Error> {
    run(tileset.as_ref(), None, options, &progress)
}

fn run(input: &Path, output: Option<&Path>, options: &Options, progress: Listener) -> Result<Report, Error> {
    let request = options::Request::new(options)?;
    let Finished { report, staging } =
        pipeline::run(input, pipeline::stage(input, output, options)?, &request, progress)?;
    staging.commit(|| if progress(1.0).is_break() { Err(Error::cancelled()) } else { Ok(()) })?;
    Ok(report)
}
