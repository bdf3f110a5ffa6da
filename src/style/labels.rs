//! The style layers that draw the labels. `docs/styling.md` explains what MapLibre demands of them.

use serde_json::{Value, json};

use super::steps::Step;
use super::text_size::{self, FIT_TEST_ZOOM, number};
use crate::archive::Archive;
use crate::output::{LayerRecord, Record};
use crate::schema::AreaKind;
use crate::schema::layer_names::is_water;
use crate::tile::{LabelLayer, MAX_ZOOM};

/// Every id starts with this, which is how a later merge finds the layers again.
pub const ID_PREFIX: &str = "arclabel-";

pub struct LabelLayers<'a> {
    pub record: &'a Record,
    pub source: &'a str,
    /// Without glyphs, `text-font` names the browser's own fonts.
    pub has_glyphs: bool,
    /// In place of the fonts that the labels were measured with.
    pub font: Option<&'a Value>,
    /// An expression for the name.
    pub text: Value,
}

impl LabelLayers<'_> {
    /// Bottom to top, for the label layers that the tileset has.
    pub fn for_tileset(&self, archive: &Archive) -> Vec<Value> {
        let present = archive.metadata().vector_layers();
        let order = [LabelLayer::Leader, LabelLayer::Boundary, LabelLayer::Area, LabelLayer::Callout];
        let layers = |layer: LabelLayer| match layer {
            LabelLayer::Leader => Step::all().map(|step| self.leaders(step)).collect(),
            LabelLayer::Callout => Step::all().map(|step| self.callouts(step)).collect(),
            // Pairs start at whole zooms, with their tiles.
            LabelLayer::Boundary => Vec::from([false, true].map(|deep| self.along_lines(layer, Step::WHOLE, deep))),
            LabelLayer::Area => {
                let steps = |deep| Step::all().map(move |step| self.along_lines(layer, step, deep));
                steps(false).chain(steps(true)).collect()
            }
        };
        order
            .into_iter()
            .filter(|layer| present.iter().any(|(name, _)| name == layer.name()))
            .flat_map(layers)
            .collect()
    }

    fn along_lines(&self, layer: LabelLayer, step: Step, deep: bool) -> Value {
        let (size, colour) = match layer {
            LabelLayer::Area => (text_size::growing(self.by_layer(|it| number(it.max_size)), step, deep), self.ink()),
            _ => (text_size::fixed(deep), self.pair_ink()),
        };
        let mut symbols = self.symbols(layer, if deep { "-deep" } else { "" }, step, colour);
        symbols[if deep { "minzoom" } else { "maxzoom" }] = FIT_TEST_ZOOM.into();
        symbols["layout"]["symbol-placement"] = "line-center".into();
        symbols["layout"]["text-size"] = size;
        if !self.has_glyphs {
            let layout = &mut symbols["layout"];
            layout["text-letter-spacing"] = tightened(&layout["text-letter-spacing"], &layout["text-field"]);
        }
        let zooms = if deep { FIT_TEST_ZOOM..=MAX_ZOOM } else { 0..=FIT_TEST_ZOOM - 1 };
        symbols["paint"]["text-opacity"] = step.opacity(zooms, [0, 1]);
        if layer == LabelLayer::Area {
            // Outlines run through a name that overruns, and must not show between its letters.
            for (property, stronger) in
                [("text-halo-color", json!("rgba(255, 255, 255, 0.85)")), ("text-halo-width", json!(1.4))]
            {
                let usual = symbols["paint"][property].take();
                symbols["paint"][property] = json!(["case", ["==", ["get", "overrun"], true], stronger, usual]);
            }
        }
        symbols
    }

    fn callouts(&self, step: Step) -> Value {
        let mut symbols = self.symbols(LabelLayer::Callout, "", step, self.ink());
        let gap = crate::place::leader::TEXT_GAP;
        let offset = |x: f64, y: f64| json!(["literal", [x, y]]);
        let layout = &mut symbols["layout"];
        layout["text-size"] = json!(["get", "size"]);
        layout["text-anchor"] = json!(["get", "anchor"]);
        layout["text-offset"] = json!([
            "match",
            ["get", "anchor"],
            "left",
            offset(gap, 0.0),
            "right",
            offset(-gap, 0.0),
            "top",
            offset(0.0, 0.1),
            offset(0.0, -0.1)
        ]);
        layout["text-max-width"] = 1000.into();
        symbols["paint"]["text-opacity"] = step.opacity(0..=MAX_ZOOM, [1, 0]);
        symbols
    }

    fn leaders(&self, step: Step) -> Value {
        let (mut lines, opacity) =
            (self.layer(LabelLayer::Leader, "", step, "line"), step.opacity(0..=MAX_ZOOM, [1, 0]));
        lines["layout"] = json!({"line-join": "round", "line-cap": "round"});
        lines["paint"] = json!({"line-color": self.ink(), "line-width": 0.8, "line-opacity": opacity});
        lines
    }

    fn layer(&self, layer: LabelLayer, suffix: &str, step: Step, kind: &str) -> Value {
        let ends = matches!(layer, LabelLayer::Callout | LabelLayer::Leader);
        let filter = if ends { json!(["all", Step::WHOLE.starts(), step.ends()]) } else { step.starts() };
        let id = format!("{ID_PREFIX}{}{suffix}{}", layer.name().trim_start_matches("label_"), step.suffix());
        json!({"id": id, "type": kind, "source": self.source, "source-layer": layer.name(), "filter": filter})
    }

    fn symbols(&self, layer: LabelLayer, suffix: &str, step: Step, colour: Value) -> Value {
        let mut symbols = self.layer(layer, suffix, step, "symbol");
        let font = self.by_layer(|record| json!(["literal", self.font_stack(record)]));
        symbols["layout"] = json!({
            "text-field": ["to-string", self.text],
            "text-font": if font[0] == "literal" { &font[1] } else { &font },
            "text-transform": self.by_layer(|record| json!(if record.uppercase { "uppercase" } else { "none" })),
            "text-letter-spacing": ["coalesce", ["get", "spacing"], 0],
            // Collisions are settled already, and the renderer must not drop one half of a pair.
            "text-allow-overlap": true,
        });
        symbols["paint"] =
            json!({"text-color": colour, "text-halo-color": "rgba(255, 255, 255, 0.55)", "text-halo-width": 1});
        symbols
    }

    fn font_stack(&self, record: &LayerRecord) -> Value {
        let family = record.font.rsplit_once(' ').map(|(family, _style)| family);
        self.font.cloned().unwrap_or_else(|| {
            [Some(record.font.as_str()), family.filter(|_| !self.has_glyphs)].into_iter().flatten().collect()
        })
    }

    fn ink(&self) -> Value {
        /// Layers of land take these in turn, so that a state is not mistaken for a county.
        const LAND: [&str; 3] = ["#4a4033", "#a0522d", "#4d6b3c"];
        const WATER: &str = "#3d7392";
        let land = || self.record.layers.iter().filter(|record| record.kind.is_none() && !is_water(&record.layer));
        self.by_layer(|record| {
            json!(match record.kind {
                Some(AreaKind::Country) => LAND[0],
                Some(AreaKind::State) => LAND[1],
                Some(AreaKind::Town) => "#6f6a78",
                Some(AreaKind::Sea) => "#5b8dab",
                Some(AreaKind::Lake) => WATER,
                Some(AreaKind::River) => "#2f7f9e",
                Some(AreaKind::Island) => "#7d6b45",
                Some(AreaKind::Park) => LAND[2],
                None => land().position(|other| other.layer == record.layer).map_or(WATER, |i| LAND[i % LAND.len()]),
            })
        })
    }

    fn pair_ink(&self) -> Value {
        self.by_layer(|record| {
            json!(match record.kind {
                Some(AreaKind::State) => "#a0522d",
                Some(AreaKind::Town) => "#6f6a78",
                _ => "#7b3f78",
            })
        })
    }

    /// A value, or if it differs between source layers or kinds, an expression that picks it.
    fn by_layer(&self, value: impl Fn(&LayerRecord) -> Value) -> Value {
        let Some(usual) = self.record.layers.first().map(&value) else { return Value::Null };
        let (of_kinds, of_layers): (Vec<_>, Vec<_>) =
            self.record.layers.iter().partition(|record| record.kind.is_some());
        let by_layer = pick("layer", of_layers.iter().map(|record| (record.layer.as_str(), value(record))), usual);
        pick("label_kind", of_kinds.iter().filter_map(|record| Some((record.kind?.name(), value(record)))), by_layer)
    }
}

