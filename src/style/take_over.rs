//! Puts our labels in the place of a style's own: in its order of layers, with its paint, and only where we have any.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::by_layer::is_of;
use super::labels::{Form, LabelLayers};
use super::stand_ins::for_stand_ins;
use super::steps::Step;
use crate::output::{GIVES_WAY, LayerRecord, Record};
use crate::stylesheet::{self, NameFeatures, NamingLayer, SOURCE_FIELD_PREFIX, TextLayer, expression, filter};
use crate::tile::{Kind, LabelLayer};

pub struct TakeOver<'a> {
    record: &'a Record,
    layers: &'a [TextLayer],
    /// For each of the record's layers, those of the style that draw its names.
    naming: Vec<Vec<NamingLayer<'a>>>,
}

impl<'a> TakeOver<'a> {
    /// `layers` are the style's that draw text from the map.
    pub fn new(record: &'a Record, layers: &'a [TextLayer]) -> Self {
        let naming = |own: &LayerRecord| {
            NamingLayer::all(layers, &own.hand_over.names, |field| own.hand_over.fields.contains(field))
        };
        let mut naming: Vec<Vec<NamingLayer>> = record.layers.iter().map(naming).collect();
        // Of a kind that is held in several ways, as parks are, the style may name only one.
        for (i, own) in
            record.layers.iter().enumerate().filter(|(_, own)| own.kind.is_some() && record.fitted_to.is_empty())
        {
            let mut of_kind = record.layers.iter().zip(&naming).filter(|(other, _)| other.kind == own.kind);
            let main = of_kind.find_map(|(_, naming)| Some(naming.first()?.layer)).filter(|_| naming[i].is_empty());
            naming[i].extend(main.map(|layer| NamingLayer { layer, filter: true.into() }));
        }
        TakeOver { record, layers, naming }
    }

