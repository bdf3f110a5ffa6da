//! Outlines as a curve sees them, and what of them lies in a band beside it.
//!
//! Seen from the curve, the curve is level and a letter on any parallel is an upright box. So the room for all the
//! letters of one size on one parallel is a list of intervals.

use crate::geometry::{Arc, Point, Rect, Shape, polyline};

/// In pixels along a baseline.
pub type Interval = [f64; 2];

pub fn meet(a: Interval, b: Interval) -> bool {
    a[0] < b[1] && b[0] < a[1]
}

/// Edges, with x along a curve and y across it.
pub struct Straightened {
    curve: Arc,
    edges: Vec<(Point, Point)>,
    bounds: Rect,
}

impl Straightened {
    pub fn new<'a>(curve: &Arc, rings: impl IntoIterator<Item = &'a Vec<Point>>) -> Straightened {
        /// In pixels: how far a straight edge may bow, as the curve sees it, before it is divided.
        const SAG: f64 = 0.1;
        let (bowing, mut edges) = (curve.curvature.abs() / (8.0 * SAG), Vec::new());
        for ring in rings.into_iter().filter(|ring| !ring.is_empty()) {
            edges.reserve(ring.len());
            let mut last = curve.locate(ring[ring.len() - 1]);
            for (a, b) in [(ring[ring.len() - 1], ring[0])].into_iter().chain(polyline::edges(ring)) {
                let parts = (a.distance_squared(b) * bowing).sqrt() as u32 + 1;
                for part in 1..=parts {
                    let next = curve.locate(a.lerp(b, f64::from(part) / f64::from(parts)));
                    // On the far side of its circle, the curve's two ends meet.
                    let wraps = ((next.x - last.x) * curve.curvature).abs() > std::f64::consts::PI;
                    edges.extend((!wraps).then_some((last, next)));
                    last = next;
                }
            }
        }
        let bounds = edges.iter().fold(Rect::EMPTY, |all, &(a, b)| all.union(&Rect::new(a, b)));
        Straightened { curve: *curve, edges, bounds }
    }

    /// Where edges come within `half_height` of the parallel at `offset`, as distances along that.
    ///
    /// Each comes with 1 if it leads into its ring there, with -1 if out of it, and with 0 if it only comes near.
    fn crossings(&self, offset: f64, half_height: f64) -> impl Iterator<Item = (Interval, i32)> + '_ {
        let (top, bottom, scale) = (offset - half_height, offset + half_height, 1.0 - self.curve.curvature * offset);
        let edges = if self.bounds.min.y <= bottom && top <= self.bounds.max.y { &self.edges[..] } else { &[] };
        let near = edges.iter().filter(move |(a, b)| a.y.min(b.y) <= bottom && top <= a.y.max(b.y));
        near.map(move |&(a, b)| {
            let slope = if a.y == b.y { 0.0 } else { (b.x - a.x) / (b.y - a.y) };
            let [from, to] = [a, b].map(|end| scale * (end.x + (end.y.clamp(top, bottom) - end.y) * slope));
            ([from.min(to), from.max(to)], i32::from(b.y <= offset) - i32::from(a.y <= offset))
        })
    }

    /// From the first of the crossings to the last.
    pub fn cover(&self, offset: f64, half_height: f64) -> Option<Interval> {
        self.crossings(offset, half_height).map(|it| it.0).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// These must be the edges of `shape`.
    pub fn band(&self, shape: &Shape, offset: f64, half_height: f64) -> Band {
        let mut crossings = Vec::from_iter(self.crossings(offset, half_height));
        crossings.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        // A bent baseline starts and ends on the far side of its circle, which may lie inside.
        let far_side = self.curve.mid + self.curve.direction.perp() * (2.0 / self.curve.curvature - offset);
        let (mut winding, mut band, mut reached) = (i32::from(shape.contains(far_side)), Band::default(), f64::MIN);
        for ([start, end], step) in crossings.into_iter().chain([([f64::MAX; 2], 0)]) {
            let is_inside = winding > 0;
            band.inside.extend((is_inside && reached < start).then_some([reached, start]));
            match band.met.last_mut() {
                Some(last) if is_inside || start <= reached => last[1] = reached.max(end),
                _ => band.met.push([if is_inside { reached } else { start }, end]),
            }
            (winding, reached) = (winding + step, reached.max(end));
        }
        band
    }
}

/// A shape along a band. Both lists are in order.
#[derive(Default)]
pub struct Band {
    /// Where the shape holds the band's whole height.
    inside: Vec<Interval>,
    /// Where it holds any of it.
    met: Vec<Interval>,
}

impl Band {
    pub fn holds(&self, [start, end]: Interval) -> bool {
        self.inside.iter().any(|inside| inside[0] <= start && end <= inside[1])
    }

    /// The length for which the shape meets it.
    pub fn length(&self) -> f64 {
        self.met.iter().map(|[start, end]| end - start).sum()
    }

    pub fn meets(&self, interval: Interval) -> bool {
        self.met.iter().any(|&met| meet(met, interval))
    }

    /// The share of `interval` that the shape does not meet.
    pub fn share_off(&self, [start, end]: Interval) -> f64 {
        1.0 - self.met.iter().map(|met| (met[1].min(end) - met[0].max(start)).max(0.0)).sum::<f64>() / (end - start)
    }
}
