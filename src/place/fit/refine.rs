//! Improves a label over position, angle and curvature at once.
//!
//! The height is the least of what the segments allow, so its peaks lie on ridges where a search
//! along one axis at a time stalls. Each step instead takes the nearest segments as linear limits
//! and solves a linear program within a trust region.

use super::objective::{Freedom, Objective};
use super::segments::{Lanes, Segments};
use super::{Fit, MAX_BEND, bend_limit};
use crate::geometry::Arc;
use crate::geometry::simplex::{Constraints, MAX_CONSTRAINTS, VARIABLES};

/// Slide, shift, turn and bend. Each takes two variables, forward and back; the height is the last.
const MOVES: usize = 4;
const HEIGHT: usize = 2 * MOVES;
/// Trust regions, in label heights. Below a half, the middle cannot step out of the shape.
const WIDEST_TRUST: f64 = 0.4;
const FIRST_TRUST: f64 = 0.25;
const LAST_TRUST: f64 = 0.004;
/// The other constraints bound the moves, the bend and the height.
const MAX_LIMITS: usize = MAX_CONSTRAINTS - 2 * MOVES - 3;
/// The move, in label heights, over which slopes are measured.
const PROBE: f64 = 0.004;

/// A label on its way up.
#[derive(Clone, Copy)]
pub struct Climb {
    pub fit: Fit,
    pub score: f64,
    trust: f64,
}

impl Climb {
    /// Goes on from a label that is nearly as good as it gets.
    pub fn cautious(self) -> Climb {
        Climb { trust: 0.03, ..self }
    }
}

pub struct Refiner<'a> {
    segments: &'a Segments,
    aspect: f64,
    objective: Objective,
    heights: Vec<Lanes>,
    trial_heights: Vec<Lanes>,
    nearest: Vec<(f32, usize)>,
    near_segments: Segments,
}

impl<'a> Refiner<'a> {
    pub fn new(segments: &'a Segments, aspect: f64, objective: Objective) -> Self {
        Refiner {
            segments,
            aspect,
            objective,
            heights: Vec::new(),
            trial_heights: Vec::new(),
            nearest: Vec::with_capacity(2 * MAX_LIMITS),
            near_segments: Segments::default(),
        }
    }

    /// `arc.mid` must be inside the shape.
    pub fn start(&mut self, arc: Arc) -> Climb {
        let arc = self.objective.allowed(arc);
        let height = self.segments.heights(&arc, self.aspect, &mut self.trial_heights);
        let fit = Fit { arc, height: height.min(bend_limit(arc.curvature, self.aspect)) };
        Climb { fit, score: self.objective.score(&fit, self.aspect), trust: FIRST_TRUST }
    }

    /// Takes up to `steps` steps, none of them down.
    pub fn climb(&mut self, climb: &mut Climb, steps: usize) {
        if climb.trust < LAST_TRUST || climb.fit.height <= 0.0 {
            return;
        }
        self.segments.heights(&climb.fit.arc, self.aspect, &mut self.heights);
        for _ in 0..steps {
            let (moves, promised) = self.best_moves(&climb.fit, climb.trust);
            if promised < 5e-4 * climb.trust.max(0.1) / FIRST_TRUST {
                climb.trust = 0.0;
                return;
            }
            let trial = self.start(self.moved(&climb.fit, moves));
            let delivered = (trial.score - climb.score) / promised;
            let taken = moves.into_iter().map(f64::abs).fold(0.0, f64::max);
            if delivered > 0.0 {
                (climb.fit, climb.score) = (trial.fit, trial.score);
                std::mem::swap(&mut self.heights, &mut self.trial_heights);
            }
            climb.trust = match delivered {
                0.6.. => (climb.trust * 1.6).min(WIDEST_TRUST),
                0.2.. => climb.trust,
                _ => taken.min(climb.trust) * 0.4,
            };
            if climb.trust < LAST_TRUST {
                return;
            }
        }
    }

    /// How many of the moves may be made, from the first.
    fn free_moves(&self) -> usize {
        match self.objective.freedom {
            Freedom::Level => 2,
            Freedom::Straight => 3,
            Freedom::Curved => MOVES,
        }
    }

    /// The size of each move that changes the height which a segment allows by about as much as the others.
    fn units(&self, fit: &Fit) -> [f64; MOVES] {
        let (height, aspect) = (fit.height.min(self.objective.enough), self.aspect);
        [height * aspect / 2.0, height, 2.0 / aspect, 8.0 / (aspect * aspect * height)]
    }

    fn moved(&self, fit: &Fit, moves: [f64; MOVES]) -> Arc {
        let [slide, shift, turn, bend] = self.units(fit);
        fit.arc.slid(moves[0] * slide).shifted(moves[1] * shift).turned(moves[2] * turn).bent(moves[3] * bend)
    }

