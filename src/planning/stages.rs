//! Hands out the one-year problems, and keeps what they have proven.

use std::collections::VecDeque;

use super::Crew;
use super::experience::Experience;
use super::facts::Facts;
use super::horizon::{Horizon, Schedule, is_within};
use super::incumbent::Contest;
use super::jobs::{Done, Work};
use super::node::Node;
use super::planner::Halt;
use super::scope::Scope;
use super::year_problem::YearProblem;
use crate::case::Network;
use crate::order::SortByNumber;

/// One-year problems under way at once. Each sees the answers to all but the last few before it,
/// and this number is fixed so that it sees the same ones on any number of threads.
const IN_FLIGHT: usize = 4;
/// The most pieces in one job.
const SHARE: usize = 24;

/// All that is known of each stage on its own.
pub struct Stages {
    facts: Vec<Facts>,
    experience: Experience,
    /// The part of the objective that no stage changes.
    constant: f64,
    /// The work of all jobs so far.
    pub work: u64,
}

impl Stages {
    pub fn new(horizon: &Horizon) -> Self {
        let facts = vec![Facts::default(); horizon.stages.len()];
        Self { facts, experience: Experience::default(), constant: horizon.constant, work: 0 }
    }

    /// No plan in `node` costs less.
    pub fn bound(&self, node: &Node) -> f64 {
        let bounds = self.facts.iter().zip(&node.scopes).map(|(facts, scope)| facts.bound(scope));
        bounds
            .fold(self.constant, |sum, bound| if sum.max(bound) == f64::INFINITY { f64::INFINITY } else { sum + bound })
    }

    /// Gives `stages` of `node` some `work` each, until its bound is high enough; plans outside the
    /// node cost at least `elsewhere`. Gives back the last network that each job tried.
    pub async fn work_on<C: Crew>(
        &mut self,
        contest: &mut Contest<'_, '_, C>,
        node: &Node,
        stages: &[usize],
        work: u64,
        elsewhere: f64,
    ) -> Result<Schedule, Halt> {
        let (crew, grid) = (contest.planner.crew, contest.planner.grid);
        // A few stages take turns, so that all hands have work.
        let turns = if work == 0 { stages.len() } else { stages.len().max(IN_FLIGHT) };
        let (mut waiting, mut running) = (stages.iter().copied().cycle().take(turns), VecDeque::new());
        let mut tried = Vec::new();
        loop {
            while running.len() < IN_FLIGHT
                && self.bound(node) < contest.cutoff()
                && contest.planner.go_on().is_ok()
                && let Some(stage) = waiting.next()
            {
                let problem = self.year_problem(contest, node, stage, work);
                running.extend(problem.map(|problem| (stage, crew.start(contest.planner.job(Work::Year(problem))))));
            }
            let Some((stage, answer)) = running.pop_front() else { break };
            let Done::Year(answer) = answer.await.0.map_err(Halt::Failed)? else { continue };
            tried.extend(answer.priced.last().map(|(network, _)| network.clone()));
            for (network, price) in answer.priced {
                contest.planner.ledger.record(contest.horizon.stages[stage].year, network, price);
            }
            self.facts[stage].take_back(&node.scopes[stage], answer.pieces, grid);
            self.facts[stage].active = if work == 0 { Vec::new() } else { answer.active };
            self.experience.adopt(answer.experience);
            self.work += answer.work;
            contest.elect().await?;
            contest.raise_lower_bound(self.bound(node).min(elsewhere));
            contest.record_news(false);
        }
        contest.planner.go_on().map(|()| tried)
    }

