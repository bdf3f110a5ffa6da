//! Takes back the names of faces that are not of their level.
//!
//! Where a tileset lacks the lines between states, a country is one face, and would take the name of
//! any single state whose point it has.

use super::face::{Face, Faces, Verdict};
use crate::areas::names::NamePoint;
use crate::stitch::Reason;
use crate::tile::world;

/// Lines of its own level make up at least this share of those round a face that is beyond doubt.
const OWN_SHARE: f64 = 0.1;
/// Any other, such as an island, may be this many times as wide as the median of those.
const USUAL: f64 = 1.5;
/// Its point is central if it lies within this share of the face's side from the centroid.
const CENTRAL: f64 = 0.35;

/// `above` are the faces of the level above, at the same zoom.
pub fn check(faces: &mut Faces, above: Option<&Faces>, points: &[NamePoint], swapped: bool) {
    let is_enclosed = |face: &Face| face.own > OWN_SHARE * (face.own + face.outer + face.higher);
    let mut sides: Vec<f64> =
        faces.faces.iter().filter(|face| face.point().is_some() && is_enclosed(face)).map(|face| face.side).collect();
    sides.sort_by(f64::total_cmp);
    let usual = sides.get(sides.len() / 2).map_or(0.0, |median| USUAL * median);
    for i in 0..faces.faces.len() {
        let (face, shape) = (&faces.faces[i], faces.shape(i));
        let Some(id) = face.point().filter(|_| !is_enclosed(face)) else { continue };
        let is_central = shape.centroid().distance(points[id].at * world(faces.z).width()) <= CENTRAL * face.side;
        let filled = above.and_then(|above| {
            /// The levels are bridged apart, so their faces differ a little.
            const NEARLY_ALL: f64 = 0.9;
            let parent = above.holding(shape, 1.0)?;
            (shape.area() >= NEARLY_ALL * above.shape(parent).area()).then_some((above, parent))
        });
        let is_plausible = match filled {
            Some((above, parent)) => is_central && !face.cut_off && !is_mainland(above, parent, swapped),
            None => face.side <= usual || (is_central && face.outer == 0.0),
        };
        if !is_plausible {
            faces.faces[i].verdict = Verdict::Refused(Reason::DoubtfulName);
        }
    }
}

/// Whether the face is known to be the largest of its area.
fn is_mainland(faces: &Faces, face: usize, swapped: bool) -> bool {
    let face = &faces.faces[face];
    let is_same = |other: &&Face| match face.point() {
        Some(id) => other.point() == Some(id),
        None => other.code(swapped) == face.code(swapped),
    };
    let is_known = face.point().is_some() || face.code(swapped).is_some();
    is_known && faces.faces.iter().filter(is_same).all(|other| other.side <= face.side)
}
