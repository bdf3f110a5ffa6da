//! Reads config values in the forms that people write them, and records as other releases wrote them.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a value or a list of values")]
enum OneOrMany<T> {
    Many(Vec<T>),
    One(T),
}

impl<T> From<OneOrMany<T>> for Vec<T> {
    fn from(values: OneOrMany<T>) -> Vec<T> {
        match values {
            OneOrMany::Many(values) => values,
            OneOrMany::One(value) => vec![value],
        }
    }
}

pub fn one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Vec<T>, D::Error> {
    OneOrMany::deserialize(input).map(Into::into)
}

/// For a list that may be absent, which is not the same as empty.
pub fn some_one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Option<Vec<T>>, D::Error> {
    Ok(Option::<OneOrMany<T>>::deserialize(input)?.map(Into::into))
}

/// Values are compared as text, so `2` and `"2"` are the same.
pub fn filter<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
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
    let given = BTreeMap::<String, OneOrMany<Scalar>>::deserialize(input)?;
    Ok(given.into_iter().map(|(key, values)| (key, Vec::from(values).into_iter().map(text).collect())).collect())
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
