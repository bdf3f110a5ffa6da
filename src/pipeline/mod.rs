//! One run: survey the input, then for each zoom read, stitch, place, select and write.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

use crate::archive::{Archive, Format, Output, Staging};
use crate::areas::MapReader;
use crate::error::{Error, Result};
use crate::layout::Layouts;
use crate::options::Options;
use crate::output::{self, Report, TileWriter};
use crate::progress::{Listener, Progress, Task};
use crate::survey::{Catalog, Plan};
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

pub fn run(input: &Path, destination: Destination, options: &Options, listener: Listener) -> Result<Finished> {
    options.validate()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let pool =
        pool.map_err(|cause| Error::system("threads cannot be started", cause, "ask for fewer with `threads`"))?;
    pool.install(|| label(input, destination, options, listener))
}

fn label(input: &Path, destination: Destination, options: &Options, listener: Listener) -> Result<Finished> {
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
    let progress = Progress::new(listener);
    let (catalog, plan) = Plan::for_archive(&archive, options, progress.whole())?;
    // As measured on street maps.
    let [gathering, labelling, finishing, verifying] = progress.rest().split([
        if plan.borrows_names() { 25.0 } else { 0.0 },
        70.0,
        if format == Format::PMTiles { 5.0 } else { 0.0 },
        if options.verify { 60.0 } else { 0.0 },
    ]);
    let (folder, mut report, reader) = (staging.folder().to_owned(), Report::new(&archive, &plan), OnceLock::new());
    let begin = || {
        let gathered = MapReader::in_folder(&archive, &plan, &folder, gathering)?;
        let reader = reader.get_or_init(|| gathered);
        report.timed("survey", started);
        let mut layouts = Layouts::new(reader, zooms(&archive, &catalog, &plan, labelling));
        layouts.next(None).map(|first| (reader, layouts, first))
    };
    // One thread copies the input while the others read it.
    let copy = || Output::new(staging, format, &archive, !options.labels_only);
    let (mut writer, mut layouts, mut next) = match rayon::join(copy, begin) {
        (Ok(output), Ok((reader, layouts, first))) => (TileWriter::new(reader, output), layouts, first),
        // An output that fails removes the folder, which the others may then miss.
        (Err(cause), Err(effect)) if effect.path() == Some(&folder) => return Err(cause),
        (_, Err(error)) | (Err(error), _) => return Err(error),
    };
    while let Some(layout) = next {
        report.add_strip(&archive, &plan, &layout)?;
        // A strip's area labels depend only on those before, so they are found while that strip is written.
        let (written, prepared) = rayon::join(|| writer.write(&layout), || layouts.next(Some(&layout)));
        next = written.and(layout.map.stitched.check()).and(prepared)?;
    }
    let (output, written) = writer.finish();
    report.add_written(&plan, &written);
    let finish_started = Instant::now();
    let staging = output.finish(output::metadata(&archive, &catalog, &plan, &written), finishing)?;
    report.timed("finish", finish_started);
    // A file of labels alone that has none holds nothing to read.
    if options.verify && (written.tiles > 0 || !options.labels_only) {
        let verify_started = Instant::now();
        verify::output(&archive, &staging.file(), path, !options.labels_only, verifying)?;
        report.timed("verify", verify_started);
    }
    report.timed("total", started);
    Ok(Finished { report, staging })
}

/// Those that are gone through, each with its share of `task`.
fn zooms<'a>(archive: &Archive, catalog: &Catalog, plan: &Plan, task: Task<'a>) -> Vec<(u8, Task<'a>)> {
    /// In tiles: a zoom has the work of its areas, however few tiles it has.
    const ANY_ZOOM: f64 = 100.0;
    // Old labels are also removed from the zooms that get no new ones.
    let has_old_labels = |&z: &u8| catalog.is_labelled() && !plan.options.labels_only && z <= MAX_ZOOM;
    let zooms: BTreeSet<u8> = archive.zooms().into_iter().filter(has_old_labels).chain(plan.zooms.clone()).collect();
    let work = |z: u8| archive.tiles_at(z) as f64 + ANY_ZOOM;
    let total: f64 = zooms.iter().map(|&z| work(z)).sum();
    zooms.into_iter().map(|z| (z, task.part(work(z) / total))).collect()
}

fn check_destination(input: &Path, destination: Destination, options: &Options) -> Result<()> {
    let Destination::File(output) = destination else {
        let refusal = "`labels_only` with `label_in_place` would discard the map; write the labels to another file";
        return if options.labels_only { Err(Error::usage(refusal)) } else { Ok(()) };
    };
    if same_file::is_same_file(input, output).unwrap_or(false) {
        return Err(Error::output(output, "is the input itself", "use `label_in_place`, or another name"));
    }
    Staging::check_replaceable(output, options.force)
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn progress_rises_in_small_steps_to_the_end_of_every_stage() {
        let (folder, told) = (tempfile::tempdir().unwrap(), Mutex::new(vec![0.0]));
        let (output, options) = (folder.path().join("out.pmtiles"), Options { verify: true, ..Options::default() });
        let listener = |share| {
            told.lock().unwrap().push(share);
            ControlFlow::Continue(())
        };
        run("fixtures/europe.mbtiles".as_ref(), Destination::File(&output), &options, &listener).unwrap();
        let told = told.into_inner().unwrap();
        assert!(told.windows(2).all(|step| (0.0..0.15).contains(&(step[1] - step[0]))), "{told:?}");
        assert!(told.last().is_some_and(|&last| last > 0.999), "{told:?}");
    }
}
