//! Labels as the features that the output contract describes.

use std::sync::Arc;

use rayon::prelude::*;

use crate::areas::{Area, AreaId, NamedBorder};
use crate::geometry::{Point, Rect, clip, polyline};
use crate::layout::{Layout, LocalLabel, Placed, Stance, callout_size, lettering};
use crate::place::leader::cluster::Callout;
use crate::place::pair::Pair;
use crate::place::{Label, Lettering};
use crate::survey::{Attributes, Plan};
use crate::text::{Measure, Stack};
use crate::tile::{LabelLayer, LayerBuilder, TILE_PX, TileId, TileRange, Value, world};

/// The contract's attributes with their types. A kept field of one of these names is left out.
pub const FIELDS: [(&str, &str); 12] = [
    ("name", "String"),
    ("layer", "String"),
    ("zoom", "Number"),
    ("size", "Number"),
    ("spacing", "Number"),
    ("minzoom", "Number"),
    ("quality", "Number"),
    ("repeat", "Boolean"),
    ("side", "String"),
    ("pair", "Number"),
    ("maxzoom", "Number"),
    ("anchor", "String"),
];

/// The attributes that came with format version 2. A kept field of one of these names takes its place.
pub const LATER_FIELDS: [(&str, &str); 5] = [
    ("label_kind", "String"),
    ("max_size", "Number"),
    ("grows_from", "Number"),
    ("full_name", "String"),
    ("overrun", "Boolean"),
];

pub struct LabelFeature {
    pub tile: TileId,
    pub layer: LabelLayer,
    /// From the tile's corner.
    path: Vec<Point>,
    pub attributes: Arc<Attributes>,
    /// Its texts, if they are broken or shortened.
    stack: Option<Box<Stack>>,
    tags: Vec<(&'static str, Value)>,
}

impl LabelFeature {
    pub fn add_to(&self, builder: &mut LayerBuilder, plan: &Plan) {
        let job = plan.job(self.attributes.source);
        let Attributes { name: full_name, kept, translations, id, .. } = &*self.attributes;
        let name = self.stack.as_ref().map_or(full_name, |stack| &stack.name);
        let common = [
            Some(("name", Value::Text(name.clone()))),
            Some(("layer", Value::Text(job.source.selector.layer.clone()))),
            Some(("zoom", Value::Unsigned(self.tile.z.into()))),
            (name != full_name).then(|| ("full_name", Value::Text(full_name.clone()))),
            job.kind.map(|kind| ("label_kind", Value::Text(kind.name().into()))),
        ];
        let is_reserved = |field: &str| FIELDS.iter().any(|(reserved, _)| *reserved == field);
        let is_free = |(field, _): &&(&str, Value)| is_reserved(field) || kept.iter().all(|(kept, _)| kept != field);
        let own = common.iter().flatten().chain(&self.tags).filter(is_free).map(|(field, value)| (*field, value));

        // A name that must fit is stored with its own breaks.
        let broken = |field: &str, value: &Value| {
            let (stack, Value::Text(text)) = (self.stack.as_ref()?, value) else { return None };
            let index =
                translations.iter().position(|it| it == text).filter(|_| job.source.translations.matches(field))?;
            stack.translations.get(index).cloned().map(Value::Text)
        };
        let kept = kept.iter().filter(|(field, _)| !is_reserved(field));
        let kept: Vec<_> = kept.map(|(field, value)| (field.as_str(), value, broken(field, value))).collect();
        let kept = kept.iter().map(|(field, value, broken)| (*field, broken.as_ref().unwrap_or(value)));
        builder.add(id.filter(|_| self.layer != LabelLayer::Boundary), &self.path, own.chain(kept));
    }

    /// Those of `LATER_FIELDS` that only some labels have.
    pub fn occasional_fields(&self) -> impl Iterator<Item = &'static str> + '_ {
        let is_reworded = self.stack.as_ref().is_some_and(|stack| stack.name != self.attributes.name);
        let own = self.tags.iter().map(|tag| tag.0).filter(|&field| LATER_FIELDS.iter().any(|later| later.0 == field));
        own.chain(is_reworded.then_some("full_name"))
    }

