//! The paper's second and third phases: the line that stands for the border beside one pair.

use crate::geometry::circle_fit::{self, LineFit};
use crate::geometry::{Arc, Path, Point, polyline};

/// A line or arc through a stretch of border.
pub struct CentreLine {
    /// Runs the way the border does, with `mid` beside the anchor.
    pub arc: Arc,
    /// The stretch as `arc` sees it: x along, y to the right.
    pub seen: Vec<Point>,
    /// The share of the stretch's variance that the line explains, from 0 to 1.
    pub determination: f64,
}

/// The place on a border where a pair is tried.
pub struct Anchor<'a> {
    pub point: Point,
    border: &'a [Point],
    /// The index of the first point after it.
    next: usize,
}

impl<'a> Anchor<'a> {
    pub fn on(border: &'a Path, along: f64) -> Self {
        let edge = border.edge_at(along);
        Anchor { point: border.on_edge(edge, along), border: border.points(), next: edge + 1 }
    }
}

/// The stretch of the border beside text of `width`, and the straight line through it.
pub fn straight(place: &Anchor, width: f64) -> Option<(Vec<Point>, CentreLine)> {
    /// The paper's K: circles of these radii, in text widths, are tried until one spans the text.
    const RADII: [f64; 5] = [0.51, 0.57, 0.65, 0.8, 1.0];
    let anchor = place.point;
    let rough = RADII.iter().find_map(|radius| {
        let within = stretch(place, |p| p.distance(anchor) - radius * width)?;
        let (start, end) = (*within.first()?, *within.last()?);
        let line = (start.distance(end) >= width).then(|| circle_fit::line(&within))??.arc;
        // Both ends on one side of the anchor make a bulge, which no text can follow.
        ((start - anchor).dot(line.direction) < 0.0 && (end - anchor).dot(line.direction) > 0.0).then_some(line)
    })?;
    let beside = stretch(place, |p| (p - anchor).dot(rough.direction).abs() - width / 2.0)?;
    let LineFit { arc, scatter } = circle_fit::line(&beside)?;
    let arc = arc.slid((anchor - arc.mid).dot(arc.direction));
    let seen = beside.iter().map(|&p| arc.locate(p)).collect();
    Some((beside, CentreLine { arc, seen, determination: 1.0 - scatter }))
}

/// The arc through `beside`, the stretch that `straight` returned for the same `anchor`, as `readable` leaves it.
pub fn curved(beside: &[Point], anchor: Point, width: f64, readable: impl Fn(Arc) -> Arc) -> Option<CentreLine> {
    let mut seen = divided(beside, width);
    let arc = circle_fit::circle(&seen, 1)?;
    let arc = readable(arc.slid(arc.locate(anchor).x));
    seen.iter_mut().for_each(|p| *p = arc.locate(*p));
    Some(CentreLine { arc, determination: 1.0 - circle_fit::line(&seen)?.scatter, seen })
}

/// With long edges divided, because the middle of one may be further from an arc than its ends.
fn divided(line: &[Point], width: f64) -> Vec<Point> {
    const STEPS: f64 = 8.0;
    let mut points = Vec::with_capacity(line.len() + STEPS as usize);
    points.extend(line.first());
    for (a, b) in polyline::edges(line) {
        let steps = (a.distance(b) * STEPS / width) as usize + 1;
        points.extend((1..=steps).map(|step| a.lerp(b, step as f64 / steps as f64)));
    }
    points
}

/// The border round an anchor, out to where `excess` first turns positive on each side.
///
/// `None` if the border ends before that, or wanders on for too long.
fn stretch(
    &Anchor { point: anchor, border: points, next }: &Anchor,
    excess: impl Fn(Point) -> f64,
) -> Option<Vec<Point>> {
    /// Bounds the work on a border that is all scribble.
    const MAX_POINTS: usize = 2000;
    let exit = |outward: &mut dyn Iterator<Item = &Point>| {
        let mut inside = anchor;
        for (passed, &p) in outward.take(MAX_POINTS).enumerate() {
            let over = excess(p);
            if over >= 0.0 {
                let under = excess(inside);
                return Some((passed, inside.lerp(p, under / (under - over))));
            }
            inside = p;
        }
        None
    };
    let (before, start) = exit(&mut points[..next].iter().rev())?;
    let (after, end) = exit(&mut points[next..].iter())?;
    let mut stretch = Vec::with_capacity(before + after + 2);
    stretch.push(start);
    stretch.extend(&points[next - before..next + after]);
    stretch.push(end);
    Some(stretch)
}

impl CentreLine {
    /// How far the border strays to the left and to the right of the line, beside text of these widths.
    pub fn strays(&self, widths: [f64; 2]) -> [f64; 2] {
        let mut strays = [0.0f64; 2];
        for (a, b) in polyline::edges(&self.seen) {
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                let half = widths[side] / 2.0;
                if a.x.min(b.x) <= half && a.x.max(b.x) >= -half {
                    let offset_at = |p: Point| {
                        if p.x.abs() <= half {
                            p.y
                        } else {
                            a.y + (b.y - a.y) * (half.copysign(p.x) - a.x) / (b.x - a.x)
                        }
                    };
                    strays[side] = strays[side].max(sign * offset_at(a)).max(sign * offset_at(b));
                }
            }
        }
        strays
    }
}
