//! A linear program of few dense rows and many bounded columns, solved with its duals.
//!
//! min c·x, where A·x = b and l ≤ x ≤ u. microlp gives no duals, so they are recovered from the
//! columns that lie between their bounds or, at a degenerate optimum, by solving the dual.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Solution, SolveOptions};
use nalgebra::{DMatrix, DVector};

use super::{Clock, SolverError};
use crate::tolerances::{DUAL, INDEPENDENT, PRIMAL, ROUND_OFF};

/// A variable: its cost and its finite bounds.
#[derive(Clone, Copy, Debug)]
pub struct BoxedVariable {
    /// c
    pub cost: f64,
    /// l
    pub lower: f64,
    /// u
    pub upper: f64,
}

/// The program.
pub struct BoxedLp {
    /// One for each column of the matrix.
    pub columns: Vec<BoxedVariable>,
    /// How many of the last columns are slacks.
    pub slacks: usize,
    /// A
    pub matrix: DMatrix<f64>,
    /// b
    pub target: DVector<f64>,
}

/// An optimal point and its prices.
pub struct Optimum {
    /// x
    pub values: Vec<f64>,
    /// What one more unit of each row's target costs.
    pub duals: DVector<f64>,
}

impl BoxedLp {
    /// The same as [`solve`](Self::solve), with every column handed to the solver.
    pub(super) fn solve_whole(&self, guess: &DVector<f64>, clock: &Clock) -> Result<Option<Optimum>, SolverError> {
        // Taking guess·A off the costs changes no optimum, and starts the dual simplex from the guess.
        let costs = self.reduced_costs(guess);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let variables: Vec<_> = self
            .columns
            .iter()
            .zip(&costs)
            .map(|(column, &cost)| problem.add_var(cost, (column.lower, column.upper)))
            .collect();
        for (row, &target) in self.matrix.row_iter().zip(&self.target) {
            problem.add_constraint(nonzero(&variables, row.iter()), ComparisonOp::Eq, target);
        }
        let Some(solution) = optimum_of(&problem, clock)? else { return Ok(None) };
        let values: Vec<f64> = variables.iter().map(|&variable| solution.var_value(variable)).collect();
        let duals = match self.duals_from_interior(&values) {
            Some(duals) => duals,
            None => self.duals_from_dual(clock)?,
        };
        Ok(Some(Optimum { values, duals }))
    }

    /// The optimum, if `basis` is an optimal one: with the other columns on the bounds that its duals call for,
    /// its own keep within theirs.
    pub fn optimum_at(&self, basis: &[usize]) -> Option<Optimum> {
        let factors =
            (basis.len() == self.target.len() && !basis.is_empty()).then(|| self.matrix.select_columns(basis))?;
        let costs = DVector::from_iterator(basis.len(), basis.iter().map(|&column| self.columns[column].cost));
        let duals = factors.transpose().lu().solve(&costs)?;
        let reduced = self.reduced_costs(&duals);
        let bound = |(column, &cost): (&BoxedVariable, &f64)| if cost < -DUAL { column.upper } else { column.lower };
        let mut values = DVector::from_iterator(reduced.len(), self.columns.iter().zip(&reduced).map(bound));
        basis.iter().for_each(|&column| values[column] = 0.0);
        let basic = factors.lu().solve(&(&self.target - &self.matrix * &values))?;
        basis.iter().zip(&basic).for_each(|(&column, &value)| values[column] = value);
        let is_sound = |&column: &usize| {
            let BoxedVariable { lower, upper, .. } = self.columns[column];
            reduced[column].abs() <= DUAL && (lower - ROUND_OFF..=upper + ROUND_OFF).contains(&values[column])
        };
        (basis.iter().all(is_sound) && (&self.matrix * &values - &self.target).amax() <= PRIMAL)
            .then(|| Optimum { values: values.data.into(), duals })
    }

