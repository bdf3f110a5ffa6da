//! Adds bytes to a gzip member without deflating it again.
//!
//! Its last block loses the final bit, an empty stored block ends it on a byte, and new blocks follow. It stays one
//! member, which every reader takes.

use super::blocks::last_block;
use super::short::{self, SHORT};
use super::{DEFLATER, INFLATER};

/// How an empty stored block ends.
const NO_BYTES_STORED: [u8; 4] = [0, 0, 0xff, 0xff];

/// The member that inflates to what `member` does and then to `more`. `None` unless `member` is just one.
///
/// Its checksum is carried on unchecked, so it must be known to inflate.
pub fn appended(member: &[u8], more: &[u8]) -> Option<Vec<u8>> {
    const STORED_HEADER_BITS: usize = 3;
    let (body, size) = member.split_last_chunk()?;
    let (body, checksum) = body.split_last_chunk()?;
    let stream = after_header(body)?;
    let last = last_block(stream).filter(|last| last.end.div_ceil(8) == stream.len())?;
    let [start, end] = [last.start, last.end].map(|bit| bit + 8 * (body.len() - stream.len()));

    let mut out = Vec::with_capacity(member.len() + more.len() + 64);
    out.extend_from_slice(body);
    out[start / 8] &= !(1 << (start % 8));
    out.resize((end + STORED_HEADER_BITS).div_ceil(8), 0);
    out[end / 8] &= (1 << (end % 8)) - 1;
    out.extend(NO_BYTES_STORED);
    completed(out, u32::from_le_bytes(*checksum), u32::from_le_bytes(*size), more)
}

/// A member of `bytes` alone, deflated as if they were appended.
pub fn new_member(bytes: &[u8]) -> Option<Vec<u8>> {
    const PLAIN_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
    completed(PLAIN_HEADER.into(), 0, 0, bytes)
}

/// For a `member` that `appended` made from one that held `kept`: what that gives with `more` in place of what it added.
pub fn appended_again(member: &[u8], kept: &[u8], more: &[u8]) -> Option<Vec<u8>> {
    const EMPTY_LAST_BLOCK: [u8; 2] = [3, 0];
    const MAX_LOOKALIKES: usize = 4;
    let header = member.len() - after_header(member)?.len();
    let holds_kept = |start: &&[u8]| {
        let (stream, mut bytes) = ([&start[header..], &EMPTY_LAST_BLOCK].concat(), vec![0; kept.len()]);
        let inflated = INFLATER.with_borrow_mut(|inflater| inflater.deflate_decompress(&stream, &mut bytes));
        // The bytes may look like the end of a block by chance.
        let ends_a_block = || last_block(&stream).is_some_and(|last| last.start == 8 * (start.len() - header));
        inflated == Ok(kept.len()) && bytes == kept && ends_a_block()
    };
    let ends = memchr::memmem::rfind_iter(&member[header..], &NO_BYTES_STORED).take(MAX_LOOKALIKES);
    match ends.map(|at| &member[..header + at + NO_BYTES_STORED.len()]).find(holds_kept) {
        Some(start) => completed(start.to_vec(), crc32fast::hash(kept), kept.len() as u32, more),
        None => kept.is_empty().then(|| new_member(more))?,
    }
}

/// `out` is a member up to the end of a block that is not the last, and inflates to this `checksum` and `size`.
fn completed(mut out: Vec<u8>, checksum: u32, size: u32, more: &[u8]) -> Option<Vec<u8>> {
    if more.len() <= SHORT {
        short::deflate_into(&mut out, more);
    } else {
        DEFLATER.with_borrow_mut(|deflater| {
            let kept = out.len();
            out.resize(kept + deflater.deflate_compress_bound(more.len()), 0);
            deflater.deflate_compress(more, &mut out[kept..]).ok().map(|added| out.truncate(kept + added))
        })?;
    }

    let mut checksum = crc32fast::Hasher::new_with_initial(checksum);
    checksum.update(more);
    out.extend(checksum.finalize().to_le_bytes());
    out.extend(size.wrapping_add(more.len() as u32).to_le_bytes());
    Some(out)
}

