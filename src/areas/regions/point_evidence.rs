//! Names faces by the points in them, from the deepest zoom up.

use std::collections::BTreeMap;

use super::face::{Faces, PointId, Verdict};
use crate::areas::names::NamePoint;
use crate::geometry::Rect;
use crate::stitch::{Ground, Reason};
use crate::tile::world;

/// A face that is this many times as large as a point's area has more in it than that area.
const LARGER: f64 = 1.5;
/// A point this near to an outline, in pixels, may be that of a microstate whose ring has collapsed.
const MARGIN: f64 = 2.0;
/// In a face no wider than this, any point may be so near.
const ALL_MARGIN: f64 = 4.0 * MARGIN;
/// A doubtful point names no face that is wider than this at the zoom where the point first shows.
const MODEST: f64 = 128.0;

/// What deeper zooms have shown of a point.
#[derive(Clone, Copy, Default)]
struct DeeperZooms {
    /// The area of its closed face, on the unit world.
    home: Option<f64>,
    on_land: bool,
    /// It has lain in a face that it did not name.
    doubted: bool,
    /// It has shared a face with a rival, which is not settled by one of them nearing an outline.
    contested: bool,
}

pub struct PointEvidence<'a> {
    pub points: &'a [NamePoint],
    deeper: Vec<DeeperZooms>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    /// The face is too large for it, and it is too small to matter to the face.
    Negligible,
    Doubtful,
    Firm,
    /// It is a large part of the face, which is thus no one area.
    Part,
}

impl<'a> PointEvidence<'a> {
    pub fn new(points: &'a [NamePoint]) -> Self {
        PointEvidence { points, deeper: vec![DeeperZooms::default(); points.len()] }
    }

    /// With `closed_only`, as in a few tiles round each point, a face that is cut off is not named.
    pub fn name(&mut self, faces: &mut Faces, closed_only: bool) {
        let width = world(faces.z).width();
        let mut within: BTreeMap<usize, Vec<PointId>> = BTreeMap::new();
        for (id, point) in self.points.iter().enumerate() {
            if let Some(face) = faces.shapes.at(point.at * width) {
                self.deeper[id].on_land = true;
                within.entry(face).or_default().push(id);
            }
        }
        for (i, ids) in within {
            let face = &faces.faces[i];
            // With no line in sight, nothing says how far the area of a point reaches.
            if face.cut_off && (closed_only || face.own + face.outer + face.higher == 0.0) {
                continue;
            }
            let verdict = if face.verdict == Verdict::Nameless { self.decide(faces, i, &ids) } else { face.verdict };
            for &id in &ids {
                let is_firm = self.strength(faces, i, id) == Strength::Firm;
                let deeper = &mut self.deeper[id];
                match verdict {
                    Verdict::Named(winner) if winner == id => {
                        deeper.home = deeper.home.or((!face.cut_off).then(|| faces.shape(i).area() / (width * width)));
                    }
                    Verdict::Refused(Reason::SeveralNames) if is_firm => deeper.contested = true,
                    _ => deeper.doubted = true,
                }
            }
            faces.faces[i].verdict = verdict;
        }
    }

    fn decide(&self, faces: &Faces, face: usize, ids: &[PointId]) -> Verdict {
        /// A point that shows this many zooms after another in its face is of lower rank than its class says.
        const MUCH_LATER: u8 = 2;
        let side = faces.shape(face).side() / world(faces.z).width();
        let mut evidence: Vec<(Strength, PointId)> =
            ids.iter().map(|&id| (self.strength(faces, face, id), id)).collect();
        let earliest = ids.iter().map(|&id| self.points[id].first_zoom.unwrap_or(0)).min().unwrap_or(0);
        evidence.retain(|&(strength, id)| {
            let point = &self.points[id];
            let is_late = self.deeper[id].home.is_none() && point.is_late_for(side, MODEST);
            let is_outranked = point.first_zoom.is_some_and(|zoom| zoom >= earliest + MUCH_LATER);
            match strength {
                Strength::Negligible => false,
                Strength::Doubtful => !is_late && !faces.faces[face].cut_off,
                _ => !(is_late && is_outranked),
            }
        });
        let first = evidence.iter().map(|&(_, id)| self.points[id].precedence).min();
        evidence.retain(|&(_, id)| Some(self.points[id].precedence) == first);
        let Some(best) = evidence.iter().map(|it| it.0).max() else { return Verdict::Nameless };
        evidence.retain(|it| it.0 == best);
        let name = |id: PointId| &self.points[id].attributes.name;
        match evidence[0] {
            (Strength::Part, _) => Verdict::Refused(Reason::DoubtfulName),
            (_, winner) if evidence.iter().all(|&(_, id)| name(id) == name(winner)) => Verdict::Named(winner),
            _ => Verdict::Refused(Reason::SeveralNames),
        }
    }

