//! A dense simplex solver for linear programs with a few variables and some dozens of constraints.

pub const VARIABLES: usize = 9;
pub const MAX_CONSTRAINTS: usize = 64;

const LANES: usize = 8;
const EPSILON: f32 = 1e-5;
/// Far more than these programs need; it ends a cycle, whose vertex is feasible all the same.
const MAX_PIVOTS: usize = 40;

/// Constraints of the form `coefficients · x <= bound`, stored by column for vector instructions.
pub struct Constraints {
    /// One for each variable, then the bounds. Unused rows are zero.
    columns: [[f32; MAX_CONSTRAINTS]; VARIABLES + 1],
    len: usize,
}

impl Default for Constraints {
    fn default() -> Self {
        Constraints { columns: [[0.0; MAX_CONSTRAINTS]; VARIABLES + 1], len: 0 }
    }
}

impl Constraints {
    /// Adds `x[variable] <= bound`, and returns its row. A negative bound counts as 0, so that the origin is feasible.
    pub fn add(&mut self, variable: usize, bound: f64) -> usize {
        (self.columns[variable][self.len], self.columns[VARIABLES][self.len]) = (1.0, bound.max(0.0) as f32);
        self.len += 1;
        self.len - 1
    }

    pub fn set(&mut self, row: usize, variable: usize, coefficient: f32) {
        self.columns[variable][row] = coefficient;
    }

    /// The `x >= 0` that maximises `gains · x`.
    pub fn maximise(mut self, gains: [f32; VARIABLES]) -> [f32; VARIABLES] {
        pivot_to_optimum(&mut self, gains)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn pivot_to_optimum(tableau: &mut Constraints, mut gains: [f32; VARIABLES]) -> [f32; VARIABLES] {
    let (columns, batches) = (&mut tableau.columns, tableau.len.div_ceil(LANES));
    // The row in which each variable is basic, and the variable (not a slack) in each column.
    let mut basic_in: [Option<usize>; VARIABLES] = [None; VARIABLES];
    let mut in_column: [Option<usize>; VARIABLES] = std::array::from_fn(Some);
    for _ in 0..MAX_PIVOTS {
        let column = (1..VARIABLES).fold(0, |best, j| if gains[j] > gains[best] { j } else { best });
        if gains[column] <= EPSILON {
            break;
        }
        // The ratio test. Ratios are not negative, so their bits sort as they do; the row takes the lowest bits.
        let mut rates = columns[column];
        let mut tightest = [u32::MAX; LANES];
        for (batch, (rates, bounds)) in
            rates.as_chunks::<LANES>().0.iter().zip(columns[VARIABLES].as_chunks::<LANES>().0).take(batches).enumerate()
        {
            for lane in 0..LANES {
                let ratio = if bounds[lane] > 0.0 { bounds[lane] } else { 0.0 } / rates[lane];
                let key = ratio.to_bits() & !(MAX_CONSTRAINTS as u32 - 1) | (batch * LANES + lane) as u32;
                tightest[lane] = tightest[lane].min(if rates[lane] > EPSILON { key } else { u32::MAX });
            }
        }
        let Some(row) =
            tightest.into_iter().min().filter(|&key| key != u32::MAX).map(|key| key as usize % MAX_CONSTRAINTS)
        else {
            break;
        };
        let (inverse, gain) = (1.0 / rates[row], gains[column]);
        // With these changes, one subtraction also gives the pivot's own row and column.
        rates[row] -= 1.0;
        (columns[column], gains[column]) = ([0.0; MAX_CONSTRAINTS], 0.0);
        columns[column][row] = 1.0;
        for (j, values) in columns.iter_mut().enumerate() {
            let factor = values[row] * inverse;
            for (values, rates) in
                values.as_chunks_mut::<LANES>().0.iter_mut().zip(rates.as_chunks::<LANES>().0).take(batches)
            {
                for lane in 0..LANES {
                    values[lane] -= factor * rates[lane];
                }
            }
            if j < VARIABLES {
                gains[j] -= factor * gain;
            }
        }
        let leaving = basic_in.iter().position(|&basic| basic == Some(row));
        if let Some(variable) = leaving {
            basic_in[variable] = None;
        }
        if let Some(variable) = std::mem::replace(&mut in_column[column], leaving) {
            basic_in[variable] = Some(row);
        }
    }
    basic_in.map(|row| row.map_or(0.0, |i| columns[VARIABLES][i]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_vertex_where_two_constraints_meet() {
        let mut constraints = Constraints::default();
        constraints.add(0, 4.0);
        constraints.add(1, 6.0);
        let both = constraints.add(1, 9.0);
        constraints.set(both, 0, 1.5);
        let x = constraints.maximise(std::array::from_fn(|i| [3.0, 5.0].get(i).copied().unwrap_or(0.0)));
        assert!((x[0] - 2.0).abs() < 1e-5 && (x[1] - 6.0).abs() < 1e-5, "{x:?}");
    }
}
