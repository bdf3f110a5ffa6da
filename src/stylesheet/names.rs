//! The features that carry the names of areas, and the layers of a style that draw them.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::expression::{self, call, needs_whole_feature, uses};
use super::{Property, Subject, TextLayer, filter};
use crate::schema::{Selector, is_like_a_name};
use crate::tile::{self, Feature, Kind};

/// Features from which a style may draw the names that arclabel sets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NameFeatures {
    pub selector: Selector,
    pub geometries: Vec<Kind>,
    /// Each has one of these at least.
    pub fields: Vec<String>,
    /// The tiles seem to have none. Any are taken over, but a layer that would draw them says nothing of our labels.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_unseen: bool,
}

/// A layer that draws the names of some areas.
pub struct NamingLayer<'a> {
    pub layer: &'a TextLayer,
    /// Which of them it draws, by the fields of the feature that gave the name.
    pub filter: Value,
}

impl NameFeatures {
    /// `feature` must be of its layer.
    pub fn accepts(&self, feature: &Feature) -> bool {
        feature.kind().is_some_and(|kind| self.geometries.contains(&kind))
            && self.selector.accepts(feature)
            && self.fields.iter().any(|field| feature.get(field).is_some())
    }

    /// The same test, for a style.
    pub fn filter(&self) -> Value {
        let types =
            self.geometries.iter().flat_map(|kind| ["", "Multi"].map(|many| format!("{many}{}", kind.geojson_name())));
        let has_geometry = json!(["in", ["geometry-type"], ["literal", types.collect::<Vec<_>>()]]);
        let has_name = filter::any(self.fields.iter().map(|field| json!(["has", field])));
        filter::all([has_geometry, filter::of_selector(&self.selector), has_name])
    }

    pub fn may_be_drawn_by(&self, layer: &TextLayer) -> bool {
        self.filter_in(layer, &|_| true) != false
    }

    /// The layer's filter, less what holds for all these features and what asks for fields that are not `known`.
    fn filter_in(&self, layer: &TextLayer, known: &impl Fn(&str) -> bool) -> Value {
        let is_name = |field: &&str| is_like_a_name(field) || self.fields.iter().any(|own| own == field);
        if layer.source_layer() != self.selector.layer
            || !expression::fields(layer.layout("text-field")).iter().any(is_name)
        {
            return false.into();
        }
        // Text along the outline of a polygon names its border, and stays.
        let follows_lines = layer.layout("symbol-placement").as_str().is_some_and(|placement| placement != "point");
        let geometries = self.geometries.iter().filter(|&&kind| !follows_lines || kind == Kind::Line);
        filter::any(geometries.map(|&kind| {
            let own = expression::with_geometry_type(&layer.json["filter"], &json!(["literal", kind.geojson_name()]));
            filter::loosened(&own, &|test| self.settle(test).map(Value::Bool).or_else(|| guarded(test, known)))
        }))
    }

    /// The outcome of one test, if that is the same for all these features.
    fn settle(&self, test: &Value) -> Option<bool> {
        if needs_whole_feature(test) || uses(test, &["zoom", "global-state"]) {
            return None;
        }
        let compiled = Property::new(test, &Value::Null);
        match Vec::from_iter(expression::fields(test))[..] {
            [] => compiled.flag(&Subject::default()),
            [field] => {
                let outcome = |text: &String| {
                    let value = typed(text, test);
                    compiled.holds(&Subject::new([(field, &value)].into_iter(), Kind::Point))
                };
                let outcomes: Vec<bool> = self.selector.filter.get(field)?.iter().map(outcome).collect();
                outcomes.first().copied().filter(|first| outcomes.iter().all(|other| other == first))
            }
            _ => None,
        }
    }
}

/// A selector has its values as text. Their type is taken to be the one that the style expects.
fn typed(text: &str, test: &Value) -> tile::Value {
    let is_quoted = test.to_string().contains(&json!(text).to_string());
    let other = text.parse().map(tile::Value::Double).ok().or(text.parse().map(tile::Value::Bool).ok());
    other.filter(|_| !is_quoted).unwrap_or_else(|| tile::Value::Text(text.into()))
}

