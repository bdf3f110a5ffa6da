//! Expressions that tell the labels of one source layer or kind from those of another.

use serde_json::{Value, json};

use crate::output::{CLASS, LayerRecord, Record, TypefaceRecord};
use crate::stylesheet::filter;

/// A filter for the labels of `record`.
pub fn is_of(record: &LayerRecord) -> Value {
    let kind = record.kind.map(|kind| json!(["==", ["get", "label_kind"], kind.name()]));
    filter::all(kind.into_iter().chain([json!(["==", ["get", "layer"], record.layer])]))
}

/// A value, or if it differs between the record's layers, an expression that picks it. `value` is given their index.
pub fn pick(record: &Record, value: impl Fn(usize, &LayerRecord) -> Value) -> Value {
    let values: Vec<(&LayerRecord, Value)> =
        record.layers.iter().enumerate().map(|(i, own)| (own, value(i, own))).collect();
    let Some((_, usual)) = values.first() else { return Value::Null };
    let of_layers = values.iter().filter(|(own, _)| own.kind.is_none()).map(|(own, value)| (own.layer.as_str(), value));
    let of_kinds = values.iter().filter_map(|(own, value)| Some((own.kind?.name(), value)));
    matched("label_kind", of_kinds, matched("layer", of_layers, usual.clone()))
}

/// The same, for what also differs between classes.
pub fn pick_by_typeface(record: &Record, value: impl Fn(&TypefaceRecord) -> Value) -> Value {
    pick(record, |_, own| {
        let usual = value(&own.typeface);
        let others = own.classes.iter().map(&value).zip(1..).filter(|(value, _)| *value != usual);
        let cases = Vec::from_iter(others.flat_map(|(value, number): (_, u32)| [json!(number), value]));
        if cases.is_empty() {
            usual
        } else {
            [vec![json!("match"), json!(["get", CLASS])], cases, vec![usual]].concat().into()
        }
    })
}

/// The value of the first of `cases` that `field` names, or else `usual`.
fn matched<'a>(field: &str, cases: impl Iterator<Item = (&'a str, &'a Value)>, usual: Value) -> Value {
    let mut cases: Vec<(&str, &Value)> = cases.collect();
    cases.sort_by_key(|case| case.0);
    cases.dedup_by_key(|case| case.0);
    cases.retain(|(_, value)| **value != usual);
    if cases.is_empty() {
        return usual;
    }
    let cases = cases.into_iter().flat_map(|(name, value)| [json!(name), value.clone()]);
    [json!("match"), json!(["get", field])].into_iter().chain(cases).chain([usual]).collect()
}
