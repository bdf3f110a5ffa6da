//! The wedge sweep: where on a given circle the label can be largest.
//!
//! Each segment blocks a stretch of the circle for every label taller than its headroom.
//! Taking the segments from the lowest up, the free stretches split and shrink while the length
//! that a label needs grows, until none is long enough.

use std::f64::consts::FRAC_PI_2;

use super::segments::Segments;
use super::{Fit, bend_limit};
use crate::geometry::{Arc, Shape};

struct Wedge {
    from: f32,
    to: f32,
    headroom: f32,
}

/// The tallest label of at most `ceiling` within a quarter turn of `arc.mid`.
pub fn sweep(shape: &Shape, segments: &Segments, arc: &Arc, aspect: f64, ceiling: f64) -> Option<Fit> {
    let ceiling = ceiling.min(bend_limit(arc.curvature, aspect)) as f32;
    let reach = (FRAC_PI_2 / arc.curvature.abs()).min(2.0 * shape.bounds().extent()) as f32;
    let mut wedges = Vec::with_capacity(segments.len().min(256));
    segments.project(arc, |segment| {
        let headroom = segment.headroom();
        if headroom < ceiling {
            wedges.push(Wedge { from: segment.from, to: segment.to, headroom });
        }
    });
    // Neither negative nor NaN, so the bits sort as the numbers do.
    wedges.sort_unstable_by_key(|wedge| wedge.headroom.to_bits());
    let crossings = wedges.partition_point(|wedge| wedge.headroom == 0.0);
    let (crossing, passing) = wedges.split_at_mut(crossings);

    let aspect = aspect as f32;
    let mut gaps = gaps_between(crossing, reach);
    gaps.sort_unstable_by(|a, b| (b.1 - b.0).total_cmp(&(a.1 - a.0)));
    let (mut height, mut position) = (0.0, 0.0);
    for (from, to) in gaps {
        if (to - from) / aspect <= height {
            break;
        }
        if shape.contains(arc.slid(f64::from(from + to) / 2.0).mid) {
            let found = rise((from, to), passing, aspect, ceiling);
            if found.0 > height {
                (height, position) = found;
            }
        }
    }
    (height > 0.0).then(|| Fit { arc: arc.slid(position.into()), height: height.into() })
}

fn gaps_between(crossing: &mut [Wedge], reach: f32) -> Vec<(f32, f32)> {
    crossing.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
    let (mut gaps, mut free_from) = (Vec::with_capacity(crossing.len() + 1), -reach);
    for (from, to) in crossing.iter().map(|wedge| (wedge.from.min(reach), wedge.to)).chain([(reach, reach)]) {
        if from > free_from {
            gaps.push((free_from, from));
        }
        free_from = free_from.max(to);
    }
    gaps
}

/// The height and position of the tallest label in one stretch that no segment crosses.
fn rise(stretch: (f32, f32), wedges: &[Wedge], aspect: f32, ceiling: f32) -> (f32, f32) {
    let mut best = (0.0, 0.0);
    let mut open = vec![(stretch, wedges)];
    while let Some(((from, to), wedges)) = open.pop() {
        let by_length = ((to - from) / aspect).min(ceiling);
        if by_length <= best.0 {
            continue;
        }
        let mut lower = wedges.iter().take_while(|wedge| wedge.headroom < by_length);
        let blocker = lower.position(|wedge| wedge.from < to && wedge.to > from);
        let height = blocker.map_or(by_length, |i| wedges[i].headroom);
        if height > best.0 {
            best = (height, (from + to) / 2.0);
        }
        if let Some(i) = blocker {
            open.extend([(from, wedges[i].from), (wedges[i].to, to)].map(|part| (part, &wedges[i + 1..])));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Point, samples};

    proptest! {
        #![proptest_config(samples::seeded(60))]

        #[test]
        fn equals_trying_every_position(
            shape in samples::blob(),
            angle in 0.0..3.0,
            offset in -6.0..6.0,
            curvature in -0.003..0.003,
            aspect in 2.0..10.0,
        ) {
            let arc = Arc::level(Point::ZERO).turned(angle).shifted(offset).bent(curvature);
            let segments = Segments::of(&shape, 0.25);
            let brute_force = (-850..=850)
                .map(|step| arc.slid(f64::from(step) / 4.0))
                .filter(|moved| shape.contains(moved.mid))
                .map(|moved| segments.height(&moved, aspect).min(bend_limit(curvature, aspect)))
                .fold(0.0, f64::max);
            let swept = sweep(&shape, &segments, &arc, aspect, f64::MAX).map_or(0.0, |fit| fit.height);
            prop_assert!((swept - brute_force).abs() < 0.5, "{swept} against {brute_force}");
        }
    }
}
