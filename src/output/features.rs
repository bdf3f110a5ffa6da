//! Labels as the features that the output contract describes.

use std::sync::Arc;

use super::claims::Claim;
use super::feature::{Half, LabelFeature, Setting};
use crate::areas::{Area, AreaId, NamedBorder};
use crate::geometry::{Rect, clip};
use crate::layout::{Layout, LocalLabel, Placed, Stance, callout_size, lettering, next_step};
use crate::parallel;
use crate::place::leader::cluster::Callout;
use crate::place::pair::Pair;
use crate::place::{Label, Lettering, Spine, twin};
use crate::survey::{Attributes, Plan};
use crate::text::{Measure, Stack};
use crate::tile::{LabelLayer, TileRange, world};

/// The features of one label, and where it takes the name over from a style.
#[derive(Default)]
pub struct Made {
    pub features: Vec<LabelFeature>,
    pub claim: Option<Claim>,
}

#[derive(Clone, Copy)]
pub struct Maker<'a> {
    pub layout: &'a Layout<'a>,
    pub plan: &'a Plan,
}

impl Maker<'_> {
    /// The areas' own labels and their callouts.
    pub fn of_areas(&self) -> Vec<Made> {
        let (layout, areas) = (self.layout, &self.layout.map.areas);
        let own = |(id, area): (AreaId, &Area)| self.in_area(area, layout.outcomes[id].placed()?, false);
        let mut all = parallel::over(layout.map.in_turn()).at_least(64).flat_map(own);
        for (id, callout) in &layout.callouts {
            all.extend(self.callout(&areas[*id], callout, layout.outcomes[*id].placed().map(|own| own.minzoom)));
        }
        all
    }

    pub fn of_local(&self, labels: Vec<LocalLabel>) -> Vec<Made> {
        let made = |local: LocalLabel| match local {
            LocalLabel::Repeat { area, label } => {
                let area = &self.layout.map.areas[area];
                self.in_area(area, &Placed::throughout(self.zoom(), label, area.shape.bounds()), true)
            }
            LocalLabel::Pair { border, pair, minzoom } => self.pair(border, &pair, minzoom),
        };
        parallel::over(labels).at_least(64).flat_map(made)
    }

    fn zoom(&self) -> u8 {
        self.layout.map.z
    }

    fn has_twins(&self) -> bool {
        self.plan.has_twins && self.zoom() == self.plan.top_zoom
    }

    /// As a line, or in `LabelLayer::Overzoom` as a point with an angle. `label` and `text` complete the `setting`.
    fn text(
        &self,
        layer: LabelLayer,
        label: &Label,
        text: &Measure,
        named: &Arc<Attributes>,
        setting: Setting,
    ) -> Option<LabelFeature> {
        let (path, angle) = match &label.spine {
            Spine::Arc(arc) if layer == LabelLayer::Overzoom => {
                (vec![arc.mid], Some((10.0 * arc.tilt().to_degrees()).round() / 10.0 + 0.0))
            }
            _ => (label.line(), None),
        };
        let mut feature = LabelFeature::homed(self.zoom(), layer, path, named)?;
        let size = Some(floored(label.size, if label.size < 4.0 { 1000.0 } else { 100.0 }));
        let spacing = floored(text.spacing_for(label.length / label.size), 1000.0);
        feature.setting = Setting { angle, size, spacing, ..setting };
        Some(feature)
    }

    fn in_area(&self, area: &Area, placed: &Placed, is_repeat: bool) -> Option<Made> {
        let (plan, label) = (self.plan, &placed.label);
        let is_as_named = area.look.is_none() && label.wording.reads_like(&area.text.wording);
        let stack = if is_as_named { None } else { Some(Box::new(area.worded(plan, label.wording)?)) };
        let lettering = Lettering { text: stack.as_ref().map_or(area.text, |it| it.measure), ..lettering(area, plan) };
        // A style knows the cap of a layer, but not those of its kinds and of single names.
        let has_own_cap = plan.job(area.attributes.source).kind.is_some() || area.look.is_some();
        let own_cap = has_own_cap.then_some(lettering.sizing.max_size);
        let max_size = placed.max_size.map(|size| floored(size, 100.0)).or(own_cap);
        let (overruns, quality) = (placed.stance == Stance::Overrunning, Some(quality(lettering.quality(label))));
        let common = Setting { quality, grows_from: placed.grows_from, repeat: is_repeat, ..Setting::default() };
        let feature = |layer: LabelLayer, label: &Label, minzoom: f64, max_size: Option<f64>, overrun: bool| {
            let setting = Setting { minzoom, max_size, overrun, ..common };
            let mut feature = self.text(layer, label, &lettering.text, &area.attributes, setting)?;
            feature.stack = stack.clone();
            Some(feature)
        };
        // Past the top zoom the twin grows on, where there is one.
        let is_for_good = self.zoom() == plan.top_zoom && (!self.has_twins() || placed.minzoom > self.zoom().into());
        let in_style =
            area.look.as_ref().filter(|_| !is_for_good).map(|look| floored(look.next_size(label.size), 100.0));
        let line_stops = max_size.into_iter().chain(in_style).reduce(f64::min);
        let mut features = Vec::with_capacity(1 + usize::from(self.has_twins()));
        features.push(feature(LabelLayer::Area, label, placed.minzoom, line_stops, overruns)?);
        let mut minzoom = placed.minzoom;
        if self.has_twins() {
            let twin = Twin::of(&lettering, placed, self.zoom(), max_size);
            minzoom = twin.minzoom;
            features.extend(feature(LabelLayer::Overzoom, &twin.label, minzoom, max_size, twin.overruns));
        }
        let claim = Claim { named: area.attributes.clone(), mid: label.mid(), ground: placed.ground, minzoom };
        Some(Made { features, claim: Some(claim) })
    }

    /// Both halves, or neither.
    fn pair(&self, border: &NamedBorder, pair: &Pair, minzoom: f64) -> Option<Made> {
        // The id is the left half's place on a grid finer than text is high. No other pair can be there,
        // and no other pair changes it. It wraps at 2^26 cells a side, to stay exact in JavaScript.
        let cells = ((world(self.zoom()).width() / 4.0) as u64).min(1 << 26);
        let [x, y] = (pair.halves[0].mid() / 4.0).to_array().map(|at| at as u64 % cells);
        // Pairs of different times may share a place.
        let id = (x * cells + y) ^ (border.sides[0].showing.key() >> 12);
        let half = |layer: LabelLayer, side: usize, label: &Label| {
            let (named, measure) = (&border.sides[side], border.names[side]);
            let half = Some(Half { pair: id, is_left: side == 0 });
            let setting = Setting { minzoom, quality: Some(quality(pair.quality)), half, ..Setting::default() };
            let mut feature = self.text(layer, label, &measure, named, setting)?;
            feature.stack = border.texts[side].as_ref().map(|text| as_drawn(text, named, measure));
            Some(feature)
        };
        let mut features = Vec::with_capacity(if self.has_twins() { 4 } else { 2 });
        for (side, label) in pair.halves.iter().enumerate() {
            features.push(half(LabelLayer::Boundary, side, label)?);
            if self.has_twins() {
                features.push(half(LabelLayer::Overzoom, side, &twin::straightened(label, 0.5))?);
            }
        }
        Some(Made { features, claim: None })
    }

    /// The name, and the leader clipped into each tile that it crosses. They end at `maxzoom`, if there is one.
    fn callout(&self, area: &Area, callout: &Callout, maxzoom: Option<f64>) -> Option<Made> {
        /// Enough for the width of a line to be drawn over a seam.
        const BUFFER: f64 = 4.0;
        let (z, points, named) = (self.zoom(), &callout.leader.points, &area.attributes);
        let mut name = LabelFeature::homed(z, LabelLayer::Callout, vec![*points.last()?], named)?;
        name.stack =
            area.look.as_ref().and_then(|look| look.text.lines().next()).map(|row| as_drawn(row, named, area.text));
        let timed = Setting { minzoom: z.into(), maxzoom, ..Setting::default() };
        name.setting = Setting {
            size: Some(floored(callout_size(self.plan.job(named.source)), 100.0)),
            side: Some(callout.leader.side),
            spacing: area.text.spacing,
            quality: Some(quality(callout.quality)),
            ..timed
        };
        let mut features = vec![name];
        for tile in TileRange::covering(&Rect::around(points).padded(BUFFER), z).tiles() {
            for run in clip::line(points, &tile.range().rect().padded(BUFFER)) {
                let path = run.into_iter().map(|p| p - tile.origin()).collect();
                let mut leader = LabelFeature::new(tile, LabelLayer::Leader, path, named);
                leader.setting = timed;
                features.push(leader);
            }
        }
        let ground = area.shape.bounds();
        let claim = Claim { named: named.clone(), mid: ground.centre(), ground, minzoom: z.into() };
        Some(Made { features, claim: Some(claim) })
    }
}

