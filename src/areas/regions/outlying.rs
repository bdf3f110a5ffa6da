//! Names for the faces that have no point: by the codes on their lines, by the waters that they share
//! with a named face, and across the antimeridian.

use std::collections::{BTreeMap, BTreeSet};

use super::face::{Face, Faces, PointId, UNCUT, Verdict};
use super::point_evidence::PointEvidence;
use crate::areas::names::NamePoint;
use crate::geometry::{Point, Rect};
use crate::schema::{AreaKind, Class};
use crate::stitch::{Ground, Reason};
use crate::survey::{Attributes, Plan};
use crate::tile::world;

/// Which country each code stands for.
#[derive(Default)]
pub struct Codes {
    ids: BTreeMap<String, PointId>,
    /// The length of line whose sides agree with the points beside them, less that which has them swapped.
    agreement: f64,
}

impl Codes {
    pub fn new(points: &[NamePoint]) -> Codes {
        let coded = points.iter().enumerate().rev().filter_map(|(id, point)| Some((point.code.clone()?, id)));
        Codes { ids: coded.collect(), agreement: 0.0 }
    }

    /// Producers disagree on which side is the left, so the points decide.
    pub fn swapped(&self) -> bool {
        self.agreement < 0.0
    }

    pub fn id(&self, code: &str) -> Option<PointId> {
        self.ids.get(code).copied()
    }

    /// Learns from the faces that points have named, and names the others.
    pub fn name(&mut self, faces: &mut Faces, points: &[NamePoint]) {
        for face in &faces.faces {
            let Some(code) = face.point().and_then(|id| points[id].code.as_ref()) else { continue };
            let [as_labelled, swapped] = face.votes.each_ref().map(|votes| votes.get(code).unwrap_or(&0.0));
            self.agreement += as_labelled - swapped;
        }
        // A point may lack its code, or have one that no line has.
        let swapped = self.swapped();
        let in_use: BTreeSet<&String> = faces.faces.iter().flat_map(|face| face.votes[0].keys()).collect();
        for (code, id) in faces.faces.iter().filter_map(|face| face.code(swapped).zip(face.point())) {
            if points[id].code.as_ref().is_none_or(|own| !in_use.contains(own)) {
                self.ids.entry(code.into()).or_insert(id);
            } else if points[id].code.as_deref() == Some(code) {
                // Of two points with one code, it is the one that names the land.
                self.ids.insert(code.into(), id);
            }
        }
        for face in faces.faces.iter_mut().filter(|face| face.verdict == Verdict::Nameless) {
            if let Some(code) = face.code(swapped).filter(|_| face.has_coded_border()) {
                face.verdict = self.id(code).map_or(Verdict::Refused(Reason::NoName), Verdict::Named);
            }
        }
    }
}

/// Names the land in each body of territorial waters that is closed and has only one name.
pub fn name_by_waters(faces: &mut Faces, ground: &Ground, plan: &Plan, evidence: &PointEvidence, codes: &Codes) {
    let is_limit = |side: &Attributes| side.class == Class::Marine && plan.job(side.source).kind == Some(faces.kind);
    if !ground.lines.iter().any(|line| is_limit(&line.sides[0])) {
        return;
    }
    let waters = Faces::cut(ground, ground.frame.shapes(), faces.kind, plan);
    let is_closed = |face: &Face| face.verdict == Verdict::Nameless && !face.cut_off && face.maritime > 0.0;
    let holding = |face: usize| waters.holding(faces.shape(face), 1.0).filter(|&i| is_closed(&waters.faces[i]));
    let homes: Vec<Option<usize>> = (0..faces.faces.len()).map(holding).collect();
    // `None` stands for an area that is known to be there, and whose name is not.
    let mut names: BTreeMap<usize, BTreeSet<Option<PointId>>> = BTreeMap::new();
    for (face, home) in faces.faces.iter().zip(&homes).filter(|(face, _)| face.verdict != Verdict::Nameless) {
        if let Some(home) = *home {
            names.entry(home).or_default().insert(face.point());
        }
    }
    for (id, point) in evidence.at_sea() {
        if let Some(home) = waters.shapes.at(point.at * world(faces.z).width()) {
            names.entry(home).or_default().insert(Some(id));
        }
    }
    // Waters that hold both sides of a border are those of two countries, with a gap in the limit between them.
    for &[a, b] in faces.neighbours.iter().filter(|pair| pair.iter().all(|&face| faces.faces[face].has_land_border())) {
        if let Some(home) = homes[a].filter(|_| homes[a] == homes[b]) {
            names.entry(home).or_default().insert(None);
        }
    }
    // A producer may give one code to a limit that passes several countries, or disputed land. So that code is only
    // one more name to agree, and cannot speak for land whose own borders do not.
    let beyond_borders =
        faces.faces.iter().zip(&homes).filter(|(face, _)| face.point().is_none() && face.has_land_border());
    let beyond_borders = BTreeSet::from_iter(beyond_borders.filter_map(|(_, home)| *home));
    for (home, code) in waters.faces.iter().enumerate().filter_map(|(i, face)| Some((i, face.code(codes.swapped())?))) {
        if names.contains_key(&home) || !beyond_borders.contains(&home) {
            names.entry(home).or_default().insert(codes.id(code));
        }
    }
    let may_be_several = |face: &Face| Some(faces.kind) != AreaKind::levels().next() && face.side > UNCUT;
    let nameless =
        Vec::from_iter(faces.faces.iter().map(|face| face.verdict == Verdict::Nameless && !may_be_several(face)));
    for ((face, home), _) in faces.faces.iter_mut().zip(homes).zip(nameless).filter(|it| it.1) {
        if let Some(names) = home.and_then(|home| names.get(&home))
            && let (1, Some(&Some(id))) = (names.len(), names.first())
        {
            face.verdict = Verdict::Named(id);
        }
    }
}

/// Gives a face that the antimeridian cuts the name of its other half.
pub fn name_across_antimeridian(faces: &mut Faces) {
    /// In pixels from the antimeridian, to be clear of the faces' own edges.
    const INSET: f64 = 0.5;
    let width = world(faces.z).width();
    for (edge, across) in [(0.0, width - INSET), (width, INSET)] {
        let line = Rect::new(Point::new(edge, 0.0), Point::new(edge, width));
        for i in faces.shapes.near(&line).filter(|&i| faces.faces[i].verdict == Verdict::Nameless).collect::<Vec<_>>() {
            let mut beyond = BTreeSet::new();
            faces.shape(i).for_edges(&line, |a, b| {
                let other = (a.x == b.x).then(|| faces.shapes.at(Point::new(across, a.y.midpoint(b.y)))).flatten();
                beyond.extend(other.and_then(|other| faces.faces[other].point()));
            });
            if let (1, Some(&id), false) = (beyond.len(), beyond.first(), faces.faces[i].cut_off) {
                faces.faces[i].verdict = Verdict::Named(id);
            }
        }
    }
}
