//! Where a reader would break a name.

use unicode_linebreak::linebreaks;

use super::{FontStack, MAX_ROWS, script};

/// A row of fewer letters is a stranded word, such as "of" or "San".
const FEWEST_LETTERS: usize = 4;
/// Of a script without spaces, whose characters each say more.
const FEWEST_SQUARES: usize = 3;
/// Rows may differ this much in width, in ems, to break at a space or a mark instead of between two characters.
const WORTH_A_SPACE: f64 = 4.0;

/// The text from one place where Unicode allows a break to the next.
struct Piece {
    end: usize,
    ems: f64,
    /// Of the space at its end, which a break takes away.
    space: f64,
    letters: usize,
    squares: usize,
    ends_a_word: bool,
    /// The text has a line break of its own here, or ends.
    ends_a_line: bool,
}

fn pieces(text: &str, fonts: &FontStack) -> Vec<Piece> {
    // A soft hyphen would allow a break, but the renderer draws no hyphen there.
    let ends =
        linebreaks(text).map(|(end, _)| end).filter(|&end| end == text.len() || !text[..end].ends_with('\u{ad}'));
    let mut start = 0;
    let piece = |end: usize| {
        let whole = &text[std::mem::replace(&mut start, end)..end];
        Piece {
            end,
            ems: fonts.width(whole),
            space: fonts.width(&whole[whole.trim_end().len()..]),
            letters: whole.chars().filter(|c| c.is_alphanumeric()).count(),
            squares: whole.chars().filter(|&c| c.is_alphabetic() && script::is_square(c)).count(),
            ends_a_word: end == text.len() || !whole.ends_with(char::is_alphanumeric),
            ends_a_line: end == text.len() || whole.ends_with('\n'),
        }
    };
    ends.map(piece).collect()
}

/// `text` on exactly `rows` rows that are as even as can be, or `None` if it cannot be broken so.
pub fn broken(text: &str, rows: u8, fonts: &FontStack) -> Option<String> {
    if text.len() < FEWEST_LETTERS * usize::from(rows) && text.is_ascii() && !text.contains('\n') {
        return None;
    }
    let pieces = Some(pieces(text, fonts)).filter(|pieces| pieces.len() >= rows.into() && rows <= MAX_ROWS)?;
    // For each count of pieces: the least cost of the rows so far, and where each of them ends.
    let mut best: Vec<Option<(f64, [usize; MAX_ROWS as usize])>> = vec![None; pieces.len() + 1];
    best[0] = Some(Default::default());
    for row in 0..usize::from(rows) {
        let with_row_to = |end: usize| {
            let (last, mut ems, mut letters, mut squares) = (pieces[..end].last()?, 0.0, 0, 0);
            let in_word = if last.ends_a_word { 0.0 } else { WORTH_A_SPACE.powi(2) / 2.0 };
            let from = |(start, piece): (usize, &Piece)| {
                (ems, letters, squares) = (ems + piece.ems, letters + piece.letters, squares + piece.squares);
                let is_whole_line = last.ends_a_line && pieces[..start].last().is_none_or(|before| before.ends_a_line);
                let is_enough = is_whole_line || letters >= FEWEST_LETTERS || squares >= FEWEST_SQUARES;
                let (before, _) = best[start].as_ref().filter(|_| is_enough)?;
                Some((before + (ems - last.space).powi(2) + in_word, start))
            };
            let in_line =
                pieces[..end].iter().enumerate().rev().take_while(|(i, piece)| i + 1 == end || !piece.ends_a_line);
            let (cost, start) = in_line.filter_map(from).min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (_, mut ends) = best[start]?;
            ends[row] = last.end;
            Some((cost, ends))
        };
        best = (0..=pieces.len()).map(with_row_to).collect();
    }
    let (_, ends) = best.pop()??;
    let starts = [0].into_iter().chain(ends.iter().copied());
    Some(
        starts
            .zip(&ends[..rows.into()])
            .map(|(start, &end)| text[start..end].trim_end())
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// The widths of the rows into which MapLibre wraps one line of a point's label, of `ems`, at about `max_ems`.
pub fn wrapped(line: &str, ems: f64, max_ems: f64, fonts: &FontStack) -> Vec<f64> {
    if ems <= max_ems {
        return vec![ems];
    }
    let (pieces, target) = (pieces(line, fonts), ems / (ems / max_ems).ceil());
    let stretch = ems / pieces.iter().map(|piece| piece.ems).sum::<f64>();
    // For each count of pieces: how uneven the best rows are, and their widths.
    let mut best: Vec<(f64, Vec<f64>)> = vec![(0.0, Vec::new())];
    for (last, piece) in pieces.iter().enumerate() {
        let width =
            |start: usize| stretch * (pieces[start..=last].iter().map(|piece| piece.ems).sum::<f64>() - piece.space);
        let cost = |start: usize| best[start].0 + (width(start) - target).powi(2);
        let start = (0..=last).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        best.push((cost(start), [best[start].1.as_slice(), &[width(start)]].concat()));
    }
    best.pop().unwrap_or_default().1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str, rows: u8) -> Option<String> {
        broken(text, rows, &FontStack::default())
    }

    #[test]
    fn rows_are_even() {
        assert_eq!(rows("Central African Republic", 3).unwrap(), "Central\nAfrican\nRepublic");
        assert_eq!(rows("Democratic Republic of the Congo", 3).unwrap(), "Democratic\nRepublic of\nthe Congo");
        assert_eq!(rows("Baden-Württemberg", 2).unwrap(), "Baden-\nWürttemberg");
        assert_eq!(rows("Lac Bleu / Blauer See", 2).unwrap(), "Lac Bleu /\nBlauer See");
    }

    #[test]
    fn the_texts_own_breaks_stay() {
        assert_eq!(rows("Sea of Japan\n東海", 2).unwrap(), "Sea of Japan\n東海");
        assert_eq!(rows("Eastern Mediterranean\nAk", 3).unwrap(), "Eastern\nMediterranean\nAk");
    }

    #[test]
    fn no_short_word_is_stranded_and_no_word_is_cut() {
        for text in
            ["El Salvador", "St. Lucia", "Isle of", "Liechtenstein", "Liechten\u{ad}stein", "Lake\u{a0}Placid", ""]
        {
            assert_eq!(rows(text, 2), None, "{text}");
        }
        assert_eq!(rows("Trinidad and Tobago", 3), None);
    }

    #[test]
    fn cjk_breaks_between_characters_but_rather_at_a_space_or_a_mark() {
        assert_eq!(rows("北京市朝阳区", 2).unwrap(), "北京市\n朝阳区");
        assert_eq!(rows("ボスニア・ヘルツェゴビナ", 2).unwrap(), "ボスニア・\nヘルツェゴビナ");
        assert_eq!(rows("보스니아 헤르체고비나", 2).unwrap(), "보스니아\n헤르체고비나");
        assert_eq!(rows("澳大利亚", 2), None);
    }
}