/// RFC 1952, 2.3.
fn after_header(member: &[u8]) -> Option<&[u8]> {
    const HEADER_CHECKSUM: u8 = 2;
    const EXTRA: u8 = 4;
    const TEXTS: [u8; 2] = [8, 16];
    let (&[0x1f, 0x8b, 8, flags, ..], mut rest) = member.split_first_chunk::<10>()? else { return None };
    if flags & EXTRA != 0 {
        rest = rest.get(2 + usize::from(u16::from_le_bytes(*rest.first_chunk()?))..)?;
    }
    for _ in TEXTS.iter().filter(|&text| flags & text != 0) {
        rest = &rest[memchr::memchr(0, rest)? + 1..];
    }
    rest.get(if flags & HEADER_CHECKSUM != 0 { 2 } else { 0 }..)
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use flate2::GzBuilder;
    use proptest::prelude::*;

    use super::*;
    use crate::compression::Compression::Gzip;

    /// Of the first member alone.
    fn inflated(member: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(member).read_to_end(&mut bytes).unwrap();
        bytes
    }

    /// Rare bytes among common ones have codes of every length, and the copies have matches at every distance.
    fn bytes_from(seed: u64, length: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let random = xxhash_rust::xxh3::xxh3_64_with_seed(&bytes.len().to_le_bytes(), seed);
            let from = bytes.len() - ((random >> 8) as usize % (1 << ((random >> 40) % 16))).min(bytes.len());
            match random % 8 {
                0 if from < bytes.len() => {
                    bytes.extend_from_within(from..bytes.len().min(from + (1 << ((random >> 50) % 9))))
                }
                _ => bytes.push((random >> 3).trailing_zeros() as u8 * 4 + (random >> 62) as u8),
            }
        }
        bytes
    }

    proptest! {
        #![proptest_config(crate::geometry::samples::seeded(96))]

        #[test]
        fn any_member_stays_one_and_keeps_its_bytes(seed: u64, scale in 0..19u32, level in 0..10u32, flush: bool) {
            let (tile, more) = (bytes_from(seed, (1 << scale) - 1), bytes_from(!seed, seed as usize % 3000));
            let header = GzBuilder::new().filename("0.pbf").comment("roads").extra([1, 0, 2]);
            let mut encoder = header.write(Vec::new(), flate2::Compression::new(level));
            for half in tile.chunks(tile.len() / 2 + 1) {
                encoder.write_all(half).unwrap();
                flush.then(|| encoder.flush().unwrap());
            }
            for member in [encoder.finish().unwrap(), Gzip.deflate(&tile).unwrap()] {
                let longer = appended(&member, &more).unwrap();
                prop_assert!(inflated(&longer) == [&tile[..], &more].concat());
                prop_assert!(inflated(&appended(&longer, b"again").unwrap()) == [&tile[..], &more, b"again"].concat());
                prop_assert!(appended_again(&longer, &tile, b"other") == appended(&member, b"other"));
                let changed = member[..member.len() - 8].iter().zip(&longer).filter(|(old, new)| old != new);
                prop_assert!(changed.count() <= 1);
            }
            let new = new_member(&more).unwrap();
            prop_assert!(inflated(&new) == more && appended_again(&new, &[], b"other") == new_member(b"other"));
        }
    }

    #[test]
    fn anything_but_one_whole_member_is_left_alone() {
        let member = Gzip.deflate(&bytes_from(1, 5000)).unwrap();
        assert_eq!(appended_again(&appended(&member, b"labels").unwrap(), b"roads", b"labels"), None);
        assert_eq!(appended(&member.repeat(2), b"labels"), None);
        assert_eq!(appended(&[&member[..], &[0; 3]].concat(), b"labels"), None);
        assert!((0..member.len()).all(|cut| appended(&member[..cut], b"labels").is_none()));
    }
}
