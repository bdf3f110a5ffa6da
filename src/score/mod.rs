//! Scores a labelled tileset, beside a flat label of the same size at each area's pole of inaccessibility.

mod judge;
mod quality;
pub mod stored;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::archive::Archive;
use crate::areas::MapReader;
use crate::error::{Error, Result};
use crate::output::Record;
use crate::survey::Plan;
use crate::tile::lon_lat;
use judge::Verdict;

const WORST_SHOWN: usize = 10;

/// The paper allows a feature one label, so repeats are scored apart from an area's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Area,
    Repeat,
    Boundary,
}

/// Means, from 0 to 100.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Terms {
    pub aesthetics: f64,
    pub label_visibility: f64,
    pub feature_visibility: f64,
    pub association: f64,
    /// The mean of the four.
    pub score: f64,
    /// The share of labels that lie wholly in their area. It is not one of the four.
    pub inside: f64,
}

#[derive(Serialize)]
pub struct Row {
    /// `None` for all zooms together.
    pub zoom: Option<u8>,
    pub layer: String,
    pub kind: Kind,
    pub labels: u64,
    /// Areas that have room for their name and no label. They score 0, but for feature visibility.
    pub missing: u64,
    pub arclabel: Terms,
    /// The usual practice. Repeats and pairs have none to compare with.
    pub flat: Option<Terms>,
}

#[derive(Serialize)]
pub struct Worst {
    pub name: String,
    pub layer: String,
    pub zoom: u8,
    pub lon: f64,
    pub lat: f64,
    pub score: f64,
}

#[derive(Serialize)]
pub struct Score {
    pub zooms: Vec<Row>,
    pub total: Vec<Row>,
    pub worst: Vec<Worst>,
}

/// The four terms and whether the label is inside, each from 0 to 1.
type Marks = [f64; 5];

#[derive(Default)]
struct Sum {
    labels: u64,
    missing: u64,
    own: Marks,
    flat: Option<Marks>,
}

impl Sum {
    fn add(&mut self, verdict: &Verdict) {
        let add = |sum: &mut Marks, marks: Marks| sum.iter_mut().zip(marks).for_each(|(sum, mark)| *sum += mark);
        *(if verdict.missing { &mut self.missing } else { &mut self.labels }) += 1;
        add(&mut self.own, verdict.own);
        if let Some(flat) = verdict.flat {
            add(self.flat.get_or_insert_default(), flat);
        }
    }

    fn row(&self, zoom: Option<u8>, layer: &str, kind: Kind) -> Row {
        let terms = |sum: Marks| terms(sum.map(|mark| mark / (self.labels + self.missing) as f64));
        Row {
            zoom,
            layer: layer.into(),
            kind,
            labels: self.labels,
            missing: self.missing,
            arclabel: terms(self.own),
            flat: self.flat.map(terms),
        }
    }
}

fn terms(marks: Marks) -> Terms {
    let percent = |share: f64| (share * 1000.0).round() / 10.0;
    let [aesthetics, label_visibility, feature_visibility, association, inside] = marks.map(percent);
    Terms {
        aesthetics,
        label_visibility,
        feature_visibility,
        association,
        inside,
        score: percent(marks[..4].iter().sum::<f64>() / 4.0),
    }
}

/// Judges the labels that are due at each whole zoom: those of `zooms`, or all if it is empty.
pub fn score(archive: &Archive, zooms: &[u8]) -> Result<Score> {
    let Record { mut options, layers, .. } = Record::read(archive)?;
    if options.labels_only {
        return Err(Error::file(
            archive.path(),
            "holds labels but not their areas",
            "score a tileset made without --labels-only",
        ));
    }
    options.style.take_if(|style| !style.exists());
    // The labels' lines already say how wide the text is, so fonts that have gone are not missed.
    if options.paths_mut().any(|path| !path.exists()) {
        (options.font, options.glyphs) = (Vec::new(), None);
        options.settings_mut().for_each(|layer| (layer.font, layer.glyphs) = (Vec::new(), None));
    }
    // The release that wrote the labels may have chosen another name field than this one would.
    let is_chosen = options.names_from.is_empty() && options.area.iter().all(|spec| !spec.contains('='));
    for layer in layers.into_iter().filter(|layer| is_chosen && layer.kind.is_none() && layer.fields.len() == 1) {
        options.layers.entry(layer.layer).or_default().field = layer.fields;
    }
    let (_, plan) = Plan::for_archive(archive, &options)?;
    if let Some(zoom) = zooms.iter().find(|zoom| !plan.zooms.contains(zoom)) {
        let known = crate::error::list(plan.zooms.iter().map(u8::to_string));
        return Err(Error::file(
            archive.path(),
            format!("has no labels at zoom {zoom}"),
            format!("choose from {known}"),
        ));
    }
    let reader = MapReader::new(archive, &plan)?;
    let mut sums: BTreeMap<(Option<u8>, String, Kind), Sum> = BTreeMap::new();
    let mut worst: Vec<Worst> = Vec::new();
    for &z in plan.zooms.iter().filter(|z| zooms.is_empty() || zooms.contains(z)) {
        let map = reader.read(z)?;
        for verdict in judge::judge(&plan, &map, &stored::due_labels(archive, z)?) {
            let job = plan.job(verdict.source);
            let layer = &job.kind.map_or(job.source.selector.layer.clone(), |kind| kind.to_string());
            for zoom in [Some(z), None] {
                sums.entry((zoom, layer.clone(), verdict.kind)).or_default().add(&verdict);
            }
            let ([lon, lat], score) =
                (lon_lat(verdict.mid, z).map(|degrees| (degrees * 1e5).round() / 1e5), terms(verdict.own).score);
            if worst.len() < WORST_SHOWN || worst.last().is_some_and(|last| score < last.score) {
                worst.push(Worst {
                    name: verdict.name,
                    layer: layer.clone(),
                    zoom: z,
                    lon: if lon > 180.0 { lon - 360.0 } else { lon },
                    lat,
                    score,
                });
                worst.sort_by(|a, b| a.score.total_cmp(&b.score));
                worst.truncate(WORST_SHOWN);
            }
        }
    }
    let (total, zooms) =
        sums.iter().map(|((zoom, layer, kind), sum)| sum.row(*zoom, layer, *kind)).partition(|row| row.zoom.is_none());
    Ok(Score { zooms, total, worst })
}
