use geo::ConvexHull;

use super::{Point, Shape, Stamp};

/// The convex hull of all the stamps.
pub fn hull(stamps: &[Stamp]) -> Shape {
    let corners =
        |stamp: &'_ Stamp| stamp.shape.rings().iter().flatten().map(|&p| stamp.place(p).to_array()).collect::<Vec<_>>();
    let points: geo::LineString = stamps.iter().flat_map(corners).collect();
    Shape::wound_outward(vec![points.convex_hull().exterior().coords().map(|c| Point::new(c.x, c.y)).collect()])
}
