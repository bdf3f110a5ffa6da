//! The paper's first and fourth phases and its quality function: anchors, offsets, and the choice.

use std::f64::consts::FRAC_PI_2;

use super::centre_line::{self, Anchor, CentreLine};
use crate::geometry::{Arc, Path};
use crate::options::PairOptions;
use crate::place::Label;
use crate::text::Measure;

// In ems, so that the look does not change with the font size.
/// Between the border and the text's box: the paper's least offset, 2 px at 12 px.
const GAP: f64 = 1.0 / 6.0;
/// Names further apart than this no longer read as a pair.
const MAX_SEPARATION: f64 = 3.95;
/// An offset that earns no credit: with both names this far out, they are as far apart as they may be.
const FAR: f64 = (MAX_SEPARATION - 1.0) / 2.0;

/// The left name and the right name, as seen along the border on a north-up map.
pub type Names = [Measure; 2];

#[derive(Clone, Debug)]
pub struct Pair {
    /// Left and right. Both run the way the border does.
    pub halves: [Label; 2],
    pub quality: f64,
}

/// The wanted positions on a border of `length`: evenly spaced, and away from its ends.
pub fn anchors(length: f64, spacing: f64) -> impl Iterator<Item = f64> {
    let count = (length / spacing).round().max(1.0);
    (0..count as usize).map(move |i| (i as f64 + 0.5) * length / count)
}

/// The best pair within sliding distance of `anchor` that `is_free` accepts.
pub fn place(
    border: &Path,
    anchor: f64,
    names: &Names,
    options: &PairOptions,
    is_free: impl Fn(&Pair) -> bool,
) -> Option<Pair> {
    /// Sliding further for a gain this small is not worth the time.
    const NEGLIGIBLE: f64 = 0.04;
    let total: f64 = options.weights.iter().sum();
    let site = Site { names, options, weights: options.weights.map(|weight| weight / total) };
    let search = |step: f64, effort: Effort| {
        let mut best: Option<Pair> = None;
        for i in 0..=2 * (options.slide / step) as usize {
            let slide = i.div_ceil(2) as f64 * step * if i % 2 == 0 { -1.0 } else { 1.0 };
            let evenness = 1.0 - slide.abs() / options.slide.max(step);
            let to_beat = best.as_ref().map_or(options.threshold, |pair| pair.quality + NEGLIGIBLE);
            if 1.0 - site.weights[0] * (1.0 - evenness) < to_beat {
                break;
            }
            let on_border = (0.0..border.length()).contains(&(anchor + slide));
            best = on_border
                .then(|| site.pair_at(border, anchor + slide, evenness, to_beat, effort, &is_free))
                .flatten()
                .or(best);
        }
        best
    };
    search(options.size, Effort::Usual).or_else(|| search(options.size / 3.0, Effort::Stubborn))
}

/// The second is for a position that the first leaves empty: on a winding border, or among other labels.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Usual,
    Stubborn,
}

/// From 0 for an upright line to 1 for a level one.
fn levelness(line: &CentreLine) -> f64 {
    1.0 - line.arc.tilt().abs() / FRAC_PI_2
}

struct Site<'a> {
    names: &'a Names,
    options: &'a PairOptions,
    weights: [f64; 4],
}

