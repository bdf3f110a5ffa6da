//! Geometry as command integers (§4.3).

use super::wire::take_varint;
use crate::geometry::Point;

const MOVE_TO: u32 = 1;
const LINE_TO: u32 = 2;
const CLOSE_PATH: u32 = 7;

/// One list of points for each `MoveTo`, times `scale`. `None` if the commands, which are packed varints, are malformed.
pub fn decode(mut packed: &[u8], scale: f64) -> Option<Vec<Vec<Point>>> {
    let mut paths: Vec<Vec<Point>> = Vec::new();
    let mut cursor = [0; 2];
    while !packed.is_empty() {
        let word = take_varint(&mut packed)? as u32;
        let count = (word >> 3) as usize;
        match word & 7 {
            MOVE_TO => {
                for _ in 0..count {
                    let start = step(&mut cursor, &mut packed)? * scale;
                    let mut path = Vec::with_capacity(2 + points_ahead(packed));
                    path.push(start);
                    paths.push(path);
                }
            }
            LINE_TO => {
                let path = paths.last_mut()?;
                for _ in 0..count {
                    path.push(step(&mut cursor, &mut packed)? * scale);
                }
            }
            CLOSE_PATH => {
                let path = paths.last_mut()?;
                path.extend(path.first().copied());
            }
            _ => return None,
        }
    }
    Some(paths)
}

/// Those of the `LineTo` that comes next, if one does. A count that is false costs little.
fn points_ahead(mut packed: &[u8]) -> usize {
    const MOST: usize = 256;
    let word = take_varint(&mut packed).filter(|word| word & 7 == u64::from(LINE_TO));
    word.map_or(0, |word| ((word >> 3) as usize).min(packed.len() / 2).min(MOST))
}

/// The first point that `decode` would give.
pub fn start(mut packed: &[u8], scale: f64) -> Option<Point> {
    take_varint(&mut packed).filter(|&word| word & 7 == u64::from(MOVE_TO) && word >= 8)?;
    Some(step(&mut [0; 2], &mut packed)? * scale)
}

#[inline(always)]
fn step(cursor: &mut [i64; 2], packed: &mut &[u8]) -> Option<Point> {
    for at in cursor.iter_mut() {
        let word = take_varint(packed)? as u32;
        *at += i64::from(word >> 1) ^ -i64::from(word & 1);
    }
    Some(Point::new(cursor[0] as f64, cursor[1] as f64))
}

/// A path of one point is a point; a longer one is a line. It may not repeat a point at once (§4.3.3.2).
pub fn encode(path: &[[i32; 2]], words: &mut Vec<u32>) {
    let mut cursor = [0, 0];
    for (i, &point) in path.iter().enumerate() {
        match i {
            0 => words.push(1 << 3 | MOVE_TO),
            1 => words.push((path.len() as u32 - 1) << 3 | LINE_TO),
            _ => {}
        }
        words.extend([0, 1].map(|axis| point[axis].wrapping_sub(cursor[axis])).map(|d| (d << 1 ^ d >> 31) as u32));
        cursor = point;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn the_examples_of_the_specification() {
        let mut words = Vec::new();
        encode(&[[2, 2], [2, 10], [10, 10]], &mut words);
        assert_eq!(words, [9, 4, 4, 18, 0, 16, 16, 0]);
        assert_eq!(
            decode(&[9, 6, 12, 18, 10, 12, 24, 44, 15], 1.0),
            Some(vec![points(&[(3, 6), (8, 12), (20, 34), (3, 6)])])
        );
    }

    #[test]
    fn malformed_commands_are_refused() {
        for words in
            [&[18, 0, 16, 16, 0][..], &[9, 4], &[15], &[11, 0, 0], &[0xf9, 0xff, 0xff, 0xff, 0x0f, 1, 1], &[9, 4, 0x80]]
        {
            assert_eq!(decode(words, 1.0), None, "{words:?}");
        }
    }
}
