use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::wire::{Contents, put_bytes, put_varint, tag, take_field};

/// An attribute's value (§4.1). Numbers are equal whichever types store them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Value {
    Text(String),
    Float(f32),
    Double(f64),
    Signed(i64),
    Unsigned(u64),
    Bool(bool),
}

/// A number, without the type that stored it.
#[derive(Clone, Copy, PartialEq)]
enum Number {
    Whole(i128),
    /// The bits of a double.
    Fraction(u64),
}

impl Number {
    fn of_double(number: f64) -> Number {
        if number.fract() == 0.0 && number.abs() <= u64::MAX as f64 {
            return Number::Whole(number as i128);
        }
        // A float of 0.1 stands for 0.1, and so does the double that it widens to.
        let as_float = (f64::from(number as f32) == number).then(|| (number as f32).to_string().parse().ok());
        Number::Fraction(as_float.flatten().unwrap_or(number).to_bits())
    }

    fn parse(text: &str) -> Option<Number> {
        text.parse().map(Number::Whole).or_else(|_| text.parse().map(Number::of_double)).ok()
    }

    fn hash(self, seed: u64) -> u64 {
        match self {
            Number::Whole(whole) if whole as f64 as i128 != whole => xxh3_64_with_seed(&whole.to_le_bytes(), seed),
            Number::Whole(whole) => xxh3_64_with_seed(&(whole as f64).to_le_bytes(), seed),
            Number::Fraction(bits) => xxh3_64_with_seed(&bits.to_le_bytes(), seed),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            _ => self.number().is_some_and(|own| Some(own) == other.number()),
        }
    }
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

    fn number(&self) -> Option<Number> {
        match *self {
            Value::Signed(number) => Some(Number::Whole(number.into())),
            Value::Unsigned(number) => Some(Number::Whole(number.into())),
            _ => self.as_number().map(Number::of_double),
        }
    }

    /// Whether `text` is a way to write it.
    pub fn reads_as(&self, text: &str) -> bool {
        match self {
            Value::Text(own) => own == text,
            Value::Bool(flag) => text.parse() == Ok(*flag),
            number => number.number() == Number::parse(text),
        }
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
            number => !number.number().map_or(0, |number| number.hash(seed)),
        }
    };
    tags.map(hash).fold(0, u64::wrapping_add)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Text(text) => text.fmt(f),
            // Adding zero takes the sign from a negative zero.
            Value::Float(number) => (number + 0.0).fmt(f),
            Value::Double(number) => (number + 0.0).fmt(f),
            Value::Signed(number) => number.fmt(f),
            Value::Unsigned(number) => number.fmt(f),
            Value::Bool(flag) => flag.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Value::*;
    use super::*;

    #[test]
    fn a_number_is_the_same_whichever_type_stores_it() {
        let numbers = [
            ("2", vec![Signed(2), Unsigned(2), Float(2.0), Double(2.0)]),
            ("0", vec![Unsigned(0), Double(-0.0), Float(0.0)]),
            ("0.1", vec![Float(0.1), Double(0.1), Double(0.1f32.into())]),
            ("9007199254740992", vec![Unsigned(1 << 53), Double(9_007_199_254_740_992.0)]),
            ("9007199254740993", vec![Unsigned((1 << 53) + 1), Signed((1 << 53) + 1)]),
            ("true", vec![Bool(true)]),
        ];
        let all = || numbers.iter().flat_map(|(text, values)| values.iter().map(move |value| (*text, value)));
        for ((text, a), (other_text, b)) in all().flat_map(|a| all().map(move |b| (a, b))) {
            let [of_a, of_b] = [a, b].map(|value| fingerprint([("rank", value)].into_iter()));
            assert_eq!([a == b, of_a == of_b, a.reads_as(other_text)], [text == other_text; 3], "{a:?} {b:?}");
        }
        assert_ne!(Text("2".into()), Unsigned(2));
    }
}
