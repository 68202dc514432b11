//! Hands out the stages' own problems, and keeps what they have proven.

use std::collections::VecDeque;

use super::bound_cache::BoundCache;
use super::growth;
use super::node::PlanNode;
use crate::executor::Executor;
use crate::milp::{Pseudocosts, SolverError};
use crate::operation::{Grid, Network};
use crate::order::SortByNumber;
use crate::planning::problem::{Horizon, Schedule, is_within};
use crate::planning::search::SearchState;
use crate::planning::stage::{ActiveSet, Circuit, Domain, Node, StageAnswer, StageProblem, likely_formulations};
use crate::planning::{Formulation, Options};

/// Stage problems under way at once. Each sees the answers to all but the last few before it,
/// and this number is fixed so that it sees the same ones on any number of threads.
const IN_FLIGHT: usize = 4;
/// The most nodes in one job.
const SHARE: usize = 24;
/// A stage waits for up to so many jobs on an earlier one whose bounds it may take over.
const AWAITED_JOBS: usize = 8;

/// All that is known of each stage on its own.
pub struct StageBounds {
    /// The one in use comes first.
    formulations: Vec<Formulation>,
    caches: Vec<BoundCache>,
    pseudocosts: Pseudocosts<Circuit>,
    /// The part of the objective that no stage changes.
    constant: f64,
    /// The work of all jobs so far.
    pub work: u64,
}

impl StageBounds {
    pub fn new(grid: &Grid, horizon: &Horizon, options: &Options) -> Self {
        let formulations = options.formulation.map_or_else(|| likely_formulations(grid).to_vec(), |asked| vec![asked]);
        log::info!("{} stages; master: {:?}", horizon.stages.len(), formulations[0]);
        let caches = vec![BoundCache::default(); horizon.stages.len()];
        Self { formulations, caches, pseudocosts: Pseudocosts::default(), constant: horizon.constant, work: 0 }
    }

    /// Where size does not tell which master is quicker, takes the cuts if they bound two stages as well.
    pub async fn choose_formulation<E: Executor>(
        &mut self,
        search: &SearchState<'_, '_, '_, E>,
        root: &PlanNode,
    ) -> Result<(), SolverError> {
        let (&[_, cuts], Some(plan)) = (&self.formulations[..], search.incumbent()) else { return Ok(()) };
        let (stages, mut gaps) = (&search.horizon.stages, [0.0; 2]);
        let sample: Vec<usize> = (0..stages.len()).rev().step_by(stages.len().div_ceil(2)).collect();
        let cost = |index: usize| search.pool().cost(&stages[index], &plan[index]);
        let trial = |index: usize, formulation| StageProblem {
            formulation,
            nodes: vec![Node::root()],
            hints: vec![plan[index].clone()],
            ..self.whole_problem(search, index, &root.domains[index])
        };
        let trials = sample.iter().flat_map(|&index| self.formulations.iter().map(move |&each| trial(index, each)));
        let note = |at: usize, answer: StageAnswer| {
            let bound = answer.nodes.iter().map(|node| node.bound).fold(f64::INFINITY, f64::min);
            gaps[at % 2] += (cost(sample[at / 2]) - bound).max(0.0);
        };
        search.scheduler.run_all(trials.collect(), note).await?;
        log::info!("gap at the root: {:.3e} with copies of the network, {:.3e} with cuts", gaps[0], gaps[1]);
        if gaps[1] <= gaps[0] {
            self.formulations = vec![cuts];
        }
        Ok(())
    }

    /// No plan in `node` costs less.
    pub fn bound(&self, node: &PlanNode) -> f64 {
        let bounds = self.caches.iter().zip(&node.domains).map(|(cache, domain)| cache.bound(domain));
        bounds
            .fold(self.constant, |sum, bound| if sum.max(bound) == f64::INFINITY { f64::INFINITY } else { sum + bound })
    }

    /// Those of `lacking` to work on now. A stage that has not begun waits for an earlier one, of which it is a larger copy.
    pub fn due(&self, grid: &Grid, horizon: &Horizon, lacking: &[usize]) -> Vec<usize> {
        let (mut due, mut young) = (Vec::new(), 0);
        for &stage in lacking {
            let [period, first] = [stage, lacking[0]].map(|stage| horizon.stages[stage].period);
            let jobs = self.caches[stage].jobs;
            if jobs > 0 || young < IN_FLIGHT || grid.growth(first, period).is_none() {
                due.push(stage);
                young += usize::from(jobs < AWAITED_JOBS);
            }
        }
        due
    }

