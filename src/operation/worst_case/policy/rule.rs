//! One condition's policy, and what it costs.

use super::margins::Margins;
use crate::operation::network::{Limit, Topology};
use crate::operation::worst_case::critical_region::Affine;
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::tolerances::{LIMIT, ROW_RESIDUAL};

/// By deviating unit: which columns change, and by how much. A unit that deviates lists all of its own.
pub type Responses = Vec<Vec<(usize, f64)>>;

/// value = nominal + Σ the responses to the units that deviate.
pub struct Policy {
    /// With no deviation.
    pub(super) problem: OperatingProblem,
    /// By column.
    pub(super) nominal: Vec<f64>,
    pub(super) responses: Responses,
}

impl Policy {
    /// The cost of a year with a policy for each condition.
    pub fn yearly_cost(policies: &[Self]) -> Affine {
        let mut sum = Affine::zero(policies[0].responses.len());
        policies.iter().for_each(|policy| sum.add(policy.problem.weight, &policy.cost()));
        sum
    }

    /// The problem and the `limits` within which any dispatch leaves room for these responses.
    pub fn narrowed(
        &self,
        topology: &Topology,
        set: &UncertaintySet,
        limits: &[Limit],
    ) -> (OperatingProblem, Vec<Limit>) {
        // The policy's own dispatch may miss them by rounding, and must stay inside.
        let ordered = |lower: f64, upper: f64| {
            if lower > upper { (lower - ROW_RESIDUAL, upper + ROW_RESIDUAL) } else { (lower, upper) }
        };
        let (mut problem, margins) =
            (self.problem.clone(), Margins::new(topology, set, &self.problem, &self.responses));
        for (column, &(lower, upper)) in problem.columns.iter_mut().zip(&margins.room) {
            (column.lower, column.upper) = ordered(lower, upper);
        }
        let narrowed = limits.iter().map(|limit| {
            let limit = margins.narrowed(limit);
            let (lower, upper) = ordered(limit.lower, limit.upper);
            Limit { lower, upper, ..limit }
        });
        (problem, narrowed.collect())
    }

    pub(super) fn cost(&self) -> Affine {
        let nominal = self.problem.columns.iter().zip(&self.nominal).map(|(column, value)| column.cost * value).sum();
        Affine { nominal, effects: response_costs(&self.problem, &self.responses) }
    }

    /// Whether every island balances, whoever deviates.
    pub(super) fn is_balanced(&self, topology: &Topology, set: &UncertaintySet) -> bool {
        let (mut surplus, injections) = (vec![0.0; topology.anchors.len()], self.problem.injections(&self.nominal));
        injections.iter().zip(&topology.island).for_each(|(net, &island)| surplus[island] += net);
        surplus.extend(set.units().map(|unit| {
            self.responses[unit].iter().map(|(_, change)| change).sum::<f64>() - self.problem.units[unit].load_change
        }));
        surplus.iter().all(|surplus| surplus.abs() <= LIMIT)
    }
}

/// By unit, what its response costs.
pub fn response_costs(problem: &OperatingProblem, responses: &Responses) -> Vec<f64> {
    let cost = |&(column, change): &(usize, f64)| problem.columns[column].cost * change;
    responses.iter().map(|response| response.iter().map(cost).sum()).collect()
}