    /// For each of the record's layers.
    pub fn main_layers(&self) -> Vec<Option<&'a TextLayer>> {
        self.naming.iter().map(|naming| naming.first().map(|first| first.layer)).collect()
    }

    /// The record's layers whose area labels take the place of the style's.
    fn adopted(&self) -> impl Iterator<Item = (&'a LayerRecord, &[NamingLayer<'a>])> {
        let all = self.record.layers.iter().zip(&self.naming).map(|(own, naming)| (own, naming.as_slice()));
        all.filter(|(own, naming)| {
            let is_ready = own.hand_over.zooms.is_some() || !self.record.fitted_to.is_empty();
            is_ready && !own.pairs_only && !naming.is_empty()
        })
    }

    /// A filter for their labels.
    pub fn filter(&self) -> Value {
        filter::any(self.adopted().map(|(own, _)| is_of(own)))
    }

    /// The kinds that a style leaves unnamed although it names others, and that were not asked for.
    pub fn left_out(&self) -> impl Iterator<Item = &'a LayerRecord> {
        let is_choosy = self.record.fitted_to.is_empty() && self.adopted().any(|(own, _)| own.kind.is_some());
        let unnamed =
            self.record.layers.iter().zip(&self.naming).filter(move |(_, naming)| is_choosy && naming.is_empty());
        unnamed.map(|(own, _)| own).filter(|own| own.kind.is_some_and(|kind| !self.record.options.asks_for(kind)))
    }

    pub fn takes_all(&self) -> bool {
        let has_areas = |own: &&LayerRecord| !own.pairs_only;
        self.adopted().count() + self.left_out().filter(has_areas).count()
            == self.record.layers.iter().filter(has_areas).count()
    }

    /// The style's layers that our labels follow.
    pub fn followed(&self) -> impl Iterator<Item = &'a TextLayer> {
        self.adopted().flat_map(|(_, naming)| naming).map(|naming| naming.layer)
    }

    /// Whether the labels were measured in this layer's own font and case.
    pub fn is_fitted_to(&self, layer: &TextLayer) -> bool {
        self.record.fitted_to.contains(&layer.fingerprint())
    }

    /// The layers that take the place of `original`, which is at `index`: itself if it draws no name that we set.
    pub fn in_place_of(&self, index: usize, original: &Value, labels: &LabelLayers, warn: fn(&str)) -> Vec<Value> {
        let mut layers = vec![original.clone()];
        let Some(layer) = self.layers.iter().find(|layer| layer.index == index) else { return layers };
        let taken = self.taken_from(layer);
        if taken != false {
            // Among points of interest, a stand-in must lose where its original did, and so must lie below them.
            let has_rivals = self.adopted().any(|(own, _)| {
                let is_drawn =
                    |names: &NameFeatures| names.geometries.contains(&Kind::Point) && names.may_be_drawn_by(layer);
                own.kind.is_some_and(|kind| kind.rules().is_detail) && own.hand_over.names.iter().any(is_drawn)
            });
            let gives_way = if has_rivals { json!(["has", GIVES_WAY]) } else { false.into() };
            let copy = |role: &str, test: Value| {
                let mut copy = for_stand_ins(layer, original, role, [&taken, &test], labels.source);
                self.asked_transform(layer).into_iter().for_each(|it| copy["layout"]["text-transform"] = it.into());
                copy
            };
            stylesheet::narrow(&mut layers[0], filter::not(taken.clone()));
            layers.splice(0..0, has_rivals.then(|| copy("point-below", gives_way.clone())));
            layers.push(copy("point", filter::not(gives_way)));
        }
        let ours = filter::any(self.adopted().map(|(own, naming)| drawn_like(layer, own, naming)));
        if ours != false {
            let paint = self.paint(layer, warn);
            let mut forms = labels.needed_forms();
            let is_detail = |own: &LayerRecord| own.kind.is_some_and(|kind| kind.rules().is_detail) && !own.along_lines;
            forms.retain(|&(of, form)| match form {
                Form::Letters => !self.following(layer).all(is_detail),
                Form::Twin => true,
                _ => self.following(layer).any(|own| own.along_lines == (of == LabelLayer::Line)),
            });
            layers.extend(forms.into_iter().filter_map(|form| self.areas(layer, form, &ours, &paint, labels)));
        }
        layers
    }

    /// The record's layers that have labels in the place of those of `layer`.
    fn following(&self, layer: &TextLayer) -> impl Iterator<Item = &'a LayerRecord> {
        self.adopted().filter(|(_, naming)| naming.iter().any(|it| it.layer.index == layer.index)).map(|(own, _)| own)
    }

    /// The case that the config file gives to all our labels in `layer`, so that their stand-ins can match them.
    fn asked_transform(&self, layer: &TextLayer) -> Option<&'static str> {
        let mut asked =
            self.following(layer).map(|own| self.record.options.settings(&own.layer, own.kind, None).uppercase);
        let first = asked.next()?;
        first
            .filter(|_| asked.all(|other| other == first))
            .map(|uppercase| if uppercase { "uppercase" } else { "none" })
    }

    /// A filter for the features of `layer` that have stand-ins.
    fn taken_from(&self, layer: &TextLayer) -> Value {
        let of_record = |(own, _): (&LayerRecord, _)| {
            let names = own.hand_over.names.iter().filter(|names| names.may_be_drawn_by(layer));
            let Some((first, last)) = own.hand_over.zooms else { return false.into() };
            let zooms = filter::zooms(first.into(), last.map(|last| f64::from(last) + 1.0));
            filter::all([zooms, filter::any(names.map(|names| names.filter()))])
        };
        filter::any(self.adopted().map(of_record))
    }

    /// The fields that the labels which follow `layer` carry.
    fn carried(&self, layer: &TextLayer) -> BTreeSet<&'a str> {
        self.following(layer).flat_map(|own| &own.hand_over.fields).map(String::as_str).collect()
    }

    /// `None` if the style's layer shows at none of this form's zooms.
    fn areas(
        &self,
        layer: &TextLayer,
        (of, form): (LabelLayer, Form),
        ours: &Value,
        paint: &Value,
        labels: &LabelLayers,
    ) -> Option<Value> {
        let mut symbols = labels.along_lines(of, form, Step::WHOLE, ours.clone());
        symbols["id"] = format!("{}:{}", symbols["id"].as_str()?, layer.id()).into();
        symbols["paint"] = paint.clone();
        let (from, until) = layer.zooms();
        let from = from.max(symbols["minzoom"].as_f64().unwrap_or(0.0));
        let until = until.into_iter().chain(symbols["maxzoom"].as_f64()).min_by(f64::total_cmp);
        for (key, zoom) in [("minzoom", Some(from).filter(|&from| from > 0.0)), ("maxzoom", until)] {
            zoom.into_iter().for_each(|zoom| symbols[key] = super::text_size::number(zoom));
        }
        if self.is_fitted_to(layer) {
            let layout = symbols["layout"].as_object_mut()?;
            for name in ["text-font"].into_iter().chain((!labels.is_case_settled()).then_some("text-transform")) {
                match layer.layout(name) {
                    Value::Null => layout.shift_remove(name),
                    value => layout.insert(name.into(), on_labels(value)),
                };
            }
        }
        until.is_none_or(|until| from < until).then_some(symbols)
    }

    fn paint(&self, layer: &TextLayer, warn: fn(&str)) -> Value {
        let carried = self.carried(layer);
        let property = |(name, value): (&String, &Value)| {
            let Some(missing) = expression::fields(value).into_iter().find(|field| !carried.contains(field)) else {
                return Some((name.clone(), on_labels(value)));
            };
            warn(&format!(
                "{name} of layer {} depends on the field {missing}, which the labels lack; label with --style to follow it",
                layer.id()
            ));
            // What hides the style's label in some cases must not hide ours in all.
            Some((name.clone(), expression::last_output(value).filter(|_| name != "text-opacity")?.clone()))
        };
        Value::Object(layer.text_paint().filter_map(property).collect())
    }
}

/// An expression of the style's, for our labels.
fn on_labels(value: &Value) -> Value {
    expression::with_prefix(value, SOURCE_FIELD_PREFIX, |_| true)
}

/// A filter for the labels of `own` whose names `layer` would draw, and no layer before it in `naming`.
fn drawn_like(layer: &TextLayer, own: &LayerRecord, naming: &[NamingLayer]) -> Value {
    let Some(place) = naming.iter().position(|it| it.layer.index == layer.index) else { return false.into() };
    let leaves_it = |earlier: &NamingLayer| {
        let (from, until) = earlier.layer.zooms();
        filter::not(filter::all([filter::zooms(from.ceil(), until.map(f64::floor)), on_labels(&earlier.filter)]))
    };
    let end = own.hand_over.zooms.and_then(|(_, last)| last).map(|last| f64::from(last) + 1.0);
    let tests = [is_of(own), filter::zooms(0.0, end), on_labels(&naming[place].filter)];
    filter::all(tests.into_iter().chain(naming[..place].iter().map(leaves_it)))
}
