//! Which of an area's names a label shows, and on how many rows.

pub const MAX_ROWS: u8 = 5;
/// From the middle of one row to that of the next, in ems. It is MapLibre's default.
pub const ROW_PITCH: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Wording {
    /// 0 for the full name, and from 1 its short forms.
    pub form: u8,
    pub rows: u8,
    /// The width of each row, in 255ths of the widest.
    widths: [u8; MAX_ROWS as usize],
}

impl Wording {
    /// The full name on one row.
    pub const PLAIN: Wording = Wording { form: 0, rows: 1, widths: [u8::MAX; MAX_ROWS as usize] };

    /// `shares` are the widths of the rows over that of the widest. A row without one is full.
    pub(super) fn stacked(rows: u8, shares: impl Iterator<Item = f64>) -> Wording {
        let mut wording = Wording { rows, ..Wording::PLAIN };
        wording.widths.iter_mut().zip(shares).for_each(|(width, share)| *width = (share * 255.0).ceil() as u8);
        wording
    }

    pub fn in_form(self, form: u8) -> Wording {
        Wording { form, ..self }
    }

    pub fn reads_like(&self, other: &Wording) -> bool {
        (self.form, self.rows) == (other.form, other.rows)
    }

    /// Of all rows together, in ems.
    pub fn height(&self) -> f64 {
        Wording::height_of(self.rows)
    }

    pub fn height_of(rows: u8) -> f64 {
        1.0 + ROW_PITCH * f64::from(rows - 1)
    }

    /// From the top: how many ems each row lies below the middle, and its share of the widest row's width.
    pub fn each_row(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + Clone + '_ {
        let down = |row: u8| (f64::from(row) - f64::from(self.rows - 1) / 2.0) * ROW_PITCH;
        (0..self.rows).map(move |row| (down(row), f64::from(self.widths[usize::from(row)]) / 255.0))
    }
}
