//! A label whose middle or whose baseline a cartographer has given.

use super::{Fitting, Label, Letter, Spine, span};
use crate::geometry::{Arc, Path, Point, Rect, bezier, circle_fit};
use crate::options::Placement;
use crate::text::{Measure, Spread};
use crate::tile::MAX_LINE_PX;

pub struct Request<'a> {
    pub fitting: Fitting<'a>,
    /// The ways to set the name, by rising rows. There is at least one.
    pub texts: &'a [Measure],
    /// Of each character of the first of `texts`. Empty if its letters may not be drawn one by one.
    pub advances: &'a [(char, f64)],
    /// That which the area earns.
    pub size: f64,
}

impl Request<'_> {
    /// As large and as far spread as the area allows round `mid`, or else across the outline.
    pub fn at(&self, mid: Point) -> Label {
        /// Each size that is tried is this share of the last.
        const SMALLER: f64 = 0.88;
        /// In ems. Letters that are further apart when a zoom starts are hardly a word when it ends.
        const WIDEST_GAP: f64 = 2.0;
        const SHARES_OF_REACH: [f64; 5] = [1.0, 0.8, 0.6, 0.4, 0.0];
        let Fitting { shape, sizing, .. } = self.fitting;
        let form = shape.form().filter(|_| sizing.placement == Placement::Balanced);
        let arcs = Vec::from_iter(self.course_through(mid).into_iter().chain([Arc::level(mid)]));
        let sizes = std::iter::successors(Some(self.size), |&size| {
            (size > sizing.min_size).then(|| (SMALLER * size).max(sizing.min_size))
        });
        let mut tried = sizes.flat_map(|size| arcs.iter().map(move |arc| (size, arc))).flat_map(|(size, arc)| {
            let reach = form.map_or(0.0, |form| span::reach(&form, arc.direction));
            let set = move |text: &Measure, share: f64| {
                self.set(Spine::Arc(*arc), text, size, share * reach, text.widest_gap().min(WIDEST_GAP))
            };
            self.texts.iter().flat_map(move |text| SHARES_OF_REACH.map(|share| set(text, share)))
        });
        tried.find(|label| self.is_inside(label)).unwrap_or_else(|| {
            let size = if shape.contains(mid) { sizing.min_size } else { self.size };
            self.set(Spine::Arc(arcs[0]), &self.texts[0], size, 0.0, 0.0)
        })
    }

    /// The curve that a fitted label has near `mid`, moved there.
    fn course_through(&self, mid: Point) -> Option<Arc> {
        let shape = Some(self.fitting.shape).filter(|shape| shape.contains(mid))?;
        let near = shape.clipped(&Rect::centred(mid, Point::splat(2.0 * self.size * self.texts[0].aspect())));
        let Spine::Arc(arc) = Fitting { shape: &near, text: self.texts[0], ..self.fitting }.fit()?.spine else {
            return None;
        };
        Some(Arc { mid, ..arc.slid(arc.locate(mid).x) }.upright())
    }

    /// From end to end of the smoothed `baseline`. It is smaller than `least_size` only if that is too short.
    pub fn along(&self, baseline: &Path, least_size: f64) -> Label {
        let ((spine, length), text) = (smoothed(baseline), &self.texts[0]);
        let length = length.min(MAX_LINE_PX);
        // To reach the ends, even lower case is spread as far as a renderer can do it.
        let widest =
            if text.spread == Spread::Never { 0.0 } else { text.widest_gap().max(Spread::AlongLine.widest_gap()) };
        let filling = length / text.spaced(self.widest_gap(text, widest)).aspect();
        let size = self.size.max(filling).min(self.fitting.sizing.max_size).min(length / text.aspect()).max(least_size);
        self.set(spine, text, size, length - size, widest)
    }

    fn is_lettered(&self, text: &Measure) -> bool {
        text.spread == Spread::ByLetter && text.wording.rows == 1 && !self.advances.is_empty()
    }

    fn widest_gap(&self, text: &Measure, wanted: f64) -> f64 {
        wanted.min(if self.is_lettered(text) { f64::MAX } else { Spread::AlongLine.widest_gap() }).max(text.spacing)
    }

    /// The text spread to `reach`, with gaps of at most `widest` ems.
    fn set(&self, spine: Spine, text: &Measure, size: f64, reach: f64, widest: f64) -> Label {
        let size = size.min(MAX_LINE_PX / text.aspect());
        let gap = text.spacing_for((reach + size).min(MAX_LINE_PX) / size).min(self.widest_gap(text, widest));
        let length = size * text.spaced(gap).aspect();
        let has_letters = gap > Letter::FROM_GAP && self.is_lettered(text);
        let letters = if has_letters { Letter::spread(self.advances, gap).into() } else { Box::default() };
        let label = Label { spine, size, length, wording: text.wording, letters };
        let is_too_short = matches!(&label.spine, Spine::Wave(path) if path.length() + 1e-6 < length);
        if text.wording.rows > 1 || is_too_short { Label { spine: Spine::Arc(label.chord()), ..label } } else { label }
    }

    pub fn is_inside(&self, label: &Label) -> bool {
        /// In ems, so that the corners of the letters are inside too.
        const AIR: f64 = 0.25;
        let (shape, ribbon) = (self.fitting.shape, label.ribbon().padded(AIR * label.size + self.fitting.tolerance));
        ribbon.line().iter().all(|&p| shape.contains(p))
            && !shape.any_edge(&ribbon.bounds(), |a, b| ribbon.touches_edge(a, b))
    }
}

