//! Reads config values in the forms that people write them, and records as other releases wrote them.

use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

/// An untagged enum would hide what is wrong within the value.
fn listed<T: DeserializeOwned>(value: &Value) -> serde_json::Result<Vec<T>> {
    let one = || T::deserialize(value).map(|one| vec![one]);
    if value.is_array() { Vec::deserialize(value).or_else(|error| one().or(Err(error))) } else { one() }
}

pub fn one_or_many<'de, D: Deserializer<'de>, T: DeserializeOwned>(input: D) -> Result<Vec<T>, D::Error> {
    listed(&Value::deserialize(input)?).map_err(D::Error::custom)
}

/// For a list that may be absent, which is not the same as empty.
pub fn some_one_or_many<'de, D: Deserializer<'de>, T: DeserializeOwned>(input: D) -> Result<Option<Vec<T>>, D::Error> {
    Option::<Value>::deserialize(input)?.as_ref().map(listed).transpose().map_err(D::Error::custom)
}

/// TOML's own reader passes over the further items of a list that is too long.
pub fn exactly<'de, D: Deserializer<'de>, T: DeserializeOwned>(input: D) -> Result<T, D::Error> {
    T::deserialize(Value::deserialize(input)?).map_err(D::Error::custom)
}

/// Values are compared as text, so `2` and `"2"` are the same.
pub fn filter<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a filter takes text, numbers, true or false")]
    enum Scalar {
        Text(String),
        Whole(i64),
        Number(f64),
        Flag(bool),
    }
    let text = |scalar| match scalar {
        Scalar::Text(text) => text,
        Scalar::Whole(number) => number.to_string(),
        Scalar::Number(number) => number.to_string(),
        Scalar::Flag(flag) => flag.to_string(),
    };
    let texts = |(field, values): (String, Value)| Ok((field, listed(&values)?.into_iter().map(text).collect()));
    let given = BTreeMap::deserialize(input)?;
    given.into_iter().map(texts).collect::<serde_json::Result<_>>().map_err(D::Error::custom)
}

/// Leaves out the keys, at any depth, that `T` does not know or cannot read: a later release may have written them.
pub fn known_parts<'de, D: Deserializer<'de>, T: DeserializeOwned + Default>(input: D) -> Result<T, D::Error> {
    let known = prune(Value::deserialize(input)?, &|value| T::deserialize(value).is_ok());
    Ok(known.and_then(|known| T::deserialize(known).ok()).unwrap_or_default())
}

fn prune(value: Value, reads: &dyn Fn(Value) -> bool) -> Option<Value> {
    match value {
        _ if reads(value.clone()) => Some(value),
        Value::Object(entries) if reads(json!({})) => {
            let known = |(key, value): (String, Value)| {
                let value = prune(value, &|part| reads(json!({&key: part})))?;
                Some((key, value))
            };
            Some(Value::Object(entries.into_iter().filter_map(known).collect()))
        }
        _ => None,
    }
}
