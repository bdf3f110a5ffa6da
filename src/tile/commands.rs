//! Geometry as command integers (§4.3).

use crate::geometry::Point;

const MOVE_TO: u32 = 1;
const LINE_TO: u32 = 2;
const CLOSE_PATH: u32 = 7;

/// One list of points for each `MoveTo`, times `scale`. `None` if the commands are malformed.
pub fn decode(mut words: &[u32], scale: f64) -> Option<Vec<Vec<Point>>> {
    let mut paths: Vec<Vec<Point>> = Vec::new();
    let (mut x, mut y) = (0i64, 0i64);
    while let Some((&word, rest)) = words.split_first() {
        let (command, count) = (word & 7, (word >> 3) as usize);
        if command == CLOSE_PATH {
            let path = paths.last_mut()?;
            path.extend(path.first().copied());
            words = rest;
            continue;
        }
        let (parameters, rest) = rest.split_at_checked(2 * count)?;
        let points = parameters.chunks_exact(2).map(|delta| {
            (x, y) = (x + unzigzag(delta[0]), y + unzigzag(delta[1]));
            Point::new(x as f64, y as f64) * scale
        });
        match command {
            MOVE_TO => paths.extend(points.map(|p| vec![p])),
            LINE_TO => {
                let path = paths.last_mut()?;
                path.reserve(count + 1);
                path.extend(points);
            }
            _ => return None,
        }
        words = rest;
    }
    Some(paths)
}

fn unzigzag(word: u32) -> i64 {
    i64::from(word >> 1) ^ -i64::from(word & 1)
}

/// A path of one point is a point; longer ones are lines. No path may repeat a point at once (§4.3.3.2).
pub fn encode(paths: &[Vec<[i32; 2]>]) -> Vec<u32> {
    let mut words = Vec::with_capacity(paths.iter().map(|path| 2 * path.len() + 2).sum());
    let mut cursor = [0, 0];
    for path in paths {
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
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::samples::points;

    #[test]
    fn the_examples_of_the_specification() {
        assert_eq!(encode(&[vec![[2, 2], [2, 10], [10, 10]]]), [9, 4, 4, 18, 0, 16, 16, 0]);
        assert_eq!(
            decode(&[9, 6, 12, 18, 10, 12, 24, 44, 15], 1.0),
            Some(vec![points(&[(3, 6), (8, 12), (20, 34), (3, 6)])])
        );
    }

    #[test]
    fn malformed_commands_are_refused() {
        for words in [&[18, 0, 16, 16, 0][..], &[9, 4], &[15], &[11, 0, 0], &[u32::MAX - 6, 1, 1]] {
            assert_eq!(decode(words, 1.0), None, "{words:?}");
        }
    }
}
