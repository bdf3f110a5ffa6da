//! Any bytes as a tile. Cutting out the label layers must leave everything else, as `--verify` reads it.
#![no_main]

use arclabel::internals::decode_and_strip;

/// A layer named `label_area`, less its tag and length.
const LABEL_LAYER: &[u8] = b"\x0a\x0alabel_area";

libfuzzer_sys::fuzz_target!(|stored: &[u8]| {
    assert_eq!(decode_and_strip(stored), Ok(()));
    // Mutation seldom finds the name, so it is also put into the bytes, where their last one says.
    if let Some((&place, bytes)) = stored.split_last() {
        let (before, after) = bytes.split_at(usize::from(place).min(bytes.len()));
        assert_eq!(decode_and_strip(&[before, LABEL_LAYER, after].concat()), Ok(()));
    }
});