/// The test, if labels have its fields. It is false for want of a number, where it would fail the whole filter.
fn guarded(test: &Value, known: &impl Fn(&str) -> bool) -> Option<Value> {
    let fields = expression::fields(test);
    if needs_whole_feature(test) || !fields.iter().all(|field| known(field)) {
        return None;
    }
    let orders =
        matches!(call(test), Some(("<" | "<=" | ">" | ">=", _))) && !uses(test, &["coalesce", "case", "to-number"]);
    let present = fields.iter().filter(|_| orders).map(|field| json!(["has", field]));
    Some(filter::all(present.chain([test.clone()])))
}

impl<'a> NamingLayer<'a> {
    /// Those of `layers` that draw any of `names`. Where several draw one name, the first counts.
    pub fn all(layers: &'a [TextLayer], names: &[NameFeatures], known: impl Fn(&str) -> bool) -> Vec<NamingLayer<'a>> {
        let (names, mut found) = (Vec::from_iter(names.iter().filter(|it| !it.is_unseen)), Vec::<NamingLayer>::new());
        for layer in layers {
            let each: Vec<Value> = names.iter().map(|names| names.filter_in(layer, &known)).collect();
            let is_alike = each.iter().all(|own| *own == each[0]);
            let among = |(names, own): (&NameFeatures, Value)| {
                let selector = filter::loosened(&filter::of_selector(&names.selector), &|test| guarded(test, &known));
                if is_alike { own } else { filter::all([selector, own]) }
            };
            let filter = filter::any(names.iter().copied().zip(each).map(among));
            let (from, until) = layer.zooms();
            let covers_it = |earlier: &NamingLayer| {
                let (earlier_from, earlier_until) = earlier.layer.zooms();
                (earlier.filter == true || earlier.filter == filter)
                    && earlier_from <= from
                    && earlier_until.unwrap_or(f64::MAX) >= until.unwrap_or(f64::MAX)
            };
            if filter != false && !found.iter().any(covers_it) {
                found.push(NamingLayer { layer, filter });
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naming(filters: &[Value], geometries: &[Kind], known: bool) -> Vec<(usize, Value)> {
        let layer = |filter: &Value| json!({"id": "x", "type": "symbol", "source": "s", "source-layer": "water", "filter": filter, "layout": {"text-field": "{name:de}"}});
        let layers = TextLayer::all(&json!({"layers": filters.iter().map(layer).collect::<Vec<_>>()}), &["s"], |_| ());
        let classes = [("class".into(), vec!["ocean".into(), "sea".into()]), ("level".into(), vec!["2".into()])];
        let selector = Selector { filter: classes.into(), ..Selector::all_of("water") };
        let names =
            [NameFeatures { selector, geometries: geometries.into(), fields: vec!["name".into()], is_unseen: false }];
        NamingLayer::all(&layers, &names, |_| known)
            .into_iter()
            .map(|found| (found.layer.index, found.filter))
            .collect()
    }

    #[test]
    fn a_layer_for_other_classes_or_geometries_names_nothing() {
        let others = [json!(["==", "class", "lake"]), json!(["==", "$type", "LineString"]), json!(["!=", "level", 2])];
        assert_eq!(naming(&others, &[Kind::Point], true), []);
        assert_eq!(naming(&others, &[Kind::Point, Kind::Line], true), [(1, json!(true))]);
    }

    #[test]
    fn what_all_the_features_share_is_not_asked_again() {
        let filters = [
            json!(["all", ["in", "class", "ocean", "sea", "bay"], [">=", "rank", 3]]),
            json!(["==", "class", "ocean"]),
        ];
        let ranked = json!(["all", ["has", "rank"], [">=", ["get", "rank"], 3]]);
        assert_eq!(
            naming(&filters, &[Kind::Point], true),
            [(1, json!(["==", ["get", "class"], "ocean"])), (0, ranked)]
        );
        assert_eq!(naming(&filters, &[Kind::Point], false), [(1, json!(true))]);
    }
}
