use std::sync::OnceLock;

use super::{EdgeIndex, Form, PlacedShape, Point, Rect, clip, polyline};

/// Below this many vertices a scan beats building an index.
const INDEXED_FROM: usize = 64;

/// The points that a set of closed rings winds round a positive number of times.
///
/// Outer rings run clockwise on screen and holes the other way, so the inside is on the right.
/// Rings may touch and cross, as those from tiles do.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Shape {
    rings: Vec<Vec<Point>>,
    bounds: Rect,
    area: f64,
    vertices: usize,
    #[serde(skip)]
    index: OnceLock<EdgeIndex>,
    #[serde(skip)]
    form: OnceLock<Option<Box<Form>>>,
}

/// Positive for a closed ring that runs clockwise on screen.
pub fn signed_area(ring: &[Point]) -> f64 {
    let origin = ring.first().copied().unwrap_or_default();
    polyline::edges(ring).map(|(a, b)| (a - origin).perp_dot(b - origin)).sum::<f64>() / 2.0
}

/// The geometric mean of the sides of two squares: one of `side`, and one with the diagonal of `bounds`.
pub fn span(side: f64, bounds: &Rect) -> f64 {
    (side * bounds.size().length() / std::f64::consts::SQRT_2).sqrt()
}

impl Shape {
    /// Closes the rings that are open.
    pub fn new(mut rings: Vec<Vec<Point>>) -> Shape {
        rings.retain(|ring| ring.len() > 1);
        for ring in &mut rings {
            if ring.first() != ring.last() {
                ring.reserve_exact(1);
                ring.push(ring[0]);
            }
        }
        Shape {
            bounds: Rect::around_all(&rings),
            area: rings.iter().map(|ring| signed_area(ring)).sum(),
            vertices: rings.iter().map(Vec::len).sum(),
            index: OnceLock::new(),
            form: OnceLock::new(),
            rings,
        }
    }

    /// For a line, which has `bounds` and covers no ground.
    pub fn hollow(bounds: Rect) -> Shape {
        Shape { bounds, ..Shape::new(Vec::new()) }
    }

    /// Like `new`, for rings that may all run the other way, as some producers wind them.
    pub fn wound_outward(mut rings: Vec<Vec<Point>>) -> Shape {
        if rings.iter().map(|ring| signed_area(ring)).sum::<f64>() < 0.0 {
            rings.iter_mut().for_each(|ring| ring.reverse());
        }
        Shape::new(rings)
    }

