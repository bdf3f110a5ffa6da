//! Where the blocks of a deflate stream (RFC 1951) begin and end.
//!
//! No inflater that tells this is as fast as libdeflate, and nothing need be inflated to know it: each symbol's
//! length in bits is enough. So this only counts bits, and takes the same path for every symbol.

/// The last block of a stream, in bits from the stream's start.
#[derive(Debug, PartialEq)]
pub struct LastBlock {
    /// The place of its final bit, which is its first.
    pub start: usize,
    pub end: usize,
}

/// `None` if the stream is cut short or malformed. Its matches are not checked.
pub fn last_block(stream: &[u8]) -> Option<LastBlock> {
    let mut bits = Bits { stream, at: 0 };
    loop {
        let (start, is_final) = (bits.at, bits.take(1) == 1);
        match bits.take(2) {
            0 => {
                bits.at = bits.at.next_multiple_of(8);
                bits.at += 8 * (bits.take(32) & 0xffff);
            }
            1 => Code::fixed().skip_block(&mut bits)?,
            2 => Code::read(&mut bits)?.skip_block(&mut bits)?,
            _ => return None,
        }
        if bits.is_past_end() {
            return None;
        } else if is_final {
            return Some(LastBlock { start, end: bits.at });
        }
    }
}

struct Bits<'a> {
    stream: &'a [u8],
    at: usize,
}

impl Bits<'_> {
    /// At least the next 57, with zeros past the end.
    fn peek(&self) -> u64 {
        let rest = self.stream.get(self.at / 8..).unwrap_or_default();
        let last_few = || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        rest.first_chunk().map_or_else(last_few, |bytes| u64::from_le_bytes(*bytes)) >> (self.at % 8)
    }

    fn take(&mut self, count: usize) -> usize {
        let value = self.peek() & ((1 << count) - 1);
        self.at += count;
        value as usize
    }

    /// Takes the steps of `table` for as long as it tells them, from the given half of it. Returns the half that is next.
    fn follow(&mut self, table: &[Step; 2 * TABLE_SIZE], mut half: Step) -> Step {
        let (mut word, mut at) = (self.peek(), self.at);
        let mut valid = 64 - at % 8;
        // The next bytes are fetched while the table is read, and not after. Some are put in twice, which does no harm.
        while let Some(bytes) = self.stream.get((at + valid) / 8..).and_then(<[u8]>::first_chunk) {
            if valid < 64 {
                word |= u64::from_le_bytes(*bytes) << valid;
                valid += (63 - valid) & !7;
            }
            // A length and its distance take 41 bits at most, which leaves those for a third look at the table.
            for _ in 0..3 {
                let step = table[usize::from(half & TO_DISTANCES) | (word as usize % TABLE_SIZE)];
                let length = usize::from(step % 64);
                if step == 0 || length > valid {
                    self.at = at;
                    return half & TO_DISTANCES;
                }
                (word, half, at, valid) = (word >> length, step, at + length, valid - length);
            }
        }
        self.at = at;
        half & TO_DISTANCES
    }

    fn is_past_end(&self) -> bool {
        self.at > 8 * self.stream.len()
    }
}

const END_OF_BLOCK: usize = 256;
const LONGEST_CODE: usize = 15;

/// A canonical Huffman code (§3.2.2).
struct Alphabet {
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
    fn decode(&self, bits: &mut Bits) -> Option<usize> {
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

    /// For each symbol whose code is short enough, sets all entries that begin with that code.
    fn fill(&self, table: &mut [Step], step: impl Fn(usize, usize) -> Step) {
        let mut code = 0usize;
        for (length, symbols) in (1..=TABLE_BITS).zip(self.by_length()) {
            // A shorter code is the same whatever bit follows it.
            table.copy_within(..1 << (length - 1), 1 << (length - 1));
            code *= 2;
            for &symbol in symbols {
                table[code.reverse_bits() >> (usize::BITS as usize - length)] = step(symbol.into(), length);
                code += 1;
            }
        }
    }
}

const TABLE_BITS: usize = 11;
const TABLE_SIZE: usize = 1 << TABLE_BITS;

/// The bits to skip, plus `TO_DISTANCES` if a distance comes next. Zero where the table does not tell.
type Step = u16;
const TO_DISTANCES: Step = TABLE_SIZE as Step;

/// A code of `length` bits, and the extra bits of its symbol (§3.2.5).
fn literal_step(symbol: usize, length: usize) -> Step {
    match symbol {
        ..END_OF_BLOCK => length as Step,
        END_OF_BLOCK => 0,
        265..285 => TO_DISTANCES + (length + (symbol - 261) / 4) as Step,
        _ => TO_DISTANCES + length as Step,
    }
}

fn distance_step(symbol: usize, length: usize) -> Step {
    (length + (symbol / 2).saturating_sub(1)) as Step
}

/// That of one block.
struct Code {
    literals: Alphabet,
    distances: Alphabet,
}

impl Code {
    /// §3.2.6
    fn fixed() -> Code {
        let lengths = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
        Code { literals: Alphabet::new(&lengths), distances: Alphabet::new(&[5; 32]) }
    }

    /// §3.2.7
    fn read(bits: &mut Bits) -> Option<Code> {
        const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
        let (literals, distances, listed) = (bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4);
        let mut of_lengths = [0; ORDER.len()];
        ORDER[..listed].iter().for_each(|&symbol| of_lengths[symbol] = bits.take(3) as u8);
        let (of_lengths, mut lengths) = (Alphabet::new(&of_lengths), Vec::with_capacity(literals + distances));
        while lengths.len() < literals + distances {
            let (length, times) = match of_lengths.decode(bits)? {
                16 => (*lengths.last()?, 3 + bits.take(2)),
                17 => (0, 3 + bits.take(3)),
                18 => (0, 11 + bits.take(7)),
                length => (length as u8, 1),
            };
            lengths.extend(std::iter::repeat_n(length, times));
        }
        let (of_literals, of_distances) = lengths.split_at(literals);
        Some(Code { literals: Alphabet::new(of_literals), distances: Alphabet::new(&of_distances[..distances]) })
    }

    fn skip_block(&self, bits: &mut Bits) -> Option<()> {
        let mut table = [0; 2 * TABLE_SIZE];
        let (of_literals, of_distances) = table.split_at_mut(TABLE_SIZE);
        self.literals.fill(of_literals, literal_step);
        self.distances.fill(of_distances, distance_step);
        let mut half = 0;
        while !bits.is_past_end() {
            half = bits.follow(&table, half);
            let step = match half {
                0 => match self.literals.decode(bits)? {
                    END_OF_BLOCK => return Some(()),
                    symbol => literal_step(symbol, 0),
                },
                _ => distance_step(self.distances.decode(bits)?, 0),
            };
            (bits.at, half) = (bits.at + usize::from(step % 64), step & TO_DISTANCES);
        }
        None
    }
}
