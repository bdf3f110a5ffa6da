//! The labels as the map shows them: each with its final line, size and zooms, and at the top zoom its twin.

use std::sync::Arc;

use super::outcome::{FitKind, Placed};
use super::scene::fitting;
use super::twins::NEXT_ZOOM_SHARE;
use super::{Layout, callouts};
use crate::areas::{Area, AreaId, NamedBorder};
use crate::geometry::{self, LineSet, Point, Rect};
use crate::options::Correction;
use crate::parallel;
use crate::place::leader::Side;
use crate::place::leader::cluster::Callout;
use crate::place::pair::Pair;
use crate::place::{Fitting, Label, Letter, Spine, twin};
use crate::survey::Attributes;
use crate::text::{Case, Measure, Spread, Stack};
use crate::tile::{LabelLayer, world};

/// All that is drawn of one label. It is written whole or not at all.
pub struct MapLabel {
    pub parts: Vec<LabelPart>,
    pub takeover: Option<Takeover>,
}

/// A text, one half of a pair, a letter, a twin or a leader.
#[derive(Clone)]
pub struct LabelPart {
    pub layer: LabelLayer,
    /// A line or one point, in pixels.
    pub path: Vec<Point>,
    pub attributes: Arc<Attributes>,
    /// Its texts, if they are broken, shortened or a style's.
    pub stack: Option<Box<Stack>>,
    pub setting: Setting,
}

/// The attributes that say how and when a feature is drawn.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    pub case: Case,
    pub angle: Option<f64>,
    pub size: Option<f64>,
    /// Zero is not written.
    pub spacing: f64,
    /// The true gap between letters that are drawn one by one, where that is wider than `spacing`.
    pub spread: Option<f64>,
    pub has_letters: bool,
    /// Of one of those letters.
    pub letter: Option<char>,
    pub quality: Option<f64>,
    pub max_size: Option<f64>,
    pub minzoom: f64,
    pub maxzoom: Option<f64>,
    pub grows_from: Option<f64>,
    pub overrun: bool,
    pub repeat: bool,
    /// Of one half of a pair.
    pub half: Option<Half>,
    /// Of a callout.
    pub side: Option<Side>,
    /// It names a line. A twin that is anchored on the line is drawn above it or below.
    pub is_of_line: bool,
    pub is_above: Option<bool>,
}

#[derive(Clone, Copy)]
pub struct Half {
    pub pair: u64,
    pub is_left: bool,
}

/// Where and when a label takes a name over from the style's own.
#[derive(Clone)]
pub struct Takeover {
    pub named: Arc<Attributes>,
    pub mid: Point,
    /// The bounds of what the label names.
    pub ground: Rect,
    pub minzoom: f64,
    /// A correction hides the style's label anywhere on `ground`, whether or not ours is in sight.
    pub is_total: bool,
}

impl LabelPart {
    /// As a line, or in `LabelLayer::Overzoom` as a point with an angle. `label` and `text` complete the `setting`.
    fn text(layer: LabelLayer, label: &Label, text: &Measure, named: &Arc<Attributes>, setting: Setting) -> LabelPart {
        /// In pixels. A smaller size is doubled many times before it shows, and so needs another digit.
        const TINY: f64 = 4.0;
        let (path, angle) = match &label.spine {
            Spine::Arc(arc) if layer == LabelLayer::Overzoom => (vec![arc.mid], Some(degrees(arc.tilt()))),
            _ => (label.line(), None),
        };
        let size = Some(floored(label.size, if label.size < TINY { 1000.0 } else { 100.0 }));
        let (gap, has_letters) = (floored(text.spacing_for(label.length / label.size), 1000.0), label.has_letters());
        // A style that draws the line in place of the letters does well only up to this gap.
        let spacing = if has_letters { gap.min(Spread::AlongLine.widest_gap()) } else { gap };
        let setting = Setting { angle, size, spacing, spread: (gap > spacing).then_some(gap), has_letters, ..setting };
        LabelPart { layer, path, attributes: named.clone(), stack: None, setting }
    }

    /// Those of the `label` of `name`, of which this is the line.
    fn letters(&self, label: &Label, name: &str) -> Vec<LabelPart> {
        let text = if label.has_letters() { self.setting.case.apply(name) } else { "".into() };
        let mut end_of_last = None::<geometry::Arc>;
        let part = |((at, Letter { width, .. }), letter): ((geometry::Arc, Letter), char)| {
            let half = width * label.size / 2.0;
            // A full stop on its own would be taken for a town.
            let at = end_of_last.filter(|_| ['.', ','].contains(&letter)).map_or(at, |end| end.slid(half));
            end_of_last = Some(at.slid(half));
            let (angle, letter) = (Some(degrees(at.direction.to_angle())), Some(letter));
            let setting = Setting { angle, letter, has_letters: false, ..self.setting };
            LabelPart { layer: LabelLayer::Letter, path: vec![at.mid], setting, ..self.clone() }
        };
        label.letters().zip(text.chars().filter(|&c| c != ' ')).map(part).collect()
    }
}