    pub fn is_repeat(&self) -> bool {
        self.tags.iter().any(|(field, _)| *field == "repeat")
    }

    fn with(mut self, field: &'static str, value: Value) -> LabelFeature {
        self.tags.push((field, value));
        self
    }

    fn with_any(mut self, field: &'static str, value: Option<Value>) -> LabelFeature {
        self.tags.extend(value.map(|value| (field, value)));
        self
    }
}

/// The areas' own labels and their callouts.
pub fn of_areas(layout: &Layout, plan: &Plan) -> Vec<LabelFeature> {
    let (z, areas) = (layout.map.z, &layout.map.areas);
    let own = |(id, area): (AreaId, &Area)| own(z, area, layout.outcomes[id].placed()?, plan);
    let mut all: Vec<LabelFeature> = areas.par_iter().with_min_len(256).filter_map(own).collect();
    for (id, placed) in &layout.callouts {
        let maxzoom = layout.outcomes[*id].placed().map(|own| own.minzoom);
        all.extend(callout(z, &areas[*id], placed, callout_size(plan.job(areas[*id].attributes.source)), maxzoom));
    }
    all
}

pub fn of_local(layout: &Layout, plan: &Plan, labels: Vec<LocalLabel>) -> Vec<LabelFeature> {
    let (z, areas) = (layout.map.z, &layout.map.areas);
    let features = |local: LocalLabel| match local {
        LocalLabel::Repeat { area, label } => Vec::from_iter(repeat(z, &areas[area], &label, plan)),
        LocalLabel::Pair { border, pair: placed, minzoom } => {
            pair(z, border, &placed, minzoom).map_or(Vec::new(), Vec::from)
        }
    };
    labels.into_par_iter().with_min_len(64).flat_map_iter(features).collect()
}

/// Whole numbers are stored as such, in fewer bytes. Others are doubles, so that 3.2 reads as 3.2.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value >= 0.0 { Value::Unsigned(value as u64) } else { Value::Double(value) }
}

/// Rounded down, so that text never outgrows its line. The allowance keeps 35.9999999 from becoming 35.99.
fn floored(value: f64, steps: f64) -> f64 {
    (value * steps + 1e-3).floor() / steps
}

fn quality(value: f64) -> Value {
    number(floored(value.clamp(0.0, 1.0), 100.0))
}

/// `path` in the tile that holds its midpoint, whole and unclipped.
fn homed(z: u8, layer: LabelLayer, mut path: Vec<Point>, attributes: &Arc<Attributes>) -> Option<LabelFeature> {
    /// MapLibre rounds the midpoint to a tile unit, and drops a label if that puts it on the far edge.
    const INSET: f64 = 0.125;
    path.iter_mut().for_each(|p| *p = LayerBuilder::snap(*p));
    let mid = polyline::midpoint(&path);
    let (tile, shift) = TileId::holding(mid, z)?;
    let local = mid + shift - tile.origin();
    let nudge = LayerBuilder::snap(local.clamp(Point::splat(INSET), Point::splat(TILE_PX - INSET)) - local);
    path.iter_mut().for_each(|p| *p += shift - tile.origin() + nudge);
    Some(LabelFeature { tile, layer, path, attributes: attributes.clone(), stack: None, tags: Vec::with_capacity(6) })
}

fn text_line(
    z: u8,
    layer: LabelLayer,
    label: &Label,
    text: &Measure,
    attributes: &Arc<Attributes>,
) -> Option<LabelFeature> {
    let size = floored(label.size, if label.size < 4.0 { 1000.0 } else { 100.0 });
    let spacing = floored(text.spacing_for(label.length / label.size), 1000.0);
    let feature = homed(z, layer, label.line(), attributes)?.with("size", number(size));
    Some(if spacing > 0.0 { feature.with("spacing", number(spacing)) } else { feature })
}

