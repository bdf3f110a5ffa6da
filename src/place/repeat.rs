//! Repeats of the name in an area that has outgrown the screen.
//!
//! The area is divided into cells a little smaller than a view, and the name is fitted to its part in
//! each. The cells are laid out from the area's own label, so a repeat stays put as the map is zoomed in.

use super::fit::balance::{Wish, balanced};
use super::fit::{Fit, height_at};
use super::fitting::{AIR, Fitting};
use crate::geometry::{Arc, Form, Point, Rect, Shape};
use crate::place::Label;

/// In pixels: a laptop's screen, in which a reader should always find a large area's name.
const VIEW: Point = Point::new(1280.0, 800.0);
/// A view centred anywhere in a cell shows its middle.
pub const CELL: Point = Point::new(960.0, 640.0);

/// The cells whose middles lie in `region`, less the one on `anchor` if that is `taken`.
pub fn cells(anchor: Point, taken: bool, region: &Rect) -> impl Iterator<Item = Rect> + use<> {
    let (first, end) = (((region.min - anchor) / CELL).ceil(), ((region.max - anchor) / CELL).ceil());
    let steps = (first.x as i64..end.x as i64).flat_map(move |i| (first.y as i64..end.y as i64).map(move |j| (i, j)));
    let steps = steps.filter(move |&step| !taken || step != (0, 0));
    steps.map(move |(i, j)| Rect::centred(anchor + Point::new(i as f64, j as f64) * CELL, CELL))
}

/// The part of the area in `cell`, if it is large enough to be worth a repeat of `least_size`.
pub fn part_in(area: &Fitting, cell: &Rect, least_size: f64) -> Option<Shape> {
    let part = if area.shape.outline_meets(cell) {
        area.shape.clipped(cell)
    } else {
        area.shape.contains(cell.centre()).then(|| Shape::new(vec![cell.corners().to_vec()]))?
    };
    // A strip along the cell's side is in view of the label in the next cell, if the area goes on there.
    let (bounds, spare) = (part.bounds(), (VIEW - CELL) / 2.0);
    let is_in_view_from = |axis: usize, sign: f64| {
        let depth = if sign < 0.0 { bounds.max[axis] - cell.min[axis] } else { cell.max[axis] - bounds.min[axis] };
        depth < spare[axis] && area.shape.contains(bounds.centre() + Point::AXES[axis] * sign * CELL / 3.0)
    };
    let is_large = is_worthwhile(area, &part, least_size);
    (is_large && !(0..2).any(|axis| is_in_view_from(axis, -1.0) || is_in_view_from(axis, 1.0))).then_some(part)
}

pub fn is_worthwhile(area: &Fitting, part: &Shape, least_size: f64) -> bool {
    /// A part must be this many times the label's box.
    const WORTHWHILE: f64 = 6.0;
    part.area() >= WORTHWHILE * area.text.aspect() * area.text.wording.height() * least_size * least_size
}

/// The label for `part` of the area, clear of the rings `cuts` and no smaller than `least_size`.
pub fn fit(area: &Fitting, part: &Shape, cuts: impl Iterator<Item = Vec<Point>>, least_size: f64) -> Option<Label> {
    /// Unlike an area's own label, a repeat has no need to touch the outline.
    const MARGIN: f64 = 1.15;
    let (aspect, cap, centre) = (area.text.block_aspect(), area.wanted_size(), Form::centre_of(part)?);
    let form = || part.form();
    let (part, enough) = (part.clone().without(cuts), AIR * area.height_for(cap));
    // Most parts are roomy, and a look near the middle saves the search.
    let near_middle = [0.0, -1.5, 1.5, -3.0, 3.0].map(|ems| Arc::level(centre + Point::new(0.0, ems * cap)));
    let mut tried = near_middle.into_iter().map(|arc| Fit { arc, height: height_at(&part, &arc, aspect, enough) });
    let roomy = tried.find(|fit| fit.height >= enough);
    let fit = roomy.or_else(|| balanced(&part, &form()?, aspect, Wish { enough, lasting: enough }, area.freedom()))?;
    let fitting = Fitting { shape: &part, ..*area };
    let plain = fitting.plain(&Fit { height: fit.height / MARGIN, ..fit }).filter(|label| label.size >= least_size)?;
    Some(fitting.spread(&plain, f64::MAX, 0.0).filter(|_| plain.size >= cap).unwrap_or(plain))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_regions_share_no_cell_and_miss_none() {
        let anchor = Point::new(960.0, 100.0);
        let region = |x: f64, width: f64| Rect::new(Point::new(x, 0.0), Point::new(x + width, 2000.0));
        let halves: Vec<Rect> = [0.0, 1920.0].iter().flat_map(|&x| cells(anchor, true, &region(x, 1920.0))).collect();
        assert_eq!(halves, cells(anchor, true, &region(0.0, 3840.0)).collect::<Vec<_>>());
        assert_eq!(halves.len(), 4 * 3 - 1);
    }
}
