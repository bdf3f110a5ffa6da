//! Looking into expressions and rewriting them, as JSON.

use std::collections::BTreeSet;

use serde_json::{Value, json};

/// The operator and the arguments.
pub fn call(expression: &Value) -> Option<(&str, &[Value])> {
    let (operator, arguments) = expression.as_array()?.split_first()?;
    Some((operator.as_str()?, arguments))
}

/// The field that a `get` or a `has` asks the feature for.
fn field_of(expression: &Value) -> Option<(&str, &str)> {
    match call(expression)? {
        (operator @ ("get" | "has"), [Value::String(field)]) => Some((operator, field)),
        _ => None,
    }
}

/// Whether the item at `index` of a call is an expression, and not the operator, a literal or the labels of a `match`.
fn is_argument(items: &[Value], index: usize) -> bool {
    let is_label = items[0] == "match" && index.is_multiple_of(2) && index + 1 < items.len();
    index > 0 && items[0] != "literal" && !is_label
}

/// Whether `test` holds for the expression or any within it.
pub fn any<'a>(expression: &'a Value, test: &mut impl FnMut(&'a Value) -> bool) -> bool {
    test(expression)
        || match expression {
            Value::Array(items) => (0..items.len()).any(|i| is_argument(items, i) && any(&items[i], test)),
            Value::Object(options) => options.values().any(|option| any(option, test)),
            _ => false,
        }
}

pub fn uses(expression: &Value, operators: &[&str]) -> bool {
    any(expression, &mut |part| call(part).is_some_and(|(operator, _)| operators.contains(&operator)))
}

pub fn fields(expression: &Value) -> BTreeSet<&str> {
    let mut fields = BTreeSet::new();
    any(expression, &mut |part| {
        fields.extend(field_of(part).map(|(_, field)| field));
        false
    });
    fields
}

/// Whether it depends on more of a feature than named fields and the type of its geometry.
pub fn needs_whole_feature(expression: &Value) -> bool {
    any(expression, &mut |part| match call(part) {
        Some(("get" | "has", [field])) => !field.is_string(),
        Some((operator, _)) => ["id", "properties", "within", "distance", "feature-state"].contains(&operator),
        None => false,
    })
}

/// With each part replaced for which `replacement` has one.
pub fn replaced(expression: &Value, replacement: &impl Fn(&Value) -> Option<Value>) -> Value {
    replacement(expression).unwrap_or_else(|| match expression {
        Value::Array(items) => {
            let item = |(i, item): (usize, &Value)| {
                if is_argument(items, i) { replaced(item, replacement) } else { item.clone() }
            };
            items.iter().enumerate().map(item).collect()
        }
        Value::Object(options) => {
            options.iter().map(|(key, value)| (key.clone(), replaced(value, replacement))).collect()
        }
        other => other.clone(),
    })
}

/// Reading the fields that `are_moved` under their names with `prefix`.
pub fn with_prefix(expression: &Value, prefix: &str, are_moved: impl Fn(&str) -> bool) -> Value {
    replaced(expression, &|part| {
        let (operator, field) = field_of(part).filter(|(_, field)| are_moved(field))?;
        Some(json!([operator, format!("{prefix}{field}")]))
    })
}

pub fn with_geometry_type(expression: &Value, geometry_type: &Value) -> Value {
    replaced(expression, &|part| matches!(call(part), Some(("geometry-type", []))).then(|| geometry_type.clone()))
}

/// What a choice gives when nothing else applies, if that is a constant.
pub fn last_output(expression: &Value) -> Option<&Value> {
    match call(expression) {
        Some(("case" | "match" | "coalesce" | "step" | "interpolate" | "let" | "to-color", arguments)) => {
            last_output(arguments.last()?)
        }
        Some(("literal", _)) => Some(expression),
        _ if maplibre_expr::is_expression(expression) => None,
        _ => Some(expression),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_and_the_labels_of_a_match_are_no_expressions() {
        let listed = json!(["in", ["get", "a"], ["literal", ["get", "b"]]]);
        let text =
            json!(["format", ["match", ["get", "c"], ["has", "d"], listed, ["has", "e"]], {"text-font": ["get", "f"]}]);
        assert_eq!(Vec::from_iter(fields(&text)), ["a", "c", "e", "f"]);
        let moved = with_prefix(&text, "x:", |field| field != "c");
        assert_eq!(Vec::from_iter(fields(&moved)), ["c", "x:a", "x:e", "x:f"]);
        assert_eq!((&moved[1][2], &moved[1][3][2]), (&text[1][2], &text[1][3][2]));
    }
}
