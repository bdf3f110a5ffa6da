use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Point, Rect, Shape};

/// Shapes, and which of them holds a point.
#[derive(Default)]
pub struct ShapeSet {
    shapes: Vec<Shape>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl ShapeSet {
    pub fn new(shapes: Vec<Shape>) -> ShapeSet {
        let entry = |(i, shape): (usize, &Shape)| GeomWithData::new(Rectangle::from_aabb(shape.bounds().envelope()), i);
        let boxes = shapes.iter().enumerate().filter(|(_, shape)| !shape.rings().is_empty()).map(entry);
        ShapeSet { tree: RTree::bulk_load(boxes.collect()), shapes }
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub fn into_shapes(self) -> Vec<Shape> {
        self.shapes
    }

    /// Those whose bounds meet `rect`.
    pub fn near(&self, rect: &Rect) -> impl Iterator<Item = usize> + '_ {
        self.tree.locate_in_envelope_intersecting(&rect.envelope()).map(|entry| entry.data)
    }

    /// Of several, the last.
    pub fn at(&self, p: Point) -> Option<usize> {
        self.near(&Rect::new(p, p)).filter(|&i| self.shapes[i].contains(p)).max()
    }
}