impl Site<'_> {
    fn widths(&self) -> [f64; 2] {
        self.names.map(|name| name.aspect() * self.options.size)
    }

    fn pair_at(
        &self,
        border: &Path,
        along: f64,
        evenness: f64,
        to_beat: f64,
        effort: Effort,
        is_free: impl Fn(&Pair) -> bool,
    ) -> Option<Pair> {
        /// Further offsets, in ems. A meander from beyond the stretch may reach under the text.
        const STEPS_BACK: [[f64; 2]; 6] = [[0.0, 0.0], [0.3, 0.3], [0.7, 0.0], [0.0, 0.7], [1.2, 0.0], [0.0, 1.2]];
        let widths = self.widths();
        // The margins at the ends of the text may overhang a bend.
        let width = widths[0].max(widths[1]) - if effort == Effort::Stubborn { self.options.size } else { 0.0 };
        let anchor = Anchor::on(border, along);
        let (beside, straight) = centre_line::straight(&anchor, width)?;
        // An arc through the same stretch may lie closer and fit better, but is as steep.
        if 1.0 - self.weights[0] * (1.0 - evenness) - self.weights[3] * (1.0 - levelness(&straight)) < to_beat {
            return None;
        }
        let band: f64 = straight.strays(widths).iter().sum();
        let curved = (self.options.curved && band > self.options.size / 3.0)
            .then(|| centre_line::curved(&beside, anchor.point, width, |arc| self.readable(arc, width)))
            .flatten()
            .filter(|curved| self.is_clearly_better(curved, band));
        let on = |line: &CentreLine| {
            let strays = line.strays(widths);
            STEPS_BACK[..if effort == Effort::Stubborn { STEPS_BACK.len() } else { 2 }].iter().find_map(|extra| {
                let offsets = [0, 1].map(|side| strays[side] / self.options.size + GAP + extra[side]);
                let quality = self.quality(line, offsets, evenness);
                let sound = quality >= to_beat && offsets[0] + offsets[1] + 1.0 <= MAX_SEPARATION;
                sound.then(|| self.pair(line, offsets, quality)).filter(&is_free)
            })
        };
        curved.as_ref().and_then(on).or_else(|| on(&straight))
    }

    /// The arc, flattened if it bends too much to read.
    fn readable(&self, arc: Arc, width: f64) -> Arc {
        const MAX_BEND: f64 = 0.95;
        /// In ems. Letters on the inside of a tighter curve run into each other.
        const MIN_RADIUS: f64 = 5.0;
        // The inner name lies up to about two ems nearer the centre.
        let tightest = 1.0
            / ((self.widths().into_iter().fold(0.0, f64::max) / MAX_BEND).max(MIN_RADIUS * self.options.size)
                + 2.0 * self.options.size);
        let excess = arc.curvature - arc.curvature.clamp(-tightest, tightest);
        // Moving it by the mean of the change keeps it through the middle of the border.
        arc.bent(-excess).shifted(excess * width * width / 24.0)
    }

    /// An arc must bring the names visibly closer than the straight line's `band` does.
    fn is_clearly_better(&self, curved: &CentreLine, band: f64) -> bool {
        curved.strays(self.widths()).iter().sum::<f64>() < (0.75 * band).min(band - self.options.size / 5.0)
    }

    /// The weighted sum of the paper's four terms. `offsets` are in ems.
    fn quality(&self, line: &CentreLine, offsets: [f64; 2], evenness: f64) -> f64 {
        /// A fit this good earns full credit. Along a line most variance is explained whatever its
        /// wiggles, so the credit must fade steeply below.
        const GOOD_FIT: f64 = 0.99;
        let closeness: f64 = offsets.iter().map(|offset| (1.0 - (offset - GAP) / (FAR - GAP)).max(0.0) / 2.0).sum();
        let fit = (line.determination / GOOD_FIT).clamp(0.0, 1.0).powi(2);
        [evenness, closeness, fit, levelness(line)].iter().zip(self.weights).map(|(term, weight)| term * weight).sum()
    }

    fn pair(&self, line: &CentreLine, offsets: [f64; 2], quality: f64) -> Pair {
        let (size, widths) = (self.options.size, self.widths());
        let half = |side: usize, sign: f64| {
            Label::on(line.arc.parallel(sign * (offsets[side] + 0.5) * size), size, widths[side])
        };
        Pair { halves: [half(0, -1.0), half(1, 1.0)], quality }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;
    use crate::geometry::{Point, polyline};

    const NAMES: Names = [SHORT, Measure { ems: 6.0, ..SHORT }];
    const SHORT: Measure = Measure {
        ems: 4.0,
        gaps: 0,
        spacing: 0.0,
        spread: crate::text::Spread::Never,
        wording: crate::text::Wording::PLAIN,
    };

    fn clear_of(border: &Path) -> impl Fn(&Pair) -> bool {
        |pair| {
            pair.halves
                .iter()
                .all(|half| !polyline::edges(border.points()).any(|(a, b)| half.ribbon().touches_edge(a, b)))
        }
    }

    fn pair_on(line: Vec<Point>, options: &PairOptions) -> Pair {
        let border = Path::new(line).unwrap();
        place(&border, border.length() / 2.0, &NAMES, options, clear_of(&border)).unwrap()
    }

    fn mids(line: &[(i32, i32)]) -> Vec<Point> {
        pair_on(points(line), &PairOptions::default()).halves.iter().map(|half| half.mid().round()).collect()
    }

    #[test]
    fn left_is_north_of_an_eastward_line_and_south_when_it_is_reversed() {
        assert_eq!(mids(&[(0, 0), (400, 0)]), points(&[(200, -8), (200, 8)]));
        assert_eq!(mids(&[(400, 0), (0, 0)]), points(&[(200, 8), (200, -8)]));
    }

    #[test]
    fn left_is_west_of_a_northward_line() {
        assert_eq!(mids(&[(0, 400), (0, 0)]), points(&[(-8, 200), (8, 200)]));
    }

    #[test]
    fn names_stand_back_from_meanders() {
        let river = (0..400).map(f64::from).map(|x| Point::new(x, 5.0 * (x / 4.0).sin())).collect();
        let pair = pair_on(river, &PairOptions::default());
        let straight = pair_on(points(&[(0, 0), (400, 0)]), &PairOptions::default());
        assert!(pair.halves[0].mid().y < -11.0 && pair.halves[1].mid().y > 11.0, "{pair:?}");
        assert!(pair.halves[0].tilt_and_bend().1 == 0.0 && pair.quality < straight.quality, "{pair:?}");
    }

    #[test]
    fn a_pair_curves_along_a_round_border_and_sits_closer_for_it() {
        let round = Arc::level(Point::ZERO).bent(1.0 / 120.0).line(300.0);
        let separation = |pair: &Pair| pair.halves[0].mid().distance(pair.halves[1].mid());
        let curved = pair_on(round.clone(), &PairOptions::default());
        let straight = pair_on(round, &PairOptions { curved: false, ..Default::default() });
        assert!(curved.halves[1].tilt_and_bend().1 > 0.5 && straight.halves[1].tilt_and_bend().1 == 0.0);
        assert!(separation(&curved) < 17.0 && separation(&straight) > 21.0);
    }

    #[test]
    fn a_pair_slides_off_a_corner() {
        let pair = pair_on(points(&[(0, 0), (200, 0), (200, 200)]), &PairOptions::default());
        assert!(pair.halves[0].mid().x < 170.0 && pair.halves[0].tilt_and_bend().0 < 0.1, "{pair:?}");
    }

    #[test]
    fn a_border_shorter_than_the_names_gets_none() {
        let border = Path::new(points(&[(0, 0), (70, 0)])).unwrap();
        assert!(place(&border, 35.0, &NAMES, &PairOptions::default(), |_| true).is_none());
    }

    #[test]
    fn anchors_are_even_and_keep_off_the_ends() {
        assert_eq!(anchors(1200.0, 400.0).collect::<Vec<_>>(), [200.0, 600.0, 1000.0]);
        assert_eq!(anchors(100.0, 400.0).collect::<Vec<_>>(), [50.0]);
    }
}
