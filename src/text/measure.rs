use super::{Spread, Wording};

/// The room that a name needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// The width of the widest row in ems, with `spacing` included.
    pub ems: f64,
    /// The gaps between letters that spacing widens: none in a script that must not be spread.
    pub gaps: usize,
    /// The letter spacing in ems before any spreading.
    pub spacing: f64,
    pub spread: Spread,
    pub wording: Wording,
}

impl Measure {
    /// The label's length over its font size: the text and half an em at each end.
    pub fn aspect(&self) -> f64 {
        self.ems + 1.0
    }

    /// The label's length over the height of all its rows.
    pub fn block_aspect(&self) -> f64 {
        self.aspect() / self.wording.height()
    }

    /// Two letters, as in a postal code, have no direction of their own and fall apart if spread.
    pub fn is_code(&self) -> bool {
        self.gaps == 1 && self.ems - self.spacing < 2.0 && self.wording.rows == 1
    }

    /// In ems, the most that its letters are spread.
    pub fn widest_gap(&self) -> f64 {
        let spread = match self.wording.rows {
            _ if self.is_code() => Spread::Never,
            1 => self.spread,
            // Rows that are spread further read downwards, as columns.
            _ => self.spread.min(Spread::Slight),
        };
        spread.widest_gap().max(self.spacing)
    }

    /// The same text with this `gap` between its letters.
    pub fn spaced(&self, gap: f64) -> Measure {
        Measure { ems: self.ems + (gap - self.spacing) * self.gaps as f64, spacing: gap, ..*self }
    }

    /// The letter spacing that makes the label `aspect` ems long.
    pub fn spacing_for(&self, aspect: f64) -> f64 {
        if self.gaps == 0 { 0.0 } else { self.spacing + (aspect - self.aspect()).max(0.0) / self.gaps as f64 }
    }
}
