//! Solves a wide program through its few columns that are in doubt.
//!
//! At good duals, a column with a large reduced cost sits on a bound. It is held there, and let go
//! only if the duals of the rest call for it.

use nalgebra::DVector;

use super::SolverError;
use super::boxed::{BoxedLp, NO_COST, Optimum};
use crate::order::SortByNumber;

/// The columns that are free at first: so many, and so many more for each row.
const FREE_AT_FIRST: (usize, usize) = (24, 2);

impl BoxedLp {
    /// The optimum, or none if the program is infeasible. `guess` is an estimate of the duals.
    pub fn solve(&self, guess: &DVector<f64>) -> Result<Option<Optimum>, SolverError> {
        let costs = self.reduced_costs(guess);
        let mut ranked: Vec<usize> = (0..costs.len()).collect();
        ranked.sort_ascending(|&column| costs[column].abs());
        let mut count = FREE_AT_FIRST.0 + FREE_AT_FIRST.1 * self.target.len();
        // Slacks cost nothing, and holding one would make its row an equation.
        let mut is_free: Vec<bool> = self.columns.iter().map(|column| column.cost == 0.0).collect();
        let mut guess = guess.clone();
        loop {
            ranked.iter().take(count).for_each(|&column| is_free[column] = true);
            let free: Vec<usize> = (0..costs.len()).filter(|&column| is_free[column]).collect();
            if 3 * free.len() > 2 * costs.len() {
                return self.solve_whole(&guess);
            }
            let bound = |column: usize| {
                if costs[column].is_sign_positive() { self.columns[column].least } else { self.columns[column].most }
            };
            let mut values: Vec<f64> =
                (0..costs.len()).map(|column| if is_free[column] { 0.0 } else { bound(column) }).collect();
            let Ok(Some(part)) = self.part(&free, &values).solve_whole(&guess) else {
                count *= 4;
                continue;
            };

            let reduced = self.reduced_costs(&part.duals);
            let pulls_away = |column: usize| !is_free[column] && reduced[column] * costs[column].signum() < -NO_COST;
            let restless: Vec<usize> = (0..costs.len()).filter(|&column| pulls_away(column)).collect();
            if restless.is_empty() {
                free.iter().zip(part.values).for_each(|(&column, value)| values[column] = value);
                return Ok(Some(Optimum { values, duals: part.duals }));
            }
            restless.into_iter().for_each(|column| is_free[column] = true);
            guess = part.duals;
        }
    }

    /// The program in the `free` columns, with the others at their `held` values.
    fn part(&self, free: &[usize], held: &[f64]) -> Self {
        Self {
            columns: free.iter().map(|&column| self.columns[column]).collect(),
            matrix: self.matrix.select_columns(free),
            target: &self.target - &self.matrix * DVector::from_column_slice(held),
        }
    }
}
