//! One run: survey the input, then for each zoom read, stitch, place, select and write.

mod areas;
mod borders;
mod callouts;
mod districts;
mod features;
mod name_points;
mod own_labels;
mod planner;
mod recipe;
mod record;
mod report;
mod schemas;
pub mod score;
mod survey;
mod tiles;
mod zoom;

use std::path::Path;
use std::time::Instant;

pub use areas::Area;
pub use recipe::Recipe;
pub use record::{LayerRecord, Record};
pub use report::{LayerReport, Report};
pub use schemas::name_field;
pub use survey::Catalog;
pub use zoom::stitch_zoom;

use crate::archive::{Archive, Format, Output, Staging};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::tile::MAX_ZOOM;
use zoom::Zoom;

/// Where the result goes.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    File(&'a Path),
    InPlace,
}

/// Is told the share of the work that is done, from any thread.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// A finished output that is not yet in its place.
pub struct Finished {
    pub report: Report,
    staging: Staging,
}

impl Finished {
    pub fn commit(self) -> Result<Report> {
        self.staging.commit().map(|()| self.report)
    }
}

pub fn run(input: &Path, destination: Destination, options: &Options, progress: Progress) -> Result<Finished> {
    options.validate()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|cause| Error::new("threads cannot be started", cause, "ask for fewer with --threads"))?;
    pool.install(|| label(input, destination, options, progress))
}

fn label(input: &Path, destination: Destination, options: &Options, progress: Progress) -> Result<Finished> {
    let started = Instant::now();
    check_destination(input, destination, options)?;
    let archive = Archive::open(input)?;
    let (path, format) = match destination {
        Destination::File(path) => (path, Format::by_extension(path)),
        Destination::InPlace => (input, archive.format()),
    };
    let staging = Staging::new(path)?;
    let (catalog, recipe) = Recipe::for_archive(&archive, options)?;
    let mut report = Report::new(&archive, &recipe);
    report.timed("survey", started);

    // Old labels are also removed from the zooms that get no new ones.
    let mut zooms = recipe.zooms.clone();
    zooms.extend(
        archive.zooms().into_iter().filter(|&z| catalog.is_labelled() && !options.labels_only && z <= MAX_ZOOM),
    );
    zooms.sort_unstable();
    zooms.dedup();
    let work = |z: u8| archive.blocks(z).map(|(_, tiles)| f64::from(tiles)).sum::<f64>() + 2000.0;
    let (total_work, mut work_done) = (zooms.iter().map(|&z| work(z)).sum::<f64>(), 0.0);

    let base = (!options.labels_only).then_some(&archive);
    let prepare = |index: usize, before: Option<&Zoom>| {
        zooms.get(index).map(|&z| Zoom::prepare(&archive, &recipe, z, before)).transpose()
    };
    let (output, first) =
        rayon::join(|| Output::new(staging, format, base, archive.compression()), || prepare(0, None));
    let (mut writer, mut next) = (tiles::TileWriter::new(&archive, output?, &recipe), first?);
    for index in 1.. {
        let Some(zoom) = next else { break };
        report.add_zoom(&archive, &recipe, &zoom)?;
        // Each zoom's area labels depend only on those before, so they are found while that zoom is written.
        let share_done = |share: f64| progress((work_done + share * work(zoom.z)) / total_work);
        let (written, prepared) = rayon::join(|| writer.write(&zoom, &share_done), || prepare(index, Some(&zoom)));
        next = written.and(prepared)?;
        work_done += work(zoom.z);
    }

    let (output, written) = writer.finish();
    report.add_written(&recipe, &written);
    let finishing = Instant::now();
    let staging = output.finish(record::metadata(&archive, &catalog, &recipe, &written))?;
    report.timed("finish", finishing);
    report.timed("total", started);
    Ok(Finished { report, staging })
}

fn check_destination(input: &Path, destination: Destination, options: &Options) -> Result<()> {
    let Destination::File(output) = destination else {
        let refusal = "--labels-only with --in-place would discard the map; write the labels to another file with -o";
        return if options.labels_only { Err(Error::usage(refusal)) } else { Ok(()) };
    };
    if same_file::is_same_file(input, output).unwrap_or(false) {
        return Err(Error::file(output, "is the input itself", "use --in-place, or another name"));
    }
    Staging::check_replaceable(output, options.force)
}