    pub fn rings(&self) -> &[Vec<Point>] {
        &self.rings
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub fn area(&self) -> f64 {
        self.area
    }

    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// Of a square of the same area.
    pub fn side(&self) -> f64 {
        self.area.max(0.0).sqrt()
    }

    /// `None` if it covers nothing.
    pub fn form(&self) -> Option<Form> {
        self.form.get_or_init(|| Form::of(&[PlacedShape::of(self)]).map(Box::new)).as_deref().copied()
    }

    pub fn perimeter(&self) -> f64 {
        self.rings.iter().map(|ring| polyline::length(ring)).sum()
    }

    pub fn centroid(&self) -> Point {
        let origin = self.bounds.centre();
        let edges = self.rings.iter().flat_map(|ring| polyline::edges(ring));
        let moment: Point = edges.map(|(a, b)| (a + b - 2.0 * origin) * (a - origin).perp_dot(b - origin)).sum();
        let centroid = origin + moment / (6.0 * self.area);
        if self.bounds.contains(centroid) { centroid } else { origin }
    }

    /// The largest outer ring and all holes, measured from `origin`.
    pub fn to_polygon(&self, origin: Point) -> Option<geo::Polygon> {
        let outer = self.rings.iter().max_by(|a, b| signed_area(a).total_cmp(&signed_area(b)))?;
        let line = |ring: &Vec<Point>| ring.iter().map(|&p| (p - origin).to_array()).collect::<geo::LineString>();
        Some(geo::Polygon::new(
            line(outer),
            self.rings.iter().filter(|ring| signed_area(ring) < 0.0).map(line).collect(),
        ))
    }

    /// Whether `test` holds for any stretch of outline that may meet `rect`.
    #[inline]
    fn any_run(&self, rect: &Rect, mut test: impl FnMut(&[Point]) -> bool) -> bool {
        if !self.bounds.intersects(rect) {
            false
        } else if self.vertices < INDEXED_FROM {
            self.rings.iter().any(|ring| test(ring))
        } else {
            self.index().near(rect).any(|run| test(&self.rings[run.line][run.points.clone()]))
        }
    }

    fn index(&self) -> &EdgeIndex {
        self.index.get_or_init(|| EdgeIndex::new(self.rings.iter().map(Vec::as_slice)))
    }

    /// Whether `test` holds for any edge whose bounds meet `rect`.
    pub fn any_edge(&self, rect: &Rect, mut test: impl FnMut(Point, Point) -> bool) -> bool {
        self.any_run(rect, |points| {
            for (&a, &b) in points.iter().zip(&points[1..]) {
                if rect.meets_bounds_of(a, b) && test(a, b) {
                    return true;
                }
            }
            false
        })
    }

    pub fn for_edges(&self, rect: &Rect, mut visit: impl FnMut(Point, Point)) {
        self.any_edge(rect, |a, b| {
            visit(a, b);
            false
        });
    }

    /// Whether the outline passes through `rect`.
    pub fn outline_meets(&self, rect: &Rect) -> bool {
        self.any_edge(rect, |a, b| clip::edge(a, b, rect).is_some())
    }

    pub fn contains(&self, p: Point) -> bool {
        if !self.bounds.contains(p) {
            return false;
        }
        // The ray leaves by the nearer side, as a continent has many edges at each height.
        let (eastward, mut winding) = (p.x >= self.bounds.centre().x, 0);
        let end = Point::new(if eastward { self.bounds.max.x } else { self.bounds.min.x }, p.y);
        self.any_run(&Rect::around(&[p, end]), |points| {
            for (&a, &b) in points.iter().zip(&points[1..]) {
                let downward = a.y <= p.y;
                let is_east = || a.x.max(b.x) >= p.x && ((b - a).perp_dot(p - a) > 0.0) == downward;
                if downward != (b.y <= p.y) && is_east() == eastward {
                    winding += if downward == eastward { 1 } else { -1 };
                }
            }
            false
        });
        winding > 0
    }

    /// The stretches of the level line at `y` that lie inside, from west to east.
    pub fn chords(&self, y: f64) -> Vec<[f64; 2]> {
        let mut crossings = Vec::new();
        self.for_edges(&Rect::new(Point::new(self.bounds.min.x, y), Point::new(self.bounds.max.x, y)), |a, b| {
            if (a.y <= y) != (b.y <= y) {
                crossings.push((a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), if a.y <= y { -1 } else { 1 }));
            }
        });
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut chords, mut winding, mut west) = (Vec::new(), 0, 0.0);
        for (x, step) in crossings {
            match (winding, step) {
                (0, 1) => west = x,
                (1, -1) => chords.push([west, x]),
                _ => {}
            }
            winding += step;
        }
        chords
    }

    /// The middle of the widest chord at each of `count` heights.
    pub fn inner_points(&self, count: usize) -> impl Iterator<Item = Point> + '_ {
        (0..count).filter_map(move |i| {
            let y = self.bounds.min.y + self.bounds.size().y * (i as f64 + 0.5) / count as f64;
            let widest = self.chords(y).into_iter().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
            Some(Point::new(widest[0].midpoint(widest[1]), y))
        })
    }

    /// The distance from `p` to the outline, if that is within `reach`.
    pub fn distance_within(&self, p: Point, reach: f64) -> Option<f64> {
        let mut least = f64::INFINITY;
        self.for_edges(&Rect::new(p, p).padded(reach), |a, b| {
            least = least.min(polyline::squared_distance_to_edge(p, a, b));
        });
        Some(least.sqrt()).filter(|distance| *distance <= reach)
    }

    /// Each as a shape of its own.
    pub fn holes(&self) -> impl Iterator<Item = Shape> + '_ {
        let holes = self.rings.iter().filter(|ring| signed_area(ring) < 0.0);
        holes.map(|ring| Shape::new(vec![ring.iter().rev().copied().collect()]))
    }

    /// With the holes of up to `area` filled.
    pub fn without_small_holes(&self, area: f64) -> Shape {
        Shape::new(self.rings.iter().filter(|ring| !(-area..0.0).contains(&signed_area(ring))).cloned().collect())
    }

    pub fn scaled(&self, factor: f64) -> Shape {
        Shape::new(self.rings.iter().map(|ring| ring.iter().map(|&p| p * factor).collect()).collect())
    }

    pub fn clipped(&self, rect: &Rect) -> Shape {
        let rings = self.rings.iter().filter(|_| self.bounds.intersects(rect));
        Shape::new(rings.map(|ring| clip::ring(ring, rect)).filter(|ring| !ring.is_empty()).collect())
    }

    /// No ring vanishes: one smaller than `tolerance` stays as a point, which still blocks a label.
    pub fn simplified(&self, tolerance: f64) -> Shape {
        Shape::new(self.rings.iter().map(|ring| polyline::simplify(ring, tolerance)).collect())
    }

    /// This shape less the insides of the outer rings `cuts`.
    ///
    /// `area` stays as it was, an upper bound, because a cut may lie partly outside.
    pub fn without(self, cuts: impl Iterator<Item = Vec<Point>>) -> Shape {
        let mut rings = self.rings;
        rings.extend(cuts.map(|ring| ring.into_iter().rev().collect()));
        Shape { area: self.area, ..Shape::new(rings) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples;

    #[test]
    fn a_hole_is_outside_with_and_without_the_index() {
        for vertices in [20, INDEXED_FROM] {
            let ring = samples::ring(100.0, 50.0, vertices);
            assert!(ring.contains(Point::new(-75.0, 0.0)));
            assert!(!ring.contains(Point::ZERO));
            assert!(!ring.contains(Point::new(90.0, 90.0)));
        }
    }

    #[test]
    fn a_rectangle_has_its_area_and_centre() {
        let shape = samples::rectangle(40.0, 10.0);
        assert_eq!((shape.area(), shape.centroid()), (400.0, Point::new(20.0, 5.0)));
    }

    #[test]
    fn a_small_part_of_a_vast_shape_is_the_same_without_the_far_outline() {
        let shapes = [samples::ring(100.0, 50.0, 700), samples::wave(300.0, 60.0, 30.0).scaled(0.7)];
        for (shape, step) in shapes.iter().flat_map(|shape| (0..400).map(move |step| (shape, step))) {
            let share = Point::new(f64::from(step % 20), f64::from(step / 20)) / 19.0;
            let rect = Rect::centred(shape.bounds().min + share * shape.bounds().size(), Point::splat(13.0));
            let plainly = Shape::new(shape.rings().iter().map(|ring| clip::ring(ring, &rect)).collect());
            assert!((shape.clipped(&rect).area() - plainly.area()).abs() < 1e-9, "{rect:?}");
        }
    }

    #[test]
    fn a_cut_may_stick_out() {
        let cut = Rect::new(Point::new(30.0, -5.0), Point::new(50.0, 15.0)).corners().to_vec();
        let shape = samples::rectangle(40.0, 10.0).without([cut].into_iter());
        let inside = [10.0, 35.0, 45.0].map(|x| shape.contains(Point::new(x, 5.0)));
        assert_eq!(inside, [true, false, false]);
    }
}