    fn strength(&self, faces: &Faces, face: usize, id: PointId) -> Strength {
        /// An area of less than this share of a face hardly moves the face's label.
        const NEGLIGIBLE: f64 = 0.1;
        let (shape, width, point) = (faces.shape(face), world(faces.z).width(), &self.points[id]);
        let DeeperZooms { home, doubted, contested, .. } = self.deeper[id];
        let known = home.or(point.stated_area.map(|[_, larger]| larger)).map(|area| area * width * width);
        // Shallow zooms move the outline by up to half a pixel.
        let is_too_large = |area: f64| shape.area() - shape.perimeter() / 2.0 > LARGER * area;
        match known {
            Some(area) if area < NEGLIGIBLE * shape.area() => Strength::Negligible,
            Some(area) if is_too_large(area) => Strength::Part,
            Some(_) if home.is_some() => Strength::Firm,
            _ if contested => Strength::Firm,
            _ => match (doubted, shape.distance_within(point.at * width, MARGIN).is_some()) {
                (true, true) if shape.side() > ALL_MARGIN => Strength::Negligible,
                (false, false) => Strength::Firm,
                _ => Strength::Doubtful,
            },
        }
    }

    /// The points that lie in the sea at every zoom so far.
    pub fn at_sea(&self) -> impl Iterator<Item = (PointId, &'a NamePoint)> + '_ {
        self.points.iter().enumerate().filter(|&(id, _)| !self.deeper[id].on_land)
    }

    /// Gives the nameless land round a point in the sea its name: with `several`, all that is near, and else the nearest.
    pub fn name_shores(&self, faces: &mut Faces, ground: &Ground, several: bool) {
        /// Land is near if it is within this share of its own side. The next country's is seldom so near.
        const NEAR: f64 = 0.25;
        /// No land that is further off than this share of the equator is near.
        const REACH: f64 = 1.0 / 150.0;
        let width = world(faces.z).width();
        let mut points_near: BTreeMap<usize, Vec<PointId>> = BTreeMap::new();
        for (id, point) in self.at_sea() {
            let (p, reach) = (point.at * width, REACH * width);
            if ground.frame.at(p).is_none() || faces.faces.iter().any(|face| face.point() == Some(id)) {
                continue;
            }
            let distance = |face: usize| Some((faces.shape(face).distance_within(p, reach)?, face));
            let mut shores: Vec<(f64, usize)> =
                faces.shapes.near(&Rect::new(p, p).padded(reach)).filter_map(distance).collect();
            shores.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for &(distance, i) in shores.iter().take(if several { usize::MAX } else { 1 }) {
                let (face, area) = (&faces.faces[i], faces.shape(i).area() / (width * width));
                let is_too_large = point.is_late_for(area.sqrt(), MODEST)
                    || point.stated_area.is_some_and(|[_, larger]| area > LARGER * larger);
                if face.verdict == Verdict::Nameless && distance <= NEAR * face.side && !is_too_large && !face.cut_off {
                    points_near.entry(i).or_default().push(id);
                }
            }
        }
        for (face, ids) in points_near {
            faces.faces[face].verdict =
                if let [only] = ids[..] { Verdict::Named(only) } else { Verdict::Refused(Reason::SeveralNames) };
        }
    }
}
