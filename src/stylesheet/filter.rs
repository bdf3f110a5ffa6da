//! Building filters, and cutting them down to what can be known.

use serde_json::{Value, json};

use super::expression::call;
use crate::schema::{FieldValues, Selector};

/// Constants are folded away, and so the result may be `true` or `false`.
pub fn all(tests: impl IntoIterator<Item = Value>) -> Value {
    joined("all", true, tests)
}

pub fn any(tests: impl IntoIterator<Item = Value>) -> Value {
    joined("any", false, tests)
}

fn joined(operator: &str, neutral: bool, tests: impl IntoIterator<Item = Value>) -> Value {
    let mut kept: Vec<Value> = Vec::new();
    for test in tests {
        if test == !neutral {
            return test;
        } else if test != neutral && !kept.contains(&test) {
            kept.push(test);
        }
    }
    match kept.len() {
        0 => neutral.into(),
        1 => kept.remove(0),
        _ => [operator.into()].into_iter().chain(kept).collect(),
    }
}

pub fn not(test: Value) -> Value {
    test.as_bool().map_or_else(|| json!(["!", test]), |constant| (!constant).into())
}

/// The zoom as a filter in MapLibre sees it. Other clients give it the fraction too.
pub fn whole_zoom() -> Value {
    json!(["floor", ["zoom"]])
}

/// From zoom `from`, and before zoom `until`.
pub fn zooms(from: f64, until: Option<f64>) -> Value {
    let starts = (from > 0.0).then(|| json!([">=", whole_zoom(), from as u8]));
    all(starts.into_iter().chain(until.map(|until| json!(["<", whole_zoom(), until as u8]))))
}

/// For each field, whether a feature has one of its values.
pub fn has_values(values: &FieldValues) -> impl Iterator<Item = Value> + '_ {
    values.iter().map(|(field, values)| json!(["in", ["to-string", ["get", field]], ["literal", values]]))
}

pub fn of_selector(selector: &Selector) -> Value {
    let barred = has_values(&selector.except).chain(selector.without.iter().map(|field| json!(["has", field])));
    all(has_values(&selector.filter).chain(barred.map(not)))
}

/// With each single test as `rewrite` has it. One for which that has `None` goes whichever way lets a feature through.
pub fn loosened(filter: &Value, rewrite: &impl Fn(&Value) -> Option<Value>) -> Value {
    fn walk(filter: &Value, helpful: bool, rewrite: &impl Fn(&Value) -> Option<Value>) -> Value {
        let each = |tests: &[Value]| tests.iter().map(|test| walk(test, helpful, rewrite)).collect::<Vec<_>>();
        match call(filter) {
            Some(("all", tests)) => all(each(tests)),
            Some(("any", tests)) => any(each(tests)),
            Some(("!", [test])) => not(walk(test, !helpful, rewrite)),
            // This is how a legacy `any` guards its comparisons.
            Some(("case", [guard, test, Value::Bool(false)])) => all(each(&[guard.clone(), test.clone()])),
            _ if filter.is_boolean() => filter.clone(),
            _ => rewrite(filter).unwrap_or(helpful.into()),
        }
    }
    walk(filter, true, rewrite)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_test_never_keeps_a_feature_out() {
        let (known, unknown) = (json!(["has", "a"]), json!(["has", "b"]));
        let loose = |filter: Value| loosened(&filter, &|test| (*test == known).then(|| test.clone()));
        assert_eq!(loose(json!(["all", known, unknown])), known);
        assert_eq!(loose(json!(["any", known, ["!", unknown]])), true);
        assert_eq!(loose(json!(["!", ["any", known, unknown]])), json!(["!", known]));
    }
}
