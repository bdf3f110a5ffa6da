//! For which zooms a stand-in is drawn: those at which no label of ours has its name.

use super::claims::Claim;
use crate::geometry::{Path, Point};
use crate::tile::{MAX_ZOOM, TileId};

/// In pixels: a line is handed over in stretches of this length.
const STRETCH: f64 = 16.0;
/// A line is cut anew for this many zooms after the last claim starts. What is cut out then is short.
const LINE_ZOOMS: u8 = 3;

/// A point or a stretch of line, and the zooms for which it shows.
pub struct Spell {
    pub path: Vec<Point>,
    pub from: u8,
    pub until: Option<u8>,
}

/// `path` is from the corner of `tile`, which is also shown overzoomed if it `is_top`.
/// Each claim comes with the shift to its copy of the world.
pub fn unclaimed(tile: TileId, is_top: bool, path: &[Point], claims: &[(&Claim, Point)]) -> Vec<Spell> {
    let Some(last_start) = claims.iter().map(|(claim, _)| tile.z.max(claim.minzoom.ceil() as u8)).max() else {
        return vec![Spell { path: path.into(), from: tile.z, until: None }];
    };
    let last = match path {
        _ if !is_top => tile.z,
        [_] => MAX_ZOOM,
        _ => last_start.saturating_add(LINE_ZOOMS).min(MAX_ZOOM),
    };
    let (mut ended, mut going) = (Vec::new(), Vec::<Spell>::new());
    for zoom in tile.z..=last {
        let scale = f64::from(zoom - tile.z).exp2();
        let due = || claims.iter().filter(|(claim, _)| claim.minzoom <= zoom.into());
        let mut parts =
            uncovered(path, |p| due().any(|(claim, shift)| claim.covers(p + tile.origin() + *shift, scale)));
        let gone = going.extract_if(.., |spell| !parts.contains(&spell.path));
        ended.extend(gone.map(|spell| Spell { until: Some(zoom), ..spell }));
        parts.retain(|part| going.iter().all(|spell| spell.path != *part));
        going.extend(parts.into_iter().map(|path| Spell { path, from: zoom, until: None }));
    }
    ended.extend(going);
    ended
}

/// A point if it is not covered, or the stretches of a line that are not.
fn uncovered(points: &[Point], is_covered: impl Fn(Point) -> bool) -> Vec<Vec<Point>> {
    let Some(path) = Path::new(points.into()) else {
        return if points.iter().any(|&p| is_covered(p)) { Vec::new() } else { vec![points.into()] };
    };
    let stations: Vec<(f64, bool)> = path.stations(STRETCH).map(|along| (along, is_covered(path.at(along)))).collect();
    let half = path.length() / stations.len() as f64 / 2.0;
    let free = stations.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1);
    free.map(|run| path.slice((run[0].0 - half).max(0.0), (run[run.len() - 1].0 + half).min(path.length()))).collect()
}
