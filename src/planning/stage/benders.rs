//! A master with no copy of the network: one variable for the cost of each scenario and group of conditions,
//! held up by Benders cuts.
//!
//! The cuts come from a relaxed dispatch on the network of the circuits that are certain, in which each further
//! circuit is only a pair of injections. A cut holds for every network with more circuits, and is exact with none.
//! So it is valid below its node alone, and branching a circuit in makes that circuit's physics exact.

use std::ops::Range;

use super::active_set::ActiveSet;
use super::domain::Domain;
use super::master::{Choice, Master};
use crate::milp::{Clock, Constraint, Expression, Relaxation, SolverError, Variable};
use crate::operation::dispatch::{Dispatcher, LagrangianBound, Limits, copper_plate_cost};
use crate::operation::network::Limit;
use crate::operation::{Grid, OperatingProblem, Scenario};
use crate::order::SortByNumber;
use crate::planning::problem::Stage;
use crate::tolerances::{FRACTIONAL, LIMIT};

/// The most cost variables for one scenario. More conditions share them.
const GROUPS: usize = 24;
/// A circuit whose saving is a smaller part of a cut is taken as built, to keep the row well scaled.
const SMALLEST_SHARE: f64 = 1e-6;

/// The most scenarios whose cuts join the master in one round.
const SCENARIOS_A_ROUND: usize = 2;
/// Every scenario is tried at least once in so many rounds.
const LONGEST_REST: u32 = 16;

/// The cost variables of one master, and the dispatcher that makes their cuts.
pub struct BendersCuts<'a> {
    period: usize,
    scenarios: Vec<ScenarioCosts>,
    /// Q
    worst: Expression,
    dispatcher: Dispatcher<'a>,
}

/// The cost variables of one scenario.
struct ScenarioCosts {
    scenario: Scenario,
    estimates: Vec<Estimate>,
    /// The rounds since it last gave a cut. One that seldom does is tried less and less often.
    idle_for: u32,
}

/// What some conditions cost under one scenario, above what they would with no network.
struct Estimate {
    conditions: Range<usize>,
    floor: f64,
    congestion: Variable,
}

/// congestion + Σ saving · built ≥ least
pub struct Cut {
    terms: Expression,
    least: f64,
    /// Whether it cuts off networks that have no feasible dispatch, and has no cost variable.
    is_for_feasibility: bool,
}

impl Cut {
    /// By how much `point` breaks it, in the units of a year's cost; infinite if the point is infeasible.
    pub fn violation(&self, point: &Relaxation) -> f64 {
        let violation = self.least - point.value(&self.terms);
        if self.is_for_feasibility && violation > 10.0 * FRACTIONAL { f64::INFINITY } else { violation }
    }

    pub fn row(&self) -> Constraint {
        self.terms.clone().geq(self.least)
    }
}

impl<'a> BendersCuts<'a> {
    /// Adds the cost variables of the `active` scenarios to `master`.
    pub fn new(
        master: &mut Master,
        grid: &'a Grid,
        stage: &Stage,
        (domain, active): (&Domain, &ActiveSet),
        clock: &Clock,
    ) -> Self {
        let (count, size) = (grid.conditions.len(), grid.conditions.len().div_ceil(GROUPS));
        let mut estimate = |scenario: &Scenario, first: usize| {
            let conditions = first..count.min(first + size);
            let floor = copper_plate_cost(grid, stage.period, scenario, conditions.clone());
            Estimate { conditions, floor, congestion: master.model.positive() }
        };
        let mut scenarios = Vec::new();
        for scenario in active.scenarios() {
            let estimates = (0..count).step_by(size).map(|first| estimate(scenario, first)).collect();
            scenarios.push(ScenarioCosts { scenario: scenario.clone(), estimates, idle_for: 0 });
        }
        let costs = scenarios.iter().map(|own| own.estimates.iter().map(|each| each.congestion + each.floor).sum());
        let worst = master.worst_operating_cost(stage, costs.collect());
        Self { period: stage.period, scenarios, worst, dispatcher: Dispatcher::new(grid, &domain.least, clock) }
    }