/// Letter spacing with which `text` still fits its line in the widest font that browsers fall back on.
///
/// MapLibre draws nothing of a text that is longer than its line. A short one is saved by the line's margins.
fn tightened(spacing: &Value, text: &Value) -> Value {
    /// In ems a letter: how much wider DejaVu Sans is than the measure of Noto Sans.
    const WIDER: f64 = 0.07;
    /// In ems: what is counted on of the two margins. The rest is for a name of unusual letters.
    const MARGINS: f64 = 0.6;
    json!(["-", spacing, ["max", 0, ["-", WIDER, ["/", MARGINS, ["max", 1, ["length", text]]]]]])
}

/// The value of the first of `cases` that `field` names, or else `usual`.
fn pick<'a>(field: &str, cases: impl Iterator<Item = (&'a str, Value)>, usual: Value) -> Value {
    let mut cases: Vec<(&str, Value)> = cases.filter(|(_, value)| *value != usual).collect();
    cases.sort_by_key(|case| case.0);
    cases.dedup_by_key(|case| case.0);
    if cases.is_empty() {
        return usual;
    }
    let cases = cases.into_iter().flat_map(|(name, value)| [json!(name), value]);
    [json!("match"), json!(["get", field])].into_iter().chain(cases).chain([usual]).collect()
}