    /// Starts a stage from the tree of the nearest earlier one that is solved, if that closes most of it.
    fn inherit<E: Executor>(
        &mut self,
        search: &SearchState<E>,
        index: usize,
        domain: &Domain,
        cutoff: f64,
    ) -> Option<()> {
        let (grid, stages) = (search.grid, &search.horizon.stages);
        let scenario = search.pool().scenarios(stages[index].period).into_iter().next()?;
        let (source, nodes) =
            (0..index).rev().filter(|&other| self.caches[other].jobs > 0).take(2 * IN_FLIGHT).find_map(|other| {
                let (from, nodes) = self.caches[other].first()?;
                (!self.best_in(search, other, from).is_empty()).then_some(())?;
                Some((
                    other,
                    growth::carry_over(grid, (&stages[other], from, nodes), (&stages[index], domain, &scenario))?,
                ))
            })?;
        let open = || nodes.iter().filter(|node| node.bound < cutoff);
        log::debug!("stage {index}: {} of the {} nodes of stage {source} are open", open().count(), nodes.len());
        if 2 * open().count() <= nodes.len() && open().all(|node| !node.decisions.is_empty()) {
            self.caches[index].replace(domain, nodes, grid);
        }
        self.caches[index].active = self.caches[source].active.clone();
        Some(())
    }

    /// Gives `stages` of `node` some `work` each, until its bound is high enough; plans outside the node cost at
    /// least `elsewhere`. Gives back the last network that each job tried, and whether any job made progress.
    pub async fn work_on<E: Executor>(
        &mut self,
        search: &mut SearchState<'_, '_, '_, E>,
        node: &PlanNode,
        stages: &[usize],
        work: u64,
        elsewhere: f64,
    ) -> Result<(Schedule, bool), SolverError> {
        let scheduler = search.scheduler;
        // A few stages take turns, so that all workers have work.
        let turns = if work == 0 { stages.len() } else { stages.len().max(IN_FLIGHT) };
        let (mut waiting, mut running) = (stages.iter().copied().cycle().take(turns), VecDeque::new());
        let (mut tried, mut has_progressed, before) = (Vec::new(), false, self.bound(node));
        loop {
            while running.len() < IN_FLIGHT
                && self.bound(node) < search.cutoff()
                && scheduler.check().is_ok()
                && let Some(stage) = waiting.next()
            {
                running
                    .extend(self.problem(search, node, stage, work).map(|problem| (stage, scheduler.start(problem))));
            }
            let Some((stage, answer)) = running.pop_front() else { break };
            let (answer, period) = (answer.await?, search.horizon.stages[stage].period);
            tried.extend(answer.evaluated.last().map(|(network, _)| network.clone()));
            let known = search.pool().evaluated(&search.horizon.stages[stage]).count();
            answer.evaluated.into_iter().for_each(|(network, worst)| search.learn(period, network, worst));
            has_progressed |=
                answer.has_progressed || search.pool().evaluated(&search.horizon.stages[stage]).count() > known;
            let (cache, domain) = (&mut self.caches[stage], &node.domains[stage]);
            let (nodes, scenarios) = (answer.nodes.len(), answer.active.0.len());
            cache.take_back(domain, answer.nodes, search.grid);
            log::debug!("stage {stage}: bound {:.9e}, {nodes} nodes, {scenarios} scenarios", cache.bound(domain));
            cache.active = if work == 0 { ActiveSet::default() } else { answer.active };
            self.pseudocosts.adopt(answer.pseudocosts);
            self.work += answer.work;
            search.update_incumbent().await?;
            search.raise_lower_bound(self.bound(node).min(elsewhere));
            search.record_progress(false);
        }
        scheduler.check().map(|()| (tried, has_progressed || self.bound(node) > before))
    }

