//! The incumbent of one search, and the gap between it and the search's lower bound.

use super::{Evaluator, Monitor, ScenarioPool, Scheduler};
use crate::executor::Executor;
use crate::milp::SolverError;
use crate::operation::dispatch::copper_plate_cost;
use crate::operation::worst_case::{Effort, WorstCase};
use crate::operation::{Grid, Network, Scenario};
use crate::planning::findings::Step;
use crate::planning::problem::{Horizon, Schedule, Stage, every_period};
use crate::planning::{Method, Options};

/// What ends a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The proof that no plan is cheaper than the incumbent.
    Optimum,
    /// Any plan that is allowed.
    Feasibility,
}

/// A search over one horizon.
pub struct SearchState<'s, 'a, 'w, E> {
    pub grid: &'a Grid,
    pub options: &'a Options,
    pub scheduler: &'a Scheduler<'a, E>,
    pub horizon: &'s Horizon,
    evaluator: &'s mut Evaluator<'a, E>,
    monitor: &'s mut Monitor<'w>,
    goal: Goal,
    /// No plan for the horizon costs less.
    lower_bound: f64,
    /// Every plan that was the best when it was met. A worse case found later can make an earlier one the best again.
    plans: Vec<Schedule>,
    incumbent: Option<Schedule>,
    /// The lower bound and the best cost of the last step in the history.
    recorded: Option<(f64, f64)>,
}

impl<'s, 'a, 'w, E: Executor> SearchState<'s, 'a, 'w, E> {
    pub fn new(
        (grid, options, scheduler): (&'a Grid, &'a Options, &'a Scheduler<'a, E>),
        (horizon, goal): (&'s Horizon, Goal),
        evaluator: &'s mut Evaluator<'a, E>,
        monitor: &'s mut Monitor<'w>,
    ) -> Self {
        let (lower_bound, plans, incumbent, recorded) = (f64::NEG_INFINITY, Vec::new(), None, None);
        Self { grid, options, scheduler, horizon, evaluator, monitor, goal, lower_bound, plans, incumbent, recorded }
    }

    /// The best plan, as a network for each stage.
    pub fn incumbent(&self) -> Option<&Schedule> {
        self.incumbent.as_ref()
    }

    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    pub fn pool(&self) -> &ScenarioPool<'a> {
        &self.evaluator.pool
    }

    /// For each stage, the bad scenarios that are known, with the worst for its network in `schedule` first.
    pub fn scenarios_for(&self, schedule: &[Network]) -> Vec<Vec<Scenario>> {
        let periods = self.horizon.periods(schedule).into_iter();
        periods.map(|(period, network)| self.pool().scenarios_for(period, network)).collect()
    }

    /// Takes in a worst case that a job found on its way.
    pub fn learn(&mut self, period: usize, network: Network, worst: WorstCase) {
        self.evaluator.pool.record(period, network, worst);
    }

    pub fn notify(&mut self, notice: String) {
        self.monitor.findings.notices.push(notice);
    }

    /// The objective of `schedule` with its worst cases as found; infinite if it is not allowed or not evaluated.
    pub fn cost(&self, schedule: &[Network]) -> f64 {
        let stages = self.horizon.stages.iter().zip(schedule);
        stages.fold(self.horizon.constant, |sum, (stage, network)| sum + self.pool().cost(stage, network))
    }

    pub fn best_cost(&self) -> f64 {
        self.incumbent.as_ref().map_or(f64::INFINITY, |incumbent| self.cost(incumbent))
    }

    /// A lower bound this high ends the search.
    pub fn cutoff(&self) -> f64 {
        match self.best_cost() {
            f64::INFINITY => f64::INFINITY,
            _ if self.goal == Goal::Feasibility => f64::NEG_INFINITY,
            cost => cost - 0.999 * self.options.gap() * cost.abs() - self.grid.scale.negligible,
        }
    }

    /// Looks quickly for the worst cases of `schedule`.
    pub async fn evaluate(&mut self, schedule: &[Network]) -> Result<(), SolverError> {
        self.evaluator.evaluate(&self.horizon.periods(schedule), Effort::Quick).await
    }

    /// Evaluates `schedule` if the horizon allows it, and says whether the incumbent changed.
    pub async fn offer(&mut self, schedule: Schedule) -> Result<bool, SolverError> {
        if !self.horizon.allows(self.grid, &schedule) {
            return Ok(false);
        }
        self.evaluate(&schedule).await?;
        // A search that was cut short may have missed the plan's bad scenarios, and made it look cheap.
        let is_trusted = self.incumbent.is_none() || self.evaluator.is_evaluated(&self.horizon.periods(&schedule));
        if is_trusted && self.cost(&schedule) < self.best_cost() {
            self.plans.push(schedule);
        }
        self.update_incumbent().await
    }

