//! Adds up the marks of labels, by zoom, layer and kind.

use std::collections::BTreeMap;

use serde::Serialize;

use super::entries::Entry;
use crate::tile::lon_lat;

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
    /// Areas that have room for their name and no label, or the names of pairs that are wanted and not there.
    pub missing: u64,
    pub arclabel: Terms,
    /// The usual practice. Repeats and pairs have none to compare with.
    pub flat: Option<Terms>,
    /// Those that the usual practice leaves out, as they would collide.
    pub flat_missing: Option<u64>,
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
pub type Marks = [f64; 5];

/// What one way of labelling makes of an entry.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub is_shown: bool,
    pub marks: Marks,
}

#[derive(Default)]
struct Sum {
    shown: u64,
    missing: u64,
    marks: Marks,
}

impl Sum {
    fn add(&mut self, verdict: Verdict) {
        *(if verdict.is_shown { &mut self.shown } else { &mut self.missing }) += 1;
        self.marks.iter_mut().zip(verdict.marks).for_each(|(sum, mark)| *sum += mark);
    }

    fn means(&self) -> Terms {
        terms(self.marks.map(|mark| mark / (self.shown + self.missing) as f64))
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

/// The zoom or `None` for all, the layer, and the kind.
type RowKey = (Option<u8>, String, Kind);

#[derive(Default)]
pub struct Tally {
    /// Ours, and those of the usual practice.
    sums: BTreeMap<RowKey, (Sum, Option<Sum>)>,
    worst: Vec<Worst>,
}

impl Tally {
    pub fn add(&mut self, zoom: u8, layer: &str, entry: &Entry, own: Verdict, flat: Option<Verdict>) {
        for zoom in [Some(zoom), None] {
            let (own_sum, flat_sum) = self.sums.entry((zoom, layer.into(), entry.kind)).or_default();
            own_sum.add(own);
            flat.into_iter().for_each(|flat| flat_sum.get_or_insert_default().add(flat));
        }
        // Pairs are missing wherever a border is crowded, and would be all that the list shows.
        if own.is_shown || entry.kind != Kind::Boundary {
            self.note_if_bad(zoom, layer, entry, terms(own.marks).score);
        }
    }

    fn note_if_bad(&mut self, zoom: u8, layer: &str, entry: &Entry, score: f64) {
        let place = self.worst.partition_point(|worse| worse.score <= score);
        if place < WORST_SHOWN {
            let [lon, lat] = lon_lat(entry.mid, zoom).map(|degrees| (degrees * 1e5).round() / 1e5);
            let lon = if lon > 180.0 { lon - 360.0 } else { lon };
            self.worst
                .insert(place, Worst { name: entry.named.name.clone(), layer: layer.into(), zoom, lon, lat, score });
            self.worst.truncate(WORST_SHOWN);
        }
    }

    pub fn finish(self) -> Score {
        let rows = self.sums.into_iter().map(|((zoom, layer, kind), (own, flat))| Row {
            zoom,
            layer,
            kind,
            labels: own.shown,
            missing: own.missing,
            arclabel: own.means(),
            flat: flat.as_ref().map(Sum::means),
            flat_missing: flat.map(|flat| flat.missing),
        });
        let (total, zooms) = rows.partition(|row| row.zoom.is_none());
        Score { zooms, total, worst: self.worst }
    }
}
