use geo::ConvexHull;

use super::{PlacedShape, Point, Shape};

/// The convex hull of all the stamps.
pub fn hull(placed_shapes: &[PlacedShape]) -> Shape {
    let corners = |placed_shape: &'_ PlacedShape| {
        placed_shape.shape.rings().iter().flatten().map(|&p| placed_shape.place(p).to_array()).collect::<Vec<_>>()
    };
    let points: geo::LineString = placed_shapes.iter().flat_map(corners).collect();
    Shape::wound_outward(vec![points.convex_hull().exterior().coords().map(|c| Point::new(c.x, c.y)).collect()])
}
