//! Paths through the skeleton that a label might follow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;

use crate::geometry::skeleton::Skeleton;

/// Node numbers, in order.
pub type NodePath = Vec<usize>;

/// RALF's generator: up to `count` diverse paths, by falling clearance.
///
/// A path is reported when it is long enough for a label as tall as its clearance allows. Each
/// next one is the longest way to the paths found so far, which keeps them apart.
pub fn by_clearance(skeleton: &Skeleton, aspect: f64, count: usize) -> Vec<NodePath> {
    /// The clearance has then fallen to a 64th.
    const MAX_LEVELS: usize = 12;
    let mut search = Search::new(skeleton);
    let mut paths = Vec::new();
    let mut clearance = skeleton.max_clearance();
    for _ in 0..MAX_LEVELS {
        clearance /= SQRT_2;
        // The outline is nearer than the clearance at a path's ends too, which adds to its length.
        let shortest = 2.0 * clearance * (aspect - 1.0).max(0.5);
        if search.length_above(clearance) < shortest {
            continue;
        }
        let mut sources = search.far_ends(clearance);
        search.reset();
        while paths.len() < count {
            search.spread(&sources, clearance);
            let Some(end) = search.farthest().filter(|&end| search.distance[end] >= shortest) else { break };
            sources = search.path_to(end);
            paths.push(sources.clone());
        }
        if paths.len() == count {
            break;
        }
    }
    paths
}

/// Barrault's generator: the `count` longest of the shortest paths between leaves.
pub fn longest(skeleton: &Skeleton, count: usize) -> Vec<NodePath> {
    /// Stands for his erosion: twigs nearer the outline than this share of the widest place are cut.
    const EROSION: f64 = 0.25;
    /// Each start costs a search of the whole skeleton.
    const MAX_STARTS: usize = 64;
    let clearance = EROSION * skeleton.max_clearance();
    let is_leaf =
        |node: &usize| skeleton.nodes[*node].links().iter().filter(|link| link.clearance >= clearance).count() == 1;
    let leaves: Vec<usize> = (0..skeleton.nodes.len()).filter(is_leaf).collect();
    let mut search = Search::new(skeleton);
    let mut paths: Vec<(f64, NodePath)> = Vec::new();
    for (i, &start) in leaves.iter().enumerate().step_by(leaves.len().div_ceil(MAX_STARTS).max(1)) {
        search.reset();
        search.spread(&[start], clearance);
        let mut ends: Vec<usize> =
            leaves[i + 1..].iter().copied().filter(|&end| search.distance[end].is_finite()).collect();
        ends.sort_by(|&a, &b| search.distance[b].total_cmp(&search.distance[a]));
        paths.extend(ends.iter().take(count).map(|&end| (search.distance[end], search.path_to(end))));
        paths.sort_by(|a, b| b.0.total_cmp(&a.0));
        paths.truncate(count);
    }
    paths.into_iter().map(|(_, path)| path).collect()
}

/// The way through `node` that keeps to the widest edges for `length` in all, or to the skeleton's end.
pub fn through(skeleton: &Skeleton, node: usize, length: f64) -> NodePath {
    let mut path = vec![node];
    for _ in 0..2 {
        let (mut here, mut walked) = (node, 0.0);
        let mut previous = path.len().checked_sub(2).map(|i| path[i]);
        // The count of steps ends a walk round a loop of edges that have no length.
        for _ in 0..skeleton.nodes.len() {
            let onward =
                skeleton.nodes[here].links().iter().filter(|link| Some(link.to) != previous && link.to != node);
            let Some(link) = onward.max_by(|a, b| a.clearance.total_cmp(&b.clearance)) else { break };
            (previous, here, walked) = (Some(here), link.to, walked + link.length);
            path.push(here);
            if walked >= length / 2.0 {
                break;
            }
        }
        path.reverse();
    }
    path
}

/// Dijkstra's algorithm on the edges that have a least clearance.
struct Search<'a> {
    skeleton: &'a Skeleton,
    distance: Vec<f64>,
    previous: Vec<Option<usize>>,
    /// Distances are not negative, so their bits sort as they do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Search<'a> {
    fn new(skeleton: &'a Skeleton) -> Self {
        let nodes = skeleton.nodes.len();
        Search { skeleton, distance: vec![f64::INFINITY; nodes], previous: vec![None; nodes], queue: BinaryHeap::new() }
    }

    fn reset(&mut self) {
        self.distance.fill(f64::INFINITY);
    }

    fn length_above(&self, clearance: f64) -> f64 {
        let links = self.skeleton.nodes.iter().flat_map(|node| node.links());
        links.filter(|link| link.clearance >= clearance).map(|link| link.length).sum::<f64>() / 2.0
    }

    /// Adds `sources` to those already searched from. Returns the last node that came nearer.
    fn spread(&mut self, sources: &[usize], clearance: f64) -> Option<usize> {
        for &source in sources {
            (self.distance[source], self.previous[source]) = (0.0, None);
            self.queue.push(Reverse((0, source)));
        }
        let mut last = None;
        while let Some(Reverse((bits, node))) = self.queue.pop() {
            if bits != self.distance[node].to_bits() {
                continue;
            }
            last = Some(node);
            for link in self.skeleton.nodes[node].links().iter().filter(|link| link.clearance >= clearance) {
                let distance = self.distance[node] + link.length;
                if distance < self.distance[link.to] {
                    (self.distance[link.to], self.previous[link.to]) = (distance, Some(node));
                    self.queue.push(Reverse((distance.to_bits(), link.to)));
                }
            }
        }
        last
    }

    /// One end of the longest path in each connected part.
    fn far_ends(&mut self, clearance: f64) -> Vec<usize> {
        self.reset();
        let mut ends = Vec::new();
        for (i, node) in self.skeleton.nodes.iter().enumerate() {
            if node.clearance >= clearance && self.distance[i].is_infinite() {
                ends.extend(self.spread(&[i], clearance));
            }
        }
        ends
    }

    fn farthest(&self) -> Option<usize> {
        let reached = (0..self.distance.len()).filter(|&node| self.distance[node].is_finite());
        reached.max_by(|&a, &b| self.distance[a].total_cmp(&self.distance[b]))
    }

    fn path_to(&self, end: usize) -> NodePath {
        std::iter::successors(Some(end), |&node| self.previous[node]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;
    use crate::geometry::{Rect, Shape};

    /// A long bar with a shorter stem down from its middle.
    fn tee() -> Skeleton {
        let outline = [(0, 0), (400, 0), (400, 30), (215, 30), (215, 180), (185, 180), (185, 30), (0, 30)];
        Skeleton::new(&Shape::new(vec![points(&outline)]), 8.0)
    }

    #[test]
    fn the_second_path_takes_the_other_arm() {
        let skeleton = tee();
        let spans: Vec<_> =
            by_clearance(&skeleton, 4.0, 2).iter().map(|path| Rect::around(&skeleton.positions(path)).size()).collect();
        assert!(spans[0].x > 350.0 && spans[0].y < 30.0, "{spans:?}");
        assert!(spans[1].x < 30.0 && spans[1].y > 130.0, "{spans:?}");
    }

    #[test]
    fn the_longest_paths_all_run_along_the_bar() {
        let skeleton = tee();
        let paths = longest(&skeleton, 3);
        assert_eq!(paths.len(), 3);
        assert!(paths.iter().all(|path| Rect::around(&skeleton.positions(path)).size().x > 350.0));
    }
}
