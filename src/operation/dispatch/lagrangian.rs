//! What a dispatch's prices prove about every network with more circuits.
//!
//! A further circuit is a pair of injections within its rating, in the intact grid and in each outage apart.
//! With the limits priced instead of imposed, it can save no more than its rating times the price across it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Dispatch;
use crate::operation::network::Topology;
use crate::operation::{Grid, OperatingProblem};
use crate::order::SortByNumber;

/// cost ≥ `constant` − Σ saving · further circuits: a Benders cut. It holds whatever the prices are.
pub struct LagrangianBound {
    pub constant: f64,
    /// By corridor, for one circuit. Infinite where a circuit has no rating.
    pub savings: Vec<f64>,
}

impl LagrangianBound {
    /// The bound on `problem` that the prices of `dispatch` give. They may come from a relaxation of it.
    pub fn new(grid: &Grid, topology: &Topology, problem: &OperatingProblem, dispatch: &Dispatch) -> Option<Self> {
        let shifted: f64 = dispatch.prices.iter().zip(&topology.shift_injections).map(|(a, b)| a * b).sum();
        let mut constant = problem.cost_at_prices(&dispatch.prices) - shifted;
        // Each bus's price is the sum of its prices in the intact grid and after each outage.
        let (mut intact, mut after) = (dispatch.prices.clone(), BTreeMap::new());
        for &(id, price) in &dispatch.binding {
            let limit = topology.limit(id)?;
            constant += price * if price > 0.0 { limit.lower } else { limit.upper };
            let Some(outage) = id.outage() else { continue };
            let prices = after.entry(outage).or_insert_with(|| vec![0.0; grid.buses]);
            for (bus, factor) in topology.shift_factors(&limit).into_iter().enumerate() {
                prices[bus] += price * factor;
                intact[bus] -= price * factor;
            }
        }
        let savings = grid.corridors.iter().map(|corridor| {
            let saving = |prices: &[f64], is_emergency| {
                let ((lower, upper), across) =
                    (corridor.limits(is_emergency), prices[corridor.to] - prices[corridor.from]);
                if across == 0.0 { 0.0 } else { (across * upper).max(across * lower).max(0.0) }
            };
            match corridor.candidates {
                0 => 0.0,
                _ if corridor.is_controlled => saving(&dispatch.prices, false),
                _ => saving(&intact, false) + after.values().map(|prices| saving(prices, true)).sum::<f64>(),
            }
        });
        constant.is_finite().then(|| Self { constant, savings: savings.collect() })
    }
}

/// Σ hours · the cost of these `conditions` with no network in the way. No network costs less.
pub fn copper_plate_cost(grid: &Grid, period: usize, scenario: &[usize], conditions: Range<usize>) -> f64 {
    let bare = grid.bare();
    let problems = conditions.map(|condition| OperatingProblem::new(grid, &bare, period, condition, scenario));
    problems.map(|problem| problem.weight * merit_order_cost(&problem)).sum()
}

fn merit_order_cost(problem: &OperatingProblem) -> f64 {
    let mut columns: Vec<_> = problem.columns.iter().filter(|column| column.source.is_none()).collect();
    columns.sort_ascending(|column| column.cost);
    let mut lacking = problem.loads.iter().sum::<f64>() - columns.iter().map(|column| column.lower).sum::<f64>();
    let cost = columns.into_iter().map(|column| {
        let raised = lacking.min(column.upper - column.lower).max(0.0);
        lacking -= raised;
        column.cost * (column.lower + raised)
    });
    cost.sum()
}
