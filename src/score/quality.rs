//! The four terms of van Dijk, van Kreveld, Strijk and Wolff, for one label. Each runs from 0 to 1.
//!
//! Areas are measured by sampling a grid that follows the text, which is good to a percent or two.

use crate::geometry::{Path, Point, Ribbon, polyline};
use crate::text::ROW_PITCH;

/// A line disturbs text within 1 mm, which is this many pixels at 96 to the inch.
pub const DISTURBANCE: f64 = 3.8;
const COLUMNS: usize = 24;
const ROWS: usize = 6;

/// The box of a label's text, without the margins at its ends.
pub struct TextBlock {
    path: Path,
    pub height: f64,
}

impl TextBlock {
    /// `line` is a label's centre line, with half an em to spare at each end.
    pub fn new(line: Vec<Point>, height: f64) -> Option<TextBlock> {
        let line = Path::new(line)?;
        Some(TextBlock { path: Path::new(line.middle(line.length() - height))?, height })
    }

    /// As high as `rows` rows of its text.
    pub fn stacked(self, rows: usize) -> TextBlock {
        TextBlock { height: self.height * (1.0 + ROW_PITCH * rows.saturating_sub(1) as f64), ..self }
    }

    pub fn level(centre: Point, width: f64, height: f64) -> Option<TextBlock> {
        let half = Point::new(width / 2.0, 0.0);
        Some(TextBlock { path: Path::new(vec![centre - half, centre + half])?, height })
    }

    pub fn mid(&self) -> Point {
        self.path.at(self.path.length() / 2.0)
    }

    pub fn area(&self) -> f64 {
        self.path.length() * self.height
    }

    /// Holds the block.
    pub fn ribbon(&self) -> Ribbon {
        Ribbon::new(self.path.points().to_vec(), self.height / 2.0)
    }

    /// Points that each stand for an equal share of the block grown by `margin`, with round corners.
    pub fn samples(&self, margin: f64) -> impl Iterator<Item = Point> + '_ {
        let (length, rows) = (self.path.length(), if margin > 0.0 { 3 * ROWS + 2 } else { ROWS });
        let half = Point::new(length, self.height) / 2.0;
        let share = |i: usize, count: usize| (2 * i + 1) as f64 / count as f64 - 1.0;
        let grid = (0..COLUMNS).flat_map(move |column| {
            (0..rows).map(move |row| Point::new(share(column, COLUMNS), share(row, rows)) * (half + margin))
        });
        grid.filter(move |p| (p.abs() - half).max(Point::ZERO).length() <= margin).map(move |p| {
            let along = (p.x + half.x).clamp(0.0, length);
            self.path.at(along) + self.path.direction_at(along).rotate(Point::new(p.x + half.x - along, p.y))
        })
    }

    pub fn covers(&self, p: Point) -> bool {
        polyline::edges(self.path.points()).any(|(a, b)| {
            let along = (p - a).dot(b - a) / a.distance_squared(b);
            (0.0..=1.0).contains(&along) && p.distance(a.lerp(b, along)) <= self.height / 2.0
        })
    }

    /// 1 with at most one inflection and no curve tighter than the text is high, 0 with both faults, else a half.
    pub fn aesthetics(&self) -> f64 {
        /// Smaller turns, in radians, are the rounding of the line to tile units.
        const NOISE: f64 = 0.04;
        // Measured over steps of an em, as the eye does.
        let steps = ((self.path.length() / self.height) as usize).clamp(2, 200);
        let step = self.path.length() / steps as f64;
        let points: Vec<Point> = (0..=steps).map(|i| self.path.at(i as f64 * step)).collect();
        let turns: Vec<f64> = polyline::turns(&points).filter(|turn| turn.abs() > NOISE).collect();
        let winding = turns.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count() > 1;
        let tight = turns.iter().any(|turn| turn.abs() / step > 1.0 / self.height);
        1.0 - 0.5 * f64::from(winding) - 0.5 * f64::from(tight)
    }

    /// The share of the block that is under none of `others` and not disturbed by any of `edges`.
    pub fn label_visibility(&self, others: &[&TextBlock], edges: &[(Point, Point)]) -> f64 {
        share(self.samples(0.0), |p| !is_near(p, edges, DISTURBANCE) && !others.iter().any(|other| other.covers(p)))
    }

    /// The share of a buffer of twice the text's height that lies in the area.
    pub fn area_association(&self, in_area: impl Fn(Point) -> bool) -> f64 {
        share(self.samples(2.0 * self.height), in_area)
    }

    /// The share of the block within one and a half times its height of a line.
    pub fn line_association(&self, edges: &[(Point, Point)]) -> f64 {
        share(self.samples(0.0), |p| is_near(p, edges, 1.5 * self.height))
    }

    /// How much of a feature's area the block covers.
    pub fn covered_area(&self, in_feature: impl Fn(Point) -> bool) -> f64 {
        self.area() * share(self.samples(0.0), in_feature)
    }
}

