//! The faces to the left and right of a line, at places along it.

use crate::geometry::{Path, ShapeSet};
use crate::stitch::Line;

/// In pixels, between the places at which a line is looked at.
pub const STEP: f64 = 8.0;
/// In steps. A line seldom leaves two faces and comes back to them within this.
const STRIDE: usize = 8;
/// How far to its sides. The second steps over the slivers between two copies of one line.
const PROBES: [f64; 2] = [0.02, 0.75];

/// One place on a line.
pub struct LineSample<'a> {
    pub line: &'a Line,
    pub length: f64,
    /// The faces to its left and right, at each distance.
    pub beside: [[Option<usize>; 2]; 2],
}

pub fn samples<'a>(line: &'a Line, shapes: &ShapeSet) -> Vec<LineSample<'a>> {
    let Some(path) = Path::new(line.points.clone()) else { return Vec::new() };
    let length = path.length() / path.samples(STEP).len() as f64;
    let beside = |along: f64| {
        let (p, right) = (path.at(along), path.direction_at(along).perp());
        PROBES.map(|distance| [-right, right].map(|side| shapes.at(p + side * distance)))
    };
    path.readings(STEP, STRIDE, beside).into_iter().map(|(_, beside)| LineSample { line, length, beside }).collect()
}
