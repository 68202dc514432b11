//! What is known of one worst case. Costs are in multiples of `Scale::money`.

use serde::{Deserialize, Serialize};

use crate::milp::SolverError;
use crate::operation::dispatch::{Dispatch, Dispatcher};
use crate::operation::{OperatingProblem, Scenario};
use crate::tolerances::{CONTRADICTION, FINEST_GAP, IMPROVEMENT, LIMIT, exceeds};

/// A scenario that was dispatched in every condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PricedScenario {
    pub scenario: Scenario,
    /// None if a condition has no feasible dispatch.
    pub cost: Option<f64>,
    /// The corridors whose outages account for that, in ascending order.
    pub outages: Vec<usize>,
}

impl PricedScenario {
    /// Dispatches `scenario`; `visit` sees each condition's dispatch.
    pub fn new(
        dispatcher: &mut Dispatcher,
        period: usize,
        scenario: Scenario,
        visit: &mut dyn FnMut(&OperatingProblem, Dispatch),
    ) -> Result<Self, SolverError> {
        let mut outages = Vec::new();
        let cost = dispatcher.yearly_cost(period, &scenario, &mut |problem, dispatch| {
            outages.extend(dispatch.binding.iter().filter_map(|(limit, _)| limit.outage()));
            visit(problem, dispatch);
        })?;
        if cost.is_none() || dispatcher.topology.is_none() {
            outages = dispatcher.monitored_outages();
        }
        outages.sort_unstable();
        outages.dedup();
        Ok(Self { scenario, cost, outages })
    }

    /// Its cost, infinite if it has no feasible dispatch.
    pub fn value(&self) -> f64 {
        self.cost.unwrap_or(f64::INFINITY)
    }

    pub fn is_exceeded_by(&self, cost: f64) -> bool {
        exceeds(cost, self.value(), IMPROVEMENT)
    }
}

/// How hard a worst case is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Effort {
    /// Even known scenarios may have been missed: the clock ended the search, or they were found after it.
    Incomplete,
    /// Ascent from the known scenarios and a few price levels.
    Quick,
    /// Ascent from many more starts, and a proof where one is likely to be short.
    Thorough,
}

/// The worst case of one period on one network, between the dearest scenario found and an upper bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorstCase {
    pub found: PricedScenario,
    pub effort: Effort,
    /// Other scenarios at which an ascent ended, dearest first. They may be the worst once the network changes.
    pub runners_up: Vec<Scenario>,
    /// The least upper bound that was claimed. It is kept as claimed, so that a contradiction shows.
    claimed: Option<f64>,
}

impl WorstCase {
    /// A scenario with no claim that it is the worst.
    pub fn at_least(found: PricedScenario) -> Self {
        Self { found, effort: Effort::Quick, runners_up: Vec::new(), claimed: None }
    }

    /// Whether no scenario is worse than the one found.
    pub fn is_proven(&self) -> bool {
        let meets = |bound: f64| !exceeds(bound, self.found.value(), FINEST_GAP);
        self.upper_bound().map_or(self.found.cost.is_none(), meets)
    }

    /// No scenario costs more.
    pub fn upper_bound(&self) -> Option<f64> {
        self.claimed.filter(|_| !self.is_contradicted())
    }

    /// Whether a scenario was found that costs more than a bound allows.
    pub fn is_contradicted(&self) -> bool {
        self.claimed.is_some_and(|bound| exceeds(self.found.value() - LIMIT, bound, CONTRADICTION))
    }

    /// Whether a search with `effort` has nothing to add.
    pub fn has_had(&self, effort: Effort) -> bool {
        self.is_proven() || self.effort >= effort
    }

    /// Records that no scenario costs more than `bound`.
    pub fn bound_by(&mut self, bound: Option<f64>) {
        self.claimed = self.claimed.into_iter().chain(bound).reduce(f64::min);
    }

    /// Adds what `other` knows of the same period and network.
    pub fn merge(&mut self, other: Self) {
        if other.found.value() > self.found.value() {
            self.found = other.found;
        }
        self.effort = self.effort.max(other.effort);
        self.bound_by(other.claimed);
    }
}
