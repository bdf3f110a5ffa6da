use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::wire::{Contents, put_bytes, put_varint, tag, take_field};

/// An attribute's value (§4.1).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    /// Of several types, the first of the specification holds.
    pub(super) fn decode(mut bytes: &[u8]) -> Option<Value> {
        let mut found: Option<(u32, Value)> = None;
        while !bytes.is_empty() {
            let (tag, contents) = take_field(&mut bytes)?;
            let value = match (tag, contents) {
                (tag::STRING, Contents::Bytes(text)) => Value::Text(String::from_utf8_lossy(text).into_owned()),
                (tag::FLOAT, Contents::Fixed32(number)) => Value::Float(f32::from_le_bytes(number)),
                (tag::DOUBLE, Contents::Fixed64(number)) => Value::Double(f64::from_le_bytes(number)),
                (tag::INT, Contents::Varint(number)) => Value::Signed(number as i64),
                (tag::UINT, Contents::Varint(number)) => Value::Unsigned(number),
                (tag::SINT, Contents::Varint(number)) => Value::Signed((number >> 1) as i64 ^ -((number & 1) as i64)),
                (tag::BOOL, Contents::Varint(flag)) => Value::Bool(flag != 0),
                (..=tag::BOOL, _) => return None,
                _ => continue,
            };
            found = found.filter(|(first, _)| *first < tag).or(Some((tag, value)));
        }
        found.map(|(_, value)| value)
    }

    pub(super) fn encode(&self, out: &mut Vec<u8>) {
        match *self {
            Value::Text(ref text) => put_bytes(tag::STRING, text.as_bytes(), out),
            Value::Float(number) => prost::encoding::float::encode(tag::FLOAT, &number, out),
            Value::Double(number) => prost::encoding::double::encode(tag::DOUBLE, &number, out),
            Value::Signed(number) => prost::encoding::sint64::encode(tag::SINT, &number, out),
            Value::Unsigned(number) => put_varint(tag::UINT, number, out),
            Value::Bool(flag) => put_varint(tag::BOOL, flag.into(), out),
        }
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