impl Layout<'_> {
    /// The areas' own labels and their callouts.
    pub fn own_labels(&self) -> Vec<MapLabel> {
        let own = |(id, _): (AreaId, &Area)| self.area_label(id, self.outcomes[id].as_ref().ok()?, false);
        let mut all = parallel::over(self.map.in_turn()).at_least(64).flat_map(own);
        for (id, placed) in self.map.in_turn().filter_map(|(id, _)| Some((id, self.outcomes[id].as_ref().ok()?))) {
            let repeat = |label: &Label| {
                let fit_kind = if self.plan.rules(&self.map.areas[id].attributes).on_line {
                    placed.fit_kind
                } else {
                    FitKind::Beside
                };
                let alone = Placed::throughout(self.map.z, label.clone(), placed.ground);
                self.area_label(id, &Placed { fit_kind, max_size: Some(label.size), ..alone }, true)
            };
            all.extend(placed.repeats.iter().filter_map(repeat));
        }
        all.extend(self.callouts.iter().map(|(id, callout)| self.callout(*id, callout)));
        let hiding = self
            .map
            .in_turn()
            .filter(|(_, area)| area.attributes.correction().is_some_and(Correction::hides_style_label));
        all.extend(hiding.map(|(_, area)| {
            let (named, ground) = (area.attributes.clone(), area.shape.bounds());
            let takeover = Takeover { named, mid: ground.centre(), ground, minzoom: 0.0, is_total: true };
            MapLabel { parts: Vec::new(), takeover: Some(takeover) }
        }));
        all
    }

    fn has_twins(&self) -> bool {
        self.plan.has_twins && self.map.z == self.plan.top_zoom
    }

    pub(super) fn area_label(&self, id: AreaId, placed: &Placed, repeat: bool) -> Option<MapLabel> {
        let (plan, z, area, label) = (self.plan, self.map.z, &self.map.areas[id], &placed.label);
        let is_as_named = area.styled.is_none() && label.wording.reads_like(&area.text.wording);
        let stack = if is_as_named { None } else { Some(Box::new(area.worded(plan, label.wording)?)) };
        let fitting = Fitting { text: stack.as_ref().map_or(area.text, |it| it.measure), ..fitting(area) };
        // A style knows the highest cap of a layer, but not those of its kinds, classes and single names.
        let job = plan.job(area.attributes.source);
        let has_own_cap = job.kind.is_some() || area.styled.is_some() || fitting.sizing.max_size < job.highest_cap();
        let (cap, stop) = (has_own_cap.then_some(area.sizing.max_size), placed.max_size.map(|it| floored(it, 100.0)));
        // The twin of a name that spans its area has room to grow on.
        let max_size = stop.filter(|_| !placed.fit_kind.is_set_anew()).or(cap);
        let common = Setting {
            case: area.typeface(plan).case,
            quality: quality(
                area.course.as_ref().map_or_else(|| fitting.quality(label), |course| closeness(course, label)),
            ),
            is_of_line: area.course.is_some(),
            grows_from: placed.grows_from,
            repeat,
            ..Setting::default()
        };
        let part = |layer: LabelLayer, label: &Label, minzoom: f64, max_size: Option<f64>, overrun: bool| {
            let setting = Setting { minzoom, max_size, overrun, ..common };
            LabelPart {
                stack: stack.clone(),
                ..LabelPart::text(layer, label, &fitting.text, &area.attributes, setting)
            }
        };
        // Past the top zoom the twin grows on, where there is one.
        let is_for_good = z == plan.top_zoom && (!self.has_twins() || placed.minzoom > z.into());
        let in_style = area.styled.as_ref().filter(|_| !is_for_good).map(|it| floored(it.next_size(label.size), 100.0));
        let line_stops = stop.or(cap).into_iter().chain(in_style).reduce(f64::min);
        let twin = self.has_twins().then(|| self.twin(id, &fitting, placed, max_size.unwrap_or(area.sizing.max_size)));
        let layer = if area.course.is_some() { LabelLayer::Line } else { LabelLayer::Area };
        let line = part(layer, label, placed.minzoom, line_stops, placed.fit_kind.overruns());
        let mut parts = line.letters(label, area.drawn_name());
        parts.insert(0, line);
        parts.extend(twin.iter().map(|twin| {
            let mut part = part(LabelLayer::Overzoom, &twin.label, twin.minzoom, max_size, twin.overruns);
            part.setting.is_above = twin.is_above;
            part
        }));
        let minzoom = twin.map_or(placed.minzoom, |twin| twin.minzoom);
        // The style's labels stay on the stretches of a line that are far from ours.
        let ground = if area.course.is_some() { label.ribbon().bounds() } else { placed.ground };
        let named = area.attributes.clone();
        let takeover = Takeover { named, mid: label.mid(), ground, minzoom, is_total: false };
        Some(MapLabel { parts, takeover: Some(takeover) })
    }

    pub(super) fn pair(&self, border: &NamedBorder, pair: &Pair) -> MapLabel {
        // The id is the left half's place on a grid finer than text is high. No other pair can be there,
        // and no other pair changes it. It wraps at 2^26 cells a side, to stay exact in JavaScript.
        const CELL_PX: f64 = 4.0;
        let cells = ((world(self.map.z).width() / CELL_PX) as u64).min(1 << 26);
        let [x, y] = (pair.halves[0].mid() / CELL_PX).to_array().map(|at| at as u64 % cells);
        // Pairs of different times may share a place.
        let id = (x * cells + y) ^ (border.sides[0].visibility.key() >> 12);
        // Pairs have shown since the smaller area became large enough.
        let since = (border.magnitude / self.plan.options().pair.min_area).log2().floor();
        let minzoom = (f64::from(self.map.z) - since).max(self.plan.zooms[0].into());
        let mut parts = Vec::new();
        for (side, label) in pair.halves.iter().enumerate() {
            let (named, measure, half) =
                (&border.sides[side], border.names[side], Half { pair: id, is_left: side == 0 });
            let (case, quality) = (self.plan.lettering(named).typeface.case, quality(pair.quality));
            let setting = Setting { case, minzoom, quality, half: Some(half), ..Setting::default() };
            let part = |layer: LabelLayer, label: &Label| {
                let stack = border.texts[side].as_ref().map(|text| as_drawn(text, named, measure));
                LabelPart { stack, ..LabelPart::text(layer, label, &measure, named, setting) }
            };
            parts.push(part(LabelLayer::Boundary, label));
            parts.extend(
                self.has_twins().then(|| part(LabelLayer::Overzoom, &twin::straightened(label, NEXT_ZOOM_SHARE))),
            );
        }
        MapLabel { parts, takeover: None }
    }

    /// The name and its leader, which end where the area's own label takes over.
    fn callout(&self, id: AreaId, callout: &Callout) -> MapLabel {
        let (area, points, minzoom) = (&self.map.areas[id], &callout.leader.points, self.map.z.into());
        let (named, ground) = (&area.attributes, area.shape.bounds());
        let setting =
            Setting { minzoom, maxzoom: self.outcomes[id].as_ref().ok().map(|own| own.minzoom), ..Setting::default() };
        let (path, attributes) = (points.clone(), named.clone());
        let leader = LabelPart { layer: LabelLayer::Leader, path, attributes, stack: None, setting };
        let first_row = area.styled.as_ref().and_then(|styled| styled.text.lines().next());
        let size = Some(floored(callouts::text_size(self.plan.job(named.source)), 100.0));
        let (side, spacing, case) = (Some(callout.leader.side), area.text.spacing, area.typeface(self.plan).case);
        let name = LabelPart {
            layer: LabelLayer::Callout,
            path: points.last().copied().into_iter().collect(),
            attributes: named.clone(),
            stack: first_row.map(|row| as_drawn(row, named, area.text)),
            setting: Setting { case, size, side, spacing, quality: quality(callout.quality), ..setting },
        };
        let takeover = Takeover { named: named.clone(), mid: ground.centre(), ground, minzoom, is_total: false };
        MapLabel { parts: vec![name, leader], takeover: Some(takeover) }
    }
}

fn as_drawn(text: &str, named: &Attributes, measure: Measure) -> Box<Stack> {
    Box::new(Stack { name: text.into(), translations: named.translations.clone(), measure })
}

/// To a tenth. Adding zero takes the sign from a negative zero.
fn degrees(radians: f64) -> f64 {
    (10.0 * radians.to_degrees()).round() / 10.0 + 0.0
}

/// Rounded down, so that text never outgrows its line. The allowance keeps 35.9999999 from becoming 35.99.
fn floored(value: f64, steps: f64) -> f64 {
    (value * steps + 1e-3).floor() / steps
}

/// From 1 for a name whose middle is on its line or just beside it, to 0 for one that is three ems off.
fn closeness(course: &LineSet, label: &Label) -> f64 {
    course.nearest(label.mid(), 3.0 * label.size, |_| true).map_or(0.0, |hit| (3.0 - hit.distance / label.size) / 2.0)
}

fn quality(value: f64) -> Option<f64> {
    Some(floored(value.clamp(0.0, 1.0), 100.0))
}
