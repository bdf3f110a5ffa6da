//! Curved area labels and paired border names for finished vector tilesets.
//!
//! [`label`] does what the `arclabel label` command does. [`fit_label`], [`fit_stacked_label`] and
//! [`place_pairs`] place names on geometry of your own.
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

// In the order that data flows. A module imports only from those above it.
mod error;
mod lenient;
mod text_file;

mod progress;

mod relay;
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

mod score;

mod style;

mod verify;

mod pipeline;

mod figure;
mod shapes;

#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

use std::path::Path;

pub use error::Error;
pub use options::PairOptions;
pub use options::{ConformOptions, PathGenerator, Placement};
pub use options::{LayerOptions, Options};
pub use output::{LayerReport, Report};
pub use shapes::{LabelPair, TextBlock, TextLine, fit_label, fit_stacked_label, place_pairs};

use pipeline::Destination;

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
    pipeline::run(input.as_ref(), Destination::File(output.as_ref()), options, &|_| {})?.commit()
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
    pipeline::run(tileset.as_ref(), Destination::InPlace, options, &|_| {})?.commit()
}
