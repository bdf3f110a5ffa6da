//! Joins the lines of one name into whole rivers, however many features, directions and braids they have.

use std::collections::BTreeMap;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::features::Line;
use super::line_store::LineStore;
use super::lines;
use super::stitcher::UnionFind;
use crate::error::Result;
use crate::geometry::{LineSet, Path, Point, Rect};
use crate::survey::{Attributes, SourceId};

/// In pixels. Ends this close are of one line, and lines this close are of one river.
const JOINED: f64 = 3.0;
const TOUCHING: f64 = 16.0;
/// A line goes on beyond a gap, as at a lake, of this share of the longer side's length, and of so many pixels at most.
const GAP_SHARE: f64 = 0.5;
const WIDEST_GAP: f64 = 2048.0;

/// The lines of one river, range or strait.
pub struct Course {
    /// Those of each feature that it is made of.
    pub features: Vec<Arc<[Attributes; 2]>>,
    /// The longest first. There is at least one.
    pub paths: Vec<Path>,
}

/// Goes from west to east, and holds the lines of a name until it has passed them all.
pub fn for_each_course(store: &LineStore, mut keep: impl FnMut(Vec<Course>) -> Result<()>) -> Result<()> {
    let (mut open, mut front) = (BTreeMap::<(SourceId, u64, String), (f64, Vec<Line>)>::new(), 0.0);
    for block in store.by_block().chain([Ok((f64::INFINITY, Vec::new()))]) {
        let (west, lines) = block?;
        if west > std::mem::replace(&mut front, west) {
            let mut passed = Vec::new();
            open.retain(|_, (east, lines)| {
                passed.extend((*east + WIDEST_GAP < west).then(|| std::mem::take(lines)));
                !lines.is_empty()
            });
            keep(crate::parallel::over(&passed).flat_map(|namesakes| courses(namesakes)))?;
        }
        for line in lines.into_iter().filter(|line| !line.sides[0].name.is_empty()) {
            let Attributes { source, visibility, name, .. } = &line.sides[0];
            let (east, namesakes) = open.entry((*source, visibility.key(), name.clone())).or_default();
            *east = east.max(Rect::around(&line.points).max.x);
            namesakes.push(line);
        }
    }
    Ok(())
}

fn courses(namesakes: &[Line]) -> Vec<Course> {
    let sides = Arc::default();
    let alike =
        Vec::from_iter(namesakes.iter().map(|it| Line { sides: Arc::clone(&sides), points: it.points.clone() }));
    let mut paths = Vec::from_iter(lines::join(&Vec::from_iter(&alike), |_| JOINED).into_iter().map(|it| it.path));
    paths.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let lines = LineSet::new(paths);
    let (mut groups, mut by_root) = (linked(&lines), BTreeMap::<usize, Course>::new());
    for (i, path) in lines.paths().iter().enumerate() {
        let empty = || Course { features: Vec::new(), paths: Vec::new() };
        by_root.entry(groups.root(i)).or_insert_with(empty).paths.push(path.clone());
    }
    for Line { sides, points } in namesakes {
        let hit = points.first().and_then(|&start| lines.nearest(start, JOINED, |_| true));
        hit.and_then(|hit| by_root.get_mut(&groups.root(hit.line)))
            .into_iter()
            .for_each(|it| it.features.push(sides.clone()));
    }
    by_root.into_values().collect()
}

/// Lines that touch are linked, and so are those whose ends face each other across a gap.
fn linked(lines: &LineSet) -> UnionFind {
    /// Of the ends near one end, so many are looked at.
    const MOST_TRIED: usize = 8;
    let ends_of = |(line, path): (usize, &Path)| {
        // The last quarter of a winding line tells its heading better than its last edge does.
        [(0.0, 0.25), (1.0, 0.75)].map(|(end, before)| {
            let [tip, before] = [end, before].map(|share| path.at(share * path.length()));
            GeomWithData::new(tip.to_array(), (line, (tip - before).normalize_or_zero()))
        })
    };
    let ends = RTree::bulk_load(lines.paths().iter().enumerate().flat_map(ends_of).collect());
    let mut groups = UnionFind((0..lines.paths().len()).collect());
    for end in &ends {
        let (tip, (line, heading)) = (Point::from(*end.geom()), end.data);
        lines.around(tip, TOUCHING).for_each(|hit| groups.join(line, hit.line));
        for other in ends.nearest_neighbor_iter(end.geom()).take(MOST_TRIED) {
            let (gap, (other, its_heading)) = (Point::from(*other.geom()) - tip, other.data);
            let longer = lines.paths()[line.min(other)].length();
            // Within 60° on the whole.
            let faces = (heading - its_heading).dot(gap) >= gap.length();
            if faces && gap.length() <= (GAP_SHARE * longer).min(WIDEST_GAP) {
                groups.join(line, other);
            }
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    fn count(lines: &[&[(i32, i32)]]) -> usize {
        courses(&Vec::from_iter(lines.iter().map(|line| Line { sides: Arc::default(), points: points(line) }))).len()
    }

    #[test]
    fn pieces_braids_and_the_two_sides_of_a_lake_are_one_river() {
        let braid = [(100, 0), (150, 40), (200, 0)];
        assert_eq!(count(&[&[(0, 0), (200, 0)], &[(400, 0), (200, 0)], &braid, &[(520, 20), (700, 30)]]), 1);
    }

    #[test]
    fn namesakes_side_by_side_or_far_apart_are_two() {
        assert_eq!(count(&[&[(0, 0), (400, 0)], &[(0, 90), (400, 90)]]), 2);
        assert_eq!(count(&[&[(0, 0), (400, 0)], &[(700, 0), (900, 0)]]), 2);
    }
}
