use super::Rect;
use super::packed_tree::PackedTree;

/// Finds things by their bounds. Each is known by a number.
#[derive(Default)]
pub struct BoxIndex(PackedTree<(usize, Rect)>);

impl BoxIndex {
    pub fn new(boxes: impl Iterator<Item = (usize, Rect)>) -> BoxIndex {
        BoxIndex(PackedTree::new(boxes.collect(), |(_, bounds)| *bounds))
    }

    /// Those whose bounds meet `rect`.
    pub fn near(&self, rect: &Rect) -> impl Iterator<Item = usize> + use<'_> {
        self.0.near(rect).map(|(i, _)| *i)
    }
}