    /// Searches the incumbent's periods thoroughly; if another plan then is the best, that one's too.
    pub async fn certify(&mut self) -> Result<(), SolverError> {
        while let Some(incumbent) = self.incumbent.clone() {
            let certified = self.evaluator.certify(&self.horizon.periods(&incumbent), self.monitor).await;
            let has_changed = self.update_incumbent().await?;
            self.publish();
            certified?;
            if !has_changed {
                break;
            }
        }
        Ok(())
    }

    /// Certifies the incumbent and gives it a first, cheap upper bound, in case the run is stopped.
    pub async fn secure(&mut self) -> Result<(), SolverError> {
        self.certify().await?;
        match self.incumbent.clone().filter(|_| self.is_the_whole_problem() && self.options.guarantee) {
            Some(plan) => {
                self.evaluator.bound(&every_period(&self.horizon.whole(self.grid, &plan)), 0, self.monitor).await
            }
            None => Ok(()),
        }
    }

    pub fn raise_lower_bound(&mut self, bound: f64) {
        debug_assert!(!bound.is_nan());
        self.lower_bound = self.lower_bound.max(bound);
        if self.is_the_whole_problem() {
            self.monitor.findings.lower_bound = Some(self.lower_bound);
        }
    }

    /// A first lower bound, which needs no solver: each stage's latest bad scenario, with no network in the way.
    pub fn bound_by_copper_plate(&mut self) {
        let (grid, horizon) = (self.grid, self.horizon);
        let floor = |stage: &Stage| {
            self.scheduler.check().ok()?;
            let scenario = self.pool().scenarios(stage.period).into_iter().next()?;
            let operation = copper_plate_cost(grid, stage.period, &scenario, 0..grid.conditions.len());
            Some(stage.cost(grid.investment(&horizon.base), operation))
        };
        if let Some(bound) = horizon.stages.iter().map(floor).sum::<Option<f64>>() {
            self.raise_lower_bound(horizon.constant + bound);
        }
    }

    /// Adds a step with this plan to the history.
    pub fn record(&mut self, schedule: &[Network]) {
        let found = |(period, network): (usize, &Network)| {
            Some((period, self.pool().worst_case(period, network)?.found.clone()))
        };
        let step = Step {
            // A plan whose worst cases are not all found yet may seem to cost less than any plan can.
            lower_bound: self.lower_bound.min(self.best_cost()),
            best_cost: self.best_cost(),
            schedule: self.horizon.whole(self.grid, schedule),
            cost: self.cost(schedule),
            worst: self.horizon.periods(schedule).into_iter().filter_map(found).collect(),
        };
        let gap = 100.0 * (step.best_cost - step.lower_bound) / step.best_cost.abs();
        log::info!("lower bound {:.9e}  incumbent {:.9e}  gap {gap:.4}%", step.lower_bound, step.best_cost);
        self.monitor.findings.steps.push(step);
        self.publish();
    }

    /// Adds the incumbent to the history if it is new or the gap has closed by a tenth.
    pub fn record_progress(&mut self, is_last: bool) {
        let (best, lower) = (self.best_cost(), self.lower_bound.min(self.best_cost()));
        let is_new = self.recorded.is_none_or(|(last_lower, last_best)| {
            best != last_best || lower > last_lower && (is_last || best - lower < 0.9 * (best - last_lower))
        });
        match self.incumbent.clone() {
            Some(incumbent) if is_new => {
                self.recorded = Some((lower, best));
                self.record(&incumbent);
            }
            _ => self.publish(),
        }
    }

    /// Makes the cheapest plan the incumbent, and says whether that is a change.
    pub async fn update_incumbent(&mut self) -> Result<bool, SolverError> {
        let cheapest = loop {
            let costed = self.plans.iter().map(|plan| (self.cost(plan), plan)).filter(|(cost, _)| cost.is_finite());
            let cheapest = costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, plan)| plan.clone());
            let is_outdated = |plan: &&Schedule| !self.evaluator.is_evaluated(&self.horizon.periods(plan));
            match cheapest.as_ref().filter(is_outdated) {
                Some(plan) if self.scheduler.check().is_ok() => self.evaluate(plan).await?,
                _ => break cheapest,
            }
        };
        if cheapest == self.incumbent {
            return Ok(false);
        }
        self.incumbent = cheapest;
        if let Some(incumbent) = self.incumbent.as_ref().filter(|_| self.goal == Goal::Optimum) {
            debug_assert!(self.horizon.allows(self.grid, incumbent));
            let whole = self.horizon.whole(self.grid, incumbent);
            self.evaluator.evaluate(&every_period(&whole), Effort::Quick).await?;
            self.monitor.findings.schedule = Some(whole);
            self.publish();
        }
        Ok(true)
    }

    fn publish(&mut self) {
        self.monitor.publish(&self.evaluator.pool);
        self.scheduler.keep_reserve(self.monitor.lacks_proof());
    }

    fn is_the_whole_problem(&self) -> bool {
        self.options.method == Method::Dynamic && self.goal == Goal::Optimum
    }
}
