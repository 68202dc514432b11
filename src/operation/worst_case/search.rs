//! Chooses between ascent and proof, by the size of the set.

use super::ascent::ascend;
use super::proof::{Proof, dual_size, enumerate};
use super::{Effort, WorstCase};
use crate::milp::{Clock, SolverError};
use crate::operation::dispatch::Dispatcher;
use crate::operation::{Grid, Scenario};

/// A set is proven even in a quick search if dispatching all of it is at most this work.
const LITTLE_WORK: f64 = 8_000.0;
/// A set of so many members is searched thoroughly before its proof is tried.
const MANY_MEMBERS: f64 = 1e6;

/// Up to this size of the dual, branching is quick enough to be tried unasked on a set that defeats enumeration.
const SMALL_DUAL: usize = 400;
/// The work that it gets, in pivots times size.
const BRANCHING_WORK: u64 = 40_000_000;

/// The work of dispatching all the scenarios that a heuristic or a set of cuts faces at once.
const SCENARIO_WORK: usize = 6_000;
const MOST_SCENARIOS: usize = 8;

/// How many scenarios that is.
pub fn affordable_scenarios(grid: &Grid) -> usize {
    (SCENARIO_WORK / grid.dispatch_work()).clamp(1, MOST_SCENARIOS)
}

/// Searches `period` on the dispatcher's network, starting from the `known` scenarios.
pub fn search(
    dispatcher: &mut Dispatcher,
    period: usize,
    known: &[Scenario],
    effort: Effort,
    clock: &Clock,
) -> Result<WorstCase, SolverError> {
    let grid = dispatcher.grid;
    let members = grid.periods[period].uncertainty.size();
    let first_effort = if members > MANY_MEMBERS { effort } else { Effort::Quick };
    let mut worst = ascend(dispatcher, period, known, first_effort, clock)?;
    let mut is_proven = members == 1.0 || worst.found.cost.is_none();
    if !is_proven && (effort == Effort::Thorough || members * grid.dispatch_work() as f64 <= LITTLE_WORK) {
        (worst.found, is_proven) = enumerate(dispatcher, period, worst.found, clock)?;
    }
    let mut upper_bound = None;
    if !is_proven && effort == Effort::Thorough && dual_size(grid) <= SMALL_DUAL {
        let mut proof = Proof::new(worst.found.clone());
        // A failure only leaves the year unproven.
        if proof.branch(dispatcher, period, BRANCHING_WORK, clock).is_ok() {
            (is_proven, upper_bound) = (proof.is_complete(), proof.upper_bound());
            worst.found = proof.found;
        }
    }
    if !is_proven && first_effort < effort && !clock.is_up() {
        worst = ascend(dispatcher, period, &[worst.found.scenario], effort, clock)?;
    }
    worst.bound_by(if is_proven { worst.found.cost } else { upper_bound });
    worst.effort = if clock.is_up() { Effort::Incomplete } else { effort };
    Ok(worst)
}
