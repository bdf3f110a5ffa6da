use super::{EdgeIndex, Path, Point, Rect, polyline};

/// Lines, with what is near a point and what a ray meets.
pub struct LineSet {
    paths: Vec<Path>,
    index: EdgeIndex,
}

/// A place on one of the lines.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub line: usize,
    pub along: f64,
    pub point: Point,
    /// From where the search began.
    pub distance: f64,
}

impl LineSet {
    pub fn new(paths: Vec<Path>) -> LineSet {
        LineSet { index: EdgeIndex::new(paths.iter().map(Path::points)), paths }
    }

    /// Leaves out those that have no length.
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a Vec<Point>>) -> LineSet {
        LineSet::new(lines.into_iter().cloned().filter_map(Path::new).collect())
    }

    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The nearest place on each edge that comes within `reach` of `p`.
    pub fn around(&self, p: Point, reach: f64) -> impl Iterator<Item = Hit> + '_ {
        let nearest = move |(line, edge, a, b): (usize, usize, Point, Point)| {
            self.hit(line, edge, a.lerp(b, polyline::nearest_share(p, a, b)), p)
        };
        self.edges(Rect::new(p, p).padded(reach)).map(nearest).filter(move |hit| hit.distance <= reach)
    }

    /// Stretches of the lines that between them hold every edge in `rect`.
    pub fn through(&self, rect: &Rect) -> Vec<Vec<Point>> {
        let mut runs: Vec<_> = self.index.near(rect).map(|run| (run.line, run.points.clone())).collect();
        runs.sort_by_key(|(line, points)| (*line, points.start));
        runs.dedup_by(|next, merged| {
            let continues = next.0 == merged.0 && next.1.start < merged.1.end;
            if continues {
                merged.1.end = next.1.end;
            }
            continues
        });
        runs.into_iter().map(|(line, points)| self.paths[line].points()[points].to_vec()).collect()
    }

    pub fn nearest(&self, p: Point, reach: f64, wanted: impl Fn(&Hit) -> bool) -> Option<Hit> {
        first(self.around(p, reach).filter(wanted))
    }

    pub fn first_crossing(&self, from: Point, to: Point, wanted: impl Fn(&Hit) -> bool) -> Option<Hit> {
        /// A long ray is followed in stretches, whose boxes hold far fewer edges than its own.
        const STRETCH: f64 = 128.0;
        let stretches = (from.distance(to) / STRETCH).ceil().clamp(1.0, 1024.0);
        (0..stretches as usize).find_map(|i| {
            let [start, end] = [i, i + 1].map(|i| from.lerp(to, i as f64 / stretches));
            let crossing = |(line, edge, a, b): (usize, usize, Point, Point)| {
                let turn = (end - start).perp_dot(b - a);
                let (on_ray, on_edge) = ((a - start).perp_dot(b - a) / turn, (a - start).perp_dot(end - start) / turn);
                let meets = (0.0..=1.0).contains(&on_ray) && (0.0..=1.0).contains(&on_edge);
                meets.then(|| self.hit(line, edge, a.lerp(b, on_edge), from))
            };
            first(self.edges(Rect::new(start, end)).filter_map(crossing).filter(&wanted))
        })
    }

    fn edges(&self, rect: Rect) -> impl Iterator<Item = (usize, usize, Point, Point)> + '_ {
        self.index.near(&rect).flat_map(move |run| {
            let edges = polyline::edges(&self.paths[run.line].points()[run.points.clone()]).zip(run.points.clone());
            edges.filter(move |((a, b), _)| Rect::new(*a, *b).intersects(&rect)).map(|((a, b), i)| (run.line, i, a, b))
        })
    }

    fn hit(&self, line: usize, edge: usize, point: Point, from: Point) -> Hit {
        let path = &self.paths[line];
        let along = path.distance_to(edge) + path.points()[edge].distance(point);
        Hit { line, along, point, distance: point.distance(from) }
    }
}

fn first(hits: impl Iterator<Item = Hit>) -> Option<Hit> {
    hits.min_by(|a, b| a.distance.total_cmp(&b.distance).then(a.line.cmp(&b.line)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn the_nearest_place_and_the_first_crossing() {
        let lines = LineSet::of(&[points(&[(0, 0), (10, 0), (10, 900)]), points(&[(600, 0), (600, 900)])]);
        let near = lines.nearest(Point::new(13.0, 20.0), 5.0, |_| true).unwrap();
        assert_eq!((near.line, near.along, near.distance.round()), (0, 30.0, 3.0));
        assert!(lines.nearest(Point::new(16.0, 20.0), 5.0, |_| true).is_none());
        let met = lines.first_crossing(Point::new(1000.0, 450.0), Point::new(0.0, 450.0), |_| true).unwrap();
        assert_eq!((met.line, met.distance), (1, 400.0));
    }
}
