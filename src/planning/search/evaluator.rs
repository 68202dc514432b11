//! Finds, proves and bounds the worst cases of given networks, and keeps them in the pool.

use serde::{Deserialize, Serialize};

use super::{Monitor, ScenarioPool, Scheduler};
use crate::executor::{Executor, Job};
use crate::milp::{Search, SolverError};
use crate::operation::dispatch::Dispatcher;
use crate::operation::worst_case::{self, Effort, WorstCase};
use crate::operation::{Grid, Network, Scenario};
use crate::planning::findings::Phase;
use crate::tolerances::{CONTRADICTION, exceeds};

/// Periods, each with a network.
type Wanted<'w, 'n> = &'w [(usize, &'n Network)];

/// The pool, and the means to add to it.
pub struct Evaluator<'a, E> {
    pub pool: ScenarioPool<'a>,
    scheduler: &'a Scheduler<'a, E>,
}

impl<'a, E: Executor> Evaluator<'a, E> {
    pub fn new(grid: &'a Grid, scheduler: &'a Scheduler<'a, E>) -> Self {
        Self { pool: ScenarioPool::new(grid), scheduler }
    }

    /// Finds the worst case of each that has not had this `effort`; once time is up, only of those never tried.
    pub async fn evaluate(&mut self, wanted: Wanted<'_, '_>, effort: Effort) -> Result<(), SolverError> {
        let enough = if self.scheduler.check().is_ok() { effort } else { Effort::Incomplete };
        self.search(&self.lacking(wanted, enough), effort).await
    }

    /// Searches each thoroughly, then tries on it the scenarios found elsewhere since.
    pub async fn certify(&mut self, wanted: Wanted<'_, '_>, monitor: &mut Monitor<'_>) -> Result<(), SolverError> {
        if !self.is_certified(wanted) {
            let phase = monitor.findings.phase;
            monitor.enter(Phase::Proving, &self.pool);
            let evaluated = self.evaluate(wanted, Effort::Thorough).await;
            monitor.findings.phase = phase;
            evaluated?;
        }
        self.search(&self.unproven(wanted), Effort::Quick).await?;
        if self.is_certified(wanted) { Ok(()) } else { Err(SolverError::Interrupted) }
    }

    /// Whether each has had a search that ran to its end.
    pub fn is_evaluated(&self, wanted: Wanted) -> bool {
        self.lacking(wanted, Effort::Quick).is_empty()
    }

    pub fn is_certified(&self, wanted: Wanted) -> bool {
        self.lacking(wanted, Effort::Thorough).is_empty()
    }

    /// Bounds from above each that is not proven, with policies of this `level`.
    pub async fn bound(
        &mut self,
        wanted: Wanted<'_, '_>,
        level: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), SolverError> {
        let job = |&(period, network): &(usize, &Network)| {
            let known =
                self.pool.worst_case(period, network).filter(|worst| level > 0 || worst.upper_bound().is_none())?;
            Some(BoundByPolicy { period, network: network.clone(), worst: known.clone(), level })
        };
        let jobs: Vec<BoundByPolicy> = self.unproven(wanted).iter().filter_map(job).collect();
        let record = |index: usize, bound| {
            self.pool.record_bound(jobs[index].period, &jobs[index].network, bound);
            monitor.publish(&self.pool);
        };
        self.scheduler.run_all(jobs.clone(), record).await
    }

    pub fn unproven<'n>(&self, wanted: Wanted<'_, 'n>) -> Vec<(usize, &'n Network)> {
        self.those(wanted, |worst| worst.is_some_and(|worst| !worst.is_proven()))
    }

    async fn search(&mut self, wanted: Wanted<'_, '_>, effort: Effort) -> Result<(), SolverError> {
        let jobs = wanted.iter().map(|&(period, network)| FindWorstCase {
            period,
            network: network.clone(),
            known: self.pool.scenarios_for(period, network),
            effort,
        });
        let jobs = jobs.collect();
        self.scheduler.run_all(jobs, |at, worst| self.pool.record(wanted[at].0, wanted[at].1.clone(), worst)).await
    }

    fn lacking<'n>(&self, wanted: Wanted<'_, 'n>, effort: Effort) -> Vec<(usize, &'n Network)> {
        self.those(wanted, |worst| worst.is_none_or(|worst| !worst.has_had(effort)))
    }

    fn those<'n>(
        &self,
        wanted: Wanted<'_, 'n>,
        test: impl Fn(Option<&WorstCase>) -> bool,
    ) -> Vec<(usize, &'n Network)> {
        wanted.iter().copied().filter(|(period, network)| test(self.pool.worst_case(*period, network))).collect()
    }
}

/// A search for the worst case of one period on one network.
#[derive(Serialize, Deserialize)]
pub struct FindWorstCase {
    period: usize,
    network: Network,
    known: Vec<Scenario>,
    effort: Effort,
}

impl Job for FindWorstCase {
    const NAME: &str = "worst case";
    type Output = WorstCase;

    fn run(self, grid: &Grid, search: &Search) -> Result<WorstCase, SolverError> {
        let dispatcher = &mut Dispatcher::new(grid, &self.network, search.clock);
        worst_case::search(dispatcher, self.period, &self.known, self.effort, search.clock)
    }
}

/// A search for a policy that bounds one worst case.
#[derive(Clone, Serialize, Deserialize)]
pub struct BoundByPolicy {
    period: usize,
    network: Network,
    worst: WorstCase,
    level: usize,
}

impl Job for BoundByPolicy {
    const NAME: &str = "policy";
    type Output = Option<f64>;

    fn run(self, grid: &Grid, search: &Search) -> Result<Option<f64>, SolverError> {
        let (dispatcher, found) = (&mut Dispatcher::new(grid, &self.network, search.clock), &self.worst.found);
        let bound = worst_case::policy_bound(dispatcher, self.period, &found.scenario, self.level, search.clock)?;
        // At very high prices, what a policy may miss a limit by is worth money. Such a policy bounds nothing.
        Ok(bound.filter(|&bound| !exceeds(found.value(), bound, CONTRADICTION)))
    }
}
