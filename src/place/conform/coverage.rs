//! Barrault's perceived coverage: how much of an area a label seems to claim.
//!
//! At each point of a support line, the label claims twice the distance to the nearer outline above
//! or below. By Cuenin's rule the text should take the middle two thirds of its support, so it is
//! credited a quarter of its length beyond each end, and pays for as much of that as the support lacks.

use std::f64::consts::FRAC_PI_2;
use std::ops::RangeInclusive;

use crate::geometry::Arc;
use crate::place::fit::MAX_BEND;
use crate::place::fit::{Projected, Segments};

/// Along a support line: a few for each letter of a usual name.
const SAMPLES: usize = 24;
/// Of the area's length along the line. The rest is the margin at both ends.
pub const TEXT_SHARE: f64 = 2.0 / 3.0;

/// The width that a label would claim at evenly spaced samples of a support line.
pub struct Profile {
    from: f64,
    step: f64,
    widths: [f64; SAMPLES],
}

impl Profile {
    /// `nearest` gives the distance to the outline square to the support, at a distance along it.
    pub fn new(from: f64, to: f64, nearest: impl Fn(f64) -> f64) -> Profile {
        let step = (to - from) / SAMPLES as f64;
        Profile { from, step, widths: std::array::from_fn(|i| 2.0 * nearest(from + (i as f64 + 0.5) * step)) }
    }

    fn lower(&mut self, segment: &Projected) {
        let (from, to, [a, b]) = (f64::from(segment.from), f64::from(segment.to), segment.offsets.map(f64::from));
        let sample_after = |along: f64| (((along - self.from) / self.step + 0.5) as usize).min(SAMPLES);
        for i in sample_after(from)..sample_after(to) {
            let share = (self.from + (i as f64 + 0.5) * self.step - from) / (to - from);
            self.widths[i] = self.widths[i].min(2.0 * (a + (b - a) * share).abs());
        }
    }

    /// The area claimed from the start of the support to `along`.
    fn claimed(&self, along: f64) -> f64 {
        let samples = ((along - self.from) / self.step).clamp(0.0, SAMPLES as f64);
        let whole = samples as usize;
        let partial = self.widths.get(whole).map_or(0.0, |width| width * (samples - whole as f64));
        (self.widths[..whole].iter().sum::<f64>() + partial) * self.step
    }

    /// The perceived coverage of text of `length` centred at `centre`.
    pub fn coverage(&self, centre: f64, length: f64) -> f64 {
        let reach = length / TEXT_SHARE / 2.0;
        let (start, end) = (self.from, self.from + self.step * SAMPLES as f64);
        let (short_before, short_after) = ((start - centre + reach).max(0.0), (centre + reach - end).max(0.0));
        (self.claimed((centre + reach).min(end) - short_after)
            - self.claimed((centre - reach).max(start) + short_before))
        .max(0.0)
    }
}

/// The place of text on a support line.
#[derive(Clone, Copy)]
pub struct Baseline {
    pub arc: Arc,
    pub length: f64,
    pub coverage: f64,
}

/// Lays text of one height on support lines.
pub struct Supports<'a> {
    segments: &'a Segments,
    height: f64,
    lengths: RangeInclusive<f64>,
    projected: Vec<Projected>,
}

impl<'a> Supports<'a> {
    pub fn new(segments: &'a Segments, height: f64, lengths: RangeInclusive<f64>) -> Self {
        Supports { segments, height, lengths, projected: Vec::with_capacity(segments.len() + 8) }
    }

    /// The best baseline within `slide` of `arc.mid`, which must be inside the shape.
    pub fn baseline(&mut self, arc: &Arc, slide: f64) -> Option<Baseline> {
        const POSITIONS: usize = 6;
        self.projected.clear();
        self.segments.project(arc, |segment| self.projected.push(segment));
        let (from, to) = self.support(arc)?;
        let longest = self.lengths.end().min(MAX_BEND / arc.curvature.abs());
        let length = (TEXT_SHARE * (to - from)).min(longest).max(*self.lengths.start());
        let (first, last) = ((from + length / 2.0).max(-slide), (to - length / 2.0).min(slide));
        if first > last || length > longest {
            return None;
        }
        let mut profile = Profile::new(from, to, |_| to - from);
        self.projected.iter().for_each(|segment| profile.lower(segment));
        let evenly = (0..=POSITIONS).map(|i| first + (last - first) * i as f64 / POSITIONS as f64);
        // The middle comes last and has a bonus, so that it wins where the profile is even.
        let middle = (((from + to) / 2.0).clamp(first, last), 1.01);
        let scored = evenly
            .map(|centre| (centre, 1.0))
            .chain([middle])
            .map(|(at, bonus)| (at, profile.coverage(at, length), bonus));
        let (centre, coverage, _) = scored.max_by(|a, b| (a.1 * a.2).total_cmp(&(b.1 * b.2)))?;
        Some(Baseline { arc: arc.slid(centre), length, coverage })
    }

    /// The stretch round `arc.mid` along which a band of the text's height meets nothing, however small.
    fn support(&self, arc: &Arc) -> Option<(f64, f64)> {
        let half = (self.height / 2.0) as f32;
        let reach = (FRAC_PI_2 / arc.curvature.abs()) as f32;
        let (mut from, mut to) = (-reach, reach);
        for segment in self.projected.iter().filter(|segment| segment.headroom() < 2.0 * half) {
            let [a, b] = segment.offsets;
            let enters =
                |offset: f32| if offset.abs() > half { (half.copysign(offset) - a) / (b - a) } else { f32::NAN };
            let along = |share: f32| segment.from + (segment.to - segment.from) * share;
            // `max` and `min` pass over the NaN of an end that is within the band.
            let (start, end) = (along(enters(a).max(0.0)), along(enters(b).min(1.0)));
            match (start > 0.0, end < 0.0) {
                (true, _) => to = to.min(start),
                (_, true) => from = from.max(end),
                _ => return None,
            }
        }
        (to - from).is_finite().then_some((from.into(), to.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Point, Shape, samples};

    fn baseline(shape: &Shape, mid: Point) -> Baseline {
        Supports::new(&Segments::of(shape, 1e9), 10.0, 50.0..=1000.0).baseline(&Arc::level(mid), 1e9).unwrap()
    }

    #[test]
    fn centred_text_takes_two_thirds_and_claims_the_whole_rectangle() {
        let found = baseline(&samples::rectangle(300.0, 40.0), Point::new(70.0, 20.0));
        assert!((found.length - 200.0).abs() < 1e-3 && (found.arc.mid.x - 150.0).abs() < 1e-3);
        assert!((found.coverage - 12_000.0).abs() < 1.0);
    }

    #[test]
    fn text_near_one_side_claims_less() {
        assert!((baseline(&samples::rectangle(300.0, 40.0), Point::new(70.0, 10.0)).coverage - 6000.0).abs() < 1.0);
    }

    #[test]
    fn text_too_near_an_end_pays_for_it() {
        // Credited 0 to 250, and 50 short at the start: 200 by 20 remain.
        assert!((Profile::new(0.0, 300.0, |_| 10.0).coverage(100.0, 200.0) - 4000.0).abs() < 1e-6);
    }

    #[test]
    fn a_speck_within_the_band_ends_the_support() {
        let speck = samples::points(&[(240, 21), (240, 22), (241, 21)]);
        let shape = Shape::new(vec![samples::rectangle(300.0, 40.0).rings()[0].clone(), speck]);
        assert!((baseline(&shape, Point::new(70.0, 20.0)).length - 160.0).abs() < 1e-3);
    }
}
