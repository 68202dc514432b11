//! Hands a model to microlp.

use std::collections::HashMap;

use good_lp::{IntoAffineExpression, Variable};
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, ResumeOptions, SolveOptions, SolveOutcome};

use super::{Ending, Model, Outcome, Point, Search, SolverError};

/// Branch-and-bound nodes between two looks at the clock and at the best point.
const NODES_PER_SLICE: u64 = 25;
/// A binary this far from whole lets a big-M row leak less than the tolerance on the total.
const WHOLE: f64 = 1e-9;

pub(super) fn solve(
    model: &Model,
    search: &Search,
    approve: &mut dyn FnMut(&Point) -> bool,
) -> Result<Outcome, SolverError> {
    let program = Program::new(model, search.relaxed);
    // Presolve changes the arithmetic, so a numerical failure seldom happens both ways.
    let result = match program.run(search, true, approve) {
        Err(Error::InternalError(_)) => program.run(search, false, approve),
        result => result,
    };
    match result {
        Ok(outcome) => Ok(outcome),
        Err(Error::Infeasible) => Ok(Outcome::without_point(Ending::Proven, f64::INFINITY)),
        Err(Error::Unbounded) => Ok(Outcome::without_point(Ending::Unbounded, f64::NEG_INFINITY)),
        Err(error) => Err(SolverError(error.to_string())),
    }
}

struct Program {
    problem: Problem,
    columns: HashMap<Variable, microlp::Variable>,
    constant: f64,
}

impl Program {
    fn new(model: &Model, relaxed: bool) -> Self {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let costs: HashMap<Variable, f64> = (&model.objective).linear_coefficients().collect();
        let mut columns = HashMap::new();
        for (variable, definition) in model.definitions() {
            let cost = costs.get(&variable).copied().unwrap_or(0.0);
            let column = if definition.is_integer() && !relaxed {
                problem.add_binary_var(cost)
            } else {
                problem.add_var(cost, (definition.get_min(), definition.get_max()))
            };
            columns.insert(variable, column);
        }
        for row in &model.rows {
            let terms = row.expression().linear_coefficients().filter(|&(_, factor)| factor != 0.0);
            problem.add_constraint(
                terms.map(|(variable, factor)| (columns[&variable], factor)),
                if row.is_equality() { ComparisonOp::Eq } else { ComparisonOp::Le },
                -IntoAffineExpression::constant(&row.expression()),
            );
        }
        Self { problem, columns, constant: IntoAffineExpression::constant(&&model.objective) }
    }

    fn run(&self, search: &Search, presolve: bool, approve: &mut dyn FnMut(&Point) -> bool) -> Result<Outcome, Error> {
        let mut options = SolveOptions::default();
        options.presolve = presolve;
        options.int_tol = WHOLE;
        options.mip_gap = search.gap;
        options.time_limit = search.clock.remaining();
        options.node_limit = Some(NODES_PER_SLICE);
        if !search.start.is_empty() && !search.relaxed {
            options.warm_start = Some(search.start.iter().map(|(of, value)| (self.columns[of], *value)).collect());
        }

        let mut state = self.problem.solve_with(options)?;
        let mut best: Option<Point> = None;
        loop {
            let bound = state.stats().best_bound.map_or(f64::NEG_INFINITY, |bound| bound + self.constant);
            let better = self.point_below(&state, best.as_ref().map_or(f64::INFINITY, |best| best.objective));
            let refused = better.as_ref().is_some_and(|point| !approve(point));
            best = better.or(best);
            let closed = matches!(
                state.termination_reason(),
                microlp::TerminationReason::ProvenOptimal | microlp::TerminationReason::MipGap
            );
            if closed || bound >= search.cutoff {
                return Ok(Outcome { ending: Ending::Proven, best, bound });
            }
            if refused || search.clock.is_up() {
                return Ok(Outcome { ending: Ending::Interrupted, best, bound });
            }
            let mut slice = ResumeOptions::default();
            slice.time_limit = search.clock.remaining();
            slice.node_limit = Some(NODES_PER_SLICE);
            slice.mip_gap = Some(search.gap);
            state = state.resume_with(slice)?;
        }
    }

    fn point_below(&self, state: &SolveOutcome, limit: f64) -> Option<Point> {
        let solution = state.solution()?;
        let objective = solution.objective() + self.constant;
        let values = || self.columns.iter().map(|(variable, column)| (*variable, solution.var_value(*column)));
        (objective < limit).then(|| Point { values: values().collect(), objective })
    }
}
