//! Cutting shapes with shapes and with lines. `i_overlay` does it on an integer grid, and so exactly.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::angle::Angle;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::mesh::int::outline::offset::IntOutlineOffset;
use i_overlay::mesh::int::style::{IntLineJoin, IntOutlineStyle};
use i_overlay::string::overlay::StringOverlay;
use i_overlay::string::rule::StringRule;

use super::{Point, Rect, Shape};

/// Closed rings that wind as a [`Shape`]'s do. They may overlap.
pub type Rings = [Vec<Point>];

struct Grid {
    origin: Point,
    /// A power of two, so that the edges of tiles stay exact.
    scale: f64,
}

impl Grid {
    fn holding(paths: [&Rings; 2]) -> Option<Grid> {
        /// The products of two differences must fit in 64 bits.
        const RANGE: f64 = (1u32 << 29) as f64;
        const FINEST: f64 = 4096.0;
        let bounds = Rect::around_all(paths.into_iter().flatten());
        let scale = (RANGE / (bounds.extent() + 2.0)).log2().floor().exp2().min(FINEST);
        bounds.extent().is_finite().then(|| Grid { origin: bounds.centre().round(), scale })
    }

    fn path(&self, points: &[Point]) -> Vec<IntPoint> {
        let snapped = points.iter().map(|&p| ((p - self.origin) * self.scale).round().as_ivec2());
        snapped.map(|p| IntPoint::new(p.x, p.y)).collect()
    }

    fn contours(&self, rings: &Rings) -> Vec<Vec<IntPoint>> {
        rings.iter().filter(|ring| ring.len() > 2).map(|ring| self.path(ring)).collect()
    }

    fn shapes(&self, shapes: Vec<Vec<Vec<IntPoint>>>) -> Vec<Shape> {
        let point = |p: IntPoint| Point::new(p.x.into(), p.y.into()) / self.scale + self.origin;
        let ring = |contour: Vec<IntPoint>| contour.into_iter().map(point).collect();
        shapes.into_iter().map(|contours| Shape::new(contours.into_iter().map(ring).collect())).collect()
    }
}

fn combine(a: &Rings, b: &Rings, rule: OverlayRule) -> Vec<Shape> {
    let Some(grid) = Grid::holding([a, b]) else { return Vec::new() };
    grid.shapes(Overlay::from_subj_and_clip(&grid.contours(a), &grid.contours(b)).overlay(rule, FillRule::NonZero))
}

// Each result is one connected piece, with its outer ring first.

pub fn union(rings: &Rings) -> Vec<Shape> {
    combine(rings, &[], OverlayRule::Subject)
}

/// The union, with the cracks in it closed that are up to `width` wide.
pub fn welded(rings: &Rings, width: f64) -> Vec<Shape> {
    let frame = [Rect::around_all(rings).padded(4.0 * width).corners().to_vec()];
    let Some(grid) = Grid::holding([rings, &frame]) else { return Vec::new() };
    let merge = |contours: &[Vec<IntPoint>]| {
        Overlay::from_subj_and_clip(contours, &contours[..0]).overlay(OverlayRule::Subject, FillRule::NonZero)
    };
    let (plain, reach) = (merge(&grid.contours(rings)), (width / 2.0 * grid.scale) as i32);
    // Mitred down to 45 degrees, because a bevel would leave a hole where cracks cross.
    let by = |offset: i32| IntOutlineStyle::new(offset).line_join(IntLineJoin::Miter(Angle::from_bits(1 << 29)));
    let closed = plain.outline(&by(reach)).and_then(|grown| grown.outline(&by(-reach)));
    // Growing and shrinking blunts sharp corners, which the plain union still has.
    let whole = grid.shapes(merge(&[plain, closed.unwrap_or_default()].concat().concat()));
    whole.iter().map(|shape| shape.without_small_holes(9.0 * width * width)).collect()
}