    /// The same with each row free to be missed either way, at `penalty`. The new columns come before the slacks.
    #[must_use]
    pub fn elastic(mut self, penalty: f64) -> Self {
        let (rows, first) = (self.target.len(), self.columns.len() - self.slacks);
        let sizes = self.columns.iter().map(|column| column.upper.max(-column.lower));
        let reach = self.matrix.abs() * DVector::from_iterator(self.columns.len(), sizes) + self.target.abs();
        let misses =
            reach.iter().flat_map(|&reach| [BoxedVariable { cost: penalty, lower: 0.0, upper: 1.0 + reach }; 2]);
        self.columns.splice(first..first, misses);
        self.matrix = self.matrix.insert_columns(first, 2 * rows, 0.0);
        for row in 0..rows {
            (self.matrix[(row, first + 2 * row)], self.matrix[(row, first + 2 * row + 1)]) = (1.0, -1.0);
        }
        self
    }

    /// Whether the program stays infeasible with every bound looser by `margin`, so that rounding is not the cause.
    pub fn stays_infeasible(mut self, margin: f64, clock: &Clock) -> Result<bool, SolverError> {
        for column in &mut self.columns {
            (column.lower, column.upper) = (column.lower - margin, column.upper + margin);
        }
        Ok(self.solve_whole(&DVector::zeros(self.target.len()), clock)?.is_none())
    }

    /// Columns of zero reduced cost that span all rows, if there are enough: an optimal basis.
    pub fn basis(&self, optimum: &Optimum) -> Option<Vec<usize>> {
        let interior = self.interior(&optimum.values);
        let costs = self.reduced_costs(&optimum.duals);
        let free_of_charge = (0..costs.len()).filter(|&column| costs[column].abs() <= DUAL);
        let mut span: Vec<DVector<f64>> = Vec::new();
        let mut basis = Vec::new();
        for column in interior.iter().copied().chain(free_of_charge) {
            let mut rest = self.matrix.column(column).into_owned();
            for direction in &span {
                rest.axpy(-direction.dot(&rest), direction, 1.0);
            }
            if basis.len() < self.target.len() && rest.norm() > INDEPENDENT {
                span.push(rest.normalize());
                basis.push(column);
            }
        }
        (basis.len() == self.target.len() && basis.starts_with(&interior)).then_some(basis)
    }

    /// c − Aᵀy
    pub(super) fn reduced_costs(&self, duals: &DVector<f64>) -> Vec<f64> {
        let columns = self.columns.iter().zip(self.matrix.column_iter());
        columns.map(|(column, entries)| column.cost - entries.dot(duals)).collect()
    }

    fn interior(&self, values: &[f64]) -> Vec<usize> {
        let is_inside =
            |column: &BoxedVariable, value: f64| column.lower + PRIMAL < value && value < column.upper - PRIMAL;
        (0..values.len()).filter(|&index| is_inside(&self.columns[index], values[index])).collect()
    }

    /// Solves Bᵀy = c_B, where B holds the interior columns, and checks that y proves the optimum.
    fn duals_from_interior(&self, values: &[f64]) -> Option<DVector<f64>> {
        let interior = self.interior(values);
        if interior.len() != self.target.len() {
            return None;
        }
        if interior.is_empty() {
            return Some(DVector::zeros(0));
        }
        let costs = DVector::from_iterator(interior.len(), interior.iter().map(|&index| self.columns[index].cost));
        let duals = self.matrix.select_columns(&interior).transpose().lu().solve(&costs)?;
        let reduced = self.reduced_costs(&duals);
        let is_settled = |((column, value), cost): ((&BoxedVariable, &f64), &f64)| {
            (*cost <= DUAL || *value <= column.lower + PRIMAL) && (*cost >= -DUAL || *value >= column.upper - PRIMAL)
        };
        self.columns.iter().zip(values).zip(&reduced).all(is_settled).then_some(duals)
    }

