//! Candidates on cubic Bézier curves, for areas shaped like an S.

use super::Request;
use super::coverage::{Profile, TEXT_SHARE};
use crate::geometry::{Path, Point, Ribbon, Shape, bezier, polyline};
use crate::place::fit::{MAX_BEND, SearchSpace};
use crate::place::{Label, Spine};
use crate::text::Wording;

/// The label in the middle of the curve through a skeleton path, and its quality.
pub fn along(request: &Request, space: &SearchSpace, nodes: &[usize]) -> Option<(Label, f64)> {
    let mut points = bezier::fit(&Path::new(space.skeleton.positions(nodes))?);
    if points.last()?.x < points.first()?.x {
        points.reverse();
    }
    let support = Path::new(points)?;
    let shortest = *request.lengths.start();
    let length = (TEXT_SHARE * support.length()).min(*request.lengths.end()).max(shortest);
    let spine = Spine::Wave(Path::new(support.middle(length))?.into());
    let label = Label { spine, size: request.height, length, wording: Wording::PLAIN, letters: Box::default() };
    let readable = label.tilt_and_bend().1 <= MAX_BEND && inflections(&label.line()) <= 1;
    if length > support.length() || !readable || !is_inside(request.shape, &label) {
        return None;
    }
    let nearest = |along| distance_across(&space.outline, support.at(along), support.direction_at(along));
    let coverage = Profile::new(0.0, support.length(), nearest).coverage(support.length() / 2.0, length);
    let quality = request.quality(&label, coverage);
    Some((label, quality))
}

pub fn is_inside(shape: &Shape, label: &Label) -> bool {
    let ribbon = Ribbon::new(label.line(), label.size / 2.0);
    shape.contains(label.mid()) && !shape.any_edge(&ribbon.bounds(), |a, b| ribbon.touches_edge(a, b))
}

fn inflections(line: &[Point]) -> usize {
    let sides: Vec<bool> = polyline::turns(line).filter(|turn| turn.abs() > 1e-4).map(|turn| turn > 0.0).collect();
    sides.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// The distance from `p` to the nearer outline, square to `direction`.
fn distance_across(shape: &Shape, p: Point, direction: Point) -> f64 {
    let mut nearest = shape.bounds().extent();
    shape.for_edges(&shape.bounds(), |a, b| {
        let (before, after) = ((a - p).dot(direction), (b - p).dot(direction));
        if (before <= 0.0) != (after <= 0.0) {
            nearest = nearest.min(a.lerp(b, before / (before - after)).distance(p));
        }
    });
    nearest
}
