//! The labels of areas and island groups that have room to be spanned by their names.

use super::board::Board;
use super::inside::straddles;
use super::scene::Scene;
use super::style_clearance::StyleClearance;
use crate::areas::{AreaId, Group};
use crate::geometry::{Form, PlacedShape, Rect, Ribbon, hull};
use crate::options::Placement;
use crate::parallel;
use crate::place::Label;
use crate::place::span::{self, Found, Leeway, Obstacle, Request, Toll};
use crate::schema::Surface;
use crate::text::Spread;

// Prices, on the scale of `span`.
/// Above this, a label that is fitted into the room does better. Among a style's labels, that seldom finds any.
const HIGHEST_PRICE: f64 = 2.1;
const HIGHEST_PRICE_IN_STYLE: f64 = 3.0;
/// For the room of a lesser label that readers have seen: if it has other places to go, and if it may have none.
const DISPLACING: [f64; 2] = [0.1, 1.3];
/// For a letter where it would read as part of another spread name.
const IN_LINE: f64 = 0.5;
/// Among more labels than this, the search would be slow.
const MOST_OBSTACLES: usize = 400;

/// Gives those of `wanted` that have room a label, and says for each of them whether that overruns.
pub fn place(scene: &Scene, board: &mut Board, wanted: &[(AreaId, Option<&Group>)]) -> Vec<(AreaId, bool)> {
    let found = parallel::over(wanted).flat_map(|&(id, group)| Some((id, group, search(scene, board, id, group)?)));
    let pin = |(id, group, found): (AreaId, Option<&Group>, Found)| {
        // Labels of the same turn may have taken its room since, or stand in line with it.
        let ribbon = found.label.ribbon();
        let is_good = board.is_free(id, &ribbon) && !is_in_line(scene, board, id, &ribbon);
        let found = if is_good { found } else { search(scene, board, id, group)? };
        board.pin(id, &found.label).then_some((id, found.overruns))
    };
    found.into_iter().filter_map(pin).collect()
}

/// Whether a spread name has another of ours straight before or after it.
fn is_in_line(scene: &Scene, board: &Board, id: AreaId, ribbon: &Ribbon) -> bool {
    let is_met = |ground: &Ribbon| {
        let near = board.occupied.near(ground.bounds(), &scene.areas[id].attributes.visibility, MOST_OBSTACLES);
        near.into_iter().flatten().any(|(_, other)| other.is_spread() && other.overlaps(ground))
    };
    ribbon.continuations().iter().any(is_met)
}

/// The side of the square by which the name is sized.
pub fn side(scene: &Scene, id: AreaId, group: Option<&Group>) -> f64 {
    group.map_or(scene.areas[id].side(), |group| group.span(scene.areas))
}

fn search(scene: &Scene, board: &Board, id: AreaId, group: Option<&Group>) -> Option<Found> {
    let (area, job, side) = (&scene.areas[id], scene.job(id), side(scene, id, group));
    let sizes = [area.sizing.min_size, area.sizing.size_for(side)];
    let may_have_room = side * side >= area.text.ems * sizes[0] * sizes[0];
    // The many small lakes and parks of a street map are too crooked and too plainly lettered to repay the search.
    if area.sizing.placement != Placement::Balanced || job.is_detail() || !may_have_room {
        return None;
    }
    let land = group.map_or_else(|| vec![PlacedShape::of(&area.shape)], |group| group.placed_shapes(scene.areas));
    let texts = Some(scene.full_names(id)).filter(|texts| !texts.is_empty())?;
    let has_letters = scene.may_have_letters() && texts[0].spread == Spread::ByLetter;
    let advances = if has_letters { area.advances(scene.plan) } else { Vec::new() };
    let threads = area.styled.is_some();
    let request = Request {
        form: if group.is_some() { Form::of(&land) } else { area.shape.form() }?,
        land: &land,
        tolerance: area.tolerance,
        texts: &texts,
        advances: &advances,
        sizes,
        next_size: &|size| scene.next_size(id, side, size),
        has_collision_boxes: scene.plan.styling.is_some(),
        leeway: match scene.rules(id).may_overrun {
            false => Leeway::Nothing,
            true if group.is_some() || ((has_letters || threads) && job.surface() == Surface::Land) => Leeway::Letters,
            true => Leeway::Gaps,
        },
        neighbours: &[],
        before: scene.previous[id].as_ref().filter(|_| scene.is_established(id)).map(|previous| &previous.label),
        highest_price: if threads { HIGHEST_PRICE_IN_STYLE } else { HIGHEST_PRICE },
    };
    if !(threads || request.has_room_to_spread()) || scene.areas.is_in_a_pile(area) {
        return None;
    }
    let neighbours =
        if request.leeway == Leeway::Letters { scene.neighbours.of(area, &request.range()) } else { Vec::new() };
    search_among_obstacles(scene, board, id, &Request { neighbours: &neighbours, ..request })
}