    /// The next job for a stage; none if no node of it can matter.
    fn problem<E: Executor>(
        &mut self,
        search: &SearchState<E>,
        node: &PlanNode,
        index: usize,
        work: u64,
    ) -> Option<StageProblem> {
        let (stages, domain) = (&search.horizon.stages, &node.domains[index]);
        let others = (0..stages.len()).filter(|&other| other != index);
        let rest: f64 = others.clone().map(|other| self.caches[other].bound(&node.domains[other])).sum();
        let gap = stage_gap(search);
        let by_total = search.cutoff() + 1e-12 * search.cutoff().abs() - self.constant - rest;
        let by_best = cheapest(search, index, domain).map_or(f64::INFINITY, |(_, cost)| cost - gap * cost.abs());
        let cutoff = by_best.min(by_total);

        let nearby = others.filter(|other| other.abs_diff(index) == 1).rev().chain([index]);
        let mut hints: Schedule = search.incumbent().map(|plan| domain.clamp(&plan[index])).into_iter().collect();
        hints.extend(nearby.filter_map(|stage| Some(cheapest(search, stage, domain)?.0.clone())));
        match self.formulations[0] {
            Formulation::Network if self.caches[index].bound(domain) == f64::NEG_INFINITY => hints.clear(),
            Formulation::Network => {}
            // Evaluating a large network is dear, and the incumbent's worst case is the one to bound by.
            Formulation::Cuts => hints.truncate(1),
        }
        if work > 0 && self.caches[index].jobs == 0 {
            self.inherit(search, index, domain, cutoff);
        }
        self.caches[index].jobs += usize::from(work > 0);
        let nodes = self.caches[index].lend(domain, cutoff, SHARE, search.grid);
        (!nodes.is_empty()).then(|| StageProblem {
            nodes,
            hints,
            cutoff,
            work,
            ..self.whole_problem(search, index, domain)
        })
    }

    /// A stage's problem with what is known of it, but no node and no work yet.
    fn whole_problem<E: Executor>(&self, search: &SearchState<E>, index: usize, domain: &Domain) -> StageProblem {
        let stage = search.horizon.stages[index];
        StageProblem {
            stage,
            formulation: self.formulations[0],
            domain: domain.clone(),
            nodes: Vec::new(),
            active: self.caches[index].active.clone(),
            known: search.pool().scenarios(stage.period),
            hints: Vec::new(),
            pseudocosts: self.pseudocosts.clone(),
            gap: stage_gap(search),
            cutoff: f64::INFINITY,
            work: 0,
        }
    }

    /// Each stage's cheapest network so far, if each has one.
    pub fn cheapest_known<E: Executor>(&self, search: &SearchState<E>, node: &PlanNode) -> Option<Schedule> {
        (0..self.caches.len()).map(|stage| Some(cheapest(search, stage, &node.domains[stage])?.0.clone())).collect()
    }

    /// For each stage, a network that meets its bound; among ties, one that the next stage's contains.
    pub fn best_networks<E: Executor>(&self, search: &SearchState<E>, node: &PlanNode) -> Vec<Option<Network>> {
        let mut networks: Vec<Option<Network>> = vec![None; node.domains.len()];
        for (stage, domain) in node.domains.iter().enumerate().rev() {
            let best = self.best_in(search, stage, domain);
            let next = networks.get(stage + 1).and_then(Option::as_ref);
            let same = best.iter().find(|&&network| Some(network) == next);
            let nested = best.iter().find(|network| next.is_some_and(|next| is_within(network, next)));
            networks[stage] = same.or(nested).or(best.first()).map(|&network| network.clone());
        }
        networks
    }

    /// The networks known to meet the stage's bound within `domain`, least investment first.
    fn best_in<'s, E: Executor>(&self, search: &'s SearchState<E>, stage: usize, domain: &Domain) -> Vec<&'s Network> {
        let (bound, negligible) = (self.caches[stage].bound(domain), search.grid.scale.negligible);
        let good_enough = bound + search.options.gap() / 2.0 * bound.abs() + negligible / self.caches.len() as f64;
        let mut best: Vec<_> = allowed(search, stage, domain).filter(|&(.., cost)| cost <= good_enough).collect();
        best.sort_ascending(|&(_, investment, _)| investment);
        best.into_iter().map(|(network, ..)| network).collect()
    }
}

/// The share of the run's tolerance that a stage's own search may use.
fn stage_gap<E: Executor>(search: &SearchState<E>) -> f64 {
    search.options.gap() / 4.0
}

/// The networks of `domain` that are evaluated for `stage` and allowed, each with its investment and its cost.
fn allowed<'s, E: Executor>(
    search: &'s SearchState<E>,
    stage: usize,
    domain: &Domain,
) -> impl Iterator<Item = (&'s Network, f64, f64)> {
    let evaluated = search.pool().evaluated(&search.horizon.stages[stage]);
    evaluated.filter(|&(network, investment, cost)| cost.is_finite() && domain.contains(network, investment))
}

fn cheapest<'s, E: Executor>(search: &'s SearchState<E>, stage: usize, domain: &Domain) -> Option<(&'s Network, f64)> {
    allowed(search, stage, domain).map(|(network, _, cost)| (network, cost)).min_by(|a, b| a.1.total_cmp(&b.1))
}
