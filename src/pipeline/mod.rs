//! One run: survey the input, then for each zoom read, stitch, place, select and write.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

use crate::archive::{Archive, Format, Output, Replacing, Staging, is_same_file};
use crate::areas::MapReader;
use crate::audit;
use crate::error::{Error, Result};
use crate::layout::Layouts;
use crate::options::Options;
use crate::output::{self, Report, TileWriter};
use crate::progress::{Listener, Progress, Task};
use crate::survey::{Catalog, Plan};
use crate::tile::MAX_ZOOM;
use crate::verify;

/// A finished output that is not yet in its place.
pub struct Finished {
    pub report: Report,
    pub staging: Staging,
}

/// Checks the options and takes the lock on the output, or with none on the input, which is then replaced.
pub fn stage(input: &Path, output: Option<&Path>, options: &Options) -> Result<Staging> {
    options.validate()?;
    if output.is_none() && options.labels_only {
        let refusal = "`labels_only` with `label_in_place` would discard the map; write the labels to another file";
        return Err(Error::usage(refusal));
    }
    if !input.metadata().map_err(|cause| Error::reading(input, cause, "check the path of the input"))?.is_file() {
        return Err(Error::input(input, "is not a file", "give an MBTiles or PMTiles file"));
    }
    match output {
        Some(output) if is_same_file(input, output) => {
            Err(Error::output(output, "is the input itself", "use `label_in_place`, or another name"))
        }
        Some(output) => Staging::new(output, Replacing::if_forced(options.force)),
        None => Staging::new(input, Replacing::Input),
    }
}

/// `staging` comes from `stage`, for the same input and options.
pub fn run(input: &Path, mut staging: Staging, options: &Options, listener: Listener) -> Result<Finished> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let pool =
        pool.map_err(|cause| Error::system("threads cannot be started", cause, "ask for fewer with `threads`"))?;
    let report = pool.install(|| label(input, &mut staging, options, listener))?;
    Ok(Finished { report, staging })
}

fn label(input: &Path, staging: &mut Staging, options: &Options, listener: Listener) -> Result<Report> {
    let (started, archive) = (Instant::now(), Archive::open(input)?);
    staging.made_from(&archive);
    let (path, is_in_place) = (staging.path(), staging.replacing() == Replacing::Input);
    let format = if is_in_place { archive.format() } else { Format::by_extension(path) };
    let progress = Progress::new(listener);
    let (catalog, plan) = Plan::for_archive(&archive, options, progress.whole())?;
    // As measured on street maps.
    let [gathering, labelling, finishing, verifying] = progress.rest().split([
        if plan.borrows_names() { 25.0 } else { 0.0 },
        70.0,
        if format == Format::PMTiles { 5.0 } else { 0.0 },
        if options.verify { 60.0 } else { 0.0 },
    ]);
    let (mut report, reader) = (Report::new(&archive, &plan), OnceLock::new());
    report.warnings.extend(Format::misleading_name(path).filter(|_| !is_in_place));
    let begin = || {
        let gathered = MapReader::in_folder(&archive, &plan, staging.folder(), gathering)?;
        let reader = reader.get_or_init(|| gathered);
        report.timed("survey", started);
        let mut layouts = Layouts::new(reader, zooms(&archive, &catalog, &plan, labelling));
        let first = layouts.next(None)?;
        first.iter().try_for_each(|layout| report.add_strip(&archive, &plan, layout))?;
        Ok((reader, layouts, first))
    };
    // One thread copies the input while the others read it.
    let copy = || Output::new(staging, format, &archive, !options.labels_only, progress.whole());
    let ((reader, mut layouts, mut next), output) = progress.join(begin, copy)?;
    let mut writer = TileWriter::new(reader, output);
    while let Some(layout) = next {
        // A strip's area labels depend only on those before, so they are found while that strip is written.
        let write = || writer.write(&layout).and(layout.map.stitched.check());
        ((), next) = progress.join(write, || layouts.next(Some(&layout)))?;
        next.iter().try_for_each(|layout| report.add_strip(&archive, &plan, layout))?;
    }
    let (output, written) = writer.finish();
    report.add_written(&plan, &written);
    report.warnings.extend(audit::warnings(&archive, &catalog, &plan, &report, progress.whole())?);
    let finish_started = Instant::now();
    output.finish(output::metadata(&archive, &catalog, &plan, &written, path), finishing)?;
    report.timed("finish", finish_started);
    // A file of labels alone that has none holds nothing to read.
    if options.verify && (written.tiles > 0 || !options.labels_only) {
        let verify_started = Instant::now();
        verify::output(&archive, &staging.file(), path, !options.labels_only, verifying)?;
        report.timed("verify", verify_started);
    }
    report.timed("total", started);
    Ok(report)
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
        let input = Path::new("fixtures/europe.mbtiles");
        run(input, stage(input, Some(&output), &options).unwrap(), &options, &listener).unwrap();
        let told = told.into_inner().unwrap();
        assert!(told.windows(2).all(|step| (0.0..0.15).contains(&(step[1] - step[0]))), "{told:?}");
        assert!(told.last().is_some_and(|&last| last > 0.999), "{told:?}");
    }
}
