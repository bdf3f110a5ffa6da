//! The style layers that draw the labels. `docs/styling.md` explains what MapLibre demands of them.

use serde_json::{Value, json};

use super::by_layer::{pick, pick_by_typeface};
use super::ink::Ink;
use super::language;
use super::steps::Step;
use super::text_size::{self, Curve, FIT_TEST_ZOOM, number};
use crate::archive::Archive;
use crate::output::{ANGLE, BESIDE, HAS_LETTERS, Record, TypefaceRecord};
use crate::place::beside::NEAREST;
use crate::place::span::HALF_A_LETTER;
use crate::stylesheet::{ID_PREFIX, filter};
use crate::tile::{LabelLayer, MAX_ZOOM};

/// How the labels that lie along a line are drawn, at one range of zooms.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Line,
    /// From `FIT_TEST_ZOOM`.
    DeepLine,
    /// Past the top zoom.
    Twin,
    /// One by one, in place of the line. They come due at whole zooms.
    Letters,
}

pub struct LabelLayers<'a> {
    pub record: &'a Record,
    pub source: &'a str,
    /// Without glyphs, `text-font` names the browser's own fonts.
    pub has_glyphs: bool,
    /// In place of the fonts that the labels were measured with.
    pub font: Option<Value>,
    /// The fields that are drawn in place of the name, where a label has one.
    translations: Vec<String>,
    /// For each of the record's layers.
    pub inks: Vec<Ink>,
    /// A filter for the area labels that are drawn in the place of a style's own, and not by these layers.
    pub handed_over: Value,
    /// A filter for the labels that are not drawn at all.
    pub left_out: Value,
    present: Vec<LabelLayer>,
    top_zoom: u8,
}

impl<'a> LabelLayers<'a> {
    pub fn new(
        archive: &Archive,
        record: &'a Record,
        source: &'a str,
        has_glyphs: bool,
        language: Option<&str>,
    ) -> Self {
        LabelLayers {
            record,
            source,
            has_glyphs,
            font: None,
            translations: language.map_or(Vec::new(), |code| language::spellings(archive, code)),
            inks: Ink::of_atlas(record),
            handed_over: false.into(),
            left_out: false.into(),
            present: archive.metadata().vector_layers().iter().filter_map(|(_, it)| LabelLayer::declared(it)).collect(),
            top_zoom: archive.zooms().last().copied().unwrap_or(0),
        }
    }

    /// Bottom to top, for the label layers that the tileset has.
    pub fn all(&self) -> Vec<Value> {
        [self.leaders(), self.pairs(), self.areas(), self.callouts()].concat()
    }

    pub fn has(&self, layer: LabelLayer) -> bool {
        self.present.contains(&layer)
    }

    /// Whether the text comes from the tiles in its case, so that no `text-transform` may change it.
    pub fn is_case_settled(&self) -> bool {
        self.record.has_drawn_text() && self.translations.is_empty()
    }

    /// The twins and letters of lines are drawn with those of areas.
    fn forms(&self, layer: LabelLayer) -> Vec<Form> {
        let own = [Form::Line, Form::DeepLine].into_iter().filter(|_| self.has(layer));
        let has_any =
            layer != LabelLayer::Line && (self.has(layer) || (layer == LabelLayer::Area && self.has(LabelLayer::Line)));
        let twin = self.has(LabelLayer::Overzoom).then_some(Form::Twin);
        let letters = (layer == LabelLayer::Area && self.has(LabelLayer::Letter)).then_some(Form::Letters);
        own.chain(twin.into_iter().chain(letters).filter(|_| has_any)).collect()
    }

    /// Those of the own labels, each with its layer. Lines lie below areas.
    fn own_forms(&self) -> Vec<(LabelLayer, Form)> {
        let of_layer = |layer: LabelLayer| self.forms(layer).into_iter().map(move |form| (layer, form));
        [LabelLayer::Line, LabelLayer::Area].into_iter().flat_map(of_layer).collect()
    }

    /// Those of `own_forms` that this tileset ever shows.
    pub fn needed_forms(&self) -> Vec<(LabelLayer, Form)> {
        let mut forms = self.own_forms();
        forms.retain(|&(_, form)| {
            form != Form::DeepLine || self.top_zoom >= FIT_TEST_ZOOM || !self.has(LabelLayer::Overzoom)
        });
        forms
    }

    /// They start at whole zooms, with their tiles.
    pub fn pairs(&self) -> Vec<Value> {
        let of_form =
            |form| self.along_lines(LabelLayer::Boundary, form, Step::WHOLE, filter::not(self.left_out.clone()));
        self.forms(LabelLayer::Boundary).into_iter().map(of_form).collect()
    }

