//! The largest label and the balanced one: candidates from the skeleton, the best of them refined.

use super::objective::{LEANING, Objective};
use super::refine::{Climb, Refiner};
use super::search_space::SearchSpace;
use super::segments::{Segments, longest_segment};
use super::{Fit, bend_limit};
use crate::geometry::{Arc, Point, Rect, Shape};

/// A balanced label keeps this share of the largest height.
const BALANCED_FLOOR: f64 = 0.8;

/// A label that would otherwise lean goes down to this share to be level. Spain needs it: its diagonal
/// is a third larger than anything level.
const LEVEL_FLOOR: f64 = 0.75;

/// A level label of this share may still reach `LEVEL_FLOOR` when it is refined.
const NEARLY_LEVEL_FLOOR: f64 = 0.94 * LEVEL_FLOOR;
/// A leaning label may always be this many times as high as the best level one.
const LEANING_REWARD: f64 = 1.06;

/// How widely to search.
struct Effort {
    paths: usize,
    places: usize,
    /// Straight lines through the widest place; the next ones get half as many.
    angles: usize,
    /// How many candidates stay in each round, and the steps that each then takes.
    rounds: &'static [(usize, usize)],
}

const THOROUGH: Effort = Effort { paths: 6, places: 8, angles: 10, rounds: &[(14, 3), (6, 4), (2, 12)] };
/// Enough to know the largest height roughly, which is all that balancing needs of it.
const QUICK: Effort = Effort { paths: 3, places: 4, angles: 6, rounds: &[(5, 2), (3, 4)] };
const BALANCING_ROUNDS: &[(usize, usize)] = &[(4, 3), (2, 5)];

pub fn largest(shape: &Shape, aspect: f64) -> Option<Fit> {
    let space = SearchSpace::new(shape, aspect)?;
    let objective = Objective::largest(&space.outline);
    let starts = candidates(&space, &THOROUGH).0;
    let best = *contest(&space, objective, starts, THOROUGH.rounds).first()?;
    polish(shape, aspect, objective, best, 4)
}

/// Close to the largest label, for much less work.
pub fn roughly_largest(space: &SearchSpace) -> Option<Fit> {
    contest(space, Objective::largest(&space.outline), candidates(space, &QUICK).0, QUICK.rounds).first().copied()
}

/// Gives up some height for a label that is more level, flatter and better centred.
///
/// Height beyond `enough` counts for nothing, so a roomy shape gets a level label.
pub fn balanced(shape: &Shape, aspect: f64, enough: f64) -> Option<Fit> {
    let space = SearchSpace::new(shape, aspect)?;
    let by_size = Objective::largest(&space.outline).up_to(enough);
    let (starts, mut level) = candidates(&space, &QUICK);
    // The first two are on the level lines through the widest places, one of which is the pole.
    let flat = level.iter().take(2).map(|fit| fit.height).fold(0.0, f64::max).min(enough);
    let tallest = contest(&space, by_size, starts, QUICK.rounds);
    let (most, centre) = (tallest.first()?.height.min(enough), space.outline.centroid());
    let rows = [0.0, -0.5, 0.5, -1.0, 1.0].map(|heights| centre + Point::Y * heights * most);
    level.extend(rows.into_iter().chain([tallest[0].arc.mid]).filter_map(|row| space.sweep(&Arc::level(row))));
    let tallest_level = contest(&space, by_size.level(), level.clone(), &[(3, 2), (1, 3)]);
    let level_share = tallest_level.iter().map(|fit| fit.height).fold(flat, f64::max) / most;
    level.extend(tallest_level);
    let best_for = |objective: Objective, starts: Vec<Fit>| {
        contest(&space, objective, starts, BALANCING_ROUNDS).first().map(|&fit| (objective, fit))
    };

    // The nearer a level label comes to winning, the less a leaning one may have. Rounding in the
    // tiles can then flip the choice without changing the size by much.
    let level_shortfall = (NEARLY_LEVEL_FLOOR - level_share).max(0.0);
    let leaning_share = (BALANCED_FLOOR + level_shortfall).max(LEANING_REWARD * level_share);
    let useful = if leaning_share < 1.0 { leaning_share * most } else { enough };
    let usual = by_size.up_to(useful).balanced((0.995 * BALANCED_FLOOR * most).max(flat));
    let (objective, best) = best_for(usual, [level.as_slice(), &tallest].concat())?;
    let may_level = !reads_as_level(&best) && level_share >= 0.93 * LEVEL_FLOOR;
    let levelled = may_level.then(|| best_for(usual.balanced((LEVEL_FLOOR * most).max(flat)), level)).flatten();
    let (objective, best) = levelled
        .filter(|(objective, fit)| reads_as_level(fit) && fit.height >= 0.998 * objective.floor)
        .unwrap_or((objective, best));
    let fit = polish(shape, aspect, objective, best, 2)?;
    Some(if reads_as_level(&fit) { fit } else { Fit { height: fit.height.min(useful), ..fit } })
}

