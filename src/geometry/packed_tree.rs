//! Finds boxes near a place, in a tree that is built once and at little cost.
//!
//! Most indexes here serve a few dozen queries, and rstar took longer to build one than those took.

use super::Rect;

const FAN_OUT: usize = 8;
/// So few items are packed as they come: along an outline, that is close together.
const UNSORTED: usize = 256;

#[derive(Clone, Debug)]
pub struct PackedTree<T> {
    items: Vec<T>,
    /// Those of the items, and then those of each level above. Every level is filled up to whole groups.
    groups: Vec<[Rect; FAN_OUT]>,
    /// The first group of each level, from the items up.
    levels: Vec<usize>,
    bounds: Rect,
}

impl<T> Default for PackedTree<T> {
    fn default() -> Self {
        PackedTree { items: Vec::new(), groups: Vec::new(), levels: Vec::new(), bounds: Rect::EMPTY }
    }
}

impl<T> PackedTree<T> {
    pub fn new(mut items: Vec<T>, bounds: impl Fn(&T) -> Rect) -> Self {
        if items.len() > UNSORTED {
            let all = items.iter().fold(Rect::EMPTY, |all, item| all.union(&bounds(item)));
            let scale = f64::from(u16::MAX) / all.extent();
            items.sort_by_cached_key(|item| {
                let cell = (bounds(item).centre() - all.min) * scale;
                fast_hilbert::xy2h(cell.x as u16, cell.y as u16, u16::BITS as u8)
            });
        }
        let mut groups = Vec::with_capacity(items.len() / (FAN_OUT - 1) + 2);
        groups.extend(items.chunks(FAN_OUT).map(|items| group(items, &bounds)));
        let around = |boxes: &[Rect; FAN_OUT]| boxes.iter().fold(Rect::EMPTY, |all, rect| all.union(rect));
        let (mut levels, mut below) = (vec![0], 0..groups.len());
        while below.len() > 1 {
            levels.push(below.end);
            for first in below.clone().step_by(FAN_OUT) {
                groups.push(group(&groups[first..below.end.min(first + FAN_OUT)], around));
            }
            below = below.end..groups.len();
        }
        PackedTree { bounds: groups.last().map_or(Rect::EMPTY, around), items, groups, levels }
    }

    /// Those whose bounds meet `rect`.
    pub fn near(&self, rect: &Rect) -> Near<'_, T> {
        let level = self.levels.len().saturating_sub(1);
        let mut near = Near { tree: self, rect: *rect, level, group: 0, unseen: [0; MOST_LEVELS] };
        // Most searches in another copy of the world end here.
        if self.bounds.intersects(rect) {
            near.open();
        }
        near
    }
}

fn group<T>(members: &[T], bounds: impl Fn(&T) -> Rect) -> [Rect; FAN_OUT] {
    std::array::from_fn(|i| members.get(i).map_or(Rect::EMPTY, &bounds))
}

/// More items than these hold would not fit in memory.
const MOST_LEVELS: usize = 16;

pub struct Near<'a, T> {
    tree: &'a PackedTree<T>,
    rect: Rect,
    level: usize,
    /// Within its level.
    group: usize,
    /// For that group and each above it, a bit for each member that meets `rect` and is yet to be visited.
    unseen: [u8; MOST_LEVELS],
}

impl<T> Near<'_, T> {
    #[inline]
    fn open(&mut self) {
        let boxes = self.tree.levels.get(self.level).and_then(|first| self.tree.groups.get(first + self.group));
        let meeting = |boxes: &[Rect; FAN_OUT]| {
            (0..FAN_OUT).fold(0, |bits, i| bits | u8::from(boxes[i].intersects(&self.rect)) << i)
        };
        self.unseen[self.level] = boxes.map_or(0, meeting);
    }
}

impl<'a, T> Iterator for Near<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        loop {
            let unseen = &mut self.unseen[self.level];
            if *unseen == 0 {
                if self.level + 1 >= self.tree.levels.len() {
                    return None;
                }
                (self.level, self.group) = (self.level + 1, self.group / FAN_OUT);
                continue;
            }
            let member = self.group * FAN_OUT + unseen.trailing_zeros() as usize;
            *unseen &= *unseen - 1;
            if self.level > 0 {
                (self.level, self.group) = (self.level - 1, member);
                self.open();
            } else if let Some(item) = self.tree.items.get(member) {
                return Some(item);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Point;
    use crate::geometry::samples::seeded;

    fn rect() -> impl Strategy<Value = Rect> {
        let sized = |(x, y, width, height)| Rect::centred(Point::new(x, y), Point::new(width, height));
        (-99.0..99.0, -99.0..99.0, 0.0..40.0, 0.0..40.0).prop_map(sized)
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn it_finds_what_a_scan_does(boxes in prop::collection::vec(rect(), 0..700), place in rect()) {
            let everywhere = Rect::new(Point::NEG_INFINITY, Point::INFINITY);
            for count in [0, 1, 8, 9, 64, 65, 700].map(|count| boxes.len().min(count)) {
                let tree = PackedTree::new((0..count).collect(), |&i| boxes[i]);
                for place in [place, everywhere, Rect::EMPTY] {
                    let mut found: Vec<usize> = tree.near(&place).copied().collect();
                    found.sort_unstable();
                    prop_assert_eq!(found, (0..count).filter(|&i| boxes[i].intersects(&place)).collect::<Vec<_>>());
                }
            }
        }
    }
}
