//! Candidates from the skeleton, the best of them improved by local search.

use super::cluster::cluster;
use super::coverage::{Baseline, Supports};
use super::{Request, wave};
use crate::geometry::{Arc, Point, Rect};
use crate::options::PathGenerator;
use crate::place::Label;
use crate::place::fit::{SearchSpace, Segments, height_at, longest_segment, paths};

// The thesis's numbers.
const CANDIDATES: usize = 30;
const CLUSTERS: usize = 8;
const SEARCHED: usize = 5;
const SEARCH_STEPS: usize = 10;

/// Bands are laid this much higher than the text, to allow for a simplified outline.
const HEADROOM: f64 = 1.06;

/// The most that a label turns between two zooms, in radians.
const MAX_TURN: f64 = 0.14;
/// A label that may move becomes more level and flatter at up to this cost in quality.
const CALM: f64 = 0.02;

#[derive(Clone, Copy)]
struct Scored {
    baseline: Baseline,
    quality: f64,
}

impl Request<'_> {
    /// Searches the whole area. `known` is a support line that is sure to have room.
    pub fn best(&self, space: &SearchSpace, known: Arc) -> Option<Label> {
        let mut supports = Supports::new(&space.segments, HEADROOM * self.height, self.lengths.clone());
        let paths = match self.options.paths {
            PathGenerator::Clearance => paths::by_clearance(&space.skeleton, space.aspect, CANDIDATES),
            PathGenerator::Longest => paths::longest(&space.skeleton, CANDIDATES),
        };
        let mut on_path =
            |path: &[usize]| self.assess(&mut supports, &space.sweep(&space.arc_along(path)?)?.arc, f64::MAX);
        let mut finalists: Vec<Scored> = cluster(&space.skeleton, &paths, CLUSTERS)
            .iter()
            .filter_map(|members| best(members.iter().filter_map(|&i| on_path(&paths[i]))))
            .collect();
        // A round area's skeleton says nothing of direction, so a level line always takes part.
        let level =
            space.wide_places(1).into_iter().flat_map(|place| space.straight_through(place, 1)).map(|fit| fit.arc);
        finalists.extend(level.chain([known]).filter_map(|arc| self.assess(&mut supports, &arc, f64::MAX)));
        finalists.sort_by(|a, b| b.quality.total_cmp(&a.quality));
        let improved = finalists.into_iter().take(SEARCHED).map(|start| self.local_search(&mut supports, start));
        let arcs = improved.filter_map(|found| Some((self.verified(&found)?, found.quality)));
        let waves = paths.iter().filter(|_| self.options.bezier).filter_map(|path| wave::along(self, space, path));
        arcs.chain(waves).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(label, _)| label)
    }

    /// Spreads the text on `arc`, where `drift` lets it move if it then conforms better.
    ///
    /// It moves `drift` at most along and across, and as it turns and flattens its ends move about as far.
    pub fn near(&self, arc: &Arc, drift: f64) -> Option<Label> {
        let around = Rect::centred(arc.mid, Point::splat(1.6 * self.lengths.end()));
        let segments = Segments::within(self.shape, &around, longest_segment(arc.curvature, 0.01 * self.height));
        let mut supports = Supports::new(&segments, HEADROOM * self.height, self.lengths.clone());
        let mut assess = |arc: &Arc| self.assess(&mut supports, arc, drift);
        let mut current = (*arc, assess(arc));
        if drift > 0.0 {
            let length = *self.lengths.start();
            let (turn, flatten) = ((2.0 * drift / length).min(MAX_TURN), 8.0 * drift / (length * length));
            let calmer = arc.turned(-arc.tilt().clamp(-turn, turn)).bent(-arc.curvature.clamp(-flatten, flatten));
            let quality = |found: &Option<Scored>| found.map_or(f64::MIN, |found| found.quality);
            if calmer != *arc {
                current = Some((calmer, assess(&calmer)))
                    .filter(|calm| quality(&calm.1) > quality(&current.1) - CALM)
                    .unwrap_or(current);
            }
            let shifted = [-drift, drift].map(|by| assess(&current.0.shifted(by)));
            current.1 = best(shifted.into_iter().chain([current.1]).flatten());
        }
        self.verified(&current.1?)
    }

    fn assess(&self, supports: &mut Supports, arc: &Arc, slide: f64) -> Option<Scored> {
        let baseline = supports.baseline(arc, slide)?;
        let label = Label::on(baseline.arc, self.height, baseline.length);
        Some(Scored { baseline, quality: self.quality(&label, baseline.coverage) })
    }

    /// Takes the best of the moved, turned and bent neighbours while there is a better one.
    fn local_search(&self, supports: &mut Supports, mut current: Scored) -> Scored {
        /// A slight tilt or bend looks like a mistake, and is dropped at up to this cost in quality.
        const TIDINESS: f64 = 0.004;
        let mut step = 1.0;
        for _ in 0..SEARCH_STEPS {
            let Baseline { arc, length, .. } = current.baseline;
            // A shift stays within the label's own band, and so inside the shape.
            let (shift, turn, bend) = (0.45 * self.height * step, 0.12 * step, 0.25 * step / length);
            let neighbours =
                [-1.0, 1.0].map(|sign| [arc.shifted(sign * shift), arc.turned(sign * turn), arc.bent(sign * bend)]);
            match best(neighbours.as_flattened().iter().filter_map(|arc| self.assess(supports, arc, f64::MAX))) {
                Some(better) if better.quality > current.quality => current = better,
                _ => step /= 2.0,
            }
        }
        let arc = current.baseline.arc;
        let tidier = [Arc::level(arc.mid), Arc::straight(arc.mid, arc.direction)];
        let mut tidier = tidier.iter().filter_map(|arc| self.assess(supports, arc, f64::MAX));
        tidier.find(|tidy| tidy.quality >= current.quality - TIDINESS).unwrap_or(current)
    }

    /// The label, if it also fits the full outline.
    fn verified(&self, found: &Scored) -> Option<Label> {
        let Baseline { arc, length, .. } = found.baseline;
        let fits = height_at(self.shape, &arc, length / self.height, self.height) >= 0.9999 * self.height;
        fits.then(|| Label::on(arc.upright(), self.height, length))
    }
}

/// Of equals, the last.
fn best(candidates: impl Iterator<Item = Scored>) -> Option<Scored> {
    candidates.max_by(|a, b| a.quality.total_cmp(&b.quality))
}
