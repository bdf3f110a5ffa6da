//! Where a pair of names has room on the map.

use super::Layout;
use super::obstacles::Obstacles;
use super::windows::{CLEARANCE, Window};
use crate::areas::{Map, NamedBorder};
use crate::geometry::{Ribbon, polyline};
use crate::place::Label;
use crate::place::pair::{self, Pair};
use crate::survey::{Attributes, Plan};

/// The pair that is wanted at the distance `along` the border.
pub fn place(border: &NamedBorder, along: f64, obstacles: &Obstacles, window: &mut Window) -> Option<Pair> {
    let Layout { plan, map, .. } = window.layout;
    let copy_of_world = map.areas.world.copy_holding(border.path.at(along));
    let (west, east) = (copy_of_world.min.x, copy_of_world.max.x);
    let (visibility, style_labels) = (&border.sides[0].visibility, &window.layout.style_labels);
    let has_room = |pair: &Pair| {
        let ribbons = pair.halves.each_ref().map(Label::ribbon);
        ribbons.iter().all(|ribbon| west <= ribbon.bounds().min.x && ribbon.bounds().max.x <= east)
            && window.is_free(&pair.halves, &with_clearance(pair, &ribbons), visibility)
            && !pair.halves.iter().any(|half| style_labels.strike(half, style_labels.request(None)))
            && !ribbons.iter().any(|ribbon| touches_line(plan, map, border, ribbon))
            && (0..2).all(|side| is_in_own_area(plan, map, border, side, &pair.halves[side], &ribbons[side]))
    };
    let place = |allowed: &dyn Fn(&Pair) -> bool| {
        pair::place(&border.path, along, &border.names, &plan.options().pair, allowed)
    };
    let is_dry = |pair: &Pair| !pair.halves.iter().any(|half| obstacles.is_on_lake(&border.sides[0], 0.0, half));
    let pair = place(&has_room)?;
    let pair = if is_dry(&pair) { pair } else { place(&|pair| is_dry(pair) && has_room(pair)).unwrap_or(pair) };
    pair.halves.iter().for_each(|half| window.take(half.ribbon().moved(-copy_of_world.min), &border.sides[0]));
    Some(pair)
}

fn touches_line(plan: &Plan, map: &Map, border: &NamedBorder, ribbon: &Ribbon) -> bool {
    map.stitched.borders.any_near(&ribbon.bounds(), |[side, _], points| {
        let [own, other] = [&*border.sides[0], side].map(|side| plan.job(side.source));
        let is_as_high = other.kind.is_some() && other.kind <= own.kind;
        (is_as_high || other.source.id == own.source.id)
            && side.visibility.meets(&border.sides[0].visibility)
            && polyline::edges(points).any(|(a, b)| ribbon.touches_edge(a, b))
    })
}

/// Also where the areas are not known.
fn is_in_own_area(plan: &Plan, map: &Map, border: &NamedBorder, side: usize, half: &Label, ribbon: &Ribbon) -> bool {
    let (areas, Some(own)) = (&map.areas, border.areas) else {
        return !map.is_foreign(plan, &border.sides[side], half.mid());
    };
    let is_in_set = |other: &Attributes| {
        other.is_in_set_of(&areas[own[side]].attributes) && other.visibility.meets(&border.sides[side].visibility)
    };
    let mut inside = false;
    for (id, shift) in areas.near(ribbon.bounds()).filter(|&(id, _)| is_in_set(&areas[id].attributes)) {
        let shape = &areas[id].shape;
        if shape.any_edge(&ribbon.bounds().moved(shift), |a, b| ribbon.touches_edge(a - shift, b - shift)) {
            return false;
        }
        inside |= own[side] == id && shape.contains(half.mid() + shift);
    }
    inside
}

/// The two names, and the gap between them.
fn with_clearance(pair: &Pair, [left, right]: &[Ribbon; 2]) -> [Ribbon; 3] {
    let between = Ribbon::new(pair.halves.each_ref().map(Label::mid), CLEARANCE);
    [left.clone().padded(CLEARANCE), right.clone().padded(CLEARANCE), between]
}
