//! The outline as short segments, laid out for vector instructions: the inner loop of every fit.

use multiversion::multiversion;

use crate::geometry::{Arc, Point, Rect, Shape, clip, polyline};

const LANES: usize = 8;
pub type Lanes = [f32; LANES];

/// Eight segments, from `(ax, ay)` to `(bx, by)`.
#[derive(Clone, Copy, Default)]
struct Batch {
    ax: Lanes,
    ay: Lanes,
    bx: Lanes,
    by: Lanes,
}

/// Segments that a label may not touch.
///
/// Seen from an arc a straight segment is curved. It is taken as straight all the same, so
/// `longest` in the constructors sets the accuracy: see [`longest_segment`].
#[derive(Clone, Default)]
pub struct Segments {
    /// Coordinates are relative to this, because they have single precision.
    origin: Point,
    batches: Vec<Batch>,
    len: usize,
}

/// A segment in the coordinates of [`Arc::locate`].
#[derive(Clone, Copy)]
pub struct Projected {
    pub from: f32,
    pub to: f32,
    /// The offsets across the arc at `from` and at `to`.
    pub offsets: [f32; 2],
}

/// The length at which a segment is misjudged by at most `error` beside an arc of `curvature`.
pub fn longest_segment(curvature: f64, error: f64) -> f64 {
    (8.0 * error / curvature.abs()).sqrt()
}

impl Segments {
    fn about(origin: Point) -> Segments {
        const USUAL_BATCHES: usize = 16;
        Segments { origin, batches: Vec::with_capacity(USUAL_BATCHES), len: 0 }
    }

    pub fn of(shape: &Shape, longest: f64) -> Segments {
        let mut segments = Segments::about(shape.bounds().centre());
        for (a, b) in shape.rings().iter().flat_map(|ring| polyline::edges(ring)) {
            segments.add(a, b, longest);
        }
        segments
    }

    /// The outline within `rect`, and the sides of `rect`, beyond which nothing is known.
    pub fn within(shape: &Shape, rect: &Rect, longest: f64) -> Segments {
        let mut segments = Segments::about(rect.centre());
        shape.for_edges(rect, |a, b| {
            if let Some((a, b)) = clip::edge(a, b, rect) {
                segments.add(a, b, longest);
            }
        });
        let corners = rect.corners();
        for i in 0..4 {
            segments.add(corners[i], corners[(i + 1) % 4], longest.max(rect.extent() / 6.0));
        }
        segments
    }

    fn add(&mut self, a: Point, b: Point, longest: f64) {
        let (a, b) = (a - self.origin, b - self.origin);
        let squared = a.distance_squared(b);
        let pieces = if squared > longest * longest { (squared.sqrt() / longest) as usize + 1 } else { 1 };
        let (step, mut from) = ((b - a) / pieces as f64, a.as_vec2());
        for piece in 1..=pieces {
            let to = (a + step * piece as f64).as_vec2();
            self.push([from.x, from.y, to.x, to.y]);
            from = to;
        }
    }

