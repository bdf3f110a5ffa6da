//! A dense simplex solver for linear programs with a few variables and some dozens of constraints.

pub const VARIABLES: usize = 9;
/// The column of a row's upper bound.
pub const BOUND: usize = VARIABLES;
/// Coefficients, then the bound, then padding to whole vector registers.
pub type Row = [f32; 12];

const EPSILON: f32 = 1e-5;
/// Far more than these programs need; it ends a cycle, whose vertex is feasible all the same.
const MAX_PIVOTS: usize = 40;

/// Maximises `gains · x` subject to `x >= 0` and `row · x <= row[BOUND]` for each of `rows`.
///
/// No bound may be negative, so that the origin is feasible. `rows` is used up as the tableau.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn maximise(mut gains: Row, rows: &mut [Row]) -> [f32; VARIABLES] {
    // The row in which each variable is basic, and the variable (not a slack) in each column.
    let mut basic_in: [Option<usize>; VARIABLES] = [None; VARIABLES];
    let mut in_column: [Option<usize>; VARIABLES] = std::array::from_fn(Some);
    for _ in 0..MAX_PIVOTS {
        let column = (1..VARIABLES).fold(0, |best, j| if gains[j] > gains[best] { j } else { best });
        if gains[column] <= EPSILON {
            break;
        }
        let (mut tightest, mut bound, mut rate) = (None, 1.0, 0.0);
        for (i, row) in rows.iter().enumerate() {
            if row[column] > EPSILON && row[BOUND] * rate < bound * row[column] {
                (tightest, bound, rate) = (Some(i), row[BOUND].max(0.0), row[column]);
            }
        }
        let Some(tightest) = tightest else { break };
        let mut pivot = rows[tightest];
        pivot[column] = 1.0;
        pivot = pivot.map(|value| value / rate);
        // Subtracting this also leaves `-factor / rate` in the pivot column, with no extra store.
        let mut eliminator = pivot;
        eliminator[column] += 1.0;
        for row in rows.iter_mut().chain([&mut gains]) {
            let factor = row[column];
            for (value, step) in row.iter_mut().zip(eliminator) {
                *value -= factor * step;
            }
        }
        rows[tightest] = pivot;
        let leaving = basic_in.iter().position(|&row| row == Some(tightest));
        if let Some(variable) = leaving {
            basic_in[variable] = None;
        }
        if let Some(variable) = std::mem::replace(&mut in_column[column], leaving) {
            basic_in[variable] = Some(tightest);
        }
    }
    basic_in.map(|row| row.map_or(0.0, |i| rows[i][BOUND]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(x: f32, y: f32, bound: f32) -> Row {
        let mut row = Row::default();
        (row[0], row[1], row[BOUND]) = (x, y, bound);
        row
    }

    #[test]
    fn finds_the_vertex_where_two_constraints_meet() {
        let x = maximise(row(3.0, 5.0, 0.0), &mut [row(1.0, 0.0, 4.0), row(0.0, 2.0, 12.0), row(3.0, 2.0, 18.0)]);
        assert!((x[0] - 2.0).abs() < 1e-5 && (x[1] - 6.0).abs() < 1e-5, "{x:?}");
    }
}