    /// The moves that the linear model favours, and the gain in score that it promises.
    fn best_moves(&mut self, fit: &Fit, trust: f64) -> ([f64; MOVES], f64) {
        let height = fit.height.min(self.objective.enough);
        // Heights in the program are shares of `height`, counted up from `lowest` so that none is negative.
        let lowest = 1.0 - trust;
        let mut limits = self.limits_of_segments(fit, height, lowest, trust);
        let [slide, shift, turn, bend] = self.units(fit);
        let now_bent = fit.arc.curvature * self.aspect * height;
        let bend = bend * self.aspect * height;
        for sign in [1.0, -1.0] {
            let row = limits.add(HEIGHT, MAX_BEND - now_bent.abs() * (lowest - 1.0) - sign * now_bent);
            for (variable, rate) in [(HEIGHT - 2, sign * bend), (HEIGHT - 1, -sign * bend), (HEIGHT, now_bent.abs())] {
                limits.set(row, variable, rate as f32);
            }
        }
        limits.cap(HEIGHT, (self.objective.enough / height).min(1.0 + 2.0 * trust) - lowest);

        let mut gains = [0.0; VARIABLES];
        let moving = self.objective.price_of_moving(fit.arc.mid);
        let smooth = [moving.dot(fit.arc.direction) * slide, moving.dot(fit.arc.direction.perp()) * shift];
        // These prices have a kink at the ideal. A move towards it stops there, so labels come out exactly level.
        let turned = self.objective.turn(&fit.arc);
        let extra_bend = self.objective.extra_curvature(&fit.arc) * self.aspect * height;
        let kinked = [
            (turned / turn, self.objective.price_of_turning(turned) * turn),
            (extra_bend / bend, self.objective.price_of_bend() * bend),
        ];
        for (variable, slot) in gains[..HEIGHT].iter_mut().enumerate() {
            let (which, sign) = (variable / 2, if variable % 2 == 0 { 1.0 } else { -1.0 });
            let (gain, reach) = match which.checked_sub(2).map(|i| kinked[i]) {
                _ if which >= self.free_moves() => (-1.0, 0.0),
                None => (-sign * smooth[which], trust),
                Some((now, price)) if now * sign < -1e-4 => (price, trust.min(now.abs())),
                Some((_, price)) => (-price, trust),
            };
            *slot = gain as f32;
            limits.cap(variable, reach);
        }
        gains[HEIGHT] = 1.0;

        let x = limits.maximise(gains);
        let reached: f32 = x.iter().zip(gains).map(|(x, gain)| x * gain).sum();
        let moves = std::array::from_fn(|i| f64::from(x[2 * i] - x[2 * i + 1]).clamp(-trust, trust));
        (moves, f64::from(reached) - (1.0 - lowest))
    }

    /// One limit for each segment that a move within `trust` might run into.
    fn limits_of_segments(&mut self, fit: &Fit, height: f64, lowest: f64, trust: f64) -> Constraints {
        let in_reach = (height * (1.02 + 3.5 * trust)) as f32;
        self.nearest.clear();
        let all = self.heights.as_flattened()[..self.segments.len()].iter().enumerate();
        self.nearest.extend(all.filter(|(_, allowed)| **allowed < in_reach).map(|(i, &allowed)| (allowed, i)));
        if self.nearest.len() > MAX_LIMITS {
            self.nearest.select_nth_unstable_by_key(MAX_LIMITS, |&(allowed, i)| (allowed.to_bits(), i));
            self.nearest.truncate(MAX_LIMITS);
        }
        self.near_segments.take_from(self.segments, self.nearest.iter().map(|&(_, i)| i));
        let mut limits = Constraints::default();
        for &(allowed, _) in &self.nearest {
            limits.add(HEIGHT, f64::from(allowed) / height - lowest);
        }
        let (per_probe, [slide, shift, turn, bend]) =
            ((1.0 / (height * PROBE)) as f32, self.units(fit).map(|unit| unit * PROBE));
        let probes = [fit.arc.slid(slide), fit.arc.shifted(shift), fit.arc.turned(turn), fit.arc.bent(bend)];
        for (which, probe) in probes.iter().enumerate().take(self.free_moves()) {
            self.near_segments.heights(probe, self.aspect, &mut self.trial_heights);
            for (row, ((before, _), after)) in self.nearest.iter().zip(self.trial_heights.as_flattened()).enumerate() {
                let slope = ((after - before) * per_probe).clamp(-100.0, 100.0);
                limits.set(row, 2 * which, -slope);
                limits.set(row, 2 * which + 1, slope);
            }
        }
        limits
    }
}
