//! The engine's front door, shared by the library, the command line and the page's workers.

use serde::{Deserialize, Serialize};

use crate::case::{Case, Deviations, Faults, Plan};
use crate::planning::{Crew, Hand, Options};
use crate::report::{Operation, Progress, Report, Unserved};

/// What to do with a case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Find the best plan.
    Solve,
    /// Price this plan.
    Evaluate(Plan),
}

/// Finds the best plan for `case`.
pub fn solve(case: &Case, options: &Options) -> Result<Report, Faults> {
    case.check()?;
    pollster::block_on(run(case, &Task::Solve, options, &Hand::new(case), &mut |_| {}))
}

/// Prices `plan` against each year's worst case.
pub fn evaluate(case: &Case, plan: &Plan, options: &Options) -> Result<Report, Faults> {
    case.check()?;
    pollster::block_on(run(case, &Task::Evaluate(plan.clone()), options, &Hand::new(case), &mut |_| {}))
}

/// Carries out `task` with the help of `crew`, telling `watch` of progress a few times a second.
pub async fn run(
    case: &Case,
    task: &Task,
    options: &Options,
    crew: &impl Crew,
    watch: &mut dyn FnMut(Progress),
) -> Result<Report, Faults> {
    let _ = (case, task, options, crew, watch);
    Err(Faults::plain("the engine is not in this build"))
}

/// The cheapest dispatch of one year under `plan` and `deviations`, or what cannot be served.
pub fn operate(
    case: &Case,
    plan: &Plan,
    year: u32,
    deviations: &Deviations,
) -> Result<Result<Operation, Unserved>, Faults> {
    let _ = (case, plan, year, deviations);
    Err(Faults::plain("the engine is not in this build"))
}