    /// max (b − A·l)·y − (u − l)·s, where Aᵀy − s ≤ c and s ≥ 0.
    fn duals_from_dual(&self, clock: &Clock) -> Result<DVector<f64>, SolverError> {
        // Bounded prices keep a target that is feasible only to rounding from making this unbounded.
        let widest = 1e6 * self.columns.iter().fold(1.0, |most: f64, column| most.max(column.cost.abs()));
        let least = DVector::from_iterator(self.columns.len(), self.columns.iter().map(|column| column.lower));
        let gains = &self.target - &self.matrix * least;
        let solve = |reach: f64| -> Result<DVector<f64>, SolverError> {
            let mut problem = Problem::new(OptimizationDirection::Maximize);
            let prices: Vec<_> = gains.iter().map(|&gain| problem.add_var(gain, (-reach, reach))).collect();
            for (column, entries) in self.columns.iter().zip(self.matrix.column_iter()) {
                let saving = problem.add_var(column.lower - column.upper, (0.0, f64::INFINITY));
                let terms = nonzero(&prices, entries.iter()).chain([(saving, -1.0)]);
                problem.add_constraint(terms, ComparisonOp::Le, column.cost);
            }
            let solution =
                optimum_of(&problem, clock)?.ok_or_else(|| SolverError::numerical("a dispatch has no prices"))?;
            Ok(DVector::from_iterator(prices.len(), prices.iter().map(|&price| solution.var_value(price))))
        };
        solve(f64::INFINITY).or_else(|_| solve(widest))
    }
}

fn nonzero<'a>(
    variables: &'a [microlp::Variable],
    factors: impl Iterator<Item = &'a f64>,
) -> impl Iterator<Item = (microlp::Variable, f64)> {
    variables.iter().copied().zip(factors.copied()).filter(|&(_, factor)| factor != 0.0)
}

fn optimum_of(problem: &Problem, clock: &Clock) -> Result<Option<Solution>, SolverError> {
    let mut options = SolveOptions::default();
    options.presolve = false;
    options.time_limit = clock.remaining();
    options.tolerances.feasibility = PRIMAL;
    match problem.solve_with(options) {
        Ok(outcome) => outcome.into_solution().map(Some).map_err(|_| SolverError::Interrupted),
        Err(Error::Infeasible) => Ok(None),
        Err(error) => Err(SolverError::numerical(error)),
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::{BoxedLp, BoxedVariable};
    use crate::milp::Clock;

    /// Three generators of 10 at prices 1, 2 and 3 serve `load`.
    fn merit_order(load: f64) -> BoxedLp {
        let columns = [1.0, 2.0, 3.0].map(|cost| BoxedVariable { cost, lower: 0.0, upper: 10.0 }).into();
        BoxedLp { columns, slacks: 0, matrix: DMatrix::repeat(1, 3, 1.0), target: DVector::repeat(1, load) }
    }

    #[test]
    fn only_the_marginal_generator_is_an_optimal_basis() {
        let [cheap, marginal, dear] = [0, 1, 2].map(|column| merit_order(14.0).optimum_at(&[column]));
        assert!(cheap.is_none() && dear.is_none() && merit_order(14.0).optimum_at(&[0, 1]).is_none());
        assert_eq!(marginal.map(|optimum| (optimum.values, optimum.duals[0])), Some((vec![10.0, 4.0, 0.0], 2.0)));
    }

    #[test]
    fn an_elastic_row_is_missed_only_where_it_must_be_and_then_has_the_penalty_for_its_price() {
        for (load, price) in [(14.0, 2.0), (35.0, 50.0), (-5.0, -50.0)] {
            let optimum =
                merit_order(load).elastic(50.0).solve(&DVector::zeros(1), &Clock::default()).unwrap().unwrap();
            assert_eq!((optimum.values[..3].iter().sum::<f64>(), optimum.duals[0]), (load.clamp(0.0, 30.0), price));
        }
    }
}
