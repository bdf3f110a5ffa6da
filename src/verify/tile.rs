//! One tile before and after.

use std::io::Read;

use flate2::read::{MultiGzDecoder, ZlibDecoder};

use crate::compression::{Compression, MAX_INFLATED_BYTES};
use crate::tile::LabelLayer;

const LAYER_KEY: u64 = 3 << 3 | 2;
const KEYS_KEY: u64 = 3 << 3 | 2;
const NAME_KEY: u64 = 1 << 3 | 2;

/// Takes the stored bytes before and after. Those of a missing tile are empty.
pub fn compare(stored: &[Vec<u8>; 2], compressions: [Compression; 2]) -> Result<(), String> {
    let [before, after] = [0, 1].map(|side| inflate(&stored[side], compressions[side]));
    match (before, after) {
        (Some(before), Some(after)) if fields(&before).is_some() => {
            only_labels_differ(&before, &after)?;
            // A second run may write the very same labels. Nothing is lost then, but they must still decode.
            let is_changed = before != after;
            if is_changed {
                check_label_layers(&before, true)?;
            }
            check_label_layers(&after, is_changed)
        }
        (Some(before), Some(after)) if before == after => Ok(()),
        _ if stored[0] == stored[1] => Ok(()),
        (_, None) => Err("cannot be inflated".into()),
        _ => Err("was corrupt, and has been changed".into()),
    }
}

/// Whether two inflated tiles have the same bytes in the same order, outside their label layers.
pub fn only_labels_differ(before: &[u8], after: &[u8]) -> Result<(), String> {
    let [Some(mut before), Some(mut after)] = [before, after].map(fields) else {
        return Err("cannot be decoded".into());
    };
    before.retain(|field| !field.is_label_layer());
    after.retain(|field| !field.is_label_layer());
    let differs = |i: &usize| before.get(*i).map(|field| field.whole) != after.get(*i).map(|field| field.whole);
    match (0..before.len().max(after.len())).find(differs).map(|i| (before.get(i), after.get(i))) {
        None => Ok(()),
        Some(_) if after.is_empty() => Err("is missing".into()),
        Some((Some(field), _)) => Err(format!("has lost or changed {}", field.describe())),
        Some((None, field)) => Err(format!("has gained {}", field.map(Field::describe).unwrap_or_default())),
    }
}

/// In a changed tile they `must_be_ours`, those of the input too: any other was the user's, and is lost.
fn check_label_layers(tile: &[u8], must_be_ours: bool) -> Result<(), String> {
    for layer in fields(tile).into_iter().flatten().filter(Field::is_label_layer) {
        let features = mvt_reader::Reader::new(layer.whole.to_vec())
            .and_then(|reader| reader.get_layer_names().and_then(|_| reader.get_features(0)))
            .map_err(|cause| format!("cannot be decoded in {}: {cause}", layer.describe()))?;
        let is_label = |feature: &mvt_reader::feature::Feature| {
            LabelLayer::MARKS
                .iter()
                .all(|&mark| feature.properties.as_ref().is_some_and(|tags| tags.contains_key(mark)))
        };
        if must_be_ours && !features.iter().all(is_label) {
            return Err(format!("has or had a feature in {} that is no label", layer.describe()));
        }
    }
    Ok(())
}

fn inflate(stored: &[u8], compression: Compression) -> Option<Vec<u8>> {
    let reader: Box<dyn Read> = match compression {
        Compression::None => Box::new(stored),
        Compression::Gzip => Box::new(MultiGzDecoder::new(stored)),
        Compression::Zlib => Box::new(ZlibDecoder::new(stored)),
        Compression::Brotli => Box::new(brotli::Decompressor::new(stored, 4096)),
        Compression::Zstd => Box::new(zstd::Decoder::new(stored).ok()?),
    };
    let mut bytes = Vec::new();
    // Labels may take a tile past the limit of the input.
    let is_whole = reader.take(2 * MAX_INFLATED_BYTES as u64).read_to_end(&mut bytes).is_ok();
    (is_whole || is_padded(stored, &bytes)).then_some(bytes)
}

/// flate2 fails at zeros after the last member, when it has inflated all there is.
fn is_padded(stored: &[u8], inflated: &[u8]) -> bool {
    let Some(last) = stored.iter().rposition(|&byte| byte != 0) else { return false };
    // The trailer itself ends in up to eight zeros.
    (last + 1..stored.len()).take(12).any(|end| {
        let mut again = Vec::new();
        let read = MultiGzDecoder::new(&stored[..end]).take(inflated.len() as u64 + 1).read_to_end(&mut again);
        read.is_ok() && again == inflated
    })
}

/// A field of a protocol buffer.
struct Field<'a> {
    key: u64,
    contents: &'a [u8],
    whole: &'a [u8],
}

