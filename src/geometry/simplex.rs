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
    /// Adds `x[variable] <= bound`. A negative bound counts as 0, so that the origin is feasible.
    pub fn cap(&mut self, variable: usize, bound: f64) {
        (self.columns[variable][self.len], self.columns[VARIABLES][self.len]) = (1.0, bound.max(0.0) as f32);
        self.len += 1;
    }

    /// Like `cap`, for a row that will have other coefficients `set`, which it returns.
    pub fn add(&mut self, variable: usize, bound: f64) -> usize {
        /// Where many rows meet in a vertex, rounding errors would be taken for pivots. So each is eased differently.
        const EASE: f64 = 1e-6;
        self.cap(variable, bound.max(0.0) + EASE * (self.len + 1) as f64);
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
        let rates = columns[column];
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
        // With this, one subtraction also gives the pivot's own column.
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
            values[row] = factor;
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
    use microlp::{ComparisonOp, OptimizationDirection, Problem};
    use proptest::array::{uniform4, uniform8};
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::samples::seeded;

    const HEIGHT: usize = VARIABLES - 1;

    type Row = ([f32; VARIABLES], f32);

    /// As a fit makes them: each limits the height by four moves, forward and back. Many meet in one vertex.
    fn limit() -> impl Strategy<Value = Row> {
        let slope = prop_oneof![8 => -3f32..3.0, 2 => Just(0.0), 1 => -100f32..100.0];
        (uniform4(slope), prop_oneof![Just(0.0), Just(0.05), 0f32..1.5, 0f32..1.5]).prop_map(|(slopes, bound)| {
            let signed = |i: usize| if i.is_multiple_of(2) { slopes[i / 2] } else { -slopes[i / 2] };
            (std::array::from_fn(|i| if i == HEIGHT { 1.0 } else { signed(i) }), bound)
        })
    }

    fn dot(a: &[f32; VARIABLES], b: &[f32; VARIABLES]) -> f64 {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    }

    fn optimum_by_microlp(rows: &[Row], gains: &[f32; VARIABLES]) -> f64 {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let variables = gains.map(|gain| problem.add_var(gain.into(), (0.0, f64::INFINITY)));
        for (rates, bound) in rows {
            let terms: Vec<_> = variables.into_iter().zip(rates.map(f64::from)).filter(|term| term.1 != 0.0).collect();
            problem.add_constraint(terms, ComparisonOp::Le, f64::from(*bound));
        }
        problem.solve().unwrap().solution().unwrap().objective()
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn reaches_the_optimum_of_programs_as_large_as_any_fit_makes(
            mut rows in prop_oneof![vec(limit(), MAX_CONSTRAINTS - VARIABLES), vec(limit(), 0..MAX_CONSTRAINTS - VARIABLES)],
            reaches in uniform8(prop_oneof![1 => Just(0.0), 6 => 0.004f32..0.4]),
            prices in uniform8(-0.5f32..0.5),
        ) {
            let gains = std::array::from_fn(|i| prices.get(i).copied().unwrap_or(1.0));
            let mut constraints = Constraints::default();
            for (rates, bound) in &mut rows {
                let row = constraints.add(HEIGHT, f64::from(*bound));
                *bound = constraints.columns[VARIABLES][row];
                rates.iter().enumerate().for_each(|(variable, &rate)| constraints.set(row, variable, rate));
            }
            for (variable, reach) in reaches.into_iter().chain([1.2]).enumerate() {
                constraints.cap(variable, reach.into());
                rows.push((std::array::from_fn(|i| f32::from(i == variable)), reach));
            }
            let x = constraints.maximise(gains);
            // A thousandth of the label's height.
            const ERROR: f64 = 1e-3;
            prop_assert!(x.iter().all(|&x| f64::from(x) > -ERROR), "{x:?}");
            prop_assert!(rows.iter().all(|(rates, bound)| dot(rates, &x) < f64::from(*bound) + ERROR), "{x:?}");
            let (reached, optimum) = (dot(&gains, &x), optimum_by_microlp(&rows, &gains));
            prop_assert!((reached - optimum).abs() < ERROR, "{reached} against {optimum}");
        }
    }

    #[test]
    fn finds_the_vertex_where_two_constraints_meet() {
        let mut constraints = Constraints::default();
        constraints.cap(0, 4.0);
        constraints.cap(1, 6.0);
        let both = constraints.add(1, 9.0);
        constraints.set(both, 0, 1.5);
        let x = constraints.maximise(std::array::from_fn(|i| [3.0, 5.0].get(i).copied().unwrap_or(0.0)));
        assert!((x[0] - 2.0).abs() < 1e-5 && (x[1] - 6.0).abs() < 1e-5, "{x:?}");
    }
}
