//! Names faces by the points in them, from the deepest zoom up.

use std::collections::BTreeMap;

use super::face::{Faces, Place, Verdict};
use crate::areas::names::NamePoint;
use crate::geometry::Rect;
use crate::stitch::{Ground, Skip};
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
struct History {
    /// The area of its closed face, on the unit world.
    home: Option<f64>,
    on_land: bool,
    /// It has lain in a face that it did not name.
    doubted: bool,
    /// It has shared a face with a rival, which is not settled by one of them nearing an outline.
    contested: bool,
}

pub struct Claims<'a> {
    pub points: &'a [NamePoint],
    history: Vec<History>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// The face is too large for it, and it is too small to matter to the face.
    Speck,
    Doubtful,
    Firm,
    /// It is a large part of the face, which is thus no one area.
    Part,
}

impl<'a> Claims<'a> {
    pub fn new(points: &'a [NamePoint]) -> Self {
        Claims { points, history: vec![History::default(); points.len()] }
    }

    /// With `closed_only`, as in a few tiles round each point, a face that is cut off is not named.
    pub fn name(&mut self, faces: &mut Faces, closed_only: bool) {
        let width = world(faces.z).width();
        let mut within: BTreeMap<usize, Vec<Place>> = BTreeMap::new();
        for (place, point) in self.points.iter().enumerate() {
            if let Some(face) = faces.shapes.at(point.at * width) {
                self.history[place].on_land = true;
                within.entry(face).or_default().push(place);
            }
        }
        for (i, places) in within {
            let face = &faces.faces[i];
            // With no line in sight, nothing says how far the area of a point reaches.
            if face.cut_off && (closed_only || face.own + face.outer + face.higher == 0.0) {
                continue;
            }
            let verdict = if face.verdict == Verdict::Nameless { self.decide(faces, i, &places) } else { face.verdict };
            for &place in &places {
                let is_firm = self.standing(faces, i, place) == Standing::Firm;
                let history = &mut self.history[place];
                match verdict {
                    Verdict::Named(winner) if winner == place => {
                        history.home =
                            history.home.or((!face.cut_off).then(|| faces.shape(i).area() / (width * width)));
                    }
                    Verdict::Refused(Skip::SeveralNames) if is_firm => history.contested = true,
                    _ => history.doubted = true,
                }
            }
            faces.faces[i].verdict = verdict;
        }
    }

    fn decide(&self, faces: &Faces, face: usize, places: &[Place]) -> Verdict {
        /// A point that shows this many zooms after another in its face is of lower rank than its class says.
        const MUCH_LATER: u8 = 2;
        let side = faces.shape(face).side() / world(faces.z).width();
        let mut claims: Vec<(Standing, Place)> =
            places.iter().map(|&place| (self.standing(faces, face, place), place)).collect();
        let earliest = places.iter().map(|&place| self.points[place].first_zoom.unwrap_or(0)).min().unwrap_or(0);
        claims.retain(|&(standing, place)| {
            let point = &self.points[place];
            let is_late = self.history[place].home.is_none() && point.is_late_for(side, MODEST);
            let is_outranked = point.first_zoom.is_some_and(|zoom| zoom >= earliest + MUCH_LATER);
            match standing {
                Standing::Speck => false,
                Standing::Doubtful => !is_late && !faces.faces[face].cut_off,
                _ => !(is_late && is_outranked),
            }
        });
        let first = claims.iter().map(|&(_, place)| self.points[place].precedence).min();
        claims.retain(|&(_, place)| Some(self.points[place].precedence) == first);
        let Some(best) = claims.iter().map(|claim| claim.0).max() else { return Verdict::Nameless };
        claims.retain(|claim| claim.0 == best);
        let name = |place: Place| &self.points[place].attributes.name;
        match claims[0] {
            (Standing::Part, _) => Verdict::Refused(Skip::DoubtfulName),
            (_, winner) if claims.iter().all(|&(_, place)| name(place) == name(winner)) => Verdict::Named(winner),
            _ => Verdict::Refused(Skip::SeveralNames),
        }
    }

    fn standing(&self, faces: &Faces, face: usize, place: Place) -> Standing {
        /// An area of less than this share of a face hardly moves the face's label.
        const SPECK: f64 = 0.1;
        let (shape, width, point) = (faces.shape(face), world(faces.z).width(), &self.points[place]);
        let History { home, doubted, contested, .. } = self.history[place];
        let known = home.or(point.stated_area.map(|[_, larger]| larger)).map(|area| area * width * width);
        // Shallow zooms move the outline by up to half a pixel.
        let is_too_large = |area: f64| shape.area() - shape.perimeter() / 2.0 > LARGER * area;
        match known {
            Some(area) if area < SPECK * shape.area() => Standing::Speck,
            Some(area) if is_too_large(area) => Standing::Part,
            Some(_) if home.is_some() => Standing::Firm,
            _ if contested => Standing::Firm,
            _ => match (doubted, shape.distance_within(point.at * width, MARGIN).is_some()) {
                (true, true) if shape.side() > ALL_MARGIN => Standing::Speck,
                (false, false) => Standing::Firm,
                _ => Standing::Doubtful,
            },
        }
    }

    /// The points that lie in the sea at every zoom so far.
    pub fn at_sea(&self) -> impl Iterator<Item = (Place, &'a NamePoint)> + '_ {
        self.points.iter().enumerate().filter(|&(place, _)| !self.history[place].on_land)
    }

    /// Gives the nameless land round a point in the sea its name: with `several`, all that is near, and else the nearest.
    pub fn name_shores(&self, faces: &mut Faces, ground: &Ground, several: bool) {
        /// Land is near if it is within this share of its own side. The next country's is seldom so near.
        const NEAR: f64 = 0.25;
        /// No land that is further off than this share of the equator is near.
        const REACH: f64 = 1.0 / 150.0;
        let width = world(faces.z).width();
        let mut wishes: BTreeMap<usize, Vec<Place>> = BTreeMap::new();
        for (place, point) in self.at_sea() {
            let (p, reach) = (point.at * width, REACH * width);
            if ground.frame.at(p).is_none() || faces.faces.iter().any(|face| face.place() == Some(place)) {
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
                    wishes.entry(i).or_default().push(place);
                }
            }
        }
        for (face, places) in wishes {
            faces.faces[face].verdict =
                if let [only] = places[..] { Verdict::Named(only) } else { Verdict::Refused(Skip::SeveralNames) };
        }
    }
}
