//! The names on the two sides of a basemap's border lines.
//!
//! Where the faces of a zoom are known, they tell. Elsewhere a line's codes do, or the line of the zoom
//! above that it runs along. So a border keeps its names at zooms where no country closes.

use std::sync::Arc;

use super::names::Gazetteer;
use super::reader::of_region;
use super::regions::{PointId, Regions};
use crate::geometry::{Hit, LineSet, Path, Point};
use crate::parallel;
use crate::schema::{AreaKind, Class};
use crate::stitch::Border;
use crate::survey::{Attributes, Job, Plan, SourceId};

/// In pixels, between the places at which a line is read: where its faces are known, and where they are not.
const STEPS: [f64; 2] = [8.0, 24.0];
/// In steps, where the faces are known: about the length of a short name.
const STRIDE: usize = 4;
/// In pixels, how far a line may lie from itself at the zoom above. Producers change their source on the way down.
const DRIFT: f64 = 6.0;
/// In pixels. Lines this close are one.
const COINCIDENT: f64 = 1.0;
/// So many unclear readings in a row do not end a stretch.
const MAX_GAP: usize = 3;

/// A stretch of border with the same two areas beside it.
pub struct Stretch {
    pub named_line: NamedLine,
    /// Left and right.
    pub sides: [Arc<Attributes>; 2],
}

/// What the next zoom needs of a stretch.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct NamedLine {
    pub path: Path,
    pub source: SourceId,
    pub ids: [PointId; 2],
    /// The side of a square as large as the smaller area, or failing that the stretch's length.
    pub magnitude: f64,
}

pub struct Sides<'a> {
    pub plan: &'a Plan,
    pub regions: &'a Regions,
    pub gazetteer: &'a Gazetteer,
}

impl Sides<'_> {
    /// `above` are those of a shallower zoom, from which `scale` leads to this.
    pub fn stretches(&self, z: u8, lines: &[Border], above: &[NamedLine], scale: f64) -> Vec<Stretch> {
        let kind = |line: &Border| self.plan.job(line.sides[0].source).kind;
        let mut lines: Vec<&Border> =
            lines.iter().filter(|line| kind(line).is_some() && line.sides[0].class != Class::Claim).collect();
        lines.sort_by(|a, b| {
            (is_marine(a), kind(a)).cmp(&(is_marine(b), kind(b))).then(b.path.length().total_cmp(&a.path.length()))
        });
        let set = LineSet::new(lines.iter().map(|line| line.path.clone()).collect());
        let mut junctions = vec![Vec::new(); lines.len()];
        for line in &lines {
            for tip in [0.0, line.path.length()].map(|end| line.path.at(end)) {
                let met = set.around(tip, COINCIDENT).filter(|hit| kind(line) <= kind(lines[hit.line]));
                met.for_each(|hit| junctions[hit.line].push(hit.along));
            }
        }
        let mut stretches = Vec::new();
        for (level, job) in AreaKind::levels().filter_map(|level| Some((level, self.plan.job_for(level)?))) {
            let parents: Vec<&NamedLine> =
                above.iter().filter(|named_line| named_line.source == job.source.id).collect();
            let parent_lines = LineSet::new(parents.iter().map(|parent| parent.path.scaled(scale)).collect());
            let reader = LineReader { sides: self, job, level, z, lines: &set, parents, parent_lines, scale };
            let of_level = lines.iter().enumerate().filter(|(_, line)| job.rules.pairs && kind(line) == Some(level));
            stretches.extend(parallel::over(of_level).flat_map(|(i, line)| reader.stretches(i, line, &junctions[i])));
        }
        stretches
    }
}

/// Such a line is a limit at sea, or else a border in a lake. Its codes cannot tell which, but the faces beside it can.
fn is_marine(line: &Border) -> bool {
    line.sides[0].class == Class::Marine
}

/// Reads the lines of one level.
struct LineReader<'a> {
    sides: &'a Sides<'a>,
    job: &'a Job,
    level: AreaKind,
    z: u8,
    /// Of all levels, from the highest.
    lines: &'a LineSet,
    parents: Vec<&'a NamedLine>,
    parent_lines: LineSet,
    /// From the parents' zoom to this.
    scale: f64,
}

