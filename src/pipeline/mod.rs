//! One run: survey the input, then for each zoom read, stitch, place, select and write.

use std::path::Path;
use std::time::Instant;

use crate::archive::{Archive, Format, Output, Staging};
use crate::areas::MapReader;
use crate::error::{Error, Result};
use crate::layout::Layout;
use crate::options::Options;
use crate::output::{self, Progress, Report, TileWriter};
use crate::survey::Plan;
use crate::tile::MAX_ZOOM;
use crate::verify;

/// Where the result goes.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    File(&'a Path),
    InPlace,
}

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
    let mut staging = Staging::new(path)?;
    if let Destination::InPlace = destination {
        staging.guard_destination();
    }
    let (catalog, plan) = Plan::for_archive(&archive, options)?;
    let reader = MapReader::new(&archive, &plan)?;
    let mut report = Report::new(&archive, &plan);
    report.timed("survey", started);

    // Old labels are also removed from the zooms that get no new ones.
    let mut zooms = plan.zooms.clone();
    zooms.extend(
        archive.zooms().into_iter().filter(|&z| catalog.is_labelled() && !options.labels_only && z <= MAX_ZOOM),
    );
    zooms.sort_unstable();
    zooms.dedup();
    let work = |z: u8| archive.blocks(z).map(|(_, tiles)| f64::from(tiles)).sum::<f64>() + 2000.0;
    let (total_work, mut work_done) = (zooms.iter().map(|&z| work(z)).sum::<f64>(), 0.0);

    let prepare =
        |index: usize, before: Option<&Layout>| zooms.get(index).map(|&z| Layout::new(&reader, z, before)).transpose();
    let (output, first) =
        rayon::join(|| Output::new(staging, format, &archive, !options.labels_only), || prepare(0, None));
    let (mut writer, mut next) = (TileWriter::new(&reader, output?), first?);
    for index in 1.. {
        let Some(layout) = next else { break };
        report.add_zoom(&archive, &plan, &layout)?;
        // Each zoom's area labels depend only on those before, so they are found while that zoom is written.
        let share_done = |share: f64| progress((work_done + share * work(layout.map.z)) / total_work);
        let (written, prepared) = rayon::join(|| writer.write(&layout, &share_done), || prepare(index, Some(&layout)));
        next = written.and(prepared)?;
        work_done += work(layout.map.z);
    }

    let (output, written) = writer.finish();
    report.add_written(&plan, &written);
    let finishing = Instant::now();
    let staging = output.finish(output::metadata(&archive, &catalog, &plan, &written))?;
    report.timed("finish", finishing);
    // A file of labels alone that has none holds nothing to read.
    if options.verify && (written.tiles > 0 || !options.labels_only) {
        let verifying = Instant::now();
        verify::output(&archive, &staging.file(), !options.labels_only).map_err(|fault| {
            let cure = "nothing was replaced; check the disk and any triggers in the input, or report this as a bug";
            Error::file(path, format!("failed --verify: {fault}"), cure)
        })?;
        report.timed("verify", verifying);
    }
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