    pub fn areas(&self) -> Vec<Value> {
        let own = || filter::not(filter::any([self.handed_over.clone(), self.left_out.clone()]));
        let steps = |(layer, form)| {
            let steps = Step::all().filter(move |&step| form != Form::Letters || step == Step::WHOLE);
            steps.map(move |step| self.along_lines(layer, form, step, own()))
        };
        self.own_forms().into_iter().flat_map(steps).collect()
    }

    /// For those labels of `layer` that pass `test` and come due at `step`.
    pub fn along_lines(&self, layer: LabelLayer, form: Form, step: Step, test: Value) -> Value {
        let (suffix, curve, zooms) = match form {
            Form::Line => ("", Curve::ToFitTest, 0..=FIT_TEST_ZOOM - 1),
            Form::DeepLine => ("-deep", Curve::From(FIT_TEST_ZOOM), FIT_TEST_ZOOM..=MAX_ZOOM),
            Form::Twin => ("-overzoom", Curve::From(0), 0..=MAX_ZOOM),
            Form::Letters => ("-letters", Curve::To(self.top_zoom.min(MAX_ZOOM) + 1), 0..=MAX_ZOOM),
        };
        let mut symbols = self.symbols(layer, suffix, step);
        symbols["filter"] =
            filter::all([step.starts(), test, self.is_in_form(layer, form), self.suits_letters(layer, form)]);
        symbols["paint"]["text-opacity"] = step.opacity(zooms, [0, 1]);
        let layout = &mut symbols["layout"];
        layout["text-size"] = match layer {
            LabelLayer::Area | LabelLayer::Line => {
                text_size::growing(pick(self.record, |_, own| number(own.max_size)), step, curve)
            }
            _ => text_size::fixed(curve),
        };
        if !self.has_glyphs {
            layout["text-letter-spacing"] = tightened(&layout["text-letter-spacing"], &layout["text-field"]);
        }
        if form == Form::Letters {
            layout["text-field"] = json!(["get", "name"]);
            layout["text-letter-spacing"] = 0.into();
            // The line height is that of the box by which a letter hides other labels.
            layout["text-line-height"] = (2.0 * HALF_A_LETTER).into();
        }
        if form == Form::Twin && layer == LabelLayer::Area && self.has(LabelLayer::Line) {
            let down = |ems: f64| json!(["literal", [0, ems]]);
            layout["text-offset"] =
                json!(["match", ["get", BESIDE], "above", down(-NEAREST), "below", down(NEAREST), down(0.0)]);
        }
        if matches!(form, Form::Twin | Form::Letters) {
            layout["text-rotation-alignment"] = "map".into();
            layout["text-rotate"] = json!(["get", ANGLE]);
            layout["text-max-width"] = 1000.into();
            symbols["source-layer"] =
                if form == Form::Twin { LabelLayer::Overzoom } else { LabelLayer::Letter }.name().into();
        } else {
            layout["symbol-placement"] = "line-center".into();
            symbols[if form == Form::Line { "maxzoom" } else { "minzoom" }] = FIT_TEST_ZOOM.into();
        }
        symbols
    }

    /// A filter and not a range of zooms, because the far tiles of a tilted map are of a lower zoom than the map.
    fn is_in_form(&self, layer: LabelLayer, form: Form) -> Value {
        let zoom = json!(["get", "zoom"]);
        let is_overzoomed = json!(["all", [">=", zoom, self.top_zoom], [">", filter::whole_zoom(), zoom]]);
        match (form, layer) {
            _ if !self.has(LabelLayer::Overzoom) => true.into(),
            (Form::Twin, LabelLayer::Boundary) => json!(["all", is_overzoomed, ["has", "pair"]]),
            (Form::Twin, _) => json!(["all", is_overzoomed, ["!", ["has", "pair"]]]),
            _ => filter::not(is_overzoomed),
        }
    }

    /// A filter that draws either the letters of a label or its line. A translation has no letters of its own.
    fn suits_letters(&self, layer: LabelLayer, form: Form) -> Value {
        let is_translated = filter::any(self.translations.iter().map(|field| json!(["has", field])));
        match form {
            Form::Letters => filter::not(is_translated),
            Form::Line | Form::DeepLine if layer.has_own_labels() && self.has(LabelLayer::Letter) => {
                filter::any([json!(["!=", ["get", HAS_LETTERS], true]), is_translated])
            }
            _ => true.into(),
        }
    }

