//! Where and when our labels have taken names over from a style, and so what is left for the stand-ins.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use xxhash_rust::xxh3::xxh3_64;

use crate::areas::Strip;
use crate::geometry::{Path, Point, Rect};
use crate::layout::{APART, Takeover};
use crate::place::{SCREEN, repeat};
use crate::tile::{MAX_ZOOM, TileId, world};

/// In pixels: a line is handed over in stretches of this length, about that of two letters.
const STRETCH: f64 = 16.0;
/// A line is cut anew for this many zooms after the last takeover starts. What is cut out then is short.
const LINE_ZOOMS: u8 = 3;

/// Whether a reader who looks at `p` has the label in sight, with the map enlarged by `scale`.
fn covers(Takeover { mid, ground, is_total, .. }: &Takeover, p: Point, scale: f64) -> bool {
    let away = (p - *mid).abs() * scale;
    let is_in_view = *is_total || ground.extent() * scale <= SCREEN || away.cmple(repeat::CELL / 2.0).all();
    away.length() <= APART || (is_in_view && ground.contains(p))
}

/// All that it may cover.
fn reach(Takeover { mid, ground, is_total, .. }: &Takeover) -> Rect {
    let near = Rect::centred(*mid, repeat::CELL.max(Point::splat(2.0 * APART)));
    if *is_total || ground.extent() <= SCREEN { near.union(ground) } else { near }
}

type Entry = GeomWithData<Rectangle<[f64; 2]>, Takeover>;

/// Those of one zoom, by the hash of their name and the whole zoom from which they act.
#[derive(Default)]
pub struct Takeovers(BTreeMap<(u64, u8), RTree<Entry>>);

/// A point or a stretch of line, and the zooms for which it shows.
#[derive(Debug, PartialEq)]
pub struct StandIn {
    pub path: Vec<Point>,
    pub from: u8,
    pub until: Option<u8>,
}

impl Takeovers {
    pub fn add(&mut self, takeover: Takeover, z: u8) {
        let key = (xxh3_64(takeover.named.name.as_bytes()), z.max(takeover.minzoom.ceil() as u8));
        let core = takeover.ground.intersection(&reach(&takeover)).union(&Rect::new(takeover.mid, takeover.mid));
        self.0.entry(key).or_default().insert(GeomWithData::new(Rectangle::from_aabb(core.envelope()), takeover));
    }

    /// Forgets those that no tile of `strip` or after it needs.
    pub fn move_on(&mut self, strip: &Strip) {
        self.0.retain(|_, tree| {
            *tree =
                RTree::bulk_load(tree.iter().filter(|it| strip.may_still_meet(&reach(&it.data))).cloned().collect());
            tree.size() > 0
        });
    }

