use smallvec::SmallVec;

use super::{BoxIndex, Point, Rect, Shape};

/// Shapes, and which of them holds a point.
#[derive(Default)]
pub struct ShapeSet {
    shapes: Vec<Shape>,
    tree: BoxIndex,
}

impl ShapeSet {
    pub fn new(shapes: Vec<Shape>) -> ShapeSet {
        let filled = shapes.iter().enumerate().filter(|(_, shape)| !shape.rings().is_empty());
        ShapeSet { tree: BoxIndex::new(filled.map(|(i, shape)| (i, shape.bounds()))), shapes }
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    pub fn into_shapes(self) -> Vec<Shape> {
        self.shapes
    }

    /// Those whose bounds meet `rect`.
    pub fn near(&self, rect: &Rect) -> impl Iterator<Item = usize> + use<'_> {
        self.tree.near(rect)
    }

    /// Of several, the last.
    pub fn at(&self, p: Point) -> Option<usize> {
        let mut near = SmallVec::<[usize; 16]>::from_iter(self.near(&Rect::new(p, p)));
        near.sort_unstable();
        near.into_iter().rfind(|&i| self.shapes[i].contains(p))
    }
}
