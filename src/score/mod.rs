//! Scores a labelled tileset, beside the point labels that a map would else have.

mod entries;
mod flat;
mod judge;
mod quality;
pub mod stored;
mod tally;

pub use flat::SIZE as FLAT_SIZE;
pub use tally::{Row, Score, Terms};

use crate::archive::Archive;
use crate::areas::{Map, MapReader};
use crate::error::{Error, Result};
use crate::message::list;
use crate::options::{Options, Request};
use crate::output::Record;
use crate::parallel;
use crate::progress::Task;
use crate::survey::Plan;
use judge::Labelling;
use stored::StoredLabel;
use tally::{Kind, Marks, Tally, Verdict};

/// Judges the labels that are due at each whole zoom: those of `zooms`, or all if it is empty.
pub fn score(archive: &Archive, zooms: &[u8]) -> Result<Score> {
    let (_, plan) = Plan::for_archive(archive, &Request::new(&options_of(archive)?)?, Task::default())?;
    if let Some(zoom) = zooms.iter().find(|zoom| !plan.zooms.contains(zoom)) {
        let cure = format!("choose from {}", list(plan.zooms.iter().map(u8::to_string)));
        return Err(Error::mismatch(archive.path(), format!("has no labels at zoom {zoom}"), cure));
    }
    let (reader, mut tally) = (MapReader::new(archive, &plan)?, Tally::default());
    let mut above = None;
    for &z in plan.zooms.iter().filter(|z| zooms.is_empty() || zooms.contains(z)) {
        let mut strips = reader.sweep(z, above, Task::default())?;
        let map = strips.whole()?;
        above = strips.finish();
        judge_zoom(&plan, &map, &stored::due_labels(archive, z)?, &mut tally);
        map.stitched.check()?;
    }
    Ok(tally.finish())
}

fn judge_zoom(plan: &Plan, map: &Map, labels: &[StoredLabel], tally: &mut Tally) {
    let entries = entries::entries(plan, map, labels);
    let own = Labelling::new(map, &entries, entries.iter().map(|entry| Some(&entry.stored?.block)).collect());
    let flat_labels = flat::labels(plan, &map.areas, &entries);
    let flat = Labelling::new(map, &entries, flat_labels.iter().map(Option::as_ref).collect());
    let judge = |i: usize| {
        let verdict = |labelling: &Labelling| Verdict { is_shown: labelling.shows(i), marks: labelling.marks(i) };
        (verdict(&own), flat::competes_with(&entries[i]).then(|| verdict(&flat)))
    };
    let verdicts = parallel::over(0..entries.len()).map(judge);
    for (entry, (own, flat)) in entries.iter().zip(verdicts) {
        let job = plan.job(entry.named.source);
        tally.add(map.z, job.kind.map_or(&job.source.selector.layer, |kind| kind.name()), entry, own, flat);
    }
}

/// Those of the run that wrote it, as far as they still can be followed.
fn options_of(archive: &Archive) -> Result<Options> {
    let Record { mut options, layers, .. } = Record::read(archive)?;
    if options.labels_only {
        return Err(Error::mismatch(
            archive.path(),
            "holds labels but not their areas",
            "score a tileset made without --labels-only",
        ));
    }
    options.corrections.retain(|file| file.exists());
    options.style.take_if(|style| !style.exists());
    // The labels' lines already say how wide the text is, so fonts that have gone are not missed.
    if options.paths_mut().any(|path| !path.exists()) {
        (options.font, options.glyphs) = (Vec::new(), None);
        options.for_each_table(|layer| (layer.font, layer.glyphs) = (Vec::new(), None));
    }
    // The release that wrote the labels may have chosen another name field than this one would.
    let is_chosen = options.names_from.is_empty() && options.area.iter().all(|spec| !spec.contains('='));
    for layer in layers
        .into_iter()
        .filter(|layer| is_chosen && layer.kind.is_none() && !layer.along_lines && layer.fields.len() == 1)
    {
        options.layers.entry(layer.layer).or_default().field = layer.fields;
    }
    Ok(options)
}