fn search_among_obstacles(scene: &Scene, board: &Board, id: AreaId, request: &Request) -> Option<Found> {
    let (area, range) = (&scene.areas[id], request.range());
    let of_style = StyleClearance { scene, id }.in_range(&range);
    let mut obstacles = Vec::from_iter(of_style.obstacles());
    obstacles.extend(our_labels(scene, board, id, range)?);
    let hull = (request.land.len() > 1).then(|| hull(request.land));
    let is_accepted = |label: &Label| {
        hull.as_ref().is_none_or(|hull| hull.contains(label.mid()))
            && !straddles(scene, label)
            && can_be_stored(scene, label)
            && board.is_free(id, &label.ribbon())
            && !of_style.encloses(label)
    };
    let found = span::search(request, &obstacles, &is_accepted)?;
    // Lines and lakes have many edges and are seldom in the way, so they count only once they are.
    let cuts = scene.obstacles.strike(area, &found.label).then(|| scene.obstacles.cuts(area, &range, found.label.size));
    let Some(cuts) = cuts.flatten() else { return Some(found) };
    obstacles.extend(cuts.into_iter().map(|outline| Obstacle { outline, text_size: None, toll: Toll::Strikes }));
    span::search(request, &obstacles, &is_accepted).or(Some(found))
}

/// Those that are placed, and those of lesser areas that readers have seen. `None` if they are too many.
fn our_labels(scene: &Scene, board: &Board, id: AreaId, range: Rect) -> Option<Vec<Obstacle>> {
    let visibility = &scene.areas[id].attributes.visibility;
    let placed = board.occupied.near(range, visibility, MOST_OBSTACLES)?;
    let in_line = Vec::from_iter(placed.iter().flat_map(|(_, ribbon)| ribbon.continuations()));
    let in_line = in_line.iter().flat_map(Ribbon::outlines);
    let in_line = in_line.map(|outline| Obstacle { outline, text_size: None, toll: Toll::Once(IN_LINE) });
    let placed = placed.into_iter().map(|(_, ribbon)| (ribbon, Toll::Barred));
    let seen = scene.seen.near(range, visibility, MOST_OBSTACLES).unwrap_or_default();
    let seen = seen.into_iter().map(|(owner, ribbon)| (scene.areas.id(owner), ribbon));
    let waiting = seen
        .filter(|&(other, _)| other > id && board.labels[other].is_none())
        .map(|(other, ribbon)| (ribbon, Toll::Once(DISPLACING[usize::from(scene.is_cramped(other))])));
    let obstacles = |(ribbon, toll): (Ribbon, Toll)| {
        // Whether a name crosses another that is spread, or runs along it, is left to the board.
        let text_size = (!ribbon.is_spread()).then(|| 2.0 * ribbon.radius());
        ribbon.outlines().into_iter().map(move |outline| Obstacle { outline, text_size, toll })
    };
    Some(placed.chain(waiting).flat_map(obstacles).chain(in_line).collect())
}

/// A word must not lose a letter in a tile that is passed on untouched.
pub fn can_be_stored(scene: &Scene, label: &Label) -> bool {
    let mut places = label.letters().map(|(at, _)| at.mid).chain([label.mid()]);
    places.all(|p| scene.map.stitched.can_store_at(p))
}
