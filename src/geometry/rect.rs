use rstar::AABB;

use super::Point;

/// An axis-aligned rectangle that includes its edges.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Default for Rect {
    fn default() -> Self {
        Rect::EMPTY
    }
}

impl Rect {
    pub const EMPTY: Rect = Rect { min: Point::INFINITY, max: Point::NEG_INFINITY };

    pub fn new(a: Point, b: Point) -> Rect {
        Rect { min: a.min(b), max: a.max(b) }
    }

    pub fn centred(centre: Point, size: Point) -> Rect {
        Rect::new(centre - size / 2.0, centre + size / 2.0)
    }

    pub fn around(points: &[Point]) -> Rect {
        points.iter().fold(Rect::EMPTY, |rect, &p| rect.union(&Rect { min: p, max: p }))
    }

    pub fn around_all<'a>(paths: impl IntoIterator<Item = &'a Vec<Point>>) -> Rect {
        paths.into_iter().fold(Rect::EMPTY, |bounds, path| bounds.union(&Rect::around(path)))
    }

    pub fn union(&self, other: &Rect) -> Rect {
        Rect { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Inside out, and so containing nothing, if the two do not meet.
    pub fn intersection(&self, other: &Rect) -> Rect {
        Rect { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn padded(&self, margin: f64) -> Rect {
        Rect { min: self.min - margin, max: self.max + margin }
    }

    pub fn moved(&self, by: Point) -> Rect {
        Rect { min: self.min + by, max: self.max + by }
    }

    pub fn scaled(&self, factor: f64) -> Rect {
        Rect { min: self.min * factor, max: self.max * factor }
    }

    pub fn size(&self) -> Point {
        self.max - self.min
    }

    /// The longer side.
    pub fn extent(&self) -> f64 {
        self.size().max_element()
    }

    pub fn centre(&self) -> Point {
        (self.min + self.max) / 2.0
    }

    pub fn intersects(&self, other: &Rect) -> bool {
        // Without branches, which could not be foreseen.
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
    }

    #[inline]
    pub fn meets_bounds_of(&self, a: Point, b: Point) -> bool {
        self.intersects(&Rect { min: a.min(b), max: a.max(b) })
    }

    pub fn contains(&self, p: Point) -> bool {
        self.intersects(&Rect { min: p, max: p })
    }

    /// Like `contains` without the right and bottom edges, so that a grid gives each point to one cell.
    pub fn owns(&self, p: Point) -> bool {
        self.contains(p) && p.x < self.max.x && p.y < self.max.y
    }

    pub fn encloses(&self, other: &Rect) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// Clockwise on screen from the top left, which is how an outer ring runs.
    pub fn corners(&self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)]
    }

    pub fn envelope(&self) -> AABB<[f64; 2]> {
        AABB::from_corners(self.min.into(), self.max.into())
    }
}
