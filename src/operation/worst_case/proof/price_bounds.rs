//! Derives the bounds on prices that the paper assumes, by optimisation-based bound tightening.
//!
//! Only scenarios that cost at least as much as the worst one found matter. Their prices lie where a relaxation
//! of the dual reaches that cost, so the least and the greatest price there are bounds.

use super::convex_hull::{DualProgram, PriceBounds};
use crate::milp::{Clock, Expression, Relaxation, SolverError};
use crate::operation::dispatch::Dispatcher;
use crate::operation::network::Limit;
use crate::operation::worst_case::policy::{Policy, policies};
use crate::operation::worst_case::{PricedScenario, affordable_levels};
use crate::tolerances::ROW_RESIDUAL;

/// How often the bounds are tightened on the hull that they themselves give, where a policy has not given them all.
const ROUNDS: usize = 2;
/// A price of so many times the dearest column counts as unbounded.
const UNBOUNDED: f64 = 1e3;

/// Bounds that hold in every scenario that is no cheaper than `found`. The policy's upper bound comes with them.
pub fn derive(
    dispatcher: &mut Dispatcher,
    (period, found): (usize, &PricedScenario),
    outage_limits: &[Limit],
    clock: &Clock,
) -> Result<(PriceBounds, Option<f64>), SolverError> {
    let (grid, set) = (dispatcher.grid, &dispatcher.grid.periods[period].uncertainty);
    let mut tightening = Tightening {
        bounds: vec![vec![(f64::NEG_INFINITY, f64::INFINITY); grid.buses]; grid.conditions.len()],
        buses: set.units().map(|unit| grid.units[unit].bus).collect(),
        widest: UNBOUNDED * dispatcher.problems(period, &[]).take(1).map(|first| first.dearest_price()).sum::<f64>(),
        clock,
    };
    tightening.buses.sort_unstable();
    tightening.buses.dedup();

    // With a policy's responses held fixed, every scenario is served by one plain dispatch within narrower limits.
    let policies = policies(dispatcher, period, &found.scenario, affordable_levels(grid) - 1, clock)?;
    let cost = policies.as_ref().map(|policies| Policy::yearly_cost(policies));
    if let Some(((policies, cost), topology)) = policies.zip(cost.as_ref()).zip(dispatcher.topology.as_ref()) {
        let limits = topology.sufficient_limits(outage_limits);
        let narrowed: Vec<_> = policies.iter().map(|policy| policy.narrowed(topology, set, &limits)).collect();
        let program =
            DualProgram::new(dispatcher, narrowed.iter().map(|(problem, limits)| (problem.clone(), &limits[..])));
        tightening.run(program, found.value() - (cost.greatest(set) - cost.nominal))?;
    }
    for _ in 0..ROUNDS {
        if cost.is_some() && tightening.is_complete() {
            break;
        }
        tightening
            .run(DualProgram::convex_hull(dispatcher, period, outage_limits, &tightening.bounds), found.value())?;
    }
    Ok((tightening.bounds, cost.map(|cost| cost.greatest(set))))
}

struct Tightening<'a> {
    bounds: PriceBounds,
    /// Those whose price is wanted.
    buses: Vec<usize>,
    widest: f64,
    clock: &'a Clock,
}

impl Tightening<'_> {
    /// Whether every price has both bounds. Without them the hull is not exact, and branching cannot close its nodes.
    fn is_complete(&self) -> bool {
        self.bounds.iter().all(|bounds| self.buses.iter().all(|&bus| (bounds[bus].1 - bounds[bus].0).is_finite()))
    }

    /// Narrows the bounds to the prices at which `program` reaches `cost`. Where the solver fails they stay as they are.
    fn run(&mut self, program: DualProgram, cost: f64) -> Result<(), SolverError> {
        let DualProgram { mut model, prices, .. } = program;
        // The objective is a variable that one more row will tie to each price in turn.
        let extreme = model.real(f64::NEG_INFINITY, self.widest);
        let negative_cost = std::mem::replace(&mut model.objective, -Expression::from(extreme));
        model.require(negative_cost.leq(-cost + ROW_RESIDUAL * (1.0 + cost.abs())));
        let Ok(Some(start)) = Relaxation::solve(&model, self.clock) else { return self.clock.check() };
        for (prices, bounds) in prices.iter().zip(&mut self.bounds) {
            for &bus in &self.buses {
                self.clock.check()?;
                let [lower, upper] = [-1.0, 1.0].map(|sign| {
                    let reached = start.requiring(&(sign * prices[bus].clone()).geq(extreme)).ok().flatten();
                    let reached = reached.map(|point| -point.objective()).filter(|&price| price < 0.99 * self.widest);
                    sign * reached.map_or(f64::INFINITY, |price| price + ROW_RESIDUAL * (1.0 + price.abs()))
                });
                let narrowed = (bounds[bus].0.max(lower), bounds[bus].1.min(upper));
                if narrowed.0 < narrowed.1 {
                    bounds[bus] = narrowed;
                }
            }
        }
        let mut widths: Vec<f64> =
            self.buses.iter().map(|&bus| self.bounds[0][bus].1 - self.bounds[0][bus].0).collect();
        let middle = widths.len() / 2;
        log::debug!("price bounds: median width {:.3}", widths.select_nth_unstable_by(middle, f64::total_cmp).1);
        Ok(())
    }
}
