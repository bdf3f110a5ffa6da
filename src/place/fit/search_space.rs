//! A shape made ready for trying many labels of one aspect in it.

use std::f64::consts::PI;

use super::segments::{Segments, longest_segment};
use super::{Fit, MAX_BEND, paths, wedge};
use crate::geometry::skeleton::Skeleton;
use crate::geometry::{Arc, Point, Shape, circle_fit};

/// Bounds the work on an outline that is very long for its width.
pub(super) const MAX_SAMPLES: f64 = 20_000.0;
/// The search sees the outline to within this share of the label's height.
pub(super) const SEARCH_ERROR: f64 = 0.015;

pub struct SearchSpace {
    pub outline: Shape,
    pub skeleton: Skeleton,
    pub segments: Segments,
    pub aspect: f64,
    /// No label can be taller.
    pub ceiling: f64,
    /// A guess at the largest label's height.
    expected: f64,
}

impl SearchSpace {
    /// `None` if the shape has no inside to speak of.
    pub fn new(shape: &Shape, aspect: f64) -> Option<SearchSpace> {
        let filling = (shape.area() / aspect).sqrt();
        if !(filling > 0.0 && filling.is_finite()) {
            return None;
        }
        let finest = shape.perimeter() / MAX_SAMPLES;
        let mut spacing = (0.5 * filling).max(finest);
        let skeleton = loop {
            let skeleton = Skeleton::new(shape, spacing);
            let widest = skeleton.max_clearance();
            if widest >= 0.9 * spacing || spacing <= finest {
                break skeleton;
            }
            spacing = (0.7 * widest).max(spacing / 4.0).max(finest);
        };
        let ceiling = (2.0 * skeleton.max_clearance()).min(filling);
        let expected = 0.7 * ceiling;
        if expected <= 0.0 {
            return None;
        }
        let outline = shape.simplified(SEARCH_ERROR * expected);
        let longest = longest_segment(MAX_BEND / (aspect * expected), SEARCH_ERROR * expected);
        let segments = Segments::of(&outline, longest.max(finest));
        Some(SearchSpace { outline, skeleton, segments, aspect, ceiling, expected })
    }

    pub fn sweep(&self, arc: &Arc) -> Option<Fit> {
        wedge::sweep(&self.outline, &self.segments, arc, self.aspect, self.ceiling)
    }

    /// The circle through a skeleton path, no tighter than a label of the expected size may bend.
    pub fn arc_along(&self, path: &[usize]) -> Option<Arc> {
        let arc = circle_fit::circle(&self.skeleton.positions(path), 2)?;
        let tightest = 2.0 * MAX_BEND / (self.aspect * self.expected);
        Some(Arc { curvature: arc.curvature.clamp(-tightest, tightest), ..arc })
    }

    /// RALF's candidates: the best place on the circle through each of `count` paths.
    pub fn along_paths(&self, count: usize) -> impl Iterator<Item = Fit> {
        let paths = paths::by_clearance(&self.skeleton, self.aspect, count);
        paths.into_iter().filter_map(|path| self.sweep(&self.arc_along(&path)?))
    }

    /// Up to `count` skeleton nodes, the widest first, none within the circle of another.
    pub fn wide_places(&self, count: usize) -> Vec<usize> {
        let nodes = &self.skeleton.nodes;
        let mut open: Vec<usize> = (0..nodes.len()).filter(|&i| nodes[i].clearance > 0.2 * self.expected).collect();
        let mut places = Vec::with_capacity(count);
        while places.len() < count
            && let Some(&widest) = open.iter().max_by(|&&a, &&b| nodes[a].clearance.total_cmp(&nodes[b].clearance))
        {
            let (centre, apart) =
                (nodes[widest].position, nodes[widest].clearance.max(0.25 * self.aspect * self.expected));
            open.retain(|&i| nodes[i].position.distance_squared(centre) > apart * apart);
            places.push(widest);
        }
        places
    }

    /// The best place on the circle that follows the skeleton through `node`.
    pub fn following(&self, node: usize) -> Option<Fit> {
        self.sweep(&self.arc_along(&paths::through(&self.skeleton, node, self.aspect * self.expected))?)
    }

    /// The best places on `count` straight lines through `node`, of which the first is level.
    pub fn straight_through(&self, node: usize, count: usize) -> impl Iterator<Item = Fit> {
        let centre = self.skeleton.nodes[node].position;
        (0..count)
            .filter_map(move |i| self.sweep(&Arc::straight(centre, Point::from_angle(PI * i as f64 / count as f64))))
    }
}