impl Field<'_> {
    fn layer_name(&self) -> Option<String> {
        let parts = fields(self.contents).filter(|_| self.key == LAYER_KEY)?;
        let name = parts.into_iter().rfind(|part| part.key == NAME_KEY)?;
        Some(String::from_utf8_lossy(name.contents).into_owned())
    }

    fn is_label_layer(&self) -> bool {
        let has_key = |key: &str| {
            fields(self.contents)
                .into_iter()
                .flatten()
                .any(|part| part.key == KEYS_KEY && part.contents == key.as_bytes())
        };
        self.layer_name().is_some_and(|name| LabelLayer::of(&name, has_key).is_some())
    }

    fn describe(&self) -> String {
        self.layer_name().map_or("data outside its layers".into(), |name| format!("the layer {name}"))
    }
}

/// `None` if the message is corrupt. What lies between the two keys of a group counts as the group's.
fn fields(mut rest: &[u8]) -> Option<Vec<Field<'_>>> {
    let (mut found, mut open_groups, mut start) = (Vec::new(), 0usize, rest);
    while !rest.is_empty() {
        let key = varint(&mut rest)?;
        let length = match key & 7 {
            0 => varint(&mut rest).map(|_| 0)?,
            1 => 8,
            2 => varint(&mut rest)?.try_into().ok()?,
            3 | 4 => {
                open_groups = open_groups.checked_add_signed(if key & 7 == 3 { 1 } else { -1 })?;
                0
            }
            5 => 4,
            _ => return None,
        };
        let contents = rest.split_off(..length)?;
        if open_groups == 0 {
            found.push(Field { key, contents, whole: &start[..start.len() - rest.len()] });
            start = rest;
        }
    }
    (open_groups == 0).then_some(found)
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tile::Tile;

    fn layer(name: &str, rest: &[u8]) -> Vec<u8> {
        let contents = [&[0x78, 2, 0x0a, name.len() as u8], name.as_bytes(), rest].concat();
        [&[0x1a, contents.len() as u8], contents.as_slice()].concat()
    }

    fn verdict(before: &[&[u8]], after: &[&[u8]]) -> String {
        let stored = [before, after].map(|members| {
            members.iter().flat_map(|part| Compression::Gzip.deflate(part).unwrap()).collect::<Vec<u8>>()
        });
        compare(&stored, stored.each_ref().map(|stored| Compression::sniff(stored))).err().unwrap_or_default()
    }

    #[test]
    fn every_kind_of_harm_is_found() {
        let (roads, parks, labels) = (layer("roads", &[]), layer("parks", &[]), layer("label_area", &[]));
        assert_eq!(verdict(&[&roads, &parks], &[&[roads.as_slice(), &parks, &labels].concat()]), "");
        assert_eq!(verdict(&[&labels], &[]), "");
        assert_eq!(verdict(&[&roads], &[]), "is missing");
        assert_eq!(verdict(&[&roads, &parks], &[&roads, &labels]), "has lost or changed the layer parks");
        assert_eq!(verdict(&[&roads], &[&layer("roads", &[0x28, 1])]), "has lost or changed the layer roads");
        assert_eq!(verdict(&[&roads], &[&roads, &parks]), "has gained the layer parks");
        assert_eq!(verdict(&[&roads], &[&roads, &labels[..5]]), "cannot be decoded");
        assert_eq!(verdict(&[b"\xff"], &[&labels]), "was corrupt, and has been changed");

        let with_feature = |tags: &[u8]| {
            layer("label_area", &[&[0x12, 7 + tags.len() as u8, 0x18, 1, 0x22, 3, 9, 0, 0], tags].concat())
        };
        assert!(
            verdict(&[], &[&with_feature(&[0x12, 2, 5, 5])]).starts_with("cannot be decoded in the layer label_area")
        );
        let (undecodable, foreign) = (with_feature(&[0x12, 2, 5, 5]), with_feature(&[]));
        assert!(verdict(&[&undecodable], &[&undecodable]).starts_with("cannot be decoded in the layer label_area"));
        assert_eq!(verdict(&[&foreign], &[&foreign]), "");
        assert!(verdict(&[&with_feature(&[])], &[&labels]).ends_with("is no label"));
    }

    #[test]
    fn stripping_copes_with_numbers_in_more_bytes_than_they_need() {
        let (roads, labels) = (layer("roads", &[]), layer("label_area", &[]));
        let tile = [roads.as_slice(), &[0x9a, 0, labels[1] | 0x80, 0], &labels[2..], &roads].concat();
        let stripped = Tile::open(&tile, Compression::None).unwrap().without_labels().into_owned();
        assert_eq!((only_labels_differ(&tile, &stripped), stripped), (Ok(()), roads.repeat(2)));
    }
}
