//! One run: lock the output, survey the input, label each zoom, and finish the file.

mod zooms;

use std::path::Path;
use std::time::Instant;

use crate::archive::{Archive, Format, Output, Replacing, Staging, is_same_file};
use crate::areas::MapReader;
use crate::error::{Error, Result};
use crate::options::{Options, Request};
use crate::output::{self, LayerReport, Report};
use crate::progress::{Listener, Progress};
use crate::survey::Plan;
use crate::{audit, verify};

/// A finished output that is not yet in its place.
pub struct Finished {
    pub report: Report,
    pub staging: Staging,
}

/// Takes the lock on the output, or with none on the input, which is then replaced.
pub fn stage(input: &Path, output: Option<&Path>, options: &Options) -> Result<Staging> {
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
pub fn run(input: &Path, mut staging: Staging, request: &Request, listener: Listener) -> Result<Finished> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(request.options.threads.unwrap_or(0)).build();
    let pool =
        pool.map_err(|cause| Error::system("threads cannot be started", cause, "ask for fewer with `threads`"))?;
    let report = pool.install(|| label(input, &mut staging, request, listener))?;
    Ok(Finished { report, staging })
}

fn label(input: &Path, staging: &mut Staging, request: &Request, listener: Listener) -> Result<Report> {
    let (started, options, archive) = (Instant::now(), &request.options, Archive::open(input)?);
    staging.made_from(&archive);
    let (path, is_in_place) = (staging.path(), staging.replacing() == Replacing::Input);
    let format = if is_in_place { archive.format() } else { Format::by_extension(path) };
    let progress = Progress::new(listener);
    let (catalog, plan) = Plan::for_archive(&archive, request, progress.whole())?;
    // As measured on street maps.
    let [gathering, labelling, finishing, verifying] = progress.rest().split([
        if plan.borrows_names() { 25.0 } else { 0.0 },
        70.0,
        if format == Format::PMTiles { 5.0 } else { 0.0 },
        if options.verify { 60.0 } else { 0.0 },
    ]);
    let mut report = Report::new(&archive, &plan);
    report.warnings.extend(Format::misleading_name(path).filter(|_| !is_in_place));
    report.timings.insert("survey".into(), started.elapsed().as_secs_f64());

    let output = Output::new(staging, format, &archive, !options.labels_only, progress.whole());
    let label_all = || {
        let reader = report.timed("survey", || MapReader::in_folder(&archive, &plan, staging.folder(), gathering))?;
        report.layers.iter_mut().for_each(|layer| layer.note_gaps(&reader));
        zooms::label(&reader, catalog.is_labelled(), &output, &mut report, &progress, labelling)
    };
    let ((written, changes, reasons), ()) = progress.join(label_all, || output.prepare())?;
    report.add_written(&plan, &written, &changes);
    report.warnings.extend(audit::warnings(&archive, &catalog, &plan, &report, progress.whole())?);
    LayerReport::join_kinds(&mut report.layers);

    let metadata = output::metadata(&archive, &catalog, &plan, &written, path, reasons.checksum);
    report.timed("finish", || output.finish(metadata, &reasons, &changes, finishing))?;
    // A file of labels alone that has none holds nothing to read.
    if options.verify && (changes.tiles > 0 || !options.labels_only) {
        report.timed("verify", || verify::output(&archive, &staging.file(), path, !options.labels_only, verifying))?;
    }
    report.timings.insert("total".into(), started.elapsed().as_secs_f64());
    Ok(report)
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
        run(input, stage(input, Some(&output), &options).unwrap(), &Request::new(&options).unwrap(), &listener)
            .unwrap();
        let told = told.into_inner().unwrap();
        assert!(told.windows(2).all(|step| (0.0..0.15).contains(&(step[1] - step[0]))), "{told:?}");
        assert!(told.last().is_some_and(|&last| last > 0.999), "{told:?}");
    }
}
