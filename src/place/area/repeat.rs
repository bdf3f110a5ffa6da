//! Repeats of the name in an area that has outgrown the screen.
//!
//! The area is divided into cells a little smaller than a view, and the name is fitted to its part in
//! each. The cells are laid out from the area's own label, so a repeat stays put as the map is zoomed in.

use super::life::AIR;
use super::{Fit, Lettering, room_at, search};
use crate::geometry::{Arc, Point, Rect, Ribbon, Shape};
use crate::place::Label;

/// An area is repeated in once it is wider or taller than this.
pub const SCREEN: f64 = 1024.0;
/// A view of 1280 by 800 anywhere in a cell shows its middle.
pub const CELL: Point = Point::new(960.0, 640.0);

/// The cells whose middles lie in `region`, less the one on `anchor` if that is `taken`.
pub fn cells(anchor: Point, taken: bool, region: &Rect) -> impl Iterator<Item = Rect> + use<> {
    let (first, end) = (((region.min - anchor) / CELL).ceil(), ((region.max - anchor) / CELL).ceil());
    let steps = (first.x as i64..end.x as i64).flat_map(move |i| (first.y as i64..end.y as i64).map(move |j| (i, j)));
    let steps = steps.filter(move |&step| !taken || step != (0, 0));
    steps.map(move |(i, j)| Rect::centred(anchor + Point::new(i as f64, j as f64) * CELL, CELL))
}

/// The label for the part of the area in `cell`, clear of `obstacles` and no smaller than `least_size`.
pub fn in_cell(area: &Lettering, cell: &Rect, obstacles: &[Ribbon], least_size: f64) -> Option<Label> {
    /// A part must be this many times the label's box to be worth a repeat.
    const WORTHWHILE: f64 = 4.0;
    let part = if area.shape.outline_meets(cell) {
        area.shape.clipped(cell)
    } else {
        area.shape.contains(cell.centre()).then(|| Shape::new(vec![cell.corners().to_vec()]))?
    };
    let (aspect, cap, centre) = (area.text.aspect(), area.cap(), part.centroid());
    if part.area() < WORTHWHILE * aspect * least_size * least_size {
        return None;
    }
    let part = part.without(obstacles.iter().map(Ribbon::outline));
    // Most parts are roomy, and a look at a few places near the middle saves the search.
    let near_middle = [0.0, -1.5, 1.5, -3.0, 3.0].map(|ems| Arc::level(centre + Point::new(0.0, ems * cap)));
    let roomy = near_middle.into_iter().find(|arc| room_at(&part, arc, aspect, AIR * cap) >= AIR * cap);
    let fit = roomy.map(|arc| Fit { arc, height: AIR * cap }).or_else(|| search::balanced(&part, aspect, AIR * cap))?;
    let lettering = Lettering { shape: &part, ..*area };
    // Unlike an area's own label, a repeat has no need to touch the outline.
    let plain = lettering.plain(&Fit { height: fit.height / 1.15, ..fit }).filter(|label| label.size >= least_size)?;
    let longest = if plain.size < cap { 0.0 } else { f64::MAX };
    Some(lettering.spread(&plain, longest, 0.0).unwrap_or(plain))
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
