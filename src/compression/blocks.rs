//! Where the blocks of a deflate stream (RFC 1951) begin and end.
//!
//! No inflater that tells this is as fast as libdeflate, and nothing need be inflated to know it: each symbol's
//! length in bits is enough. So this only counts bits.

use std::sync::LazyLock;

use super::bits::Bits;
use super::huffman::{Code, TABLE_SIZE, Table};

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
            1 => bits.at = Block { stream, symbols: &FIXED }.end_from(bits.at)?,
            2 => bits.at = Block { stream, symbols: &Symbols::new(Code::read(&mut bits)?) }.end_from(bits.at)?,
            _ => return None,
        }
        if bits.is_past_end() {
            return None;
        } else if is_final {
            return Some(LastBlock { start, end: bits.at });
        }
    }
}

const END_OF_BLOCK: usize = 256;

/// So many stretches are counted side by side, as one alone has the processor wait for each symbol.
const LANES: usize = 4;
/// In bits. Much is counted in vain where a block ends, and a little where a stretch starts.
const LONGEST_STRETCH: usize = 4096;
const SHORTEST_STRETCH: usize = 256;

/// Twice the bit at which a symbol starts, plus one if it is a distance.
type Place = usize;

/// From the place of a symbol whose code has `length` bits to that of the next (§3.2.5). Zero at the end of the block.
fn literal_step(symbol: usize, length: usize) -> usize {
    match symbol {
        ..END_OF_BLOCK => 2 * length,
        END_OF_BLOCK => 0,
        265..285 => 2 * (length + (symbol - 261) / 4) + 1,
        _ => 2 * length + 1,
    }
}

fn distance_step(symbol: usize, length: usize) -> usize {
    2 * (length + (symbol / 2).saturating_sub(1)) - 1
}

/// Why no symbol follows.
enum Stop {
    /// At this bit.
    End(usize),
    Malformed,
}

struct Symbols {
    code: Code,
    /// Of literals, and of distances.
    steps: [Table; 2],
}

static FIXED: LazyLock<Symbols> = LazyLock::new(|| Symbols::new(Code::fixed()));

impl Symbols {
    fn new(code: Code) -> Self {
        let steps = [
            code.literals.table(|symbol, length| literal_step(symbol, length) as u8),
            code.distances.table(|symbol, length| distance_step(symbol, length) as u8),
        ];
        Symbols { code, steps }
    }
}

struct Block<'a> {
    stream: &'a [u8],
    symbols: &'a Symbols,
}

impl Block<'_> {
    /// The bit after the block whose first symbol is at bit `start`.
    fn end_from(&self, start: usize) -> Option<usize> {
        let mut place = 2 * start;
        loop {
            match self.leap(place).and_then(|place| self.after(place)) {
                Ok(next) => place = next,
                Err(Stop::End(bit)) => return Some(bit),
                Err(Stop::Malformed) => return None,
            }
        }
    }

    /// A later place in the block, or `place` itself near the end of the stream.
    ///
    /// All stretches but the first start at a guess. A count that starts amid a symbol soon falls into step with the
    /// true one, and is believed only once the two have met.
    fn leap(&self, place: Place) -> Result<Place, Stop> {
        let stretch = ((8 * self.stream.len()).saturating_sub(place / 2) / LANES).min(LONGEST_STRETCH);
        if stretch < SHORTEST_STRETCH {
            return Ok(place);
        }
        let starts = std::array::from_fn(|lane| place + 2 * stretch * lane);
        let mut known = place;
        for (mut guess, reached) in starts.into_iter().zip(self.count_side_by_side(starts, stretch)) {
            while guess != known && guess < reached {
                if guess < known {
                    guess = self.after(guess).unwrap_or(reached);
                } else {
                    known = self.after(known)?;
                }
            }
            if guess == known {
                known = reached;
            }
        }
        Ok(known)
    }

    /// For each start, a place that follows from it: `stretch` bits on, unless the block seems to end before.
    fn count_side_by_side(&self, starts: [Place; LANES], stretch: usize) -> [Place; LANES] {
        const STRIDES_BETWEEN_LOOKS: usize = 5;
        let (mut places, mut reached) = (starts, [None; LANES]);
        while reached.contains(&None) {
            for _ in 0..STRIDES_BETWEEN_LOOKS {
                places.iter_mut().for_each(|place| *place = self.stride(*place));
            }
            for ((place, reached), start) in places.iter_mut().zip(&mut reached).zip(starts) {
                if reached.is_none() {
                    match self.after(*place) {
                        Ok(next) if next < start + 2 * stretch => *place = next,
                        _ => *reached = Some(*place),
                    }
                }
            }
        }
        reached.map(Option::unwrap_or_default)
    }

    /// Three symbols on, or as far as the tables tell and eight bytes are left.
    #[inline(always)]
    fn stride(&self, place: Place) -> Place {
        let bytes = self.stream.get(place / 16..place / 16 + 8).and_then(<[u8]>::first_chunk);
        let Some(bits) = bytes.copied().map(u64::from_le_bytes) else { return place };
        // A length and its distance take 40 bits at most, which leaves those for a third look at the tables.
        let after = |place: Place| {
            place + usize::from(self.symbols.steps[place % 2][(bits >> (place / 2 % 64)) as usize % TABLE_SIZE])
        };
        place - place % 16 + after(after(after(place % 16)))
    }

    #[inline]
    fn after(&self, place: Place) -> Result<Place, Stop> {
        let next_bits = Bits { stream: self.stream, at: place / 2 }.peek();
        match self.symbols.steps[place % 2][next_bits as usize % TABLE_SIZE] {
            _ if place / 16 >= self.stream.len() => Err(Stop::Malformed),
            0 => self.after_rare_symbol(place),
            step => Ok(place + usize::from(step)),
        }
    }

    #[cold]
    fn after_rare_symbol(&self, place: Place) -> Result<Place, Stop> {
        let (mut bits, is_distance) = (Bits { stream: self.stream, at: place / 2 }, place % 2 == 1);
        let alphabet = if is_distance { &self.symbols.code.distances } else { &self.symbols.code.literals };
        let symbol = alphabet.decode(&mut bits).ok_or(Stop::Malformed)?;
        let length = bits.at - place / 2;
        match symbol {
            _ if is_distance => Ok(place + distance_step(symbol, length)),
            END_OF_BLOCK => Err(Stop::End(bits.at)),
            _ => Ok(place + literal_step(symbol, length)),
        }
    }
}
