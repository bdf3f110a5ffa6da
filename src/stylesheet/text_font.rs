//! The font stacks that a layer of a user's style asks its glyph server for.

use serde_json::Value;

/// What the specification gives a layer with text and no `text-font`.
pub const DEFAULT_STACK: [&str; 2] = ["Open Sans Regular", "Arial Unicode MS Regular"];
/// The operators that can give an array from arguments that are all strings, and so look like a list of names.
const LOOKUPS: [&str; 4] = ["get", "var", "global-state", "split"];

/// None is empty.
pub fn stacks(layer: &Value) -> Vec<Vec<&str>> {
    let (layout, mut found) = (&layer["layout"], Vec::new());
    match layout.get("text-font") {
        Some(font) => collect(font, &mut found),
        None if layout.get("text-field").is_some() => found.push(DEFAULT_STACK.into()),
        None => {}
    }
    collect_in_sections(&layout["text-field"], &mut found);
    found
}

/// From a list of names, a zoom or property function, or the outputs of an expression.
fn collect<'a>(font: &'a Value, found: &mut Vec<Vec<&'a str>>) {
    if let Value::Object(function) = font {
        let stops = function.get("stops").and_then(Value::as_array).into_iter().flatten();
        return stops.map(|stop| &stop[1]).chain(function.get("default")).for_each(|font| collect(font, found));
    }
    let Some((Value::String(operator), arguments)) = font.as_array().and_then(|items| items.split_first()) else {
        return;
    };
    let names: Option<Vec<&str>> = font.as_array().into_iter().flatten().map(Value::as_str).collect();
    let every_other = |from: usize| arguments.iter().skip(from).step_by(2);
    let outputs: Vec<&Value> = match (operator.as_str(), names) {
        (operator, Some(names)) => return found.extend((!LOOKUPS.contains(&operator)).then_some(names)),
        ("literal" | "coalesce" | "array", _) => arguments.iter().collect(),
        ("step", _) => every_other(1).collect(),
        ("case" | "let", _) => every_other(1).chain(arguments.last()).collect(),
        ("match", _) => every_other(2).chain(arguments.last()).collect(),
        _ => Vec::new(),
    };
    outputs.into_iter().for_each(|font| collect(font, found));
}

/// A section of a `format` expression may have a font of its own.
fn collect_in_sections<'a>(text: &'a Value, found: &mut Vec<Vec<&'a str>>) {
    match text {
        Value::Array(parts) => parts.iter().for_each(|part| collect_in_sections(part, found)),
        Value::Object(section) => section.get("text-font").into_iter().for_each(|font| collect(font, found)),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_form_gives_its_fonts_and_nothing_else() {
        let (a, b) = (json!(["literal", ["A"]]), json!(["literal", ["B"]]));
        let is_city = json!(["in", ["get", "class"], ["literal", ["city", "town"]]]);
        for font in [
            json!({"stops": [[0, ["A"]], [5, ["B"]]]}),
            json!({"property": "class", "type": "categorical", "stops": [["city", ["A"]]], "default": ["B"]}),
            json!(["step", ["zoom"], a, 5, b]),
            json!(["case", is_city, a, b]),
            json!(["match", ["get", "class"], ["city", "town"], a, ["coalesce", ["get", "font"], b]]),
            json!(["let", "bold", a, ["case", is_city, ["var", "bold"], ["array", "string", b]]]),
        ] {
            assert_eq!(stacks(&json!({"layout": {"text-font": font}})), [["A"], ["B"]], "{font}");
        }
        let formatted = json!({"layout": {"text-field": ["format", "x", {"text-font": a}]}});
        assert_eq!(stacks(&formatted), [DEFAULT_STACK.to_vec(), vec!["A"]]);
        assert!(stacks(&json!({"layout": {"text-font": []}})).is_empty());
    }
}
