use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Rect;

/// Finds things by their bounds. Each is known by a number.
#[derive(Default)]
pub struct BoxIndex(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl BoxIndex {
    pub fn new(boxes: impl Iterator<Item = (usize, Rect)>) -> BoxIndex {
        let entry = |(i, bounds): (usize, Rect)| GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), i);
        BoxIndex(RTree::bulk_load(boxes.map(entry).collect()))
    }

    /// Those whose bounds meet `rect`.
    pub fn near(&self, rect: &Rect) -> impl Iterator<Item = usize> + use<'_> {
        self.0.locate_in_envelope_intersecting(&rect.envelope()).map(|entry| entry.data)
    }

    /// Like `near`, and they are not found again.
    pub fn take_near(&mut self, rect: &Rect) -> Vec<usize> {
        self.0.drain_in_envelope_intersecting(rect.envelope()).map(|entry| entry.data).collect()
    }
}
