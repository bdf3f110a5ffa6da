//! The faces of one level at one zoom, and what the lines round them tell.

use std::collections::{BTreeMap, BTreeSet};

use super::line_samples::{LineSample, STEP, samples};
use crate::geometry::{Shape, ShapeSet};
use crate::parallel;
use crate::schema::{AreaKind, Class};
use crate::stitch::{self, Ground, Line, Reason};
use crate::survey::{Evidence, Job, Plan, Role};
use crate::tile::world;

/// How far, in the pixels of its own zoom, an outline may lie from that of a deeper one.
pub const OUTLINE_ERROR: f64 = 0.5;

/// In pixels. A face of a greater side that holds no point of a lower level is not cut by the lines of that level.
pub const UNCUT: f64 = 64.0;

/// The index of a name point among those of its kind.
pub type PointId = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Named(PointId),
    /// Nothing speaks for or against any name.
    Nameless,
    Refused(Reason),
}

pub struct Face {
    pub verdict: Verdict,
    /// For its name.
    pub evidence: Option<Evidence>,
    /// It reaches the end of the tiles.
    pub cut_off: bool,
    /// Of a square as large as the face, or for one that is cut off, as the whole may be.
    pub side: f64,
    /// How far its outline may lie from that in the tiles of its zoom.
    pub error: f64,
    /// The share of it that lies under faces which are borrowed from another zoom.
    pub overlaid: f64,
    /// The length of the lines round it: those of its own level, of the groups above that, and of higher kinds.
    pub own: f64,
    pub outer: f64,
    pub higher: f64,
    /// How much of `own` is at sea.
    pub maritime: f64,
    /// The length of the lines that have it on both sides.
    pub loose: f64,
    /// The length for which lines give it each code: as their sides are labelled, and if those are swapped.
    ///
    /// A line with a code for its other side only gives the empty one: the producer does not know whose this side is.
    pub votes: [BTreeMap<String, f64>; 2],
}

impl Face {
    pub fn new(verdict: Verdict, cut_off: bool, side: f64) -> Face {
        Face {
            verdict,
            evidence: None,
            cut_off,
            side,
            error: 0.0,
            overlaid: 0.0,
            own: 0.0,
            outer: 0.0,
            higher: 0.0,
            maritime: 0.0,
            loose: 0.0,
            votes: Default::default(),
        }
    }

    pub fn point(&self) -> Option<PointId> {
        if let Verdict::Named(id) = self.verdict { Some(id) } else { None }
    }

    /// Whether it is one area of its own, though it has no name.
    pub fn is_separate_area(&self) -> bool {
        let may_be_several = matches!(self.verdict, Verdict::Refused(Reason::SeveralNames | Reason::OpenOutline));
        self.point().is_none() && !self.cut_off && !may_be_several
    }

    /// Whether a line of its own level runs along it on land.
    pub fn has_land_border(&self) -> bool {
        self.own - self.maritime > STEP
    }

    /// Whether most of its border has codes, and not just a limit at sea that cuts across a headland.
    pub fn has_coded_border(&self) -> bool {
        self.own > 2.0 * self.maritime && 2.0 * self.votes[0].values().sum::<f64>() > self.own
    }

    /// Whether borrowed faces tell better whose its ground is.
    pub fn is_superseded(&self) -> bool {
        self.overlaid > 0.25
    }

    /// The code that nearly all lines agree on.
    pub fn code(&self, swapped: bool) -> Option<&str> {
        /// Of their length. The rest is where a line was cut a little past a corner.
        const NEARLY_ALL: f64 = 0.8;
        let votes = &self.votes[usize::from(swapped)];
        let all: f64 = votes.values().sum();
        let agreed = votes.iter().find(|(_, length)| **length >= NEARLY_ALL * all);
        agreed.map(|(code, _)| code.as_str()).filter(|code| !code.is_empty())
    }

