//! Candidates from the skeleton, the best of them refined.

use super::objective::{Freedom, Objective};
use super::refine::{Climb, Refiner};
use super::search_space::SearchSpace;
use super::segments::{Segments, longest_segment};
use super::{Fit, bend_limit};
use crate::geometry::{Arc, Point, Rect, Shape};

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
/// Enough where the size is only a guide.
const QUICK: Effort = Effort { paths: 3, places: 4, angles: 6, rounds: &[(5, 2), (3, 4)] };
/// Enough where the label should be near a known place, so that few of the skeleton's candidates can win.
const SLIGHT: Effort = Effort { paths: 1, places: 2, angles: 2, rounds: &[(3, 2), (2, 4)] };

pub fn largest(shape: &Shape, aspect: f64, freedom: Freedom) -> Option<Fit> {
    let space = SearchSpace::new(shape, aspect)?;
    let objective = by_size(&space.outline, freedom);
    let best = *contest(&space.segments, aspect, objective, &candidates(&space, &THOROUGH), THOROUGH.rounds).first()?;
    polish(shape, aspect, objective, best, 4)
}

/// Close to the largest label, for much less work.
pub fn roughly_largest(space: &SearchSpace) -> Option<Fit> {
    let objective = by_size(&space.outline, Freedom::Curved);
    contest(&space.segments, space.aspect, objective, &candidates(space, &QUICK), QUICK.rounds).first().copied()
}

/// The best of a few candidates from the skeleton and of `more`.
pub(super) fn roughly_best(space: &SearchSpace, objective: Objective, more: &[Arc]) -> Option<Fit> {
    let starts = [candidates(space, &SLIGHT).as_slice(), more].concat();
    contest(&space.segments, space.aspect, objective, &starts, SLIGHT.rounds).first().copied()
}

fn by_size(shape: &Shape, freedom: Freedom) -> Objective {
    Objective::largest(shape.centroid(), shape.bounds().size().length() / 2.0, freedom)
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

fn candidates(space: &SearchSpace, effort: &Effort) -> Vec<Arc> {
    let mut all: Vec<Fit> = space.along_paths(effort.paths).collect();
    for (rank, place) in space.wide_places(effort.places).into_iter().enumerate() {
        all.extend(space.following(place));
        all.extend(space.straight_through(place, (effort.angles >> rank.div_ceil(2)).max(1)));
    }
    all.into_iter().map(|fit| fit.arc).collect()
}

/// Refines ever fewer candidates ever further. Returns the last round's, the best first.
///
/// The middle of each start must be inside the shape.
pub(super) fn contest(
    segments: &Segments,
    aspect: f64,
    objective: Objective,
    starts: &[Arc],
    rounds: &[(usize, usize)],
) -> Vec<Fit> {
    let mut refiner = Refiner::new(segments, aspect, objective);
    let mut climbs: Vec<Climb> = starts.iter().map(|&arc| refiner.start(arc)).filter(|c| c.fit.height > 0.0).collect();
    let best_first = |climbs: &mut [Climb]| climbs.sort_by(|a, b| b.score.total_cmp(&a.score));
    for &(survivors, steps) in rounds {
        best_first(&mut climbs);
        let mut distinct: Vec<Climb> = Vec::with_capacity(survivors);
        for climb in climbs {
            if distinct.len() < survivors && !distinct.iter().any(|other| alike(&other.fit, &climb.fit, aspect)) {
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
    verified(shape, aspect, &climb.fit)
}

/// With the height that the full outline allows, if that is about what the search saw or less.
pub(super) fn verified(shape: &Shape, aspect: f64, fit: &Fit) -> Option<Fit> {
    let arc = fit.arc.upright();
    let height = height_at(shape, &arc, aspect, 1.02 * fit.height);
    (height > 0.0).then_some(Fit { arc, height })
}

/// Improves a label without leaving its neighbourhood, up to `enough` height.
pub fn nudged(shape: &Shape, arc: Arc, aspect: f64, enough: f64, freedom: Freedom) -> Fit {
    let segments = segments_around(shape, &Fit { arc, height: 1.5 * enough }, aspect, 0.01);
    let objective = Objective::staying(arc, aspect * enough, freedom).up_to(enough);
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
