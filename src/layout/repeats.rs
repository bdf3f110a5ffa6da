//! Where the name of an area larger than the screen is repeated.

use super::window::Window;
use super::{Outcome, lettering};
use crate::areas::AreaId;
use crate::geometry::{Point, Rect};
use crate::place::{Label, Lettering, SCREEN, repeat};
use crate::survey::Plan;

/// Two labels of one area are at least this far apart, across or down.
const DISTANCE: Point = Point::new(420.0, 240.0);
/// A repeat has at least this share of the size of the area's own label.
const LEAST_SHARE: f64 = 0.6;

/// The repeats in the window that covers `rect`.
pub fn place(plan: &Plan, rect: &Rect, window: &mut Window) -> Vec<(AreaId, Label)> {
    let areas = &window.layout.map.areas;
    // Cells whose middles are off the top or bottom of the world belong to the windows there.
    let beyond = |edge: f64, limit: f64| Point::Y * if edge == limit { repeat::CELL.y } else { 0.0 };
    let region = Rect::new(rect.min - beyond(rect.min.y, 0.0), rect.max + beyond(rect.max.y, areas.world.width()));
    let mut large: Vec<(AreaId, Point)> = areas.near(region.padded(repeat::CELL.x / 2.0)).collect();
    large.retain(|&(id, _)| {
        areas[id].shape.bounds().extent() > SCREEN
            && plan.job(areas[id].attributes.source).labels_areas_at(window.layout.map.z)
    });
    large.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.x.total_cmp(&b.1.x)));
    let of_area = |(id, shift): (AreaId, Point)| {
        in_area(plan, id, &region.moved(shift), -shift, window).into_iter().map(move |label| (id, label))
    };
    large.into_iter().flat_map(of_area).collect()
}

/// `region` is in the area's copy of the world, and `back` leads from there to the window's.
fn in_area(plan: &Plan, id: AreaId, region: &Rect, back: Point, window: &mut Window) -> Vec<Label> {
    let map = &window.layout.map;
    let (whole, bounds) = (lettering(&map.areas[id], plan), map.areas[id].shape.bounds());
    let showing = &map.areas[id].attributes.showing;
    let own = match &window.layout.outcomes[id] {
        Outcome::Placed { label, minzoom } if *minzoom <= map.z.into() => Some(label),
        _ => None,
    };
    let least_size = own.map_or(0.0, |label| LEAST_SHARE * label.size).max(whole.sizing.min_size);
    // Far from the outline, tiles are full and shared. They are left so once the repeats have had their zooms.
    let deep_too = (bounds.extent() / SCREEN).log2() <= plan.options.repeat_zooms.into();
    let (around, mut repeats) = (region.padded(repeat::CELL.x), Vec::new());
    if !(whole.shape.outline_meets(&around) || deep_too && whole.shape.contains(region.centre())) {
        return repeats;
    }
    let nearby = Lettering { shape: &whole.shape.clipped(&around), ..whole };
    let mut mids: Vec<Point> = own.iter().map(|label| label.mid()).collect();
    for cell in repeat::cells(own.map_or(bounds.centre(), Label::mid), own.is_some(), region) {
        // A label over the antimeridian would be cut off on a map without world copies.
        let copy_of_world = map.areas.world.copy_holding(cell.centre());
        let cell = cell.intersection(&copy_of_world);
        let in_reach = cell.size().y > 0.0 && cell.intersects(&nearby.shape.bounds());
        if !(in_reach && (deep_too || nearby.shape.outline_meets(&cell))) {
            continue;
        }
        let Some(part) = repeat::part_in(&nearby, &cell, least_size) else { continue };
        // The bit of an area that reaches over the antimeridian counts by its own size.
        let side = bounds.intersection(&copy_of_world);
        let is_small_side = side.size().x <= SCREEN && side != bounds;
        let is_crowded = |at: Point| {
            mids.iter().any(|&mid| (mid - at).abs().cmplt(DISTANCE).all() || (is_small_side && side.contains(mid)))
        };
        if is_crowded(part.centroid()) {
            continue;
        }
        let Some(obstacles) = window.obstacles(part.bounds(), showing) else { continue };
        let Some(label) = repeat::fit(&nearby, part, &obstacles, least_size) else { continue };
        let ribbon = label.ribbon();
        if !is_crowded(label.mid()) && window.is_free(&label, &ribbon, showing) {
            mids.push(label.mid());
            window.take(ribbon.moved(back), showing);
            repeats.push(label);
        }
    }
    repeats
}
