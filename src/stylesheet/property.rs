//! Evaluating a filter or a property for a feature.

use maplibre_expr::{EvaluationContext, Expr, Type, Value as Evaluated};
use serde_json::{Value, json};

use super::expression::{call, may_outgrow_memory, replaced};
use crate::geometry::Point;
use crate::tile::{self, Kind};

/// A feature at a zoom.
#[derive(Default)]
pub struct Subject(EvaluationContext);

impl Subject {
    pub fn new<'a>(tags: impl Iterator<Item = (&'a str, &'a tile::Value)>, geometry: Kind) -> Subject {
        let value = |value: &tile::Value| match value {
            tile::Value::Text(text) => Evaluated::String(text.clone()),
            tile::Value::Bool(flag) => Evaluated::Bool(*flag),
            number => number.as_number().map_or(Evaluated::Null, Evaluated::Number),
        };
        let mut context = EvaluationContext::new();
        context.feature.properties = tags.map(|(field, tag)| (field.into(), value(tag))).collect();
        context.feature.geometry_type = Some(geometry.geojson_name().into());
        Subject(context)
    }

    pub fn at(&mut self, zoom: f64) -> &Subject {
        self.0.zoom = Some(zoom);
        self
    }
}

/// Where it is absent, cannot be parsed or fails for a feature, it has no value, and the caller takes the default.
#[derive(Clone, Default)]
pub struct Property(Option<Expr>);

impl Property {
    /// `value` is an expression or a constant. `state` is the style's, whose defaults stand for `global-state`.
    pub fn new(value: &Value, state: &Value) -> Property {
        let default_of = |part: &Value| match call(part)? {
            ("global-state", [Value::String(key)]) => Some(json!(["literal", state[key]["default"]])),
            _ => None,
        };
        let expression =
            if maplibre_expr::is_expression(value) { replaced(value, &default_of) } else { json!(["literal", value]) };
        Property(
            maplibre_expr::parse(&expression).ok().filter(|_| !value.is_null() && !may_outgrow_memory(&expression)),
        )
    }

    fn value(&self, subject: &Subject) -> Option<Evaluated> {
        maplibre_expr::evaluate(self.0.as_ref()?, &subject.0).ok()
    }

    pub fn flag(&self, subject: &Subject) -> Option<bool> {
        self.value(subject)?.as_bool()
    }

    pub fn holds(&self, subject: &Subject) -> bool {
        self.flag(subject) == Some(true)
    }

    pub fn number(&self, subject: &Subject) -> Option<f64> {
        self.value(subject)?.as_number().filter(|number| number.is_finite())
    }

    /// Empty if it has no value.
    pub fn text(&self, subject: &Subject) -> String {
        self.value(subject).map(|value| value.to_string()).unwrap_or_default()
    }

    pub fn texts(&self, subject: &Subject) -> Vec<String> {
        let Some(Evaluated::Array(items)) = self.value(subject) else { return Vec::new() };
        items.iter().filter_map(Evaluated::as_str).map(Into::into).collect()
    }

    pub fn offset(&self, subject: &Subject) -> Option<Point> {
        let Evaluated::Array(items) = self.value(subject)? else { return None };
        Some(Point::new(items.first()?.as_number()?, items.get(1)?.as_number()?)).filter(|offset| offset.is_finite())
    }

    /// Red, green, blue and opacity, each from 0 to 1.
    pub fn colour(&self, subject: &Subject) -> Option<[f64; 4]> {
        let coerced = maplibre_expr::typecheck(self.0.as_ref()?, Some(&Type::Color), false).ok()?;
        match Property(Some(coerced)).value(subject)? {
            Evaluated::Color(colour) => Some([colour.r, colour.g, colour.b, colour.a]),
            _ => None,
        }
    }
}
