use std::sync::{Arc, LazyLock};

use super::{Case, FontStack, MAX_ROWS, Measure, ROW_PITCH, Spread, Wording, breaks, script};

/// How the names of one layer are set.
#[derive(Clone)]
pub struct Typeface {
    pub fonts: Arc<FontStack>,
    pub case: Case,
    pub spacing: f64,
}

impl Default for Typeface {
    fn default() -> Self {
        // Shared, as a stack looks up all Latin letters before its first name.
        static BUILT_IN: LazyLock<Arc<FontStack>> = LazyLock::new(Arc::default);
        Typeface { fonts: BUILT_IN.clone(), case: Case::AsWritten, spacing: 0.0 }
    }
}

/// A name and its translations, with line breaks.
#[derive(Clone)]
pub struct Stack {
    pub name: String,
    pub translations: Vec<String>,
    pub measure: Measure,
}

impl Typeface {
    /// Room for `name` and for each of its `translations`, with no breaks but its own, at any letter spacing.
    pub fn measure(&self, name: &str, translations: &[String]) -> Measure {
        let rows = name.lines().count().clamp(1, MAX_ROWS.into()) as u8;
        let widest = self.widest(translations.iter().map(String::as_str).chain(name.lines()));
        // Each language would need letters of its own.
        let spread = if translations.is_empty() { widest.spread } else { widest.spread.min(Spread::AlongLine) };
        Measure { wording: Wording::stacked(rows, std::iter::empty()), spread, ..widest }
    }

    /// Each character of `name` as it is drawn, with its advance in ems.
    pub fn advances(&self, name: &str) -> Vec<(char, f64)> {
        self.case.apply(name).chars().map(|c| (c, self.fonts.width(c.encode_utf8(&mut [0; 4])))).collect()
    }

    /// The width and height, in ems, of a point's label that MapLibre wraps at about `max_ems`.
    pub fn wrapped(&self, text: &str, max_ems: f64) -> [f64; 2] {
        let of_line = |line: &str| breaks::wrapped(line, self.widest([line].into_iter()).ems, max_ems, &self.fonts);
        let rows: Vec<f64> = text.lines().flat_map(of_line).collect();
        [rows.iter().copied().fold(0.0, f64::max), ROW_PITCH * rows.len() as f64]
    }

    /// The texts on up to `rows` rows. `None` if none of them needs that many, or the block would be taller than wide.
    pub fn stack(&self, name: &str, translations: &[String], rows: u8) -> Option<Stack> {
        let is_one_word = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if rows > 1 && is_one_word(name) && translations.iter().all(|text| is_one_word(text)) {
            return None;
        }
        let width = |text: &String| self.widest(text.lines()).ems;
        let ways = |text: &str| {
            let stacked =
                (text.lines().count() as u8 + 1..=rows).map_while(|rows| breaks::broken(text, rows, &self.fonts));
            [text.to_owned()].into_iter().chain(stacked).map(|way| (width(&way), way)).collect::<Vec<_>>()
        };
        let all: Vec<Vec<(f64, String)>> = translations.iter().map(String::as_str).chain([name]).map(ways).collect();
        let narrowest = |ways: &Vec<(f64, String)>| ways.iter().map(|way| way.0).fold(f64::MAX, f64::min);
        let room = all.iter().map(narrowest).fold(0.0, f64::max);
        let fewest_rows = |ways: Vec<(f64, String)>| Some(ways.into_iter().find(|way| way.0 <= room)?.1);
        let mut texts: Vec<String> = all.into_iter().map(fewest_rows).collect::<Option<_>>()?;
        let needs_all = texts.iter().any(|text| text.lines().count() == usize::from(rows));
        let widest = self.widest(texts.iter().flat_map(|text| text.lines()));

        let name = texts.pop()?;
        // Spreading widens a row by its gaps, so it may grow to that share of the widest.
        let share = |row: &str| {
            let row = self.widest([row].into_iter());
            (row.ems / widest.ems).max(row.gaps as f64 / widest.gaps.max(1) as f64)
        };
        let wording = Wording::stacked(rows, name.lines().filter(|_| texts.is_empty()).map(share));
        let measure = Measure { wording, ..widest };
        (needs_all && measure.ems >= wording.height()).then_some(Stack { name, translations: texts, measure })
    }

    fn widest<'a>(&self, rows: impl Iterator<Item = &'a str>) -> Measure {
        let (mut ems, mut gaps, mut spreads, mut spread) = (0.0f64, 0, true, Spread::ByLetter);
        for text in rows {
            let text = &*self.case.apply(text);
            ems = ems.max(self.fonts.width(text));
            gaps = gaps.max(text.chars().count().saturating_sub(1));
            spreads &= text.chars().all(script::may_spread);
            spread = spread.min(Spread::of(text));
        }
        let (gaps, spacing) = if spreads { (gaps, self.spacing) } else { (0, 0.0) };
        Measure { ems: ems + spacing * gaps as f64, gaps, spacing, spread, wording: Wording::PLAIN }
    }
}