    fn push(&mut self, [ax, ay, bx, by]: [f32; 4]) {
        let lane = self.len % LANES;
        match self.batches.last_mut() {
            Some(batch) if lane > 0 => {
                (batch.ax[lane], batch.ay[lane], batch.bx[lane], batch.by[lane]) = (ax, ay, bx, by)
            }
            // The spare lanes repeat a segment, which changes no result.
            _ => self.batches.push(Batch { ax: [ax; LANES], ay: [ay; LANES], bx: [bx; LANES], by: [by; LANES] }),
        }
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Replaces the segments with those of `all` that `chosen` numbers.
    pub fn take_from(&mut self, all: &Segments, chosen: impl ExactSizeIterator<Item = usize>) {
        (self.origin, self.len) = (all.origin, 0);
        self.batches.clear();
        self.batches.reserve(chosen.len().div_ceil(LANES));
        for i in chosen {
            let (batch, lane) = (&all.batches[i / LANES], i % LANES);
            self.push([batch.ax[lane], batch.ay[lane], batch.bx[lane], batch.by[lane]]);
        }
    }

    /// The height at which a box centred on `arc`, `aspect` times as long as high, first touches a segment.
    pub fn height(&self, arc: &Arc, aspect: f64) -> f64 {
        lowest(&self.batches, self.frame(arc), aspect as f32, None).into()
    }

    /// Like `height`, and fills `each` with the height that each segment allows.
    pub fn heights(&self, arc: &Arc, aspect: f64, each: &mut Vec<Lanes>) -> f64 {
        each.resize(self.batches.len(), Lanes::default());
        lowest(&self.batches, self.frame(arc), aspect as f32, Some(each)).into()
    }

    /// Visits the segments within a quarter turn of `arc.mid`, each with `from <= to`.
    pub fn project(&self, arc: &Arc, mut visit: impl FnMut(Projected)) {
        let frame = self.frame(arc);
        let mut buffer = [Batch::default(); 8];
        for batches in self.batches.chunks(buffer.len()) {
            project(batches, frame, &mut buffer);
            for seen in &buffer[..batches.len()] {
                for lane in (0..LANES).filter(|&lane| seen.ax[lane].is_finite()) {
                    visit(Projected {
                        from: seen.ax[lane],
                        to: seen.bx[lane],
                        offsets: [seen.ay[lane], seen.by[lane]],
                    });
                }
            }
        }
    }

    fn frame(&self, arc: &Arc) -> Frame {
        let (mid, direction) = ((arc.mid - self.origin).as_vec2(), arc.direction.as_vec2());
        Frame { x: mid.x, y: mid.y, cos: direction.x, sin: direction.y, curvature: arc.curvature as f32 }
    }
}

#[derive(Clone, Copy)]
struct Frame {
    x: f32,
    y: f32,
    cos: f32,
    sin: f32,
    curvature: f32,
}

impl Frame {
    /// [`Arc::locate`] without branches, and whether the point is beyond the circle's centre.
    #[inline(always)]
    fn locate(self, x: f32, y: f32) -> (f32, f32, bool) {
        let (dx, dy) = (x - self.x, y - self.y);
        let (u, v) = (dx * self.cos + dy * self.sin, dy * self.cos - dx * self.sin);
        let (side, ahead) = (self.curvature * u, 1.0 - self.curvature * v);
        let radius = (side * side + ahead * ahead).sqrt();
        // The angle is 2 atan(side / sum); a Padé approximant gives it within 1% up to a quarter turn.
        let sum = larger(radius + ahead, 1e-6);
        let (near, far) = (15.0 * sum * sum, side * side);
        let (along_divisor, across_divisor) = (sum * (near + 9.0 * far), 1.0 + radius);
        let along = 2.0 * u * (near + 4.0 * far) / along_divisor;
        let across = (2.0 * v - self.curvature * (u * u + v * v)) / across_divisor;
        (along, across, ahead < 0.0)
    }
}

// `f32::min` and `max` treat NaN in a way that costs three instructions instead of one.
#[inline(always)]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[multiversion(targets("x86_64+avx2"))]
fn lowest(batches: &[Batch], frame: Frame, aspect: f32, mut each: Option<&mut Vec<Lanes>>) -> f32 {
    let squeeze = 1.0 / aspect;
    let mut least = [f32::INFINITY; LANES];
    for (i, batch) in batches.iter().enumerate() {
        let mut heights = Lanes::default();
        for (lane, height) in heights.iter_mut().enumerate() {
            let (ax, ay, a_behind) = frame.locate(batch.ax[lane], batch.ay[lane]);
            let (bx, by, b_behind) = frame.locate(batch.bx[lane], batch.by[lane]);
            // Squeezed, the box is a square. It clears a segment if one of three axes separates them.
            let (ax, bx) = (ax * squeeze, bx * squeeze);
            let along = larger(smaller(ax, bx), -larger(ax, bx));
            let across = larger(smaller(ay, by), -larger(ay, by));
            let (dx, dy) = (bx - ax, by - ay);
            let normal = (ax * dy - ay * dx).abs() / (dx.abs() + dy.abs() + 1e-20);
            *height = if a_behind & b_behind { f32::MAX } else { 2.0 * larger(normal, larger(along, across)) };
        }
        for (least, height) in least.iter_mut().zip(heights) {
            *least = smaller(height, *least);
        }
        if let Some(each) = &mut each {
            each[i] = heights;
        }
    }
    least.into_iter().fold(f32::INFINITY, smaller)
}

#[multiversion(targets("x86_64+avx2"))]
fn project(batches: &[Batch], frame: Frame, seen: &mut [Batch]) {
    for (batch, seen) in batches.iter().zip(seen) {
        let mut out = Batch::default();
        for lane in 0..LANES {
            let (ax, ay, a_behind) = frame.locate(batch.ax[lane], batch.ay[lane]);
            let (bx, by, b_behind) = frame.locate(batch.bx[lane], batch.by[lane]);
            out.ax[lane] = if a_behind & b_behind { f32::INFINITY } else { smaller(ax, bx) };
            out.bx[lane] = larger(ax, bx);
            out.ay[lane] = if ax < bx { ay } else { by };
            out.by[lane] = if ax < bx { by } else { ay };
        }
        *seen = out;
    }
}

impl Projected {
    /// The height of the tallest box that passes the segment.
    pub fn headroom(&self) -> f32 {
        let [a, b] = self.offsets;
        2.0 * larger(larger(smaller(a, b), -larger(a, b)), 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples;

    #[test]
    fn a_box_is_limited_by_its_sides_or_its_ends() {
        let segments = Segments::of(&samples::rectangle(100.0, 20.0), f64::INFINITY);
        let middle = Arc::level(Point::new(50.0, 10.0));
        assert!((segments.height(&middle, 2.0) - 20.0).abs() < 1e-4);
        assert!((segments.height(&middle, 10.0) - 10.0).abs() < 1e-4);
    }

    #[test]
    fn a_box_bent_along_a_ring_fills_its_width() {
        let segments = Segments::of(&samples::ring(110.0, 90.0, 360), 2.0);
        let arc = Arc { mid: Point::new(0.0, -100.0), direction: Point::X, curvature: 0.01 };
        assert!((segments.height(&arc, 5.0) - 20.0).abs() < 0.02);
    }
}