fn reads_as_level(fit: &Fit) -> bool {
    fit.arc.tilt().abs() < LEANING[0]
}

/// The height, up to `at_most`, of the label centred on `arc`, judged on the full outline.
pub fn height_at(shape: &Shape, arc: &Arc, aspect: f64, at_most: f64) -> f64 {
    if !(at_most > 0.0 && shape.contains(arc.mid)) {
        return 0.0;
    }
    let fit = Fit { arc: *arc, height: at_most.min(bend_limit(arc.curvature, aspect)) };
    let segments =
        Segments::within(shape, &surroundings(&fit, aspect), longest_segment(arc.curvature, 0.001 * fit.height));
    segments.height(arc, aspect).min(fit.height)
}

/// All candidates, and those among them that are level.
fn candidates(space: &SearchSpace, effort: &Effort) -> (Vec<Fit>, Vec<Fit>) {
    let mut all: Vec<Fit> = space.along_paths(effort.paths).collect();
    for (rank, place) in space.wide_places(effort.places).into_iter().enumerate() {
        all.extend(space.following(place));
        all.extend(space.straight_through(place, (effort.angles >> rank.div_ceil(2)).max(1)));
    }
    let level = all.iter().filter(|fit| fit.arc == Arc::level(fit.arc.mid)).copied().collect();
    (all, level)
}

/// Refines ever fewer candidates ever further. Returns the last round's, the best first.
fn contest(space: &SearchSpace, objective: Objective, starts: Vec<Fit>, rounds: &[(usize, usize)]) -> Vec<Fit> {
    let mut refiner = Refiner::new(&space.segments, space.aspect, objective);
    let mut climbs: Vec<Climb> =
        starts.iter().map(|fit| refiner.start(fit.arc)).filter(|c| c.fit.height > 0.0).collect();
    let best_first = |climbs: &mut [Climb]| climbs.sort_by(|a, b| b.score.total_cmp(&a.score));
    for &(survivors, steps) in rounds {
        best_first(&mut climbs);
        let mut distinct: Vec<Climb> = Vec::with_capacity(survivors);
        for climb in climbs {
            if distinct.len() < survivors && !distinct.iter().any(|other| alike(&other.fit, &climb.fit, space.aspect)) {
                distinct.push(climb);
            }
        }
        climbs = distinct;
        climbs.iter_mut().for_each(|climb| refiner.climb(climb, steps));
    }
    best_first(&mut climbs);
    climbs.into_iter().map(|climb| climb.fit).collect()
}

/// Whether two labels are so close that they would climb the same peak.
fn alike(a: &Fit, b: &Fit, aspect: f64) -> bool {
    let offset = b.arc.mid - a.arc.mid;
    let swing = a.arc.direction.perp_dot(b.arc.direction).abs() * aspect / 2.0;
    let across = a.arc.direction.perp_dot(offset).abs() / a.height;
    swing + across < 0.3 && offset.length() < 0.15 * aspect * a.height
}

/// The last steps, on the full outline.
fn polish(shape: &Shape, aspect: f64, objective: Objective, fit: Fit, steps: usize) -> Option<Fit> {
    let segments = segments_around(shape, &Fit { height: 1.1 * fit.height, ..fit }, aspect, 0.003);
    let mut refiner = Refiner::new(&segments, aspect, objective);
    let mut climb = refiner.start(fit.arc).cautious();
    refiner.climb(&mut climb, steps);
    let arc = climb.fit.arc.upright();
    let height = height_at(shape, &arc, aspect, 1.02 * climb.fit.height);
    (height > 0.0).then_some(Fit { arc, height })
}

/// Improves a label without leaving its neighbourhood, up to `enough` height.
pub fn nudged(shape: &Shape, arc: Arc, aspect: f64, enough: f64) -> Fit {
    let segments = segments_around(shape, &Fit { arc, height: 1.5 * enough }, aspect, 0.01);
    let objective = Objective::around(arc.mid, aspect * enough).up_to(enough).balanced(0.0);
    let mut refiner = Refiner::new(&segments, aspect, objective);
    let mut climb = refiner.start(arc);
    refiner.climb(&mut climb, 5);
    climb.fit
}

/// The segments near `fit`, accurate to `error` times its height for it and for slightly more bent labels.
fn segments_around(shape: &Shape, fit: &Fit, aspect: f64, error: f64) -> Segments {
    let curvature = fit.arc.curvature.abs() + 0.1 / (aspect * fit.height);
    Segments::within(shape, &surroundings(fit, aspect), longest_segment(curvature, error * fit.height))
}

/// A rectangle that holds the label's box with room to spare.
fn surroundings(fit: &Fit, aspect: f64) -> Rect {
    let along: [Point; 5] = [-0.5, -0.25, 0.0, 0.25, 0.5].map(|share| fit.arc.slid(share * aspect * fit.height).mid);
    Rect::around(&along).padded(fit.height * (0.7 + 0.03 * aspect))
}

#[cfg(test)]
mod tests;
