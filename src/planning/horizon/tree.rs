//! The best-first tree that ties the stages together.

use std::collections::BinaryHeap;

use super::node::{Branching, PlanNode};
use super::stage_bounds::StageBounds;
use crate::executor::Executor;
use crate::milp::SolverError;
use crate::order::Ranked;
use crate::planning::heuristics;
use crate::planning::problem::Schedule;
use crate::planning::search::SearchState;

/// The work of one job on a stage, in pivots times the master's size: a fraction of a second.
const WORK: u64 = 10_000_000;
/// The work on the stages after which plans are first made from their best networks. It then doubles.
const PATIENCE: u64 = 5 * WORK;
/// After so many rounds in a row in which the stages learn nothing, nodes are branched on without them.
const STALLS_BEFORE_BRANCHING: usize = 2;
/// After so many, the search gives up.
const MOST_STALLS: usize = 2_000;
/// A node that overspends is divided before its stages are proven, once those could close at most this share of its gap.
const EARLY_BRANCHING: f64 = 0.8;

/// Finds the best plan for the search's horizon; it is then the incumbent, unless no plan is allowed.
pub async fn solve<E: Executor>(
    search: &mut SearchState<'_, '_, '_, E>,
    start: Option<Schedule>,
) -> Result<(), SolverError> {
    let Some(root) = PlanNode::root(search.grid, search.horizon) else { return Ok(()) };
    let stages = StageBounds::new(search.grid, search.horizon, search.options);
    let mut tree =
        Tree { search, stages, open: BinaryHeap::new(), opened: 0, branched: 0, stalls: 0, patience: PATIENCE };
    let ended = tree.run(root, start).await;
    search.record_progress(true);
    ended
}

struct Tree<'t, 's, 'a, 'w, E> {
    search: &'t mut SearchState<'s, 'a, 'w, E>,
    stages: StageBounds,
    /// No node is ever pruned by its bound, since a worse case may yet raise the cost of the incumbent.
    open: BinaryHeap<Ranked<PlanNode>>,
    opened: usize,
    branched: usize,
    stalls: usize,
    patience: u64,
}

impl<E: Executor> Tree<'_, '_, '_, '_, E> {
    async fn run(&mut self, root: PlanNode, start: Option<Schedule>) -> Result<(), SolverError> {
        if root.only_plan().is_none() {
            heuristics::first_plans(self.search, start).await?;
            self.bound_root(&root).await?;
        }
        self.push(root, f64::NEG_INFINITY);
        while let Some(Ranked { bound, item: node, .. }) = self.open.pop() {
            self.search.raise_lower_bound(bound);
            self.search.record_progress(false);
            if bound >= self.search.cutoff() {
                self.search.certify().await?;
                if bound >= self.search.cutoff() {
                    return Ok(());
                }
            }
            match node.only_plan() {
                Some(plan) => self.evaluate(node, plan).await?,
                None if self.stages.bound(&node) > bound => self.push(node, bound),
                None => self.explore(node, bound).await?,
            }
        }
        self.search.raise_lower_bound(f64::INFINITY);
        self.search.certify().await
    }

    /// Bounds every stage by its relaxation, and makes a plan of the circuits that those favour.
    async fn bound_root(&mut self, root: &PlanNode) -> Result<(), SolverError> {
        self.search.scheduler.check()?;
        let all: Vec<usize> = (0..root.domains.len()).collect();
        let (rounded, _) = self.stages.work_on(self.search, root, &all, 0, f64::INFINITY).await?;
        if self.stages.bound(root) < self.search.cutoff() {
            let rounded = (rounded.len() == all.len()).then_some(rounded);
            let starts = rounded.into_iter().chain(self.search.incumbent().cloned()).collect();
            let before = self.search.best_cost();
            heuristics::improve(self.search, starts).await?;
            heuristics::build_everything(self.search).await?;
            // The incumbent may be the best only because its worst cases have hardly been looked for.
            self.search.secure().await?;
            self.stages.choose_formulation(self.search, root).await?;
            // Scenarios that made it dearer lift the bounds too.
            if self.search.best_cost() > before {
                self.stages.work_on(self.search, root, &all, 0, f64::INFINITY).await?;
            }
        }
        Ok(())
    }