    /// The next job for a stage; none if no piece of it can matter.
    fn year_problem<C: Crew>(
        &mut self,
        contest: &Contest<C>,
        node: &Node,
        index: usize,
        work: u64,
    ) -> Option<YearProblem> {
        let (stages, scope) = (&contest.horizon.stages, &node.scopes[index]);
        let others = (0..stages.len()).filter(|&other| other != index);
        let rest: f64 = others.clone().map(|other| self.facts[other].bound(&node.scopes[other])).sum();
        let gap = contest.tolerance() / 4.0;
        let by_total = contest.cutoff() + 1e-12 * contest.cutoff().abs() - self.constant - rest;
        let by_best = cheapest(contest, index, scope).map_or(f64::INFINITY, |(_, cost)| cost - gap * cost.abs());
        let cutoff = by_best.min(by_total);

        let nearby = others.filter(|other| other.abs_diff(index) == 1).rev().chain([index]);
        let mut hints: Schedule = contest.leader().map(|leader| scope.clamp(&leader[index])).into_iter().collect();
        hints.extend(nearby.filter_map(|stage| Some(cheapest(contest, stage, scope)?.0.clone())));
        let pieces = self.facts[index].lend(scope, cutoff, SHARE, contest.planner.grid);
        (!pieces.is_empty()).then(|| YearProblem {
            stage: stages[index],
            scope: scope.clone(),
            pieces,
            active: self.facts[index].active.clone(),
            known: contest.planner.ledger.scenarios(stages[index].year),
            hints: if work == 0 { Vec::new() } else { hints },
            experience: self.experience.clone(),
            gap,
            cutoff,
            work,
        })
    }

    /// Each stage's cheapest network so far, if each has one.
    pub fn cheapest_known<C: Crew>(&self, contest: &Contest<C>, node: &Node) -> Option<Schedule> {
        (0..self.facts.len()).map(|stage| Some(cheapest(contest, stage, &node.scopes[stage])?.0.clone())).collect()
    }

    /// For each stage, a network that meets its bound; among ties, one that the next stage's contains.
    pub fn best_networks<C: Crew>(&self, contest: &Contest<C>, node: &Node) -> Vec<Option<Network>> {
        let mut networks: Vec<Option<Network>> = vec![None; node.scopes.len()];
        for (stage, scope) in node.scopes.iter().enumerate().rev() {
            let best = self.best_in(contest, stage, scope);
            let next = networks.get(stage + 1).and_then(Option::as_ref);
            let same = best.iter().find(|&&network| Some(network) == next);
            let nested = best.iter().find(|network| next.is_some_and(|next| is_within(network, next)));
            networks[stage] = same.or(nested).or(best.first()).map(|&network| network.clone());
        }
        networks
    }

    /// The networks known to meet the stage's bound within `scope`, least investment first.
    fn best_in<'c, C: Crew>(&self, contest: &'c Contest<C>, stage: usize, scope: &Scope) -> Vec<&'c Network> {
        let (bound, speck) = (self.facts[stage].bound(scope), contest.planner.grid.speck);
        let good_enough = bound + contest.tolerance() / 2.0 * bound.abs() + speck / self.facts.len() as f64;
        let mut best: Vec<_> = allowed(contest, stage, scope).filter(|&(.., cost)| cost <= good_enough).collect();
        best.sort_ascending(|&(_, investment, _)| investment);
        best.into_iter().map(|(network, ..)| network).collect()
    }
}

/// The networks of `scope` that are priced for `stage` and allowed, each with its investment and its cost.
fn allowed<'c, C>(
    contest: &'c Contest<C>,
    stage: usize,
    scope: &Scope,
) -> impl Iterator<Item = (&'c Network, f64, f64)> {
    let priced = contest.planner.ledger.priced(&contest.horizon.stages[stage]);
    priced.filter(|&(network, investment, cost)| cost.is_finite() && scope.contains(network, investment))
}

fn cheapest<'c, C>(contest: &'c Contest<C>, stage: usize, scope: &Scope) -> Option<(&'c Network, f64)> {
    allowed(contest, stage, scope).map(|(network, _, cost)| (network, cost)).min_by(|a, b| a.1.total_cmp(&b.1))
}
