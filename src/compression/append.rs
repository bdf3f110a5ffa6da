//! Adds bytes to a large gzip member without deflating it again, which would take a third of a run on a street map.
//!
//! Its last block loses the final bit, an empty stored block ends it on a byte, and new blocks follow. It stays one
//! member, which every reader takes.

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::{
    TINFL_FLAG_STOP_ON_BLOCK_BOUNDARY, TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF,
};
use miniz_oxide::inflate::core::{BlockBoundaryState, DecompressorOxide, decompress};

use super::{DEFLATER, MAX_INFLATED_BYTES};

/// In inflated bytes. A smaller tile is deflated whole: that is quick, and saves some 60 bytes.
const LARGE: usize = 8192;
/// Bounds the work on a stream of empty blocks.
const MOST_BLOCKS: usize = 10_000;

pub struct Member {
    /// The header and the blocks, of which none is marked as the last.
    blocks: Vec<u8>,
    /// For each block: the bit after it, and the bytes inflated so far.
    ends: Vec<(usize, usize)>,
}

impl Member {
    /// With its inflated bytes. `None` unless `stored` is one large, sound member.
    pub fn read(stored: &[u8]) -> Option<(Member, Vec<u8>)> {
        let (body, size) = stored.split_last_chunk()?;
        let (body, checksum) = body.split_last_chunk()?;
        let size =
            Some(u32::from_le_bytes(*size) as usize).filter(|size| (LARGE..=MAX_INFLATED_BYTES).contains(size))?;
        let (mut bit, mut length) = (8 * (body.len() - after_header(body)?.len()), 0);
        let (mut member, mut inflated) = (Member { blocks: body.into(), ends: Vec::new() }, vec![0; size]);
        while member.ends.len() < MOST_BLOCKS {
            let (first, final_bit) = (member.blocks.get_mut(bit / 8)?, 1 << (bit % 8));
            let is_last = *first & final_bit != 0;
            // The inflater tells where a block ends only if another is to follow.
            *first &= !final_bit;
            (bit, length) = member.inflate_block(bit, &mut inflated, length)?;
            member.ends.push((bit, length));
            if is_last {
                let is_whole = bit.div_ceil(8) == body.len() && length == size;
                return (is_whole && libdeflater::crc32(&inflated).to_le_bytes() == *checksum)
                    .then_some((member, inflated));
            }
        }
        None
    }

    fn inflate_block(&self, bit: usize, inflated: &mut [u8], length: usize) -> Option<(usize, usize)> {
        const FLAGS: u32 = TINFL_FLAG_STOP_ON_BLOCK_BOUNDARY | TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        let next = bit.div_ceil(8);
        let num_bits = (8 * next - bit) as u8;
        let bit_buf = self.blocks[bit / 8].unbounded_shr((8 - num_bits).into());
        let mut inflater = DecompressorOxide::from_block_boundary_state(&BlockBoundaryState {
            num_bits,
            bit_buf,
            ..Default::default()
        });
        let (status, read, written) = decompress(&mut inflater, &self.blocks[next..], inflated, length, FLAGS);
        let unread = (status == TINFLStatus::BlockBoundary).then(|| inflater.block_boundary_state())??.num_bits;
        Some((8 * (next + read) - usize::from(unread), length + written))
    }

    /// The member that inflates to `kept` and `more`. `None` unless `kept` is large, and some whole blocks of `inflated`.
    ///
    /// What was appended before can so be replaced, and a second run writes the very bytes of a first.
    pub fn with(mut self, inflated: &[u8], kept: &[u8], more: &[u8]) -> Option<Vec<u8>> {
        const STORED_HEADER_BITS: usize = 3;
        const NO_BYTES_STORED: [u8; 4] = [0, 0, 0xff, 0xff];
        let is_start = kept.len() >= LARGE && inflated.starts_with(kept);
        let &(end, _) = self.ends.iter().find(|(_, length)| *length == kept.len()).filter(|_| is_start)?;
        let out = &mut self.blocks;
        // Doubling the room of every tile that waits to be written would double their memory.
        out.reserve_exact(more.len() + 256);
        out.truncate(end.div_ceil(8));
        out.resize((end + STORED_HEADER_BITS).div_ceil(8), 0);
        out[end / 8] &= (1 << (end % 8)) - 1;
        out.extend(NO_BYTES_STORED);
        DEFLATER.with_borrow_mut(|deflater| {
            let start = out.len();
            out.resize(start + deflater.deflate_compress_bound(more.len()), 0);
            deflater.deflate_compress(more, &mut out[start..]).ok().map(|added| out.truncate(start + added))
        })?;
        let mut checksum = libdeflater::Crc::new();
        [kept, more].into_iter().for_each(|bytes| checksum.update(bytes));
        out.extend([checksum.sum(), (kept.len() + more.len()) as u32].map(u32::to_le_bytes).as_flattened());
        Some(self.blocks)
    }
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
        #![proptest_config(crate::geometry::samples::seeded(64))]

        #[test]
        fn any_member_stays_one_and_keeps_its_bytes(seed: u64, scale in 13..19u32, level in 0..10u32, flush: bool) {
            let (tile, more) = (bytes_from(seed, 1 << scale), bytes_from(!seed, seed as usize % 3000));
            let header = GzBuilder::new().filename("0.pbf").comment("roads").extra([1, 0, 2]);
            let mut encoder = header.write(Vec::new(), flate2::Compression::new(level));
            for half in tile.chunks(tile.len() / 2 + 1) {
                encoder.write_all(half).unwrap();
                flush.then(|| encoder.flush().unwrap());
            }
            let with = |member: &[u8], more: &[u8]| {
                let (member, inflated) = Member::read(member).unwrap();
                member.with(&inflated, &tile, more).unwrap()
            };
            for member in [encoder.finish().unwrap(), Gzip.deflate(&tile).unwrap()] {
                let longer = with(&member, &more);
                prop_assert!(inflated(&longer) == [&tile[..], &more].concat());
                prop_assert!(with(&longer, b"other") == with(&member, b"other"));
                // Empty blocks at the end are left out.
                let changed = member[..member.len() - 16].iter().zip(&longer).filter(|(old, new)| old != new);
                prop_assert!(changed.count() <= 1);
            }
        }
    }

    #[test]
    fn anything_but_one_large_sound_member_is_left_alone() {
        let tile = bytes_from(1, LARGE);
        let member = Gzip.deflate(&tile).unwrap();
        let mut damaged = member.clone();
        damaged[member.len() - 5] ^= 1;
        for other in [member.repeat(2), [&member[..], &[0; 3]].concat(), damaged, Gzip.deflate(b"small").unwrap()] {
            assert!(Member::read(&other).is_none());
        }
        assert!((0..member.len()).step_by(7).all(|cut| Member::read(&member[..cut]).is_none()));
        assert_eq!(Member::read(&member).unwrap().0.with(&tile, &bytes_from(2, tile.len())[..LARGE], b"labels"), None);
    }
}
