use super::{Point, Rect};

/// A square map whose east edge joins its west. What crosses that edge runs on into the next copy.
#[derive(Clone, Copy, Debug)]
pub struct World {
    width: f64,
}

impl World {
    /// For geometry that has no antimeridian.
    pub const ENDLESS: World = World { width: 1e15 };

    pub fn new(width: f64) -> World {
        World { width }
    }

    pub fn width(self) -> f64 {
        self.width
    }

    pub fn rect(self) -> Rect {
        self.copy(0.0)
    }

    /// The copy that lies `count` worlds to the east.
    pub fn copy(self, count: f64) -> Rect {
        Rect::new(Point::new(count * self.width, 0.0), Point::new((count + 1.0) * self.width, self.width))
    }

    pub fn copy_holding(self, p: Point) -> Rect {
        self.copy((p.x / self.width).floor())
    }

    /// The shifts to the same place in this copy and in the two beside it.
    pub fn shifts(self) -> [Point; 3] {
        [0.0, self.width, -self.width].map(|dx| Point::new(dx, 0.0))
    }

    pub fn is_antimeridian(self, x: f64) -> bool {
        x % self.width == 0.0
    }

    /// The shift by whole worlds that brings `p` nearest to `target`.
    pub fn shift_towards(self, p: Point, target: Point) -> Point {
        Point::X * self.width() * ((target.x - p.x) / self.width()).round()
    }
}