/// The share of a feature of size `whole` that is left to see.
pub fn feature_visibility(whole: f64, covered: f64) -> f64 {
    (1.0 - covered / whole).clamp(0.0, 1.0)
}

fn is_near(p: Point, edges: &[(Point, Point)], distance: f64) -> bool {
    edges.iter().any(|&(a, b)| polyline::squared_distance_to_edge(p, a, b) <= distance * distance)
}

fn share(samples: impl Iterator<Item = Point>, test: impl Fn(Point) -> bool) -> f64 {
    let (all, passed) = samples.fold((0u32, 0u32), |(all, passed), p| (all + 1, passed + u32::from(test(p))));
    f64::from(passed) / f64::from(all.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Arc;
    use crate::geometry::samples::points;

    /// From x = -60 to 60 and y = -6 to 6.
    fn block() -> TextBlock {
        TextBlock::level(Point::ZERO, 120.0, 12.0).unwrap()
    }

    fn horizontal(y: f64) -> [(Point, Point); 1] {
        [(Point::new(-500.0, y), Point::new(500.0, y))]
    }

    fn assert_near(found: f64, expected: f64) {
        assert!((found - expected).abs() < 0.02, "{found} against {expected}");
    }

    #[test]
    fn aesthetics_has_three_grades() {
        let grade = |line| TextBlock::new(line, 10.0).unwrap().aesthetics();
        let zigzag = |swing: i32| points(&(0..8).map(|i| (i * 20, i % 2 * swing)).collect::<Vec<_>>());
        assert_eq!(grade(Arc::level(Point::ZERO).bent(0.01).line(100.0)), 1.0);
        assert_eq!(grade(Arc::level(Point::ZERO).bent(1.0 / 7.0).line(35.0)), 0.5, "tighter than it is high");
        assert_eq!(grade(zigzag(6)), 0.5, "many inflections");
        assert_eq!(grade(zigzag(60)), 0.0);
    }

    #[test]
    fn label_visibility_loses_what_labels_and_lines_disturb() {
        assert_eq!(block().label_visibility(&[], &horizontal(10.0)), 1.0);
        // The line disturbs y from 2 to 6: a third.
        assert_near(block().label_visibility(&[], &horizontal(2.0 + DISTURBANCE)), 2.0 / 3.0);
        // The other label covers x from 30 to 60: a quarter. Together, 3/4 of 2/3 is left.
        let other = TextBlock::level(Point::new(80.0, 0.0), 100.0, 20.0).unwrap();
        assert_near(block().label_visibility(&[&other], &horizontal(2.0 + DISTURBANCE)), 0.5);
    }

    #[test]
    fn feature_visibility_loses_the_covered_area() {
        // Half of 120 by 12 lies on a feature of 7200.
        assert_near(feature_visibility(7200.0, block().covered_area(|p| p.x > 0.0)), 0.9);
    }

    #[test]
    fn association_with_an_area_is_the_share_of_the_buffer_in_it() {
        assert_eq!(block().area_association(|_| true), 1.0);
        assert_near(block().area_association(|p| p.y > 0.0), 0.5);
        // The buffer is 168 by 60 less its corners, 24² (4 - π): 9586. A strip as high as the text holds 168 by 12.
        assert_near(block().area_association(|p| p.y.abs() < 6.0), 2016.0 / 9586.0);
    }

    #[test]
    fn association_with_a_line_is_the_share_of_the_text_near_it() {
        assert_eq!(block().line_association(&horizontal(8.0)), 1.0);
        assert_near(block().line_association(&horizontal(18.0)), 0.5);
        assert_eq!(block().line_association(&horizontal(30.0)), 0.0);
    }
}
