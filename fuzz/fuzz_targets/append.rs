//! Any bytes as the deflate stream of a tile. If they inflate, labels that are appended must follow what they held.
#![no_main]

use std::io::Read;

use arclabel::internals::appended;
use flate2::{Crc, Decompress, FlushDecompress, Status};

const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3];
const LABELS: &[u8] = b"label_area";
const MOST_INFLATED: usize = 1 << 18;

fn member(stream: &[u8], inflated: &[u8]) -> Vec<u8> {
    let mut checksum = Crc::new();
    checksum.update(inflated);
    [&HEADER, stream, &checksum.sum().to_le_bytes(), &checksum.amount().to_le_bytes()].concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A stored block makes the tile large enough to be appended to.
    let bytes = &[&[0, 0, 0x20, 0xff, 0xdf], &[7; 0x2000][..], bytes].concat();
    let (mut inflater, mut before) = (Decompress::new(false), Vec::with_capacity(MOST_INFLATED));
    if !matches!(inflater.decompress_vec(bytes, &mut before, FlushDecompress::Finish), Ok(Status::StreamEnd)) {
        // It need only come to an end.
        drop(appended(&member(bytes, &before), LABELS));
        return;
    }
    // A tile that is refused is deflated again, which is slower and as right.
    let Some(longer) = appended(&member(&bytes[..inflater.total_in() as usize], &before), LABELS) else { return };
    let (mut decoder, mut after) = (flate2::bufread::GzDecoder::new(longer.as_slice()), Vec::new());
    decoder.read_to_end(&mut after).unwrap();
    assert!(after == [&before, LABELS].concat() && decoder.into_inner().is_empty());
});
