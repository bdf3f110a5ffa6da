use std::collections::BTreeMap;
use std::fmt;

use prost::Message;
use prost::bytes::Bytes;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::proto;

/// An attribute's value (§4.1).
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    Float(f32),
    Double(f64),
    Signed(i64),
    Unsigned(u64),
    Bool(bool),
}

/// The attributes of one feature.
pub type Row = BTreeMap<String, Value>;

impl Value {
    pub(super) fn decode(bytes: Bytes) -> Option<Value> {
        let value = proto::Value::decode(bytes).ok()?;
        let text = value.string_value.map(|text| Value::Text(String::from_utf8_lossy(&text).into_owned()));
        text.or(value.float_value.map(Value::Float))
            .or(value.double_value.map(Value::Double))
            .or(value.int_value.or(value.sint_value).map(Value::Signed))
            .or(value.uint_value.map(Value::Unsigned))
            .or(value.bool_value.map(Value::Bool))
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut value = proto::Value::default();
        match self {
            Value::Text(text) => value.string_value = Some(Bytes::copy_from_slice(text.as_bytes())),
            Value::Float(number) => value.float_value = Some(*number),
            Value::Double(number) => value.double_value = Some(*number),
            Value::Signed(number) => value.sint_value = Some(*number),
            Value::Unsigned(number) => value.uint_value = Some(*number),
            Value::Bool(flag) => value.bool_value = Some(*flag),
        }
        value.encode_to_vec()
    }

    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Value::Float(number) => Some(number.into()),
            Value::Double(number) => Some(number),
            Value::Signed(number) => Some(number as f64),
            Value::Unsigned(number) => Some(number as f64),
            Value::Text(_) | Value::Bool(_) => None,
        }
    }

    /// Whether it is written as `text`.
    pub fn reads_as(&self, text: &str) -> bool {
        if let Value::Text(own) = self { own == text } else { self.to_string() == text }
    }

    /// The type's name in `vector_layers`.
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Text(_) => "String",
            Value::Bool(_) => "Boolean",
            _ => "Number",
        }
    }
}

/// Equal for equal attributes, in any order and whichever types their numbers are stored as.
pub fn fingerprint<'a>(tags: impl Iterator<Item = (&'a str, &'a Value)>) -> u64 {
    let hash = |(field, value): (&str, &Value)| {
        let seed = xxh3_64(field.as_bytes());
        match value {
            Value::Text(text) => xxh3_64_with_seed(text.as_bytes(), seed),
            Value::Bool(flag) => !xxh3_64_with_seed(&[u8::from(*flag)], seed),
            number => !xxh3_64_with_seed(&number.as_number().unwrap_or_default().to_le_bytes(), seed),
        }
    };
    tags.map(hash).fold(0, u64::wrapping_add)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Text(text) => text.fmt(f),
            Value::Float(number) => number.fmt(f),
            Value::Double(number) => number.fmt(f),
            Value::Signed(number) => number.fmt(f),
            Value::Unsigned(number) => number.fmt(f),
            Value::Bool(flag) => flag.fmt(f),
        }
    }
}
