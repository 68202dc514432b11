//! The search for one condition's policy, by mirror descent on the participation factors.
//!
//! With the factors fixed, the best policy is one plain dispatch within narrower bounds and limits. Its cost is
//! convex in the factors, and its prices give a subgradient. Every step whose policy passes the check is a bound.

use super::gradient::Gradient;
use super::margins::Margins;
use super::participation::Participation;
use super::rule::{Policy, Responses};
use crate::milp::{Clock, SolverError};
use crate::operation::dispatch::{Dispatch, Dispatcher, Limits};
use crate::operation::network::Limit;
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::tolerances::{FINEST_GAP, exceeds};

/// The least and the most that breaking a narrowed limit costs, in dearest prices. A low penalty steers best, so it
/// rises only while policies fail the check.
const PENALTY: (f64, f64) = (1.5, 1e3);
/// The factor by which it rises after such a step, and falls after any other.
const PENALTY_CHANGE: (f64, f64) = (1.1, 1.5);

/// One condition, and the cheapest policy for it so far.
pub struct Descent<'d, 'a> {
    dispatcher: &'d mut Dispatcher<'a>,
    set: &'a UncertaintySet,
    problem: &'d OperatingProblem,
    clock: &'d Clock,
    best: Option<(f64, Policy)>,
}

/// A policy that was tried, with what its subgradient is made from.
struct Trial<'a> {
    responses: Responses,
    margins: Margins<'a>,
    dispatch: Dispatch,
    broken: Vec<Limit>,
    is_admissible: bool,
}

impl<'d, 'a> Descent<'d, 'a> {
    pub fn new(
        dispatcher: &'d mut Dispatcher<'a>,
        set: &'a UncertaintySet,
        problem: &'d OperatingProblem,
        clock: &'d Clock,
    ) -> Self {
        Self { dispatcher, set, problem, clock, best: None }
    }

    /// The cheapest policy met in so many `steps`; with none, each unit only answers for itself. `worst` is the
    /// problem under the dearest scenario that is known. Numerical trouble ends the search with what it has.
    pub fn run(mut self, worst: &OperatingProblem, steps: Option<usize>) -> Result<Option<Policy>, SolverError> {
        let own = Participation::own(self.set, self.problem).responses(self.problem);
        let ended =
            self.try_responses(own, PENALTY.1).map(drop).and(steps.map_or(Ok(()), |steps| self.descend(worst, steps)));
        match (self.best, ended) {
            (None, Err(SolverError::Interrupted)) => Err(SolverError::Interrupted),
            (best, _) => Ok(best.map(|(_, policy)| policy)),
        }
    }

    fn descend(&mut self, worst: &OperatingProblem, steps: usize) -> Result<(), SolverError> {
        let (set, problem) = (self.set, self.problem);
        let Some((worst, nominal)) = self.dispatcher.solve(worst)?.zip(self.dispatcher.solve(problem)?) else {
            return Ok(());
        };
        let mut participation = Participation::by_headroom(self.dispatcher.factored()?, set, problem, &nominal, &worst);
        let mut penalty = PENALTY.0;
        for step in 0..=steps {
            self.clock.check()?;
            let Trial { responses, margins, dispatch, broken, is_admissible } =
                self.try_responses(participation.responses(problem), if step == steps { PENALTY.1 } else { penalty })?;
            if step == steps || self.best.as_ref().is_some_and(|(cost, _)| !exceeds(*cost, worst.cost, FINEST_GAP)) {
                break;
            }
            let (topology, policy) = (self.dispatcher.factored()?, (problem, &responses, &margins));
            participation.descend(&Gradient::new(
                topology,
                set,
                policy,
                (&dispatch, &broken),
                penalty * problem.dearest_price(),
            ));
            penalty = if is_admissible { penalty / PENALTY_CHANGE.1 } else { penalty * PENALTY_CHANGE.0 };
            penalty = penalty.clamp(PENALTY.0, PENALTY.1);
        }
        Ok(())
    }

    /// Finds the cheapest dispatch that leaves room for `responses`, and keeps the two if they are the best policy yet.
    fn try_responses(&mut self, responses: Responses, penalty: f64) -> Result<Trial<'a>, SolverError> {
        let (set, problem) = (self.set, self.problem);
        let (margins, penalty) =
            (Margins::new(self.dispatcher.factored()?, set, problem, &responses), penalty * problem.dearest_price());
        let limits = Limits::Narrowed { within: &|limit| margins.narrowed(limit), swings: &margins.swings, penalty };
        let dispatch = self.dispatcher.solve_within(&margins.narrowed_problem(problem), limits)?;
        let dispatch = dispatch.ok_or_else(|| SolverError::numerical("an elastic dispatch is infeasible"))?;

        let topology = self.dispatcher.factored()?;
        let policy =
            Policy { problem: problem.clone(), nominal: dispatch.values.clone(), responses: responses.clone() };
        let broken =
            margins.broken_limits(topology, &topology.angles(&problem.injections(&policy.nominal)), self.clock)?;
        let is_admissible = broken.is_empty() && margins.hold(&policy.nominal) && policy.is_balanced(topology, set);
        let cost = policy.cost().greatest(set);
        if is_admissible && self.best.as_ref().is_none_or(|(least, _)| cost < *least) {
            self.best = Some((cost, policy));
        }
        Ok(Trial { responses, margins, dispatch, broken, is_admissible })
    }
}