/// The union of the outer `rings`, each grown by `margin` with its corners bevelled.
pub fn grown(rings: &Rings, margin: f64) -> Vec<Shape> {
    let frame = [Rect::around_all(rings).padded(2.0 * margin).corners().to_vec()];
    let Some(grid) = Grid::holding([rings, &frame]) else { return Vec::new() };
    let style = IntOutlineStyle::new((margin * grid.scale).ceil() as i32).line_join(IntLineJoin::Bevel);
    let each_alone: Vec<Vec<Vec<IntPoint>>> = grid.contours(rings).into_iter().map(|ring| vec![ring]).collect();
    grid.shapes(each_alone.outline(&style).unwrap_or_default())
}

pub fn intersection(a: &Rings, b: &Rings) -> Vec<Shape> {
    combine(a, b, OverlayRule::Intersect)
}

pub fn difference(a: &Rings, b: &Rings) -> Vec<Shape> {
    combine(a, b, OverlayRule::Difference)
}

/// The pieces into which `lines` cut `rings`. A line that ends on another, or on a ring, is sure to meet it.
pub fn slice(rings: &Rings, lines: &[Vec<Point>]) -> Vec<Shape> {
    /// Rounding may leave an end beside what it lay on. One of these spokes, in grid units, then crosses that.
    const SPOKES: [(i32, i32); 3] = [(0, 8), (7, -4), (-7, -4)];
    let Some(grid) = Grid::holding([rings, lines]) else { return Vec::new() };
    // The crate hashes vertices by their lowest bits, which an even scale leaves zero. Whole pixels stay exact.
    let grid = Grid { scale: if grid.scale > 2.0 { grid.scale - 1.0 } else { grid.scale }, ..grid };
    let mut overlay = StringOverlay::from_shape(&grid.contours(rings));
    for path in lines.iter().map(|line| grid.path(line)) {
        overlay.add_string_path(&path);
        for &end in [path.first(), path.last()].into_iter().flatten() {
            SPOKES.iter().for_each(|(x, y)| overlay.add_string_line([end, IntPoint::new(end.x + x, end.y + y)]));
        }
    }
    let pieces = overlay.build_graph_view(FillRule::NonZero).map(|graph| graph.extract_shapes(StringRule::Slice));
    grid.shapes(pieces.unwrap_or_default())
}

pub fn rings_of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Vec<Vec<Point>> {
    shapes.into_iter().flat_map(Shape::rings).cloned().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::samples::{self, points};

    fn areas(shapes: &[Shape]) -> Vec<i32> {
        let mut areas: Vec<i32> = shapes.iter().map(|shape| shape.area().round() as i32).filter(|&a| a != 0).collect();
        areas.sort_unstable();
        areas
    }

    #[test]
    fn a_ring_cuts_out_an_enclave_and_a_loose_line_cuts_nothing() {
        let lines = [points(&[(10, 10), (30, 10), (30, 30), (10, 30), (10, 10)]), points(&[(50, 0), (50, 60)])];
        assert_eq!(areas(&slice(samples::rectangle(100.0, 100.0).rings(), &lines)), [400, 9600]);
    }

    #[test]
    fn a_line_that_ends_on_a_slanted_one_meets_it() {
        let (a, b) = (Point::new(0.0, 10.0), Point::new(100.0, 47.3));
        let lines = [vec![a, b], vec![a.lerp(b, 0.317), Point::new(31.7, 100.0)]];
        assert_eq!(areas(&slice(samples::rectangle(100.0, 100.0).rings(), &lines)).len(), 3);
    }

    proptest! {
        #![proptest_config(samples::seeded(300))]

        #[test]
        fn the_pieces_cover_the_shape_once(
            shape in samples::blob(),
            lines in prop::collection::vec(prop::collection::vec((-8..8i32, -8..8i32), 2..6), 0..12),
        ) {
            // A coarse grid makes the lines touch and run along each other.
            let lines: Vec<Vec<Point>> = lines.iter().map(|line| points(line).iter().map(|&p| p * 20.0).collect()).collect();
            let pieces = slice(shape.rings(), &lines);
            prop_assert!((pieces.iter().map(Shape::area).sum::<f64>() - shape.area()).abs() < 1.0);
            for p in (0..400).map(|i| Point::new(f64::from(i % 20), f64::from(i / 20)) * 17.31 - Point::new(170.7, 168.2)) {
                prop_assert_eq!(pieces.iter().filter(|piece| piece.contains(p)).count(), usize::from(shape.contains(p)));
            }
        }
    }
}