    /// How many problems it has dispatched since this was last asked.
    pub fn take_dispatched(&mut self) -> usize {
        std::mem::take(&mut self.dispatcher.solved)
    }

    /// Cuts for `domain`, from the dispatches with so many `further` circuits in each corridor. They are those of the
    /// scenarios that would lift Q most at `point`, and come after the most that any would.
    pub fn separate(
        &mut self,
        (choice, domain): (&Choice, &Domain),
        further: &[f64],
        point: &Relaxation,
    ) -> Result<(f64, Vec<Cut>), SolverError> {
        if self.dispatcher.network != domain.least {
            self.dispatcher = self.dispatcher.rewired(&domain.least);
        }
        let (mut relaxed, mut found) = (RelaxedNetwork::new(&mut self.dispatcher, further)?, Vec::new());
        for (index, ScenarioCosts { scenario, estimates, idle_for }) in self.scenarios.iter_mut().enumerate() {
            *idle_for += 1;
            if !idle_for.is_power_of_two() && !idle_for.is_multiple_of(LONGEST_REST) {
                continue;
            }
            let (mut lift, mut cuts) = (-point.value(&self.worst), Vec::new());
            for estimate in &*estimates {
                let (bound, is_served) = relaxed.group_bound(self.period, scenario, estimate)?;
                let cut = bound.and_then(|bound| cut(choice, domain, &bound, is_served.then_some(estimate.congestion)));
                lift += estimate.floor
                    + point.value(estimate.congestion)
                    + cut.as_ref().map_or(0.0, |cut| cut.violation(point).max(0.0));
                cuts.extend(cut);
            }
            found.push((lift, index, cuts));
        }
        found.sort_descending(|(lift, ..)| *lift);
        // The dearest scenario stays awake even if it lifts nothing.
        found.truncate(found.partition_point(|(lift, ..)| *lift > 0.0).clamp(1, SCENARIOS_A_ROUND));
        found.iter().for_each(|&(_, index, _)| self.scenarios[index].idle_for = 0);
        let most = found.first().map_or(0.0, |(lift, ..)| *lift);
        Ok((most, found.into_iter().filter(|(lift, ..)| *lift > 0.0).flat_map(|(.., cuts)| cuts).collect()))
    }
}

/// The row that `bound` puts on `congestion`; without one, the bound is on an imbalance, which must be zero.
fn cut(choice: &Choice, domain: &Domain, bound: &LagrangianBound, congestion: Option<Variable>) -> Option<Cut> {
    let scale = if congestion.is_some() { 1.0 } else { 1.0 / bound.constant };
    let (mut terms, mut least) = (
        congestion.map(Expression::from).unwrap_or_default(),
        bound.constant - LIMIT * f64::from(congestion.is_none()),
    );
    for (circuit, built) in choice.circuits().filter(|(circuit, _)| domain.is_undecided(*circuit)) {
        // Circuits come whole, and the cost variable is never negative, so none can save more than all.
        match bound.savings[circuit.corridor].min(bound.constant) {
            saving if saving < SMALLEST_SHARE * bound.constant => least -= saving,
            saving => terms.add_mul(scale * saving, built),
        }
    }
    (bound.constant > 10.0 * LIMIT).then_some(Cut {
        terms,
        least: scale * least,
        is_for_feasibility: congestion.is_none(),
    })
}

/// A network with fractions of further circuits, each relaxed to a pair of injections.
struct RelaxedNetwork<'d, 'a> {
    dispatcher: &'d mut Dispatcher<'a>,
    further: Vec<FurtherCircuits>,
}