    pub fn callouts(&self) -> Vec<Value> {
        let gap = crate::place::leader::TEXT_GAP;
        let offsets = [("left", [gap, 0.0]), ("right", [-gap, 0.0]), ("top", [0.0, 0.1])];
        let mut offset = vec![json!("match"), json!(["get", "anchor"])];
        offset.extend(offsets.into_iter().flat_map(|(anchor, ems)| [json!(anchor), json!(["literal", ems])]));
        offset.push(json!(["literal", [0.0, -0.1]]));
        let of_step = |step: Step| {
            let mut symbols = self.symbols(LabelLayer::Callout, "", step);
            symbols["filter"] = self.ends_at(step);
            symbols["paint"]["text-opacity"] = step.opacity(0..=MAX_ZOOM, [1, 0]);
            let layout = &mut symbols["layout"];
            layout["text-size"] = json!(["get", "size"]);
            layout["text-anchor"] = json!(["get", "anchor"]);
            layout["text-offset"] = offset.clone().into();
            layout["text-max-width"] = 1000.into();
            symbols
        };
        Step::all().filter(|_| self.has(LabelLayer::Callout)).map(of_step).collect()
    }

    pub fn leaders(&self) -> Vec<Value> {
        let of_step = |step: Step| {
            let (mut lines, opacity) =
                (self.layer(LabelLayer::Leader, "", step, "line"), step.opacity(0..=MAX_ZOOM, [1, 0]));
            lines["filter"] = self.ends_at(step);
            lines["layout"] = json!({"line-join": "round", "line-cap": "round"});
            lines["paint"] =
                json!({"line-color": self.ink(|ink| &ink.area), "line-width": 0.8, "line-opacity": opacity});
            lines
        };
        Step::all().filter(|_| self.has(LabelLayer::Leader)).map(of_step).collect()
    }

    /// For callouts. A label that is handed over comes only at the next whole zoom, and its callout lasts until then.
    fn ends_at(&self, step: Step) -> Value {
        let lasts = json!([">", ["coalesce", ["get", "maxzoom"], 99], filter::whole_zoom()]);
        let handed_over = filter::all([(step == Step::WHOLE).into(), self.handed_over.clone(), lasts]);
        let other = filter::all([filter::not(self.handed_over.clone()), step.ends()]);
        filter::all([Step::WHOLE.starts(), filter::any([handed_over, other])])
    }

    fn layer(&self, layer: LabelLayer, suffix: &str, step: Step, kind: &str) -> Value {
        let id = format!("{ID_PREFIX}{}{suffix}{}", layer.name().trim_start_matches("label_"), step.suffix());
        json!({"id": id, "type": kind, "source": self.source, "source-layer": layer.name()})
    }

    fn symbols(&self, layer: LabelLayer, suffix: &str, step: Step) -> Value {
        let mut symbols = self.layer(layer, suffix, step, "symbol");
        let font = pick_by_typeface(self.record, |own| json!(["literal", self.font_stack(own)]));
        let transform =
            |uppercase: bool| json!(if uppercase && !self.is_case_settled() { "uppercase" } else { "none" });
        symbols["layout"] = json!({
            "text-field": ["to-string", language::text(self.record, &self.translations)],
            "text-font": if font[0] == "literal" { &font[1] } else { &font },
            "text-transform": pick_by_typeface(self.record, |own| transform(own.uppercase)),
            "text-letter-spacing": ["coalesce", ["get", "spacing"], 0],
            // Collisions are settled already, and the renderer must not drop one half of a pair.
            "text-allow-overlap": true,
            "text-padding": 0,
        });
        let unless_overrun = |usual: Value, stronger: Value| match layer {
            LabelLayer::Area if usual != stronger => json!(["case", ["==", ["get", "overrun"], true], stronger, usual]),
            _ => usual,
        };
        symbols["paint"] = json!({
            "text-color": self.ink(|ink| if layer == LabelLayer::Boundary { &ink.pair } else { &ink.area }),
            "text-halo-color": unless_overrun(self.ink(|ink| &ink.halo), self.ink(|ink| &ink.overrun_halo)),
            "text-halo-width": unless_overrun(self.ink(|ink| &ink.halo_width), self.ink(|ink| &ink.overrun_halo_width)),
        });
        symbols
    }

    fn ink(&self, part: impl Fn(&Ink) -> &Value) -> Value {
        pick(self.record, |i, _| part(&self.inks[i]).clone())
    }

    fn font_stack(&self, record: &TypefaceRecord) -> Value {
        let family = record.font.rsplit_once(' ').map(|(family, _style)| family).filter(|_| !record.font.contains(','));
        self.font.clone().unwrap_or_else(|| record.font.split(',').chain(family.filter(|_| !self.has_glyphs)).collect())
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
