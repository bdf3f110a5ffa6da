//! Whether the values of a symbol layer have the types that the style specification gives them.

use maplibre_expr::{ParseErrorKind, Type, migrate::property_spec};
use serde_json::Value;

use super::expression::may_outgrow_memory;
use super::text_layer::as_expression;

/// The properties that are evaluated. Any other is only copied or ignored.
const LAYOUT: &str = "visibility text-field text-size text-font text-transform text-letter-spacing text-anchor \
    text-variable-anchor text-offset text-radial-offset text-max-width text-padding text-allow-overlap \
    symbol-placement symbol-sort-key icon-image";
const PAINT: &str = "text-opacity text-halo-width";

/// The first key of `layer` whose value cannot be read.
pub fn unreadable_key(layer: &Value) -> Option<&'static str> {
    let of_group = |group: &'static str, names: &'static str| {
        names.split_whitespace().map(move |name| (name, is_valid(&layer[group][name], name)))
    };
    let own = [
        ("minzoom", layer["minzoom"].is_null() || layer["minzoom"].is_number()),
        ("maxzoom", layer["maxzoom"].is_null() || layer["maxzoom"].is_number()),
        ("paint", layer["paint"].is_null() || layer["paint"].is_object()),
        ("filter", is_filter(&layer["filter"])),
    ];
    let mut all = own.into_iter().chain(of_group("layout", LAYOUT)).chain(of_group("paint", PAINT));
    all.find(|(_, is_valid)| !is_valid).map(|(key, _)| key)
}

fn is_filter(filter: &Value) -> bool {
    matches!(filter, Value::Null | Value::Bool(_) | Value::Array(_)) && has_type(&as_expression(filter), &Type::Boolean)
}

fn is_valid(value: &Value, name: &str) -> bool {
    let Some(spec) = property_spec(name).filter(|_| !value.is_null()) else { return true };
    match value {
        Value::Object(function) => {
            let stops = function.get("stops").and_then(Value::as_array);
            let mut outputs = stops.into_iter().flatten().map(|stop| &stop[1]).chain(function.get("default"));
            (stops.is_some() || value["type"] == "identity") && outputs.all(|it| is_constant(it, &spec["type"], spec))
        }
        _ if maplibre_expr::is_expression(value) => has_type(value, &type_of(&spec["type"], spec)),
        _ => is_constant(value, &spec["type"], spec),
    }
}

fn is_constant(value: &Value, type_name: &Value, spec: &Value) -> bool {
    match (type_of(type_name, spec), value) {
        (Type::Array(_, length), Value::Array(items)) => {
            length.is_none_or(|length| length == items.len())
                && items.iter().all(|it| is_constant(it, &spec["value"], spec))
        }
        (Type::String | Type::Formatted | Type::ResolvedImage, Value::String(_)) => {
            spec["values"].as_array().is_none_or(|values| values.contains(value))
        }
        (Type::Number, Value::Number(_)) | (Type::Boolean, Value::Bool(_)) => true,
        _ => false,
    }
}

fn type_of(type_name: &Value, spec: &Value) -> Type {
    match type_name.as_str() {
        Some("number") => Type::Number,
        Some("boolean") => Type::Boolean,
        Some("formatted") => Type::Formatted,
        Some("resolvedImage") => Type::ResolvedImage,
        Some("array") => Type::array(type_of(&spec["value"], spec), spec["length"].as_u64().map(|it| it as usize)),
        _ => Type::String,
    }
}

fn has_type(expression: &Value, wanted: &Type) -> bool {
    // The type check evaluates constants.
    let parsed = (!may_outgrow_memory(expression)).then(|| maplibre_expr::parse(expression).ok()).flatten();
    parsed.is_some_and(|parsed| match maplibre_expr::typecheck(&parsed, Some(wanted), false) {
        // A filter may use the zoom anywhere.
        Err(error) => matches!(error.kind, ParseErrorKind::Zoom(_)),
        Ok(_) => true,
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_value_of_the_wrong_type_is_named_in_every_form() {
        for (name, value) in [
            ("text-size", json!("24")),
            ("text-size", json!({"stops": [[0, 9], [5, "24"]]})),
            ("text-size", json!(["step", ["zoom"], "9", 5, "24"])),
            ("text-size", json!({"size": 24})),
            ("text-font", json!("Noto Sans Bold")),
            ("text-transform", json!("Uppercase")),
            ("text-offset", json!([1])),
            ("text-allow-overlap", json!("true")),
            ("text-field", json!(["name"])),
            ("visibility", json!(false)),
        ] {
            assert_eq!(unreadable_key(&json!({"layout": {name: value}})), Some(name), "{value}");
        }
        for (key, value) in [("minzoom", json!("5")), ("filter", json!("class")), ("filter", json!(["+", 1, 2]))] {
            assert_eq!(unreadable_key(&json!({key: value})), Some(key));
        }
    }

    #[test]
    fn every_legal_form_is_read() {
        let layout = json!({
            "text-field": "{name}", "text-size": ["global-state", "size"], "text-font": ["get", "fonts"],
            "text-variable-anchor": ["top", "left"], "text-offset": {"stops": [[0, [0, 1]]]}, "icon-image": "",
            "symbol-sort-key": {"type": "identity", "property": "rank"}, "text-padding": null,
        });
        for filter in [json!(null), json!(["in", "class", "sea"]), json!([">=", ["zoom"], ["get", "from"]])] {
            assert_eq!(unreadable_key(&json!({"minzoom": 2.5, "filter": filter, "layout": layout})), None);
        }
    }
}
