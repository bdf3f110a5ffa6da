//! Any bytes as a tile. What is left after cutting out the label layers must still be a tile.
#![no_main]

use arclabel::internals::decode;

libfuzzer_sys::fuzz_target!(|stored: &[u8]| {
    if let Some(unlabelled) = decode(stored) {
        assert!(decode(&unlabelled).is_none_or(|again| again == unlabelled));
    }
});