struct FurtherCircuits {
    corridor: usize,
    count: f64,
    /// Whether their flow is a column of the dispatch.
    is_transfer: bool,
    /// How the angles answer a unit flow across the corridor; empty if that widens no limit.
    response: Vec<f64>,
}

impl<'d, 'a> RelaxedNetwork<'d, 'a> {
    fn new(dispatcher: &'d mut Dispatcher<'a>, further: &[f64]) -> Result<Self, SolverError> {
        let topology = dispatcher.factored()?;
        let (grid, is_secured) = (dispatcher.grid, dispatcher.grid.is_secured());
        let further = further.iter().enumerate().filter(|(_, count)| **count > FRACTIONAL).map(|(corridor, &count)| {
            let line = &grid.corridors[corridor];
            // After an outage an AC circuit's flow may differ, which one column cannot express.
            let varies = is_secured && !line.is_controlled;
            let response = if varies { topology.response([(line.from, 1.0), (line.to, -1.0)]) } else { Vec::new() };
            let is_transfer = !varies || topology.island[line.from] != topology.island[line.to];
            FurtherCircuits { corridor, count, is_transfer, response }
        });
        Ok(Self { further: further.collect(), dispatcher })
    }

    /// The bound on the congestion of some conditions, and true; or on the imbalance of one that cannot be served, and false.
    fn group_bound(
        &mut self,
        period: usize,
        scenario: &[usize],
        estimate: &Estimate,
    ) -> Result<(Option<LagrangianBound>, bool), SolverError> {
        let mut sum = LagrangianBound { constant: -estimate.floor, savings: vec![0.0; self.dispatcher.network.len()] };
        for condition in estimate.conditions.clone() {
            let problem =
                OperatingProblem::new(self.dispatcher.grid, &self.dispatcher.network, period, condition, scenario);
            let Some(bound) = self.bound(&problem)? else { return Ok((self.bound(&problem.with_imbalance())?, false)) };
            sum.constant += problem.weight * bound.constant;
            sum.savings.iter_mut().zip(bound.savings).for_each(|(sum, saving)| *sum += problem.weight * saving);
        }
        Ok((Some(sum), true))
    }

    /// The bound that the relaxed dispatch's prices give; none if there is no such dispatch.
    fn bound(&mut self, problem: &OperatingProblem) -> Result<Option<LagrangianBound>, SolverError> {
        let (grid, mut relaxed) = (self.dispatcher.grid, problem.clone());
        // Any prices give a valid bound, so an unrated circuit may have any large rating here.
        let plenty = 1.0 + problem.greatest_withdrawal();
        let rating = |circuits: &FurtherCircuits, is_emergency| {
            let (lower, upper) = grid.corridors[circuits.corridor].limits(is_emergency);
            (circuits.count * lower.clamp(-plenty, 0.0), circuits.count * upper.min(plenty))
        };
        for circuits in self.further.iter().filter(|circuits| circuits.is_transfer) {
            let (line, (lower, upper)) = (&grid.corridors[circuits.corridor], rating(circuits, false));
            relaxed.add_transfer(line.from, line.to, lower, upper);
        }
        let relief = |limit: &Limit| {
            let is_emergency = limit.id.outage().is_some();
            let by_each = self.further.iter().filter(|circuits| !circuits.response.is_empty()).map(|circuits| {
                let (lower, upper) = rating(circuits, is_emergency);
                // A transfer is in the intact limits already, and may turn right round after an outage.
                let times = if circuits.is_transfer { 2.0 * f64::from(is_emergency) } else { 1.0 };
                times * upper.max(-lower) * limit.value(&circuits.response).abs()
            });
            by_each.sum()
        };
        let dispatch = self.dispatcher.solve_within(&relaxed, Limits::Widened(&relief))?;
        let priced = dispatch.as_ref().zip(self.dispatcher.topology.as_ref());
        Ok(priced.and_then(|(dispatch, topology)| LagrangianBound::new(grid, topology, problem, dispatch)))
    }
}
