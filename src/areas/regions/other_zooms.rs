//! What one zoom's faces learn from those of the next.

use super::face::{Face, Faces, OUTLINE_ERROR, PointId, Verdict};
use crate::geometry::ShapeSet;
use crate::stitch::Reason;

/// Lays the named faces of `other` over the unnamed ones that hold them: lines that close there may be missing here.
///
/// A coarser outline serves only where this zoom's lines have failed to part two areas, and only while it is near enough.
pub fn borrow(faces: &mut Faces, other: &Faces) {
    /// In pixels: the side below which a face cannot be seen.
    const VISIBLE: f64 = 1.0;
    /// In pixels: what is simplified away, as it changes no label.
    const DETAIL: f64 = 0.1;
    /// In pixels. An outline that may be further off could put a name over the border that is drawn.
    const MAX_ERROR: f64 = 4.0;
    let (scale, is_coarser, mut borrowed) = (faces.scale_from(other), other.z < faces.z, Vec::new());
    let wants_it = |under: &usize| match faces.faces[*under].verdict {
        Verdict::Named(_) => false,
        Verdict::Refused(Reason::SeveralNames | Reason::OpenOutline) => !faces.faces[*under].cut_off || !is_coarser,
        _ => !is_coarser,
    };
    for (i, face) in other.faces.iter().enumerate().filter(|(_, face)| face.point().is_some()) {
        let error = if is_coarser { face.error.max(OUTLINE_ERROR) * scale } else { 0.0 };
        let is_usable = face.side * scale >= VISIBLE && error <= MAX_ERROR;
        if let Some(under) = is_usable.then(|| faces.holding(other.shape(i), scale)).flatten().filter(wants_it) {
            let copy = Face { error, ..Face::new(face.verdict, face.cut_off, face.side * scale) };
            borrowed.push((under, copy, other.shape(i).scaled(scale).simplified(DETAIL)));
        }
    }
    let mut shapes = std::mem::take(&mut faces.shapes).into_shapes();
    for (under, face, shape) in borrowed {
        if faces.faces[under].verdict == Verdict::Nameless {
            faces.faces[under].verdict = Verdict::Refused(Reason::DoubtfulName);
        }
        faces.faces[under].overlaid += shape.area() / shapes[under].area();
        faces.faces.push(face);
        shapes.push(shape);
    }
    faces.shapes = ShapeSet::new(shapes);
}

/// Names the nameless faces after those of the zoom `above` that they lie in, as where an extract leaves out the point.
///
/// A closed face must be the same one: a coarse zoom joins an island or an exclave to the country beside it.
pub fn inherit(faces: &mut Faces, above: &Faces) {
    /// Of two faces that a new line parts, one keeps the name only if it is this many times as wide.
    const FAR_LARGER: f64 = 3.0;
    /// The sides of one face at two zooms differ by less than this factor.
    const SAME: f64 = 1.2;
    let scale = above.scale_from(faces);
    let mut inherits = vec![false; faces.faces.len()];
    for (i, inherits) in inherits.iter_mut().enumerate() {
        let (face, shape) = (&faces.faces[i], faces.shape(i));
        if face.verdict != Verdict::Nameless && !face.cut_off {
            continue;
        }
        let parents: Vec<&Face> =
            shape.inner_points(9).filter_map(|p| Some(&above.faces[above.shapes.at(p * scale)?])).collect();
        let Some(id) = agreed(&parents) else { continue };
        let face = &mut faces.faces[i];
        let is_same = parents.iter().all(|parent| parent.side / scale <= SAME * face.side);
        if face.verdict == Verdict::Nameless && (face.cut_off || is_same) {
            (face.verdict, *inherits) = (Verdict::Named(id), true);
        }
        if face.cut_off && face.point() == Some(id) {
            let wholes = parents.iter().filter(|parent| parent.point() == Some(id));
            face.side = wholes.map(|parent| parent.side / scale).fold(face.side, f64::max);
        }
    }
    let is_parted = |&[face, other]: &[usize; 2]| {
        let is_far_larger = faces.shape(face).side() > FAR_LARGER * faces.shape(other).side();
        inherits[face] && faces.faces[face].point() == faces.faces[other].point() && !(inherits[other] && is_far_larger)
    };
    let parted: Vec<[usize; 2]> =
        faces.neighbours.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).filter(is_parted).collect();
    parted.into_iter().for_each(|[face, _]| faces.faces[face].verdict = Verdict::Refused(Reason::DoubtfulName));
}

/// The place that nearly all of `parents` have.
fn agreed(parents: &[&Face]) -> Option<PointId> {
    let count = |id: &PointId| parents.iter().filter(|parent| parent.point() == Some(*id)).count();
    parents.iter().filter_map(|parent| parent.point()).find(|id| 5 * count(id) >= 4 * parents.len())
}
