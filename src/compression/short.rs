//! Deflates a few hundred bytes, as most tiles gain, into one block with the fixed codes (RFC 1951, 3.2.6).
//!
//! libdeflate and zlib-rs clear over 100 kB of tables for each input, which takes longer than all of this does. Codes
//! of its own would not pay for their description in so short a block.

/// The most bytes that this is for.
pub const SHORT: usize = 2048;

const SHORTEST_MATCH: usize = 3;
const LONGEST_MATCH: usize = 258;
const HASH_BITS: u32 = 11;

/// Adds the last block of a stream to `out`, which ends on a byte. There are no more than `SHORT` `bytes`.
pub fn deflate_into(out: &mut Vec<u8>, bytes: &[u8]) {
    const LAST_AND_FIXED: u32 = 0b011;
    const END_OF_BLOCK: usize = 256;
    let mut block = Writer { out, waiting: LAST_AND_FIXED.into(), count: 3 };
    // By their hash, where three bytes were last seen.
    let mut seen = [0u16; 1 << HASH_BITS];
    let mut note = |at: usize| {
        let &[a, b, c] = bytes.get(at..)?.first_chunk()?;
        let hash = u32::from_le_bytes([a, b, c, 0]).wrapping_mul(0x9e37_79b1) >> (u32::BITS - HASH_BITS);
        Some(usize::from(std::mem::replace(&mut seen[hash as usize], at as u16))).filter(|&before| before < at)
    };
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let matched = note(at).map(|before| (common_length(&bytes[before..], &bytes[at..]), at - before));
        if let Some((length @ SHORTEST_MATCH.., distance)) = matched {
            block.copy(length, distance);
            (at + 1..at + length).for_each(|within| _ = note(within));
            at += length;
        } else {
            block.symbol(byte.into());
            at += 1;
        }
    }
    block.symbol(END_OF_BLOCK);
    block.finish();
}

fn common_length(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take(LONGEST_MATCH).take_while(|(a, b)| a == b).count()
}

/// For each literal and length, its code in the order of writing, and the bits in that.
const CODES: [(u16, u8); 286] = {
    let (mut codes, mut symbol) = ([(0, 0); 286], 0u16);
    while symbol < 286 {
        let (code, bits) = match symbol {
            0..144 => (0x30 + symbol, 8),
            144..256 => (0x190 + symbol - 144, 9),
            256..280 => (symbol - 256, 7),
            _ => (0xc0 + symbol - 280, 8),
        };
        codes[symbol as usize] = (code.reverse_bits() >> (16 - bits), bits);
        symbol += 1;
    }
    codes
};

struct Writer<'a> {
    out: &'a mut Vec<u8>,
    /// Its lowest `count` bits are not yet in `out`.
    waiting: u64,
    count: u32,
}

impl Writer<'_> {
    fn put(&mut self, value: usize, bits: u32) {
        self.waiting |= (value as u64) << self.count;
        self.count += bits;
        if self.count >= u32::BITS {
            self.out.extend_from_slice(&(self.waiting as u32).to_le_bytes());
            (self.waiting, self.count) = (self.waiting >> u32::BITS, self.count - u32::BITS);
        }
    }

    fn symbol(&mut self, symbol: usize) {
        let (code, bits) = CODES[symbol];
        self.put(code.into(), bits.into());
    }

    /// §3.2.5
    fn copy(&mut self, length: usize, distance: usize) {
        let (rank, rest, bits) = if length == LONGEST_MATCH { (28, 0, 0) } else { ranked(length - SHORTEST_MATCH, 2) };
        self.symbol(257 + rank);
        self.put(rest, bits);
        let (rank, rest, bits) = ranked(distance - 1, 1);
        self.put(((rank as u8).reverse_bits() >> 3).into(), 5);
        self.put(rest, bits);
    }

    fn finish(self) {
        self.out.extend_from_slice(&self.waiting.to_le_bytes()[..self.count.div_ceil(8) as usize]);
    }
}

/// The rank tells the highest bit of `number` and `precision` more. The rest follows, in so many bits.
fn ranked(number: usize, precision: u32) -> (usize, usize, u32) {
    let bits = (number >> precision).checked_ilog2().unwrap_or(0);
    (((bits as usize) << precision) + (number >> bits), number & ((1 << bits) - 1), bits)
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn deflated_size(bytes: &[u8]) -> usize {
        let (mut block, mut back) = (Vec::new(), Vec::new());
        deflate_into(&mut block, bytes);
        flate2::read::DeflateDecoder::new(&block[..]).read_to_end(&mut back).unwrap();
        assert_eq!(back, bytes);
        block.len()
    }

    #[test]
    fn matches_of_every_length_and_distance_inflate() {
        let noise = Vec::from_iter((0..SHORT).map(|i| xxhash_rust::xxh3::xxh3_64(&i.to_le_bytes()) as u8));
        for distance in 1..SHORT - 300 {
            let repeated = noise[..distance].iter().cycle().take(distance + distance % 300);
            deflated_size(&Vec::from_iter(repeated.copied()));
        }
        assert_eq!(deflated_size(&[]), 2);
    }

    #[test]
    fn what_recurs_takes_little_room() {
        assert!(deflated_size(&b"label_area".repeat(SHORT / 10)) < 40);
    }
}