    /// A node with one plan left is bounded by that plan's cost. It stays open, in case the incumbent's rises.
    async fn evaluate(&mut self, node: PlanNode, plan: Schedule) -> Result<(), SolverError> {
        let is_allowed = self.search.horizon.allows(self.search.grid, &plan);
        self.search.offer(plan.clone()).await?;
        let cost = if is_allowed { self.search.cost(&plan) } else { f64::INFINITY };
        self.push(node, cost);
        if cost < self.search.cutoff() { self.search.scheduler.check() } else { Ok(()) }
    }

    async fn explore(&mut self, node: PlanNode, bound: f64) -> Result<(), SolverError> {
        self.search.scheduler.check()?;
        let (grid, horizon) = (self.search.grid, self.search.horizon);
        let networks = self.stages.best_networks(self.search, &node);
        let lacking: Vec<usize> = (0..networks.len()).filter(|&stage| networks[stage].is_none()).collect();
        let mut branching = None;
        if let Some(networks) = networks.into_iter().collect::<Option<Schedule>>() {
            let has_changed = if horizon.allows(grid, &networks) {
                self.search.offer(networks.clone()).await?
            } else {
                (self.branched + 1).is_power_of_two() && self.improve(vec![networks.clone()]).await?
            };
            if has_changed || self.stages.bound(&node) >= self.search.cutoff() {
                self.push(node, bound);
                return Ok(());
            }
            branching = node.branching(&networks, grid, horizon);
        } else if let Some(early) = self.early_branching(&node) {
            branching = Some(early);
        } else if self.raise(&node, &lacking).await? {
            self.push(node, bound);
            return Ok(());
        }
        self.branched += 1;
        let children =
            branching.or_else(|| node.any_branching()).map(|branching| node.divide(branching, grid, horizon));
        children.into_iter().flatten().for_each(|child| self.push(child, bound));
        Ok(())
    }

    /// No stage's bound rises above its cheapest known network. If those overspend and leave `node` open, it must be
    /// divided anyway, and a proof of them is of little use to the child whose cap forbids them.
    fn early_branching(&self, node: &PlanNode) -> Option<Branching> {
        let (grid, horizon) = (self.search.grid, self.search.horizon);
        let (known, bound) = (self.stages.cheapest_known(self.search, node)?, self.stages.bound(node));
        let stays_open = self.search.cost(&known) - bound < EARLY_BRANCHING * (self.search.cutoff() - bound);
        (stays_open && horizon.spending(grid, &known) > horizon.budget)
            .then(|| node.branching(&known, grid, horizon))?
    }

    /// Works on the stages of `node` whose optimum is `lacking`, and says whether that is still of use.
    /// A long wait for it is broken by a search for plans.
    async fn raise(&mut self, node: &PlanNode, lacking: &[usize]) -> Result<bool, SolverError> {
        if self.stages.work >= self.patience {
            self.patience = 2 * self.stages.work;
            let cheapest = self.stages.cheapest_known(self.search, node);
            self.improve(cheapest.into_iter().chain(self.search.incumbent().cloned()).collect()).await?;
        }
        let elsewhere = self.open.peek().map_or(f64::INFINITY, |open| open.bound);
        let due = self.stages.due(self.search.grid, self.search.horizon, lacking);
        let (_, has_progressed) = self.stages.work_on(self.search, node, &due, WORK, elsewhere).await?;
        self.stalls = if has_progressed { 0 } else { self.stalls + 1 };
        if self.stalls == STALLS_BEFORE_BRANCHING {
            log::info!("the stages make no progress; branching on plans instead");
        }
        if self.stalls > MOST_STALLS { Err(SolverError::NoProgress) } else { Ok(self.stalls < STALLS_BEFORE_BRANCHING) }
    }

    /// Searches locally from each of `starts`, and says whether the incumbent changed.
    async fn improve(&mut self, starts: Vec<Schedule>) -> Result<bool, SolverError> {
        let has_changed = heuristics::improve(self.search, starts).await?;
        if has_changed {
            self.search.secure().await?;
        }
        Ok(has_changed)
    }

    fn push(&mut self, node: PlanNode, known: f64) {
        let bound = self.stages.bound(&node).max(known);
        if bound < f64::INFINITY {
            self.opened += 1;
            self.open.push(Ranked { bound, serial: self.opened, item: node });
        }
    }
}
