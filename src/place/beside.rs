//! A name beside a winding line: on an arc that follows the smoothed course, and clears its meanders.

use std::f64::consts::FRAC_PI_2;

use super::Label;
use super::fit::MAX_BEND;
use crate::geometry::{Arc, Path, Point, circle_fit};
use crate::text::Measure;

/// In ems, between the places at which the line is looked at.
const STEP: f64 = 0.4;
/// In those steps, to each side: the line is averaged twice over this.
const SMOOTHING: usize = 4;
/// In ems, from the middle of the text to the line: at the nearest meander, and at most anywhere.
pub const NEAREST: f64 = 0.75;
const FARTHEST: f64 = 2.5;

// Prices. A name that follows a straight and level line from above costs nothing.
/// For each em by which the line is further off than it must be: on average, and at the worst place.
const GAP: [f64; 2] = [0.5, 0.15];
/// For the square of the bend in radians, and for standing upright.
const BENT: f64 = 0.5;
const STEEP: f64 = 0.25;
const BELOW: f64 = 0.3;

pub struct Candidate {
    pub label: Label,
    pub price: f64,
}

/// The ways to set `text` beside `stretch`, an em apart and on both sides.
pub fn candidates(stretch: &Path, text: &Measure, size: f64) -> Vec<Candidate> {
    let count = (stretch.length() / (STEP * size)).ceil().max(1.0);
    let points = Vec::from_iter((0..=count as usize).map(|i| stretch.at(stretch.length() * i as f64 / count)));
    let smooth = averaged(&averaged(&points));
    let mut distances = vec![0.0];
    smooth.windows(2).for_each(|step| distances.push(distances[distances.len() - 1] + step[0].distance(step[1])));
    let (total, half) = (distances[distances.len() - 1], size * text.ems / 2.0);
    let index = |along: f64| distances.partition_point(|&it| it < along).min(points.len() - 1);
    let middles = (0..).map(|i| half + f64::from(i) * size).take_while(|&middle| middle + half <= total);
    let at_middle = |middle: f64| {
        let (first, last) = (index(middle - half), index(middle + half));
        let arc = circle_fit::circle(&smooth[first..=last], 1)?;
        let most = most_curvature(text, size);
        let arc = arc.slid(arc.locate(smooth[index(middle)]).x).upright();
        let arc = Arc { curvature: arc.curvature.clamp(-most, most), ..arc };
        let near = &points[first.saturating_sub(2 * SMOOTHING)..(last + 2 * SMOOTHING).min(points.len())];
        let located = Vec::from_iter(near.iter().map(|&p| arc.locate(p) / size));
        Some([-1.0, 1.0].into_iter().filter_map(move |side| on_side(&arc, &located, side, text, size)))
    };
    middles.filter_map(at_middle).flatten().collect()
}

fn most_curvature(text: &Measure, size: f64) -> f64 {
    /// In radians for each em. At more than some 10°, the letters of a short name fan out.
    const TIGHTEST: f64 = 0.18;
    (MAX_BEND / text.aspect()).min(TIGHTEST) / size
}

/// The ends stay where they are.
fn averaged(points: &[Point]) -> Vec<Point> {
    let mean = |i: usize| {
        let reach = SMOOTHING.min(i).min(points.len() - 1 - i);
        points[i - reach..=i + reach].iter().sum::<Point>() / (2 * reach + 1) as f64
    };
    (0..points.len()).map(mean).collect()
}

/// `located` are the line's points, in ems along and across `arc`. A `side` of -1 is above.
fn on_side(arc: &Arc, located: &[Point], side: f64, text: &Measure, size: f64) -> Option<Candidate> {
    // For each em of the text, how far the line comes towards it.
    let (reach, mut heights) = (text.ems / 2.0 + STEP, vec![f64::MIN; text.ems.ceil().max(1.0) as usize]);
    for p in located.iter().filter(|p| p.x.abs() <= reach) {
        let place = (((p.x / reach + 1.0) / 2.0 * heights.len() as f64) as usize).min(heights.len() - 1);
        heights[place] = heights[place].max(side * p.y);
    }
    let highest = heights.iter().copied().fold(f64::MIN, f64::max);
    let (mean, worst) = heights.iter().fold((0.0, 0.0f64), |(mean, worst), height| {
        (mean + (highest - height) / heights.len() as f64, worst.max(highest - height))
    });
    let (offset, length) = (side * (highest + NEAREST) * size, size * text.aspect());
    let arc = (NEAREST + worst <= FARTHEST && arc.curvature * offset < 0.5).then(|| arc.parallel(offset))?;
    let most = most_curvature(text, size);
    let arc = Arc { curvature: arc.curvature.clamp(-most, most), ..arc };
    let of_form = BENT * (arc.curvature * length).powi(2) + STEEP * (arc.tilt() / FRAC_PI_2).powi(2);
    let price = GAP[0] * mean + GAP[1] * worst + of_form + BELOW * side.max(0.0);
    Some(Candidate { label: Label { wording: text.wording, ..Label::on(arc, size, length) }, price })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{LineSet, polyline};
    use crate::text::Typeface;

    fn cheapest(line: Vec<Point>) -> Option<(Label, LineSet)> {
        let (path, text) = (Path::new(line)?, Typeface::default().measure("Meander River", &[]));
        let best = candidates(&path, &text, 10.0).into_iter().min_by(|a, b| a.price.total_cmp(&b.price))?;
        Some((best.label, LineSet::new(vec![path])))
    }

    #[test]
    fn a_name_lies_above_the_meanders_and_reads_from_the_left_whichever_way_the_line_runs() {
        let line = Vec::from_iter((0..300).map(f64::from).map(|x| Point::new(x, 6.0 * (x / 4.0).sin())));
        for line in [line.clone(), line.into_iter().rev().collect()] {
            let (label, lines) = cheapest(line).unwrap();
            let (centre, (tilt, bend)) = (label.line(), label.tilt_and_bend());
            assert!(centre[0].x < centre[centre.len() - 1].x && tilt < 0.1 && bend < 0.3, "{label:?}");
            assert!((-16.0..-11.0).contains(&label.mid().y), "{label:?}");
            assert!(!polyline::edges(lines.paths()[0].points()).any(|(a, b)| label.ribbon().touches_edge(a, b)));
        }
    }

    #[test]
    fn a_line_that_is_too_short_has_no_place() {
        assert!(cheapest(vec![Point::ZERO, Point::X * 40.0]).is_none());
    }
}