    /// What is left of a feature called `name`, under the takeovers that are `of_its_sort`.
    ///
    /// `path` is from the corner of `tile`, which is also shown overzoomed if it `is_top`.
    pub fn stand_ins(
        &self,
        (tile, is_top): (TileId, bool),
        (name, path): (&str, &[Point]),
        of_its_sort: impl Fn(&Takeover) -> bool,
    ) -> Vec<StandIn> {
        let (hash, shifts) = (xxh3_64(name.as_bytes()), world(tile.z).shifts().map(|shift| shift + tile.origin()));
        let due_by = |zoom: u8| self.0.range((hash, 0)..=(hash, zoom));
        let any_near = |tree: &RTree<Entry>, rect: Rect, test: &dyn Fn(&Takeover) -> bool| {
            let mut near = tree.locate_in_envelope_intersecting(&rect.envelope()).map(|entry| &entry.data);
            near.any(|it| test(it) && it.named.name == name && of_its_sort(it))
        };
        let reaches = |tree: &RTree<Entry>| {
            let mut copies = shifts.iter().map(|&shift| Rect::around(path).moved(shift));
            copies.any(|bounds| any_near(tree, bounds.padded(SCREEN), &|it| reach(it).intersects(&bounds)))
        };
        let last = match (due_by(u8::MAX).rfind(|(_, tree)| reaches(tree)), path) {
            (None, _) => return vec![StandIn { path: path.into(), from: tile.z, until: None }],
            _ if !is_top => tile.z,
            (_, [_]) => MAX_ZOOM,
            (Some(((_, start), _)), _) => start.saturating_add(LINE_ZOOMS).min(MAX_ZOOM),
        };
        let (mut ended, mut going) = (Vec::new(), Vec::<StandIn>::new());
        for zoom in tile.z..=last {
            let scale = f64::from(zoom - tile.z).exp2();
            let is_covered = |p: Point| {
                let (near, test) = (Rect::new(p, p).padded(APART / scale), |it: &Takeover| covers(it, p, scale));
                due_by(zoom).any(|(_, tree)| any_near(tree, near, &test))
            };
            let mut parts = uncovered(path, |p| shifts.iter().any(|&shift| is_covered(p + shift)));
            let gone = going.extract_if(.., |stand_in| !parts.contains(&stand_in.path));
            ended.extend(gone.map(|stand_in| StandIn { until: Some(zoom), ..stand_in }));
            parts.retain(|part| going.iter().all(|stand_in| stand_in.path != *part));
            going.extend(parts.into_iter().map(|path| StandIn { path, from: zoom, until: None }));
        }
        ended.extend(going);
        ended
    }
}

/// A point if it is not covered, or the stretches of a line that are not.
fn uncovered(points: &[Point], is_covered: impl Fn(Point) -> bool) -> Vec<Vec<Point>> {
    let Some(path) = Path::new(points.into()) else {
        return if points.iter().any(|&p| is_covered(p)) { Vec::new() } else { vec![points.into()] };
    };
    let samples: Vec<(f64, bool)> = path.samples(STRETCH).map(|along| (along, is_covered(path.at(along)))).collect();
    let half = path.length() / samples.len() as f64 / 2.0;
    let free = samples.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1);
    free.map(|run| path.slice((run[0].0 - half).max(0.0), (run[run.len() - 1].0 + half).min(path.length()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::survey::Attributes;

    /// What is left of `path` in a top tile, where a label names a lake from zoom 4.5.
    fn left_of(name: &str, path: &[Point]) -> Vec<StandIn> {
        let (mut takeovers, mid) = (Takeovers::default(), Point::new(20.0, 20.0));
        let named = Attributes { name: "Mere".into(), ..Attributes::default() }.into();
        takeovers.add(
            Takeover { named, mid, ground: Rect::centred(mid, Point::splat(30.0)), minzoom: 4.5, is_total: false },
            3,
        );
        takeovers.stand_ins((TileId { z: 3, x: 0, y: 0 }, true), (name, path), |_| true)
    }

    #[test]
    fn a_point_stands_in_until_our_label_of_its_name_shows() {
        let (near, far) = (vec![Point::new(20.0, 20.0)], vec![Point::new(500.0, 500.0)]);
        assert_eq!(left_of("Mere", &near), [StandIn { path: near.clone(), from: 3, until: Some(5) }]);
        assert_eq!(left_of("Tarn", &near), [StandIn { path: near, from: 3, until: None }]);
        assert_eq!(left_of("Mere", &far), [StandIn { path: far, from: 3, until: None }]);
    }

    #[test]
    fn a_line_keeps_the_stretch_that_is_out_of_sight_of_our_label() {
        let left = left_of("Mere", &[Point::new(20.0, 20.0), Point::new(500.0, 20.0)]);
        let stretch = &left.iter().find(|stand_in| stand_in.from == 5).unwrap().path;
        assert!((stretch[0].x - 20.0 - APART / 4.0).abs() <= STRETCH && stretch[1].x == 500.0, "{stretch:?}");
    }
}
