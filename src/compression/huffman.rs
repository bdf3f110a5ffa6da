//! The codes of a deflate block (RFC 1951).

use super::bits::Bits;

const TABLE_BITS: usize = 11;
pub const TABLE_SIZE: usize = 1 << TABLE_BITS;

/// By the bits that come next, what is known of the symbol that they begin with.
pub type Table = [u8; TABLE_SIZE];

const LONGEST_CODE: usize = 15;

/// A canonical Huffman code (§3.2.2).
pub struct Alphabet {
    /// By the length of their codes.
    symbols: Vec<u16>,
    /// Where those of each length end.
    ends: [usize; LONGEST_CODE + 1],
}

impl Alphabet {
    fn new(lengths: &[u8]) -> Alphabet {
        let (mut ends, mut total) = ([0; LONGEST_CODE + 1], 0);
        lengths.iter().for_each(|&length| ends[usize::from(length)] += 1);
        // Each moves from the start of its symbols to their end as they are filled in.
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut symbols = vec![0; total];
        for (symbol, &length) in (0..).zip(lengths) {
            symbols[ends[usize::from(length)]] = symbol;
            ends[usize::from(length)] += 1;
        }
        Alphabet { symbols, ends }
    }

    /// The symbols with codes of 1 bit, of 2, and so on.
    fn by_length(&self) -> impl Iterator<Item = &[u16]> {
        self.ends.windows(2).map(|ends| &self.symbols[ends[0]..ends[1]])
    }

    /// Bit by bit, which is slow.
    pub fn decode(&self, bits: &mut Bits) -> Option<usize> {
        let mut rank = 0;
        for of_length in self.by_length() {
            rank = 2 * rank + bits.take(1);
            match rank.checked_sub(of_length.len()) {
                Some(beyond) => rank = beyond,
                None => return Some(of_length[rank].into()),
            }
        }
        None
    }

    /// `entry` is given each symbol whose code is short enough, and the length of that. Other entries are zero.
    pub fn table(&self, entry: impl Fn(usize, usize) -> u8) -> Table {
        let (mut table, mut code) = ([0; TABLE_SIZE], 0usize);
        for (length, symbols) in (1..=TABLE_BITS).zip(self.by_length()) {
            // A shorter code is the same whatever bit follows it.
            table.copy_within(..1 << (length - 1), 1 << (length - 1));
            code *= 2;
            for &symbol in symbols {
                table[code.reverse_bits() >> (usize::BITS as usize - length)] = entry(symbol.into(), length);
                code += 1;
            }
        }
        table
    }
}

/// That of one block.
pub struct Code {
    /// With the lengths of matches, and the end of the block.
    pub literals: Alphabet,
    pub distances: Alphabet,
}

impl Code {
    /// §3.2.6
    pub fn fixed() -> Code {
        let lengths = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
        Code { literals: Alphabet::new(&lengths), distances: Alphabet::new(&[5; 32]) }
    }

    /// §3.2.7
    pub fn read(bits: &mut Bits) -> Option<Code> {
        const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
        let (literals, distances, listed) = (bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4);
        let mut of_lengths = [0; ORDER.len()];
        ORDER[..listed].iter().for_each(|&symbol| of_lengths[symbol] = bits.take(3) as u8);
        // These codes have 7 bits at most, so all are in the table.
        let of_lengths = Alphabet::new(&of_lengths).table(|symbol, length| (8 * symbol + length) as u8);
        let mut lengths = Vec::with_capacity(literals + distances);
        while lengths.len() < literals + distances {
            let entry = Some(of_lengths[bits.peek() as usize % TABLE_SIZE]).filter(|&entry| entry != 0)?;
            bits.at += usize::from(entry % 8);
            let (length, times) = match entry / 8 {
                16 => (*lengths.last()?, 3 + bits.take(2)),
                17 => (0, 3 + bits.take(3)),
                18 => (0, 11 + bits.take(7)),
                length => (length, 1),
            };
            lengths.extend(std::iter::repeat_n(length, times));
        }
        let (of_literals, of_distances) = lengths.split_at(literals);
        Some(Code { literals: Alphabet::new(of_literals), distances: Alphabet::new(&of_distances[..distances]) })
    }
}
