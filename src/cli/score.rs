//! `arclabel score`

use std::path::PathBuf;

use super::terminal;
use crate::archive::Archive;
use crate::error::Result;
use crate::score::{self, FLAT_SIZE, Row, Score, Terms};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  arclabel score labelled.mbtiles --zoom 4,5")]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// Score only these zooms
    #[arg(long, value_name = "Z,...", value_delimiter = ',')]
    zoom: Vec<u8>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let score = score::score(&Archive::open(&args.labelled)?, &args.zoom)?;
    if args.json { terminal::print_json(&score) } else { terminal::print_lines(&lines(&score)) }
}

fn lines(score: &Score) -> Vec<String> {
    let columns = |terms: &Terms| {
        [
            terms.aesthetics,
            terms.label_visibility,
            terms.feature_visibility,
            terms.association,
            terms.score,
            terms.inside,
        ]
    };
    let row = |row: &Row| {
        let flat = row.flat.as_ref().map(columns);
        let cell = |(i, own): (usize, f64)| {
            flat.map_or(format!("{own:.1}        "), |flat| format!("{own:.1} ({:5.1})", flat[i]))
        };
        let zoom = row.zoom.map_or("all".into(), |zoom| zoom.to_string());
        let start = [
            zoom,
            row.layer.clone(),
            format!("{:?}", row.kind).to_lowercase(),
            row.labels.to_string(),
            row.flat_missing.map_or(row.missing.to_string(), |flat| format!("{} ({flat})", row.missing)),
        ];
        start.into_iter().chain(columns(&row.arclabel).into_iter().enumerate().map(cell)).collect()
    };
    let header = [
        "zoom",
        "layer",
        "kind",
        "labels",
        "missing",
        "aesthetics",
        "label visibility",
        "feature visibility",
        "association",
        "score",
        "% inside",
    ];
    let rows: Vec<Vec<String>> = [header.map(String::from).to_vec()]
        .into_iter()
        .chain(score.zooms.iter().chain(&score.total).map(row))
        .collect();
    let mut lines = terminal::table(&rows, 3);
    lines.push(String::new());
    lines.push(format!("In brackets: a level, wrapped label of {FLAT_SIZE} px at the pole of inaccessibility."));
    lines.push(String::new());
    lines.push("The worst labels, at zoom/latitude/longitude:".into());
    let worst = score.worst.iter().map(|label| {
        vec![
            format!("{:5.1}", label.score),
            format!("{}/{}/{}", label.zoom, label.lat, label.lon),
            label.layer.clone(),
            label.name.clone(),
        ]
    });
    lines.extend(terminal::table(&worst.collect::<Vec<_>>(), 4));
    lines
}
