//! Any geometry in well-formed tiles of zooms 0 to 2, through a whole run.
#![no_main]

use std::collections::BTreeMap;

use arclabel::{Options, Placement};
use prost::encoding::encode_varint;

/// The tile, bits that choose the name, id and kind, and the paths on a coarse grid that often hits the seams.
type Feature = (u8, u8, Vec<Vec<(i8, i8)>>);

fn varints(numbers: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let mut bytes = Vec::new();
    numbers.into_iter().for_each(|number| encode_varint(number, &mut bytes));
    bytes
}

fn field(tag: u64, bytes: &[u8]) -> Vec<u8> {
    [varints([tag << 3 | 2, bytes.len() as u64]).as_slice(), bytes].concat()
}

fn feature((_, bits, paths): &Feature, step: i64) -> Vec<u8> {
    let (mut words, mut cursor) = (Vec::new(), [0, 0]);
    for path in paths {
        for (i, &(x, y)) in path.iter().enumerate() {
            words.extend([9, (path.len() as u64 - 1) << 3 | 2].get(i));
            let next = [x, y].map(|at| (i64::from(at) + 32) * step);
            words.extend([0, 1].map(|axis| next[axis] - cursor[axis]).map(|d| (d << 1 ^ d >> 63) as u64));
            cursor = next;
        }
    }
    let (bits, kind) = (u64::from(*bits), if bits & 0xe0 == 0xe0 { 2 } else { 3 });
    let tags = varints([0, bits & 1, 1, bits & 1, 2, bits >> 1 & 1]);
    field(2, &[varints([8, bits >> 2 & 3, 24, kind]), field(2, &tags), field(4, &varints(words))].concat())
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Feature>)| {
    let (settings, features) = input;
    let (extent, step) = [(4096, 64), (128, 2), (4096, 1), (1, 1 << 20)][usize::from(settings & 3)];
    let mut tiles: BTreeMap<(u8, u8, u8), Vec<u8>> = BTreeMap::new();
    for item in &features {
        let z = item.0 % 3;
        tiles.entry((z, (item.0 >> 2) % (1 << z), (item.0 >> 4) % (1 << z))).or_default().extend(feature(item, step));
    }
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    let db = rusqlite::Connection::open(&input).unwrap();
    db.execute_batch("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)").unwrap();
    let keys = ["name", "name_left", "name_right"].map(|key| field(3, key.as_bytes())).concat();
    let values = ["Ab", "A longer name"].map(|name| field(4, &field(1, name.as_bytes()))).concat();
    for ((z, x, y), features) in tiles {
        let layer = [
            field(1, b"land"),
            varints([40, extent, 120, 1 + u64::from(settings >> 2 & 1)]),
            keys.clone(),
            values.clone(),
            features,
        ];
        db.execute("INSERT INTO tiles VALUES (?1, ?2, ?3, ?4)", (z, x, y, field(3, &layer.concat()))).unwrap();
    }
    drop(db);

    let mut options = Options::default();
    options.threads = Some(1);
    options.placement = [Placement::Balanced, Placement::Largest, Placement::Conform][usize::from(settings >> 3) % 3];
    options.conform.bezier = true;
    options.callouts.extend((settings & 0x40 != 0).then(|| "land".into()));
    (options.labels_only, options.max_zoom) = (settings & 0x80 != 0, Some(3));
    match arclabel::label(&input, &output, &options) {
        Ok(report) => assert!(
            report.layers.iter().map(|layer| 2 * layer.pairs).sum::<u64>()
                == *report.labels.get("label_boundary").unwrap_or(&0)
        ),
        Err(error) => assert!(!output.exists(), "{error}"),
    }
});
