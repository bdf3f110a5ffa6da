//! The loops of a run: over the zooms, the strips of each, and the windows of each strip.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crate::archive::{Appendix, Changes, Output, TileLabels};
use crate::areas::{COLUMN_TILES, MapReader};
use crate::error::Result;
use crate::layout::{EdgeLabels, History, Layout, Windows};
use crate::output::{MissingGlyphs, PendingTiles, ReasonLog, Report, Tally, Written};
use crate::progress::{Progress, Task};
use crate::tile::MAX_ZOOM;

pub fn label(
    reader: &MapReader,
    has_old_labels: bool,
    output: &Output,
    report: &mut Report,
    progress: &Progress,
    task: Task,
) -> Result<(Written, Changes, Appendix)> {
    let (plan, archive, zooms) = (reader.plan, reader.tiles.archive, zooms(reader, has_old_labels, task));
    let mut writer = Writer { output, progress, queued: Vec::new(), changes: Changes::default(), time: Duration::ZERO };
    let (mut written, mut tally, mut reasons) = (Written::default(), Tally::default(), ReasonLog::new(reader));
    let (mut labels_above, mut lines_above) = (History::new(0, &reader.folder), None);
    let mut missing_glyphs = MissingGlyphs::default();

    for (i, &(z, task)) in zooms.iter().enumerate() {
        let [sweeping, task] = task.split([1.0, 4.0]);
        let mut strips = report.timed("stitch", || writer.beside(|| reader.sweep(z, lines_above, sweeping)))?;
        let stitched = strips.stitched.clone();
        report.add_zoom(archive, plan, &stitched)?;
        let mut history = History::new(zooms.get(i + 1).map_or(z, |next| next.0), &reader.folder);
        let (mut tiles, mut edges, mut west) =
            (PendingTiles::new(reader, &stitched, &mut written), EdgeLabels::default(), None);

        while let Some(map) = report.timed("stitch", || strips.next()).transpose()? {
            let [placing, windowing] = task.part(map.strip.share).split([1.0, 1.0]);
            report.add_map(plan, &map);
            let layout = report
                .timed("place", || writer.beside(|| Layout::new(plan, Some(archive), map, &labels_above, west)))?;
            tally.observe(&layout, report);
            missing_glyphs.observe(&layout);
            let remember = || history.add(&layout).and_then(|()| reasons.observe(&layout));
            let (remembered, ()) = rayon::join(remember, || tiles.add_strip(&layout));
            remembered.and(placing.done())?;

            let windows = Windows::new(&layout);
            let batches = windows.batches();
            report.wanted_pairs += windows.wanted_pairs() as u64;
            for batch in &batches {
                let place = || {
                    tiles.add(windows.place(batch, &mut edges));
                    tiles.take_west_of(batch.last().map_or(0, |window| window.x.end))
                };
                let complete = report.timed("place", || writer.beside(place))?;
                writer.queued.extend(complete);
                windowing.one_of(batches.len() + 1).done()?;
            }
            writer.queued.extend(tiles.take_west_of(layout.map.strip.columns().end * COLUMN_TILES)?);
            stitched.check().and(windowing.one_of(batches.len() + 1).done())?;
            west = Some(layout);
        }
        writer.queued.extend(tiles.finish()?);
        reasons.end_zoom(z)?;
        (labels_above, lines_above) = (history, strips.finish());
    }
    writer.beside(|| Ok(()))?;
    tally.finish(reader, report);
    report.warnings.extend(missing_glyphs.warnings());
    report.add_corrections(reader)?;
    report.timings.insert("write".into(), writer.time.as_secs_f64());
    Ok((written, writer.changes, reasons.finish()?))
}

/// The zooms to process, each with its share of the progress bar.
fn zooms<'a>(reader: &MapReader, has_old_labels: bool, task: Task<'a>) -> Vec<(u8, Task<'a>)> {
    /// In tiles: a zoom has the work of its areas, however few tiles it has.
    const ANY_ZOOM: f64 = 100.0;
    let (plan, archive) = (reader.plan, reader.tiles.archive);
    // Old labels are also removed from the zooms that get no new ones.
    let is_cleared = |&z: &u8| has_old_labels && !plan.options().labels_only && z <= MAX_ZOOM;
    let zooms: BTreeSet<u8> = archive.zooms().into_iter().filter(is_cleared).chain(plan.zooms.clone()).collect();
    let work = |z: u8| archive.tiles_at(z) as f64 + ANY_ZOOM;
    let total: f64 = zooms.iter().map(|&z| work(z)).sum();
    zooms.into_iter().map(|z| (z, task.part(work(z) / total))).collect()
}

/// Only one thread can write a file, so finished tiles wait here and are written while the others do the next step.
struct Writer<'a> {
    output: &'a Output<'a>,
    progress: &'a Progress<'a>,
    queued: Vec<TileLabels>,
    changes: Changes,
    time: Duration,
}

impl Writer<'_> {
    fn beside<T: Send>(&mut self, step: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let write = || {
            let started = Instant::now();
            self.output.relabel(&std::mem::take(&mut self.queued), &mut self.changes).map(|()| started.elapsed())
        };
        let (time, made) = self.progress.join(write, step)?;
        self.time += time;
        Ok(made)
    }
}
