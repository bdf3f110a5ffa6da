//! How much of each cell of a grid some shapes cover.

use super::canvas::Canvas;
use super::{Point, Rect, Shape};

/// A shape, scaled about the origin and then moved.
#[derive(Clone, Copy)]
pub struct PlacedShape<'a> {
    pub shape: &'a Shape,
    pub scale: f64,
    pub offset: Point,
}

impl<'a> PlacedShape<'a> {
    pub fn of(shape: &'a Shape) -> PlacedShape<'a> {
        PlacedShape { shape, scale: 1.0, offset: Point::ZERO }
    }

    pub fn is_in_place(&self) -> bool {
        self.scale == 1.0 && self.offset == Point::ZERO
    }

    pub fn place(&self, p: Point) -> Point {
        p * self.scale + self.offset
    }

    /// From the map's coordinates to the shape's own.
    pub fn unplace(&self, p: Point) -> Point {
        (p - self.offset) / self.scale
    }

    pub fn bounds(&self) -> Rect {
        self.shape.bounds().scaled(self.scale).moved(self.offset)
    }

    pub fn bounds_of(placed_shapes: &[PlacedShape]) -> Rect {
        placed_shapes.iter().fold(Rect::EMPTY, |all, placed_shape| all.union(&placed_shape.bounds()))
    }
}

/// Exact for each cell. Shapes that overlap add up.
pub struct Coverage {
    origin: Point,
    cell: Point,
    columns: usize,
    rows: usize,
    /// For each corner of the grid, the cells covered above and left of it.
    sums: Vec<f32>,
}

impl Coverage {
    pub fn new(placed_shapes: &[PlacedShape], rect: &Rect, [columns, rows]: [usize; 2]) -> Coverage {
        let (origin, cell) = (rect.min, rect.size() / Point::new(columns as f64, rows as f64));
        let mut canvas = Canvas::new(columns, rows);
        for placed_shape in placed_shapes.iter().filter(|_| cell.min_element() > 0.0) {
            let mut in_rows = Rect::new(placed_shape.unplace(rect.min), placed_shape.unplace(rect.max));
            (in_rows.min.x, in_rows.max.x) = (placed_shape.shape.bounds().min.x, placed_shape.shape.bounds().max.x);
            let (scale, shift) = (placed_shape.scale / cell, (placed_shape.offset - origin) / cell);
            placed_shape.shape.for_edges(&in_rows, |a, b| canvas.draw(a * scale + shift, b * scale + shift));
        }
        let (covered, mut sums) = (canvas.finish(), vec![0.0; (columns + 1) * (rows + 1)]);
        for (row, cells) in covered.chunks_exact(columns.max(1)).enumerate() {
            let (above, below) = sums[row * (columns + 1)..].split_at_mut(columns + 1);
            let mut in_row = 0.0;
            for ((sum, above), cell) in below[1..].iter_mut().zip(&above[1..]).zip(cells) {
                in_row += cell;
                *sum = above + in_row;
            }
        }
        Coverage { origin, cell, columns, rows, sums }
    }

    fn sum(&self, column: usize, row: usize) -> f64 {
        self.sums[row * (self.columns + 1) + column].into()
    }

    /// The middle of each cell, and the share of it that is covered.
    pub fn cells(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        let corners = || self.sums.chunks_exact(self.columns + 1);
        corners().zip(corners().skip(1)).zip(0..).flat_map(move |((above, below), y)| {
            above.windows(2).zip(below.windows(2)).zip(0..).map(move |((above, below), x)| {
                let covered = f64::from(below[1]) - f64::from(below[0]) - f64::from(above[1]) + f64::from(above[0]);
                (self.origin + (Point::new(f64::from(x), f64::from(y)) + 0.5) * self.cell, covered)
            })
        })
    }

    /// The covered area within `rect`. A cell that is cut counts as evenly covered.
    pub fn within(&self, rect: &Rect) -> f64 {
        let counts = Point::new(self.columns as f64, self.rows as f64);
        let [min, max] = [rect.min, rect.max].map(|p| ((p - self.origin) / self.cell).clamp(Point::ZERO, counts));
        if min.cmpge(max).any() {
            return 0.0;
        }
        let in_cell = |at: f64, count: usize| {
            let cell = (at as i32).min(count as i32 - 1);
            (cell as usize, at - f64::from(cell))
        };
        let [west, east] = [min.x, max.x].map(|x| in_cell(x, self.columns));
        let across = |row: usize| {
            let corners = &self.sums[row * (self.columns + 1)..];
            let up_to = |(column, right): (usize, f64)| {
                f64::from(corners[column]) + f64::from(corners[column + 1] - corners[column]) * right
            };
            up_to(east) - up_to(west)
        };
        let down_to = |y: f64| {
            let (row, down) = in_cell(y, self.rows);
            across(row) * (1.0 - down) + across(row + 1) * down
        };
        (down_to(max.y) - down_to(min.y)) * self.cell.element_product()
    }

    /// The point that has half of the covered area to its west, and half to its north.
    pub fn median(&self) -> Point {
        let half = self.sum(self.columns, self.rows) / 2.0;
        let halfway = |count: usize, up_to: &dyn Fn(usize) -> f64| {
            let cell = (0..count).find(|&cell| up_to(cell + 1) >= half).unwrap_or(0);
            cell as f64 + (half - up_to(cell)) / (up_to(cell + 1) - up_to(cell)).max(f64::MIN_POSITIVE)
        };
        let x = halfway(self.columns, &|column| self.sum(column, self.rows));
        let y = halfway(self.rows, &|row| self.sum(self.columns, row));
        self.origin + Point::new(x, y) * self.cell
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::samples;

    #[test]
    fn a_stamp_is_scaled_and_then_moved() {
        let (square, window) = (samples::rectangle(10.0, 10.0), Rect::new(Point::ZERO, Point::splat(40.0)));
        let coverage =
            Coverage::new(&[PlacedShape { shape: &square, scale: 2.0, offset: Point::X * 30.0 }], &window, [8, 8]);
        assert_eq!((coverage.within(&window), coverage.median()), (200.0, Point::new(35.0, 10.0)));
    }

    proptest! {
        #![proptest_config(samples::seeded(60))]

        #[test]
        fn whole_cells_hold_what_clipping_leaves(shape in samples::blob(), x in -150.0..100.0, y in -150.0..100.0) {
            let corner = Point::new(x, y);
            let coverage = Coverage::new(&[PlacedShape::of(&shape)], &Rect::new(corner, corner + 100.0), [20, 10]);
            let cells = Rect::new(corner + Point::new(15.0, 20.0), corner + Point::new(100.0, 70.0));
            prop_assert!((coverage.within(&cells) - shape.clipped(&cells).area()).abs() < 0.5);
        }
    }
}