    /// Whether a border runs so far within it that it is likely to be two areas.
    fn leaks(&self) -> bool {
        /// Of the face's side. A shorter line is the stub of a border that overshoots.
        const SHARE_OF_SIDE: f64 = 0.2;
        /// The stubs of lines that an extract keeps tell that its data ends before its tiles do.
        const STUB: f64 = 3.0 * STEP;
        let limit = SHARE_OF_SIDE * self.side;
        self.loose > if self.cut_off { limit.min(STUB) } else { limit }.max(STEP)
    }
}

pub struct Faces {
    pub kind: AreaKind,
    pub z: u8,
    pub shapes: ShapeSet,
    /// One for each shape.
    pub faces: Vec<Face>,
    /// The faces that have a line between them.
    pub neighbours: BTreeSet<[usize; 2]>,
}

impl Faces {
    /// Cuts `within`, which is the land or all of `ground`, by the lines of `kind` and those above.
    pub fn cut(ground: &Ground, within: &[Shape], kind: AreaKind, plan: &Plan) -> Faces {
        let job = |line: &Line| plan.job(line.sides[0].source);
        let lines: Vec<&Line> = ground.lines.iter().filter(|line| job(line).kind <= Some(kind)).collect();
        let shapes = ShapeSet::new(stitch::faces(within, lines.iter().map(|line| &line.points)));
        let face = |shape: &Shape| Face {
            error: stitch::outline_error(shape.bounds().extent()),
            ..Face::new(Verdict::Nameless, ground.cuts_off(shape), shape.side())
        };
        let faces = parallel::over(shapes.shapes()).map(face);
        let samples: Vec<LineSample> = parallel::over(&lines).flat_map(|line| samples(line, &shapes));

        let mut cut = Faces { kind, z: ground.z, shapes, faces, neighbours: BTreeSet::new() };
        samples.iter().for_each(|sample| cut.count(sample, job(sample.line)));
        for face in cut.faces.iter_mut().filter(|face| face.leaks()) {
            face.verdict = Verdict::Refused(Reason::OpenOutline);
        }
        cut
    }

    /// Tells the faces beside a sample of its line, which `job` reads.
    fn count(&mut self, &LineSample { line, length, beside: [close, wide] }: &LineSample, job: &Job) {
        if let [Some(left), Some(right)] = close
            && left == right
        {
            // A claim sets disputed land apart where it closes, and else says nothing.
            self.faces[left].loose += if line.sides[0].class == Class::Claim { 0.0 } else { length };
            return;
        }
        if let [Some(left), Some(right)] = wide
            && left != right
        {
            self.neighbours.insert([left.min(right), left.max(right)]);
        }
        let is_own = matches!(job.source.role, Role::Enclosure { own_level: true, .. });
        for face in wide.into_iter().flatten() {
            let face = &mut self.faces[face];
            match (job.kind == Some(self.kind), is_own) {
                (false, _) => face.higher += length,
                (true, false) => face.outer += length,
                (true, true) => {
                    face.own += length;
                    face.maritime += if line.sides[0].class == Class::Marine { length } else { 0.0 };
                }
            }
        }
        let has_codes = line.sides.iter().any(|side| !side.name.is_empty());
        for (side, swapped) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let code = &line.sides[side ^ swapped].name;
            if let Some(face) = close[side].filter(|_| has_codes) {
                *self.faces[face].votes[swapped].entry(code.clone()).or_default() += length;
            }
        }
    }

    /// Notes the `evidence` for the faces that have just been named.
    pub fn credit(&mut self, evidence: Evidence) {
        for face in self.faces.iter_mut().filter(|face| face.point().is_some()) {
            face.evidence.get_or_insert(evidence);
        }
    }

    pub fn shape(&self, face: usize) -> &Shape {
        &self.shapes.shapes()[face]
    }

    /// Pixels at this zoom for one at `other`'s.
    pub fn scale_from(&self, other: &Faces) -> f64 {
        world(self.z).width() / world(other.z).width()
    }

    /// The face that holds `shape`, which is in the pixels of a zoom that `scale` leads from.
    pub fn holding(&self, shape: &Shape, scale: f64) -> Option<usize> {
        let found: Vec<usize> = shape.inner_points(3).filter_map(|p| self.shapes.at(p * scale)).collect();
        found.iter().copied().max_by_key(|face| found.iter().filter(|other| *other == face).count())
    }
}
