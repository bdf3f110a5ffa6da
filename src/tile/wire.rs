//! The fields of a protocol buffer, read in place. Generated code would allocate for each feature, wanted or not.

use prost::encoding::{DecodeContext, WireType, encoded_len_varint, skip_field};

#[derive(Clone, Copy)]
pub enum Contents<'a> {
    Varint(u64),
    Fixed32([u8; 4]),
    Fixed64([u8; 8]),
    Bytes(&'a [u8]),
    Group,
}

/// Takes the first field off `message`, with its tag. `None` if it is corrupt.
#[inline(always)]
pub fn take_field<'a>(message: &mut &'a [u8]) -> Option<(u32, Contents<'a>)> {
    let key = u32::try_from(take_varint(message)?).ok().filter(|&key| key >= 8)?;
    let contents = match key & 7 {
        0 => Contents::Varint(take_varint(message)?),
        1 => Contents::Fixed64(*message.split_off(..8)?.first_chunk()?),
        2 => {
            let length = usize::try_from(take_varint(message)?).ok()?;
            Contents::Bytes(message.split_off(..length)?)
        }
        3 => skip_field(WireType::StartGroup, key >> 3, message, DecodeContext::default())
            .ok()
            .map(|()| Contents::Group)?,
        5 => Contents::Fixed32(*message.split_off(..4)?.first_chunk()?),
        _ => return None,
    };
    Some((key >> 3, contents))
}

#[inline(always)]
pub fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let (value, rest) = match **bytes {
        [low @ ..0x80, ref rest @ ..] => (low.into(), rest),
        [low, high @ ..0x80, ref rest @ ..] => (u64::from(low & 0x7f) | u64::from(high) << 7, rest),
        _ => return prost::encoding::decode_varint(bytes).ok(),
    };
    *bytes = rest;
    Some(value)
}

/// prost's own goes through a trait for every byte.
#[inline]
fn push_varint(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// The key of a field, and the number that follows: its value, or its length.
#[inline]
fn push_head(tag: u32, kind: WireType, number: u64, out: &mut Vec<u8>) {
    push_varint(u64::from(tag << 3 | kind as u32), out);
    push_varint(number, out);
}

pub fn put_varint(tag: u32, value: u64, out: &mut Vec<u8>) {
    push_head(tag, WireType::Varint, value, out);
}

pub fn put_bytes(tag: u32, bytes: &[u8], out: &mut Vec<u8>) {
    push_head(tag, WireType::LengthDelimited, bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}

/// Nothing, if there are no `words`.
pub fn put_packed(tag: u32, words: &[u32], out: &mut Vec<u8>) {
    if !words.is_empty() {
        let length = words.iter().map(|&word| encoded_len_varint(word.into()) as u64).sum();
        push_head(tag, WireType::LengthDelimited, length, out);
        words.iter().for_each(|&word| push_varint(word.into(), out));
    }
}

/// The tags of Mapbox Vector Tile 2.1.
pub mod tag {
    pub const LAYERS: u32 = 3;

    pub const NAME: u32 = 1;
    pub const FEATURES: u32 = 2;
    pub const KEYS: u32 = 3;
    pub const VALUES: u32 = 4;
    pub const EXTENT: u32 = 5;
    pub const VERSION: u32 = 15;

    pub const ID: u32 = 1;
    pub const TAGS: u32 = 2;
    pub const TYPE: u32 = 3;
    pub const GEOMETRY: u32 = 4;

    pub const STRING: u32 = 1;
    pub const FLOAT: u32 = 2;
    pub const DOUBLE: u32 = 3;
    pub const INT: u32 = 4;
    pub const UINT: u32 = 5;
    pub const SINT: u32 = 6;
    pub const BOOL: u32 = 7;
}
