//! Where the name of an area larger than the screen is repeated.

use std::slice::from_ref;

use super::obstacles::Obstacles;
use super::outcome::{due_at, is_named_elsewhere};
use super::scene::fitting;
use super::style_labels::cuts;
use super::windows::Window;
use crate::areas::{Area, AreaId};
use crate::geometry::{Point, Rect, Ribbon, Shape};
use crate::options::Sizing;
use crate::place::{Fitting, Label, SCREEN, repeat};

/// In pixels: two labels of one area are at least this far apart, across or down. That is a third of a view.
const DISTANCE: Point = Point::new(420.0, 240.0);
/// A repeat is quieter than the area's own label: it has this share of the size that the area earns,
const QUIETER: f64 = 0.5;
/// and where the room limits it, at least this share of that or of the own label's size.
const LEAST_SHARE: f64 = 0.6;

/// The repeats in the window that covers `rect`.
pub fn place(lines: &Obstacles, rect: &Rect, window: &mut Window) -> Vec<(AreaId, Label)> {
    let (plan, areas) = (window.layout.plan, &window.layout.map.areas);
    // Cells whose middles are off the top or bottom of the world belong to the windows there.
    let beyond = |edge: f64, limit: f64| Point::Y * if edge == limit { repeat::CELL.y } else { 0.0 };
    let region = Rect::new(rect.min - beyond(rect.min.y, 0.0), rect.max + beyond(rect.max.y, areas.world.width()));
    let mut large: Vec<(AreaId, Point)> = areas.near(region.padded(repeat::CELL.x / 2.0)).collect();
    large.retain(|&(id, _)| {
        areas[id].shape.bounds().extent() > SCREEN
            && areas[id].is_labelled(plan, window.layout.map.z)
            && areas[id].first_zoom() <= window.layout.map.z.into()
            && !is_named_elsewhere(&window.layout.outcomes[id])
    });
    large.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.x.total_cmp(&b.1.x)));
    let of_area = |(id, shift): (AreaId, Point)| {
        in_area(lines, id, &region.moved(shift), -shift, window).into_iter().map(move |label| (id, label))
    };
    large.into_iter().flat_map(of_area).collect()
}

/// `region` is in the area's copy of the world, and `back` leads from there to the window's.
fn in_area(lines: &Obstacles, id: AreaId, region: &Rect, back: Point, window: &mut Window) -> Vec<Label> {
    let (plan, map, style_labels) = (window.layout.plan, &window.layout.map, &window.layout.style_labels);
    let (area, own) = (&map.areas[id], due_at(&window.layout.outcomes[id], map.z));
    let (bounds, visibility) = (area.shape.bounds(), &area.attributes.visibility);
    let as_own = own.filter(|label| label.wording.rows > 1).and_then(|label| area.worded(plan, label.wording));
    let sizing = &quieter(area, own);
    let whole = Fitting { text: as_own.map_or(area.text, |stack| stack.measure), sizing, ..fitting(area) };
    let least_size = own.map_or(0.0, |label| LEAST_SHARE * label.size.min(sizing.max_size)).max(sizing.min_size);
    // Far from the outline, tiles are full and shared. They are left so once the repeats have had their zooms.
    let deep_too = (bounds.extent() / SCREEN).log2() <= plan.options().repeat_zooms.into();
    let (around, mut repeats) = (region.padded(repeat::CELL.x), Vec::new());
    if !(whole.shape.outline_meets(&around) || deep_too && whole.shape.contains(region.centre())) {
        return repeats;
    }
    let nearby = Fitting { shape: &whole.shape.clipped(&around), ..whole };
    let mut mids: Vec<Point> = own.iter().map(|label| label.mid()).collect();
    for cell in repeat::cells(own.map_or(bounds.centre(), Label::mid), own.is_some(), region) {
        // A label over the antimeridian would be cut off on a map without world copies.
        let copy_of_world = map.areas.world.copy_holding(cell.centre());
        let cell = cell.intersection(&copy_of_world);
        let in_reach = cell.size().y > 0.0 && cell.intersects(&nearby.shape.bounds());
        if !(in_reach && (deep_too || nearby.shape.outline_meets(&cell))) {
            continue;
        }
        let side = bounds.intersection(&copy_of_world);
        let part = match bit_over_antimeridian(whole.shape, &side) {
            // It counts by its own size, and gets one name.
            Some(bit) => {
                let is_named = own.is_some_and(|own| side.contains(own.mid()));
                let is_its_cell = cell.owns(bit.centroid());
                (is_its_cell && !is_named && repeat::is_worthwhile(&nearby, &bit, least_size)).then_some(bit)
            }
            None => repeat::part_in(&nearby, &cell, least_size),
        };
        let Some(part) = part else { continue };
        let is_crowded = |at: Point| mids.iter().any(|&mid| (mid - at).abs().cmplt(DISTANCE).all());
        if is_crowded(part.centroid()) {
            continue;
        }
        let Some(obstacles) = window.obstacles(part.bounds(), visibility) else { continue };
        let of_style = style_labels
            .near(&part.bounds(), style_labels.request(Some(area)).sized(whole.wanted_size(), whole.text.wording.rows));
        let fit = |more: Vec<Vec<Point>>| {
            let cuts = obstacles.iter().flat_map(Ribbon::outlines).chain(cuts(&of_style)).chain(more);
            repeat::fit(&nearby, &part, cuts, least_size)
        };
        let Some(label) = fit(Vec::new()) else { continue };
        let clear = lines.strike(area, &label).then(|| fit(lines.cuts(area, &part.bounds(), label.size)?));
        let label = clear.flatten().unwrap_or(label);
        let ribbon = label.ribbon();
        if !is_crowded(label.mid()) && window.is_free(from_ref(&label), from_ref(&ribbon), visibility) {
            mids.push(label.mid());
            window.take(ribbon.moved(back), &area.attributes);
            repeats.push(label);
        }
    }
    repeats
}

fn quieter(area: &Area, own: Option<&Label>) -> Sizing {
    let (sizing, earned) = (&area.sizing, area.sizing.size_for(area.shape.side()));
    let quiet = (QUIETER * earned).min(own.map_or(f64::MAX, |own| own.size)).max(sizing.min_size);
    if sizing.follows_area() { Sizing { max_size: quiet, ..sizing.clone() } } else { sizing.clone() }
}

/// The part of `shape` within `side`, its bounds in one copy of the world, if the antimeridian leaves less than a screen there.
fn bit_over_antimeridian(shape: &Shape, side: &Rect) -> Option<Shape> {
    let bit = (side.size().x <= SCREEN && *side != shape.bounds()).then(|| shape.clipped(side))?;
    (bit.bounds().extent() <= SCREEN).then_some(bit)
}