/// An arc if one follows `rough` well, and else a curve that may wind both ways. With its length.
fn smoothed(rough: &Path) -> (Spine, f64) {
    /// As a share of its length: how far the line may stray from an arc.
    const STRAY: f64 = 0.03;
    let mut points = rough.points().to_vec();
    let (start, end) = (rough.at(0.0), rough.at(rough.length()));
    if end.x < start.x || (end.x == start.x && end.y > start.y) {
        points.reverse();
    }
    let arc = match points[..] {
        [start, between, end] => circle_fit::through(start, between, end),
        _ => circle_fit::circle(&points, 3),
    };
    let on_arc = arc.and_then(|arc| {
        let located = Vec::from_iter(points.iter().map(|&p| arc.locate(p)));
        let (from, to) = (located.first()?.x, located.last()?.x);
        let is_close = from < to && located.iter().all(|p| p.y.abs() <= STRAY * rough.length());
        is_close.then(|| (Spine::Arc(arc.slid(from.midpoint(to))), to - from))
    });
    let wave = || Path::new(bezier::fit(&Path::new(points.clone())?)).map(|path| (path.length(), path));
    let wave = || wave().map(|(length, path)| (Spine::Wave(path.into()), length));
    on_arc.or_else(wave).unwrap_or((Spine::Arc(Arc::level(start)), 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    fn line_along(rough: &[(i32, i32)]) -> Vec<Point> {
        let (spine, length) = smoothed(&Path::new(points(rough)).unwrap());
        Label { spine, ..Label::on(Arc::level(Point::ZERO), 10.0, length) }.line()
    }

    #[test]
    fn a_baseline_keeps_its_ends_loses_its_corners_and_reads_from_the_left() {
        for rough in
            [&[(300, 0), (0, 0)][..], &[(0, 0), (100, -40), (300, 0)], &[(0, 0), (90, -50), (210, 50), (300, 0)]]
        {
            let line = line_along(rough);
            assert!(line[0].length() < 1.0 && line[line.len() - 1].distance(Point::X * 300.0) < 1.0, "{line:?}");
            assert!(crate::geometry::polyline::turns(&line).all(|turn| turn.abs() < 0.2), "{line:?}");
        }
    }
}
