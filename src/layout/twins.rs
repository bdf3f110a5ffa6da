//! Where the straight twin of an area's label lies, and from which zoom it shows.

use super::Layout;
use super::outcome::{FitKind, Placed, next_step};
use crate::areas::AreaId;
use crate::geometry::{Arc, LineSet, Path, Point};
use crate::place::{Fitting, Label, Spine, twin};
use crate::text::Spread;

/// A twin that keeps its size covers at most this share of its label's ground, as it shows from the next zoom.
pub const NEXT_ZOOM_SHARE: f64 = 0.5;

pub struct Twin {
    pub label: Label,
    pub minzoom: f64,
    pub overruns: bool,
    /// It lies on a line, and is drawn above that or below.
    pub is_above: Option<bool>,
}

impl Layout<'_> {
    /// For a label that grows to `max_size`.
    pub(super) fn twin(&self, id: AreaId, area: &Fitting, placed: &Placed, max_size: f64) -> Twin {
        let Placed { label, minzoom, .. } = placed;
        if let (Spine::Arc(arc), true) = (&label.spine, matches!(placed.fit_kind, FitKind::Spanning { .. })) {
            return self.closed_up(id, area, arc, placed, max_size);
        } else if let (Some(course), FitKind::Beside) = (&self.map.areas[id].course, placed.fit_kind) {
            return at_line(course, placed);
        } else if let FitKind::ByHand { overruns } = placed.fit_kind {
            let gap = area.text.spacing_for(label.length / label.size).min(Spread::AlongLine.widest_gap());
            let straight = Label::on(label.chord().upright(), label.size, label.size * area.text.spaced(gap).aspect());
            return Twin {
                label: Label { wording: label.wording, ..straight },
                minzoom: *minzoom,
                overruns,
                is_above: None,
            };
        } else if placed.fit_kind.overruns() {
            return Twin {
                label: twin::straightened(label, NEXT_ZOOM_SHARE),
                minzoom: *minzoom,
                overruns: true,
                is_above: None,
            };
        }
        // One that takes over from a label on screen must be readable at once. Any other can wait.
        let (zoom, min_size) = (f64::from(self.map.z), area.sizing.min_size);
        let least = if *minzoom <= zoom + 1.0 { min_size / 2.0 } else { 0.0 };
        let (twin, overruns) = twin::inside(area, label, max_size, least);
        let must_wait = least == 0.0 && twin.size < label.size;
        let minzoom = if must_wait { minzoom.max(next_step(zoom + (min_size / twin.size).log2())) } else { *minzoom };
        Twin { label: twin, minzoom, overruns, is_above: None }
    }

    /// The twin of a name that spans its area is one word, as single letters would drift apart for ever.
    ///
    /// It steps off what lay in their gaps, and off what a style first draws at the next zoom. It shrinks rather than
    /// overrun, and its middle never leaves the area.
    fn closed_up(&self, id: AreaId, fitting: &Fitting, arc: &Arc, placed: &Placed, max_size: f64) -> Twin {
        /// In ems of the twin, along the label and across it.
        const STEPS: [[f64; 7]; 2] = [[0.0, -2.0, 2.0, -4.0, 4.0, -7.0, 7.0], [0.0, -1.0, 1.0, -2.0, 2.0, -3.5, 3.5]];
        const SHARES_OF_SIZE: [f64; 3] = [1.0, 0.75, 0.55];
        let (area, label) = (&self.map.areas[id], &placed.label);
        let gap = fitting.text.spacing_for(label.length / label.size).min(Spread::AlongLine.widest_gap());
        // At this zoom's scale, as it shows at the next.
        let full = label.size.min(NEXT_ZOOM_SHARE * max_size);
        let sizes = SHARES_OF_SIZE.map(|share| (share * full).max(full.min(NEXT_ZOOM_SHARE * area.sizing.min_size)));
        let mut request = self.style_labels.request(Some(area));
        request.zoom = request.zoom.max(self.map.z + 1);
        let is_group = placed.ground != area.shape.bounds();
        let shown = |step: Point, gap: f64, size: f64| {
            let Arc { mid, direction, .. } = arc.slid(step.x * size).shifted(step.y * size);
            let (text, arc) = (fitting.text.spaced(gap), Arc::straight(mid, direction).upright());
            let overruns = is_group || Fitting { text, ..*fitting }.size_on(&arc, size) < size;
            (Label { wording: label.wording, ..Label::on(arc, size, size * text.aspect()) }, overruns)
        };
        let is_free = |(shown, _): &(Label, bool)| {
            let is_at_home =
                if is_group { placed.ground.contains(shown.mid()) } else { area.shape.contains(shown.mid()) };
            is_at_home
                && !self.occupied.is_blocked(&shown.ribbon(), &area.attributes.visibility, |it| it != id.index())
                && !self.style_labels.strike(shown, request)
        };
        let mut steps = Vec::from_iter(STEPS[0].iter().flat_map(|&x| STEPS[1].map(|y| Point::new(x, y))));
        steps.sort_by(|a, b| a.length().total_cmp(&b.length()));
        let (steps, gaps) = (&steps, [gap, fitting.text.spacing.min(gap)]);
        let tried = |size: f64| steps.iter().flat_map(move |&step| gaps.map(|gap| shown(step, gap, size)));
        let inside = sizes.into_iter().filter(|_| !is_group).flat_map(tried).filter(|it| !it.1).find(is_free);
        let least = if is_group { full } else { sizes[sizes.len() - 1] };
        let (shown, overruns) =
            inside.or_else(|| tried(least).find(is_free)).unwrap_or_else(|| shown(Point::ZERO, gaps[1], least));
        // One that is at its cap by the next zoom has the label's size.
        let size = if shown.size == full { label.size } else { shown.size };
        let label = Label { size, length: shown.length * size / shown.size, ..shown };
        Twin { label, minzoom: placed.minzoom, overruns, is_above: None }
    }
}

/// A place beside a line would drift off as the map zooms in. So the twin is anchored on the line, where that comes
/// nearest to the middle half of the label, and runs along the label there. The line then stays on one side of it.
fn at_line(course: &LineSet, Placed { label, minzoom, .. }: &Placed) -> Twin {
    let nearest = Path::new(label.line()).and_then(|line| {
        let places = (0..=8).map(|i| line.length() * (0.25 + f64::from(i) / 16.0));
        let hits = places.filter_map(|along| Some((course.nearest(line.at(along), label.length, |_| true)?, along)));
        let (hit, along) = hits.min_by(|a, b| a.0.distance.total_cmp(&b.0.distance))?;
        Some((Arc::straight(hit.point, line.direction_at(along)).upright(), line.at(along)))
    });
    let arc = nearest.map_or(label.chord(), |(arc, _)| arc);
    let is_above = nearest.map(|(arc, beside)| arc.locate(beside).y < 0.0);
    Twin { label: Label { spine: Spine::Arc(arc), ..label.clone() }, minzoom: *minzoom, overruns: false, is_above }
}
