//! The colours of labels: the user's style's where it has any, and else those of an old atlas.

use serde_json::{Value, json};

use crate::output::{LayerRecord, Record};
use crate::schema::layer_names::is_water;
use crate::schema::{AreaKind, KindRules, Surface};
use crate::stylesheet::{self, Property, Subject, TextLayer, expression};

/// Colours that change with the zoom are taken here, where both areas and borders are named.
const USUAL_ZOOM: f64 = 6.0;

#[derive(Clone, PartialEq)]
pub struct Ink {
    pub area: Value,
    pub pair: Value,
    pub halo: Value,
    pub halo_width: Value,
    /// Outlines run through a name that overruns, and must not show between its letters.
    pub overrun_halo: Value,
    pub overrun_halo_width: Value,
}

impl Ink {
    /// For each of the record's layers.
    pub fn of_atlas(record: &Record) -> Vec<Ink> {
        /// Layers of land take these in turn, so that a state is not mistaken for a county.
        const LAND: [&str; 3] = ["#4a4033", "#a0522d", "#4d6b3c"];
        const WATER: &str = "#3d7392";
        let land = || record.layers.iter().filter(|own| own.kind.is_none() && !is_water(&own.layer));
        let ink = |own: &LayerRecord| {
            let of_layer = || land().position(|other| other.layer == own.layer).map_or(WATER, |i| LAND[i % LAND.len()]);
            let area = own.kind.map_or_else(of_layer, |kind| kind.rules().text_colour);
            let is_lower_level = AreaKind::levels().skip(1).any(|level| own.kind == Some(level));
            let pair = if is_lower_level { area } else { "#7b3f78" };
            Ink::on_paper(area, pair, "255, 255, 255")
        };
        record.layers.iter().map(ink).collect()
    }

    /// `naming` has, for each of the record's layers, the style's main layer for its names, if there is one.
    pub fn of_style(record: &Record, style: &Value, naming: &[Option<&TextLayer>]) -> Vec<Ink> {
        let sources: Vec<&str> =
            style["sources"].as_object().into_iter().flatten().map(|(id, _)| id.as_str()).collect();
        let on_points = TextLayer::all(style, &sources, |_| ()).into_iter();
        let on_points =
            on_points.filter(|layer| layer.layout("symbol-placement").as_str().is_none_or(|it| it == "point"));
        let inks: Vec<Ink> = on_points.filter_map(|layer| Ink::of_layer(&layer)).collect();
        let commonest = inks.iter().rev().max_by_key(|ink| inks.iter().filter(|other| other.area == ink.area).count());
        let is_dark = is_dark(style);
        let choose = |((own, layer), of_atlas): ((&LayerRecord, &Option<&TextLayer>), Ink)| {
            let is_wet = KindRules::of(own.kind, &own.layer).surface != Surface::Land;
            // Border lines carry the names of areas that the style may draw from their polygons.
            let layer = layer.or(naming.iter().flatten().next().copied().filter(|_| own.pairs_only));
            let like_others = commonest.filter(|_| is_dark || !is_wet).cloned();
            let at_night =
                is_dark.then(|| Ink::on_paper(if is_wet { "#8fb4c9" } else { "#cfcac0" }, "#c3a8c1", "0, 0, 0"));
            layer.and_then(Ink::of_layer).or(like_others).or(at_night).unwrap_or(of_atlas)
        };
        record.layers.iter().zip(naming).zip(Ink::of_atlas(record)).map(choose).collect()
    }

    fn on_paper(area: &str, pair: &str, paper: &str) -> Ink {
        Ink {
            area: area.into(),
            pair: pair.into(),
            halo: format!("rgba({paper}, 0.55)").into(),
            halo_width: 1.into(),
            overrun_halo: format!("rgba({paper}, 0.85)").into(),
            overrun_halo_width: 1.4.into(),
        }
    }

    fn of_layer(layer: &TextLayer) -> Option<Ink> {
        let (paint, mut subject) = (&layer.json["paint"], Subject::default());
        let subject = subject.at(USUAL_ZOOM);
        let colour = |name: &str, default: &str| {
            let value = paint.get(name).map_or(Some(json!(default)), |own| own.is_string().then(|| own.clone()));
            let evaluated = || layer.compile(&paint[name]).colour(subject).map(css);
            value
                .or_else(evaluated)
                .or_else(|| expression::last_output(&paint[name]).filter(|it| it.is_string()).cloned())
        };
        let (text, halo) = (colour("text-color", "#000000")?, colour("text-halo-color", "rgba(0, 0, 0, 0)")?);
        let width = json!(layer.compile(&paint["text-halo-width"]).number(subject).unwrap_or(0.0));
        Some(Ink {
            area: text.clone(),
            pair: text,
            halo: halo.clone(),
            halo_width: width.clone(),
            overrun_halo: halo,
            overrun_halo_width: width,
        })
    }
}

fn css([red, green, blue, opacity]: [f64; 4]) -> Value {
    let [red, green, blue] = [red, green, blue].map(|share| (255.0 * share).round());
    format!("rgba({red}, {green}, {blue}, {opacity})").into()
}

/// By its background, or without one by its lowest fill.
fn is_dark(style: &Value) -> bool {
    let colour_of = |layer: &Value| {
        let name = format!("{}-color", layer["type"].as_str().filter(|kind| ["background", "fill"].contains(kind))?);
        let value = maplibre_expr::migrate::migrate_property(&name, &layer["paint"][&name]);
        Property::new(&value, &style["state"]).colour(Subject::default().at(USUAL_ZOOM))
    };
    let paper = stylesheet::layers(style).iter().find_map(colour_of);
    // The weights are those of luma in ITU-R BT.601.
    paper.is_some_and(|[red, green, blue, opacity]| opacity > 0.5 && 0.299 * red + 0.587 * green + 0.114 * blue < 0.4)
}