fn in_area(z: u8, area: &Area, label: &Label, max_size: Option<f64>, plan: &Plan) -> Option<LabelFeature> {
    let stack =
        if label.wording.reads_like(&area.text.wording) { None } else { Some(area.worded(plan, label.wording)?) };
    let lettering =
        Lettering { text: stack.as_ref().map_or(area.text, |stack| stack.measure), ..lettering(area, plan) };
    let feature = text_line(z, LabelLayer::Area, label, &lettering.text, &area.attributes)?;
    let feature =
        LabelFeature { stack: stack.map(Box::new), ..feature }.with("quality", quality(lettering.quality(label)));
    // A style knows the cap of a layer, but the kinds of a basemap share theirs.
    let of_kind = plan.job(area.attributes.source).kind.map(|_| lettering.sizing.max_size);
    Some(feature.with_any("max_size", max_size.map(|size| floored(size, 100.0)).or(of_kind).map(number)))
}

fn own(z: u8, area: &Area, placed: &Placed, plan: &Plan) -> Option<LabelFeature> {
    let feature = in_area(z, area, &placed.label, placed.max_size, plan)?.with("minzoom", number(placed.minzoom));
    let overrun = (placed.stance == Stance::Overrunning).then_some(Value::Bool(true));
    Some(feature.with_any("overrun", overrun).with_any("grows_from", placed.grows_from.map(number)))
}

fn repeat(z: u8, area: &Area, label: &Label, plan: &Plan) -> Option<LabelFeature> {
    Some(in_area(z, area, label, None, plan)?.with("minzoom", number(z.into())).with("repeat", Value::Bool(true)))
}

/// Both halves, or neither.
fn pair(z: u8, border: &NamedBorder, pair: &Pair, minzoom: f64) -> Option<[LabelFeature; 2]> {
    // The id is the left half's place on a grid finer than text is high. No other pair can be there,
    // and no other pair changes it. It wraps at 2^26 cells a side, to stay exact in JavaScript.
    let cells = ((world(z).width() / 4.0) as u64).min(1 << 26);
    let cell = (pair.halves[0].mid() / 4.0).as_u64vec2() % cells;
    // Pairs of different times may share a place.
    let id = (cell.x * cells + cell.y) ^ (border.sides[0].showing.key() >> 12);
    let half = |side: usize, name: &str| {
        let feature = text_line(z, LabelLayer::Boundary, &pair.halves[side], &border.names[side], &border.sides[side])?;
        let feature = feature.with("minzoom", number(minzoom)).with("quality", quality(pair.quality));
        Some(feature.with("side", Value::Text(name.into())).with("pair", Value::Unsigned(id)))
    };
    Some([half(0, "left")?, half(1, "right")?])
}

/// The name, and the leader clipped into each tile that it crosses. They end at `maxzoom`, if there is one.
fn callout(z: u8, area: &Area, callout: &Callout, size: f64, maxzoom: Option<f64>) -> Vec<LabelFeature> {
    /// Enough for the width of a line to be drawn over a seam.
    const BUFFER: f64 = 4.0;
    let points = &callout.leader.points;
    let Some(name) = points.last().and_then(|&end| homed(z, LabelLayer::Callout, vec![end], &area.attributes)) else {
        return Vec::new();
    };
    let name = name
        .with("size", number(floored(size, 100.0)))
        .with("anchor", Value::Text(callout.leader.side.anchor().into()));
    let name = if area.text.spacing > 0.0 { name.with("spacing", number(area.text.spacing)) } else { name };
    let mut features = vec![name.with("quality", quality(callout.quality))];
    for tile in TileRange::covering(&Rect::around(points).padded(BUFFER), z).tiles() {
        for run in clip::line(points, &tile.range().rect().padded(BUFFER)) {
            let path = run.into_iter().map(|p| p - tile.origin()).collect();
            features.push(LabelFeature {
                tile,
                layer: LabelLayer::Leader,
                path,
                attributes: area.attributes.clone(),
                stack: None,
                tags: Vec::new(),
            });
        }
    }
    for feature in &mut features {
        feature.tags.push(("minzoom", number(z.into())));
        feature.tags.extend(maxzoom.map(|maxzoom| ("maxzoom", number(maxzoom))));
    }
    features
}
