//! The style layers that draw the labels. `docs/styling.md` explains what MapLibre demands of them.

use serde_json::{Value, json};

use super::basemap::is_water;
use crate::archive::Archive;
use crate::output::{LayerRecord, Record};
use crate::schema::AreaKind;
use crate::tile::{LabelLayer, MAX_ZOOM};

/// Every id starts with this, which is how a later merge finds the layers again.
pub const ID_PREFIX: &str = "arclabel-";

/// MapLibre tests whether text fits its line with the size that it would have at this zoom.
const FIT_TEST_ZOOM: u8 = 18;
/// The share of a fade that is still to go after a whole zoom. It is half done after a tenth.
const FADE: f64 = 0.001;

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
            LabelLayer::Leader => vec![self.leaders()],
            LabelLayer::Callout => vec![self.callouts()],
            _ => vec![self.along_lines(layer, false), self.along_lines(layer, true)],
        };
        order
            .into_iter()
            .filter(|layer| present.iter().any(|(name, _)| name == layer.name()))
            .flat_map(layers)
            .collect()
    }

    fn along_lines(&self, layer: LabelLayer, deep: bool) -> Value {
        let size_at = |zoom: f64| match layer {
            LabelLayer::Area => {
                let doubled = json!(["*", ["get", "size"], ["^", 2, ["-", number(zoom), ["get", "zoom"]]]]);
                json!(["min", self.by_layer(|record| number(record.max_size)), doubled])
            }
            _ => json!(["get", "size"]),
        };
        let stops = |zooms: std::ops::Range<u8>| {
            zooms.flat_map(|zoom| [zoom.into(), size_at(zoom.into())]).collect::<Vec<Value>>()
        };
        let mut size = vec![json!("interpolate"), json!(["exponential", 2]), json!(["zoom"])];
        if deep {
            size.extend(stops(FIT_TEST_ZOOM..MAX_ZOOM + 1));
        } else {
            // The size dips to nothing for the fit test. A tile of zoom 17 never sees the dip,
            // because it takes only the stop at 17 and the first at or after 18.
            let test = f64::from(FIT_TEST_ZOOM);
            size.extend(stops(0..FIT_TEST_ZOOM));
            size.extend([json!(test - 0.0001), json!(0), json!(test + 0.01), size_at(test + 0.01)]);
        }
        let colour = if layer == LabelLayer::Area { self.ink() } else { self.pair_ink() };
        let mut symbols = self.symbols(layer, if deep { "-deep" } else { "" }, colour);
        symbols[if deep { "minzoom" } else { "maxzoom" }] = FIT_TEST_ZOOM.into();
        symbols["layout"]["symbol-placement"] = "line-center".into();
        symbols["layout"]["text-size"] = size.into();
        if !self.has_glyphs {
            let layout = &mut symbols["layout"];
            layout["text-letter-spacing"] = tightened(&layout["text-letter-spacing"], &layout["text-field"]);
        }
        // Pairs start at whole zooms, with their tiles, and need no fade of their own.
        if layer == LabelLayer::Area {
            symbols["paint"]["text-opacity"] = fade_in(if deep { FIT_TEST_ZOOM..=MAX_ZOOM } else { 0..=FIT_TEST_ZOOM });
        }
        symbols
    }

    fn callouts(&self) -> Value {
        let mut symbols = self.symbols(LabelLayer::Callout, "", self.ink());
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
        symbols["paint"]["text-opacity"] = fade_out();
        symbols
    }

    fn leaders(&self) -> Value {
        let mut lines = self.layer(LabelLayer::Leader, "", "line");
        lines["layout"] = json!({"line-join": "round", "line-cap": "round"});
        lines["paint"] = json!({"line-color": self.ink(), "line-width": 0.8, "line-opacity": fade_out()});
        lines
    }

    fn layer(&self, layer: LabelLayer, suffix: &str, kind: &str) -> Value {
        // A filter sees only whole zooms. It lets through what is due before the next, and opacity does the rest.
        let due = json!(["<", ["get", "minzoom"], ["+", ["floor", ["zoom"]], 1]]);
        let ends = matches!(layer, LabelLayer::Callout | LabelLayer::Leader);
        let filter = if ends { json!(["all", due, [">", maxzoom(), ["zoom"]]]) } else { due };
        let id = format!("{ID_PREFIX}{}{suffix}", layer.name().trim_start_matches("label_"));
        json!({"id": id, "type": kind, "source": self.source, "source-layer": layer.name(), "filter": filter})
    }

    fn symbols(&self, layer: LabelLayer, suffix: &str, colour: Value) -> Value {
        let mut symbols = self.layer(layer, suffix, "symbol");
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

fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

fn maxzoom() -> Value {
    json!(["coalesce", ["get", "maxzoom"], 99])
}

/// Opacity that is 0 at `minzoom` and soon 1.
///
/// MapLibre evaluates it only at whole zooms and interpolates between. The stop before `minzoom`
/// is therefore negative, by as much as makes the curve cross zero there.
fn fade_in(zooms: std::ops::RangeInclusive<u8>) -> Value {
    let stop = |zoom: u8| {
        let left = json!(["^", FADE, ["min", ["-", ["get", "minzoom"], zoom], 0.99]]);
        [
            json!(zoom),
            json!(["case", ["<=", ["get", "minzoom"], zoom], 1, ["-", 1, ["/", 1.0 - FADE, ["-", left, FADE]]]]),
        ]
    };
    [json!("interpolate"), json!(["exponential", FADE]), json!(["zoom"])]
        .into_iter()
        .chain(zooms.flat_map(stop))
        .collect()
}

/// The mirror of `fade_in`: 1 until shortly before `maxzoom`, and 0 there.
fn fade_out() -> Value {
    let stop = |zoom: u8| {
        let left = json!(["^", FADE, ["min", ["-", zoom, maxzoom()], 0.99]]);
        [json!(zoom), json!(["case", [">", maxzoom(), zoom], 1, ["-", 1, ["/", 1.0 - FADE, ["-", left, FADE]]]])]
    };
    [json!("interpolate"), json!(["exponential", 1.0 / FADE]), json!(["zoom"])]
        .into_iter()
        .chain((0..=MAX_ZOOM).flat_map(stop))
        .collect()
}
