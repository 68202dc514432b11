//! Bounds the worst case from above by a policy, or affine decision rule: a dispatch that is affine in the
//! deviations and feasible for every member of the set. No price is assumed, and the policy found is checked
//! against every balance, bound and limit before its cost is believed.

mod descent;
mod gradient;
mod margins;
mod participation;
mod rule;
#[cfg(test)]
mod tests;

pub use rule::Policy;

use self::descent::Descent;
use crate::milp::{Clock, SolverError};
use crate::operation::Grid;
use crate::operation::dispatch::Dispatcher;

/// For each level of effort, the steps of descent in each condition.
const STEPS: [usize; 5] = [0, 8, 32, 128, 512];

/// The levels of effort for a policy.
pub const POLICY_LEVELS: usize = STEPS.len();

/// The most steps, times deviations and the work of a dispatch, that are worth their time unless a proof is asked for.
const AFFORDABLE: usize = 25_000_000;
/// The most units times buses for which deviations are shared out, as each needs an angle at every bus.
const LARGEST: usize = 6_000_000;

/// How many levels are worth their time on `grid`. The first always is, and the last, which gains little, never.
pub fn affordable_levels(grid: &Grid) -> usize {
    STEPS.partition_point(|&steps| is_affordable(grid, steps)).clamp(1, POLICY_LEVELS - 1)
}

fn is_affordable(grid: &Grid, steps: usize) -> bool {
    let deviations = grid.periods.iter().map(|period| period.uncertainty.units().count()).max().unwrap_or(0);
    fits(grid) && ((1 + steps) * deviations).saturating_mul(grid.dispatch_work()) <= AFFORDABLE
}

fn fits(grid: &Grid) -> bool {
    grid.units.len().saturating_mul(grid.buses) <= LARGEST
}

/// No member of the set costs more than this; none if no such policy was found. `worst` is the dearest that is known.
pub fn policy_bound(
    dispatcher: &mut Dispatcher,
    period: usize,
    worst: &[usize],
    level: usize,
    clock: &Clock,
) -> Result<Option<f64>, SolverError> {
    let set = &dispatcher.grid.periods[period].uncertainty;
    Ok(policies(dispatcher, period, worst, level, clock)?.map(|policies| Policy::yearly_cost(&policies).greatest(set)))
}

/// A policy for each condition; none if some condition has none.
pub fn policies(
    dispatcher: &mut Dispatcher,
    period: usize,
    worst: &[usize],
    level: usize,
    clock: &Clock,
) -> Result<Option<Vec<Policy>>, SolverError> {
    let (grid, set) = (dispatcher.grid, &dispatcher.grid.periods[period].uncertainty);
    let steps = (if level == 0 { is_affordable(grid, 0) } else { fits(grid) }).then_some(STEPS[level]);
    let mut policies = Vec::new();
    for (problem, worst) in dispatcher.problems(period, &[]).zip(dispatcher.problems(period, worst)) {
        let Some(policy) = Descent::new(dispatcher, set, &problem, clock).run(&worst, steps)? else { return Ok(None) };
        policies.push(policy);
    }
    Ok(Some(policies))
}