impl LineReader<'_> {
    /// `junctions` are the distances along the line at which it ends or another meets it.
    fn stretches(&self, index: usize, line: &Border, junctions: &[f64]) -> Vec<Stretch> {
        let is_whole = self.sides.regions.at_zoom(self.level, self.z).is_some_and(|zoom| zoom.whole);
        let step = STEPS[usize::from(!is_whole || is_marine(line))];
        let readings =
            line.path.readings(step, if is_whole { STRIDE } else { 1 }, |along| self.read(index, line, along));
        let stretch = |run: Run| {
            // Names change only at junctions. Ending there keeps an error from doubling with each zoom.
            let end_near = |along: f64, inward: f64| {
                let near = junctions.iter().copied().filter(|junction| (junction - along).abs() <= step + run.margin);
                near.min_by(|a, b| (a - along).abs().total_cmp(&(b - along).abs()))
                    .unwrap_or(along + inward * run.margin)
            };
            let (from, to) = (end_near(run.from, 1.0), end_near(run.to, -1.0));
            let path = Path::new(line.path.slice(from, to)).filter(|_| from < to)?;
            let ids = run.ids()?;
            let side = |id: PointId| {
                let mut attributes =
                    of_region(id, &self.sides.gazetteer.points(self.job.source.id).all()[id].attributes);
                attributes.keep_also(&line.sides[0]);
                Arc::new(attributes)
            };
            let magnitude = run.magnitude.unwrap_or(path.length());
            Some(Stretch {
                named_line: NamedLine { path, source: self.job.source.id, ids, magnitude },
                sides: ids.map(side),
            })
        };
        runs(&readings).into_iter().filter_map(stretch).collect()
    }

    fn read(&self, index: usize, line: &Border, along: f64) -> Reading {
        let (path, p) = (&line.path, line.path.at(along));
        // Two copies of a line may also have been joined into one that doubles back.
        let came_before = |hit: Hit| hit.line < index || (hit.line == index && hit.along < along - STEPS[1]);
        if self.lines.around(p, COINCIDENT).any(came_before) {
            return Reading::Unclear;
        }
        let (mut known, mut has_third_area) = ([None; 2], false);
        if let Some(zoom) = self.sides.regions.at_zoom(self.level, self.z) {
            /// In pixels from the line. The second serves for outlines from another zoom, and steps over slivers.
            const PROBES: [f64; 2] = [0.25, 1.5];
            let right = path.direction_at(along).perp();
            let found = PROBES.map(|distance| {
                [-right, right]
                    .map(|side| zoom.faces.shapes.at(p + side * distance).map(|face| &zoom.faces.faces[face]))
            });
            for [left, right] in found.iter().filter_map(|[left, right]| Some([(*left)?, (*right)?])) {
                match [left.point(), right.point()] {
                    [Some(a), Some(b)] if a != b => {
                        return Reading::Between {
                            ids: [a, b],
                            magnitude: Some(left.side.min(right.side)),
                            margin: 0.0,
                        };
                    }
                    ids => (known, has_third_area) = (ids, left.is_separate_area() || right.is_separate_area()),
                }
            }
            let is_at_sea = found.iter().all(|faces| faces.iter().any(Option::is_none));
            if (zoom.whole && is_at_sea) || (known[0].is_some() && known[0] == known[1]) {
                return Reading::Unclear;
            }
        }
        let agrees = |reading: &Reading| matches!(reading, Reading::Between { ids, .. } if (0..2).all(|side| known[side].is_none_or(|id| id == ids[side])));
        // The zoom above may have been too coarse to show that a side is a third area.
        let inherited = self.inherited(path, along).filter(|_| !has_third_area);
        self.coded(line, inherited).filter(|_| !is_marine(line)).or(inherited).filter(agrees).unwrap_or(Reading::Other)
    }

    fn coded(&self, line: &Border, inherited: Option<Reading>) -> Option<Reading> {
        let codes = &self.sides.regions.codes;
        let id = |side: usize| codes.id(&line.sides[side ^ usize::from(codes.swapped())].name);
        let magnitude = if let Some(Reading::Between { magnitude, .. }) = inherited { magnitude } else { None };
        Some(Reading::Between { ids: [id(0)?, id(1)?], magnitude, margin: 0.0 })
    }

    fn inherited(&self, path: &Path, along: f64) -> Option<Reading> {
        let drift = DRIFT * self.scale / 2.0;
        let hit = self.parent_lines.nearest(path.at(along), drift, |_| true)?;
        let heading =
            |path: &Path, along: f64| -> Point { path.at(along + 2.0 * drift) - path.at(along - 2.0 * drift) };
        let runs_with_it = heading(path, along).dot(heading(&self.parent_lines.paths()[hit.line], hit.along)) > 0.0;
        let parent = self.parents[hit.line];
        let [left, right] = parent.ids;
        let ids = if runs_with_it { [left, right] } else { [right, left] };
        Some(Reading::Between { ids, magnitude: Some(parent.magnitude * self.scale), margin: drift })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// `margin` is how far along the line the names may really end.
    Between {
        ids: [PointId; 2],
        magnitude: Option<f64>,
        margin: f64,
    },
    /// It is no border between two named areas.
    Other,
    Unclear,
}

/// Readings in a row that have the same two areas.
struct Run {
    from: f64,
    to: f64,
    ids: [PointId; 2],
    /// How many have them that way round, and how many the other, as on a meander.
    votes: [usize; 2],
    magnitude: Option<f64>,
    margin: f64,
}

impl Run {
    /// Left and right, if the readings leave no doubt.
    fn ids(&self) -> Option<[PointId; 2]> {
        /// One way round must have this many times the votes of the other.
        const CLEAR: usize = 4;
        /// A line that only leads away from a border is near it for one reading.
        const LEAST_INHERITED: usize = 2;
        let ([left, right], [same, other]) = (self.ids, self.votes);
        let is_inherited = self.margin > 0.0;
        if is_inherited && same + other < LEAST_INHERITED {
            None
        } else if same >= CLEAR * other {
            Some([left, right])
        } else {
            (other >= CLEAR * same).then_some([right, left])
        }
    }
}

fn runs(readings: &[(f64, Reading)]) -> Vec<Run> {
    let (mut runs, mut gap) = (Vec::<Run>::new(), usize::MAX);
    for &(along, reading) in readings {
        let Reading::Between { ids, magnitude, margin } = reading else {
            gap = if reading == Reading::Other { usize::MAX } else { gap.saturating_add(1) };
            continue;
        };
        match runs.last_mut().filter(|run| gap <= MAX_GAP && ids.iter().all(|id| run.ids.contains(id))) {
            Some(run) => {
                run.votes[usize::from(run.ids != ids)] += 1;
                (run.to, run.margin) = (along, run.margin.max(margin));
                run.magnitude = [run.magnitude, magnitude].into_iter().flatten().reduce(f64::max);
            }
            None => runs.push(Run { from: along, to: along, ids, votes: [1, 0], magnitude, margin }),
        }
        gap = 0;
    }
    runs
}
