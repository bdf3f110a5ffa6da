//! The faces to the left and right of a line, at places along it.

use crate::geometry::{LineSet, Path, Point, Shape, ShapeSet};
use crate::stitch::Line;
use crate::tile::world;

/// In pixels, between the places at which a line is looked at.
pub const STEP: f64 = 8.0;
/// How far to its sides. The second steps over the slivers between two copies of one line.
const PROBES: [f64; 2] = [0.02, 0.75];

/// One place on a line.
pub struct LineSample<'a> {
    pub line: &'a Line,
    pub length: f64,
    /// The faces to its left and right, at each distance.
    pub beside: [[Option<usize>; 2]; 2],
    /// Those that its codes speak of, which may lie beyond some water.
    pub coded: [Option<usize>; 2],
}

pub fn samples<'a>(line: &'a Line, shapes: &ShapeSet, landfalls: Option<&Landfalls>) -> Vec<LineSample<'a>> {
    let Some(path) = Path::new(line.points.clone()) else { return Vec::new() };
    let length = path.length() / path.samples(STEP).len() as f64;
    let sample = |along: f64| {
        let (p, right) = (path.at(along), path.direction_at(along).perp());
        let beside = PROBES.map(|distance| [-right, right].map(|side| shapes.at(p + side * distance)));
        let coded = |side: usize| {
            let landfalls = landfalls.filter(|_| line.sides.iter().any(|side| !side.name.is_empty()))?;
            beside[0][side].or_else(|| shapes.at(landfalls.landfall(p, [-right, right][side])?))
        };
        LineSample { line, length, beside, coded: [0, 1].map(coded) }
    };
    path.samples(STEP).map(sample).collect()
}

/// What is seen from a limit at sea.
pub struct Landfalls {
    lines: LineSet,
    shore: LineSet,
    reach: f64,
}

impl Landfalls {
    pub fn new(z: u8, lines: &[&Line], faces: &ShapeSet) -> Landfalls {
        /// Territorial waters are 22 km wide. This share of the equator, 100 km, allows for high latitudes.
        const REACH: f64 = 1.0 / 400.0;
        Landfalls {
            lines: LineSet::of(lines.iter().map(|line| &line.points)),
            shore: LineSet::of(faces.shapes().iter().flat_map(Shape::rings)),
            reach: REACH * world(z).width(),
        }
    }

    /// Just within the land that lies in `direction`, unless another line comes first.
    fn landfall(&self, from: Point, direction: Point) -> Option<Point> {
        let start = from + direction * PROBES[0];
        let shore = self.shore.first_crossing(start, from + direction * self.reach, |_| true)?;
        let ashore = shore.point + direction * PROBES[0];
        self.lines.first_crossing(start, ashore, |_| true).is_none().then_some(ashore)
    }
}
