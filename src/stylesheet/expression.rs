//! Looking into expressions and rewriting them, as JSON.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::text::MAX_NAME_CHARS;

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

/// Whether evaluating it may build a text far longer than any name, as a few variables that double each other do.
pub fn may_outgrow_memory(expression: &Value) -> bool {
    /// In characters: two names multiplied, as a `join` of one by the other is.
    const LONGEST: f64 = (2 * MAX_NAME_CHARS * MAX_NAME_CHARS) as f64;
    longest_text(expression, &mut Vec::new()) > 4.0 * (LONGEST + expression.to_string().len() as f64)
}

/// A bound on the characters in the value of `expression` or of any part, if a field is as long as a name may be.
fn longest_text<'a>(expression: &'a Value, variables: &mut Vec<(&'a Value, f64)>) -> f64 {
    let Some((operator, arguments)) = call(expression).filter(|(operator, _)| *operator != "literal") else {
        return match expression {
            Value::Object(options) => options.values().map(|it| longest_text(it, variables)).sum(),
            Value::Array(items) => items.iter().map(|it| 1.0 + longest_text(it, variables)).sum(),
            constant => constant.to_string().len() as f64,
        };
    };
    let (scope, mut parts) = (variables.len(), Vec::new());
    for (i, argument) in arguments.iter().enumerate() {
        parts.push(longest_text(argument, variables));
        variables.extend((operator == "let" && i % 2 == 1).then(|| (&arguments[i - 1], parts[i])));
    }
    variables.truncate(scope);
    let longest = parts.iter().copied().fold(0.0, f64::max);
    match operator {
        "var" => variables.iter().filter(|it| Some(it.0) == arguments.first()).map(|it| it.1).fold(0.0, f64::max),
        "get" | "properties" | "global-state" | "number-format" => longest.max(MAX_NAME_CHARS as f64),
        "concat" | "format" | "semiliteral" => parts.iter().sum(),
        "join" => parts.iter().map(|part| part.max(1.0)).product(),
        // As text, each letter of the list gains quotes and a comma.
        "split" => 4.0 * longest,
        _ => longest,
    }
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
    fn a_text_that_doubles_or_squares_is_noticed_and_a_long_choice_is_not() {
        let name = json!(["get", "name"]);
        let nested = |step: Value| (0..30).fold(json!(["var", "v"]), |body, _| json!(["let", "v", step, body]));
        let v = json!(["var", "v"]);
        for step in
            [json!(["concat", v, v]), json!(["join", ["split", v, ""], v]), json!(["to-string", ["split", v, ""]])]
        {
            assert!(may_outgrow_memory(&json!(["let", "v", name, nested(step)])));
        }
        let choice = [json!("coalesce")].into_iter().chain(vec![json!(["concat", name, "\n", name]); 5000]);
        assert!(
            !may_outgrow_memory(&choice.collect()) && !may_outgrow_memory(&json!(["join", ["split", name, ";"], name]))
        );
    }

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
