//! What one tile shows of the polygon that a name point stands for.

use std::sync::Arc;

use super::centre::{is_centre, is_centroid};
use super::evidence::slack_of;
use super::point::{NamePoint, Underlying};
use crate::geometry::{Point, Shape, overlay, polyline};
use crate::survey::Attributes;
use crate::tile::{TILE, TileId, world};

/// A polygon in the pixels of its tile. The parts of one feature come in a row, and share their attributes.
type Polygon = (Arc<Attributes>, Shape);

/// The polygons of one tile.
pub struct TilePolygons<'a> {
    tile: TileId,
    polygons: &'a [Polygon],
    /// The features of several parts that are whole in the tile: all of each, and its largest part.
    scattered: Vec<(Shape, &'a Polygon)>,
}

impl<'a> TilePolygons<'a> {
    pub fn new(tile: TileId, polygons: &'a [Polygon]) -> Self {
        let features = polygons.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0));
        let whole = features.filter(|parts| parts.len() > 1 && !parts.iter().any(|(_, shape)| is_cut(shape)));
        let joined = |parts: &'a [Polygon]| {
            let largest = parts.iter().max_by(|a, b| a.1.area().total_cmp(&b.1.area()))?;
            Some((Shape::new(overlay::rings_of(parts.iter().map(|(_, shape)| shape))), largest))
        };
        TilePolygons { tile, polygons, scattered: whole.filter_map(joined).collect() }
    }

    pub fn underlying(&self, point: &NamePoint) -> Underlying {
        /// A point this many pixels outside a polygon may be inside its true outline.
        const BESIDE: f64 = 1.0;
        if self.polygons.is_empty() || point.along_line.is_some() {
            return Underlying::Unknown;
        }
        let p = point.at * world(self.tile.z).width() - self.tile.origin();
        let (mut whole, mut uncertain) = (Vec::new(), false);
        for polygon @ (attributes, shape) in
            self.polygons.iter().filter(|(_, shape)| shape.bounds().padded(BESIDE).contains(p))
        {
            let is_inside = shape.contains(p);
            if (is_inside || is_centroid(shape, p)) && !is_cut(shape) && point.attributes.class.suits(attributes.class)
            {
                whole.push((!is_inside || is_centre(shape, p), polygon));
            } else {
                uncertain |= is_inside || shape.distance_within(p, BESIDE).is_some();
            }
        }
        // The point's own id, then a polygon that it is the centre of, then the smallest.
        let rank = |&(centred, polygon): &(bool, &Polygon)| {
            (polygon.0.id.is_some() && polygon.0.id == point.attributes.id, centred)
        };
        whole.sort_by(|a, b| rank(b).cmp(&rank(a)).then(a.1.1.area().total_cmp(&b.1.1.area())));
        let amid_parts = || {
            let (_, largest) =
                self.scattered.iter().find(|(all, _)| all.bounds().contains(p) && is_centroid(all, p))?;
            Some(self.within(largest, largest.1.inner_points(1).next()?, true))
        };
        match whole.first() {
            Some(&(true, polygon)) => self.within(polygon, p, true),
            // It may be the centre of a polygon that is cut.
            _ if uncertain => amid_parts().unwrap_or(Underlying::Unknown),
            Some(&(false, polygon)) => amid_parts().unwrap_or_else(|| self.within(polygon, p, false)),
            None => amid_parts().unwrap_or(Underlying::Outside),
        }
    }

    fn within(&self, (attributes, shape): &Polygon, p: Point, centred: bool) -> Underlying {
        let width = world(self.tile.z).width();
        let [area, slack] = [shape.area(), slack_of(shape)].map(|area| area / (width * width));
        Underlying::In { at: (p + self.tile.origin()) / width, area, slack, id: attributes.id, centred }
    }
}

/// Whether the outline runs along the tile's edge or its buffer's.
fn is_cut(shape: &Shape) -> bool {
    /// Without a buffer, rounding can leave a cut this far within the tile.
    const SHORT: f64 = 0.25;
    let inner = TILE.padded(-SHORT);
    let is_beyond = |p: Point, axis: usize| p[axis] <= inner.min[axis] || p[axis] >= inner.max[axis];
    let is_a_cut = |(a, b): (Point, Point)| (0..2).any(|axis| a[axis] == b[axis] && is_beyond(a, axis));
    !inner.encloses(&shape.bounds()) && shape.rings().iter().flat_map(|ring| polyline::edges(ring)).any(is_a_cut)
}