struct Twin {
    label: Label,
    minzoom: f64,
    overruns: bool,
}

impl Twin {
    fn of(area: &Lettering, placed: &Placed, top_zoom: u8, max_size: Option<f64>) -> Twin {
        let Placed { label, minzoom, .. } = placed;
        if placed.stance == Stance::Overrunning {
            return Twin { label: twin::straightened(label, 0.5), minzoom: *minzoom, overruns: true };
        }
        // One that takes over from a label on screen must be readable at once. Any other can wait.
        let (zoom, min_size) = (f64::from(top_zoom), area.sizing.min_size);
        let least = if *minzoom <= zoom + 1.0 { min_size / 2.0 } else { 0.0 };
        let (twin, overruns) = twin::inside(area, label, max_size.unwrap_or(area.sizing.max_size), least);
        let must_wait = least == 0.0 && twin.size < label.size;
        let minzoom = if must_wait { minzoom.max(next_step(zoom + (min_size / twin.size).log2())) } else { *minzoom };
        Twin { label: twin, minzoom, overruns }
    }
}

fn as_drawn(text: &str, named: &Attributes, measure: Measure) -> Box<Stack> {
    Box::new(Stack { name: text.into(), translations: named.translations.clone(), measure })
}

/// Rounded down, so that text never outgrows its line. The allowance keeps 35.9999999 from becoming 35.99.
fn floored(value: f64, steps: f64) -> f64 {
    (value * steps + 1e-3).floor() / steps
}

fn quality(value: f64) -> f64 {
    floored(value.clamp(0.0, 1.0), 100.0)
}
