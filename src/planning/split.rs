//! The fast algorithm: solve each stage alone, and branch where their answers do not make a plan.
//!
//! The stages' optima add up to a lower bound. If their networks are nested and within the budget,
//! they are the optimum.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::Crew;
use super::experience::Experience;
use super::facts::Facts;
use super::horizon::{Schedule, is_within};
use super::improve::Improvement;
use super::incumbent::Contest;
use super::jobs::{Done, Work};
use super::node::Node;
use super::planner::Halt;
use super::scope::Scope;
use super::year_problem::YearProblem;
use crate::case::Network;

/// One-year problems under way at once. Each sees the answers to all but the last few before it,
/// and this number is fixed so that it sees the same ones on any number of threads.
const IN_FLIGHT: usize = 4;
/// The work of one job, in pivots times the master's size: a fraction of a second.
const WORK: u64 = 10_000_000;
/// The most pieces in one job.
const SHARE: usize = 24;
/// The most rounds of local search from one start, each against the scenarios that the last one met.
const ROUNDS: usize = 3;

/// Finds the best plan for the contest's horizon; it then leads, unless no plan is allowed.
pub async fn solve<C: Crew>(contest: &mut Contest<'_, '_, C>) -> Result<(), Halt> {
    let Some(root) = Node::root(contest.planner.grid, contest.horizon) else { return Ok(()) };
    let facts = vec![Facts::default(); contest.horizon.stages.len()];
    let mut tree = Tree { contest, facts, experience: Experience::default(), open: BinaryHeap::new(), opened: 0, divided: 0, recorded: None };
    let ended = tree.search(root).await;
    tree.record(true);
    ended
}

struct Open {
    bound: f64,
    /// Among equal bounds the newest goes first, which reaches a plan sooner.
    serial: usize,
    node: Node,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

struct Tree<'c, 'p, 'a, C> {
    contest: &'c mut Contest<'p, 'a, C>,
    facts: Vec<Facts>,
    experience: Experience,
    /// No node is ever pruned, since a worse case may yet raise the cost of the best plan.
    open: BinaryHeap<Open>,
    opened: usize,
    divided: usize,
    /// The lower bound and the best cost of the last step in the history.
    recorded: Option<(f64, f64)>,
}

impl<C: Crew> Tree<'_, '_, '_, C> {
    async fn search(&mut self, root: Node) -> Result<(), Halt> {
        self.contest.offer(self.contest.horizon.idle()).await?;
        self.find_first_plan(&root).await?;
        self.push(root);
        while let Some(Open { bound, node, .. }) = self.open.pop() {
            self.contest.raise_lower_bound(bound);
            self.record(false);
            if bound >= self.contest.cutoff() {
                self.contest.certify().await?;
                if bound >= self.contest.cutoff() {
                    break;
                }
            }
            self.contest.planner.go_on()?;
            if self.bound(&node) > bound { self.push(node) } else { self.explore(node).await? }
        }
        if self.open.is_empty() {
            self.contest.certify().await?;
        }
        Ok(())
    }

    /// Bounds every stage by its relaxation, and makes a plan of the circuits that those favour.
    async fn find_first_plan(&mut self, root: &Node) -> Result<(), Halt> {
        self.contest.planner.go_on()?;
        let stages: Vec<usize> = (0..root.scopes.len()).collect();
        let rounded = self.solve_stages(root, &stages, 0).await?;
        if rounded.len() == stages.len() && self.bound(root) < self.contest.cutoff() {
            self.improve(rounded).await?;
        }
        Ok(())
    }

    async fn explore(&mut self, node: Node) -> Result<(), Halt> {
        let networks = self.best_networks(&node);
        let lacking: Vec<usize> = (0..networks.len()).filter(|&stage| networks[stage].is_none()).collect();
        let Some(networks) = networks.into_iter().collect::<Option<Schedule>>() else {
            self.solve_stages(&node, &lacking, super::knob("W", WORK as f64) as u64).await?;
            self.push(node);
            return Ok(());
        };

        let (grid, horizon) = (self.contest.planner.grid, self.contest.horizon);
        let has_changed = if horizon.allows(grid, &networks) {
            self.contest.offer(networks.clone()).await?
        } else {
            (self.divided + 1).is_power_of_two() && self.improve(networks.clone()).await?
        };
        if has_changed || self.bound(&node) >= self.contest.cutoff() {
            self.push(node);
            return Ok(());
        }
        let division = node.division(&networks, grid, horizon).or_else(|| node.any_division());
        if super::knob("LOG", 0.0) > 0.0 { eprintln!("node {} bound {:.0} best {:.0} {:?}", self.divided, self.bound(&node), self.contest.best_cost(), division); }
        self.divided += 1;
        match division {
            Some(division) => node.divide(division, grid, horizon).for_each(|child| self.push(child)),
            // One plan is left in the node, so its price closes it.
            None => drop(self.contest.offer(node.scopes.into_iter().map(|scope| scope.least).collect()).await?),
        }
        Ok(())
    }

    /// Gives `stages` of `node` some `work` each, until its bound is high enough. Gives the last network that each job tried.
    async fn solve_stages(&mut self, node: &Node, stages: &[usize], work: u64) -> Result<Schedule, Halt> {
        let (crew, grid) = (self.contest.planner.crew, self.contest.planner.grid);
        // A few stages take turns, so that all hands have work.
        let turns = if work == 0 { stages.len() } else { stages.len().max(IN_FLIGHT) };
        let (mut waiting, mut running) = (stages.iter().copied().cycle().take(turns), VecDeque::new());
        let mut tried = Vec::new();
        loop {
            while running.len() < IN_FLIGHT
                && self.bound(node) < self.contest.cutoff()
                && self.contest.planner.go_on().is_ok()
                && let Some(stage) = waiting.next()
            {
                let problem = self.year_problem(node, stage, work);
                running.extend(problem.map(|problem| (stage, crew.start(self.contest.planner.job(Work::Year(problem))))));
            }
            let Some((stage, answer)) = running.pop_front() else { break };
            let Done::Year(answer) = answer.await.0.map_err(Halt::Failed)? else { continue };
            tried.extend(answer.priced.last().map(|(network, _)| network.clone()));
            for (network, price) in answer.priced {
                self.contest.planner.ledger.record(self.contest.horizon.stages[stage].year, network, price);
            }
            self.facts[stage].take_back(&node.scopes[stage], answer.pieces, grid);
            self.facts[stage].active = if work == 0 { Vec::new() } else { answer.active };
            self.experience.adopt(answer.experience);
            self.contest.elect().await?;
            self.contest
                .raise_lower_bound(self.bound(node).min(self.open.peek().map_or(f64::INFINITY, |open| open.bound)));
            self.record(false);
        }
        self.contest.planner.go_on().map(|()| tried)
    }

    /// The next job for a stage; none if no piece of it can matter.
    fn year_problem(&mut self, node: &Node, index: usize, work: u64) -> Option<YearProblem> {
        let (contest, scope) = (&self.contest, &node.scopes[index]);
        let (stages, ledger) = (&contest.horizon.stages, &contest.planner.ledger);
        let cheapest = |index: usize| {
            let inside =
                ledger.priced(&stages[index]).filter(|(network, investment, _)| scope.contains(network, *investment));
            inside.min_by(|a, b| a.2.total_cmp(&b.2))
        };
        let others: f64 = (0..stages.len())
            .filter(|&other| other != index)
            .map(|other| self.facts[other].bound(&node.scopes[other]))
            .sum();
        let gap = contest.tolerance() / 4.0;
        let by_total = contest.cutoff() + 1e-12 * contest.cutoff().abs() - contest.horizon.constant - others;
        let by_best = cheapest(index).map_or(f64::NAN, |(.., cost)| cost - gap * cost.abs());
        let cutoff = f64::INFINITY.min(by_total).min(by_best);

        let neighbours = [index + 1, index.wrapping_sub(1)].into_iter().filter(|&other| other < stages.len());
        let mut hints: Schedule = contest.leader().map(|leader| scope.clamp(&leader[index])).into_iter().collect();
        hints.extend(neighbours.clone().chain([index]).filter_map(cheapest).map(|(network, ..)| network.clone()));
        let mut active = self.facts[index].active.clone();
        if active.is_empty() && super::knob("SEED", 0.0) > 0.0 {
            let nearest = (0..stages.len()).filter(|&other| !self.facts[other].active.is_empty()).min_by_key(|other| other.abs_diff(index));
            active = nearest.iter().flat_map(|&other| &self.facts[other].active).map(|s| contest.planner.grid.years[stages[index].year].adopt(s)).collect();
        }
        let pieces = self.facts[index].lend(scope, cutoff, super::knob("SH", SHARE as f64) as usize, contest.planner.grid);
        (!pieces.is_empty()).then(|| YearProblem {
            stage: stages[index],
            scope: scope.clone(),
            pieces,
            active,
            known: ledger.scenarios(stages[index].year),
            hints: if work == 0 { Vec::new() } else { hints },
            experience: self.experience.clone(),
            gap,
            cutoff,
            work,
        })
    }

    /// Searches locally from `start`, and says whether the lead changed.
    async fn improve(&mut self, mut start: Schedule) -> Result<bool, Halt> {
        let before = self.contest.leader().cloned();
        for _ in 0..ROUNDS {
            let (horizon, ledger) = (self.contest.horizon, &self.contest.planner.ledger);
            let known = horizon.stages.iter().map(|stage| ledger.scenarios(stage.year)).collect();
            let work = Work::Improve(Improvement { horizon: horizon.clone(), start: start.clone(), known });
            let Some(Done::Improved(found)) = self.contest.planner.carry_out(vec![work]).await?.pop() else { break };
            self.contest.offer(found.clone()).await?;
            self.record(false);
            self.contest.planner.go_on()?;
            if std::mem::replace(&mut start, found) == start {
                break;
            }
        }
        if self.contest.leader() == before.as_ref() {
            return Ok(false);
        }
        self.contest.certify().await?;
        self.contest.bound_roughly().await?;
        Ok(true)
    }

    /// For each stage, a network that meets its bound; among ties, one that the next stage's contains.
    fn best_networks(&self, node: &Node) -> Vec<Option<Network>> {
        let mut networks: Vec<Option<Network>> = vec![None; node.scopes.len()];
        for (stage, scope) in node.scopes.iter().enumerate().rev() {
            let best = self.best_in(stage, scope);
            let next = networks.get(stage + 1).and_then(Option::as_ref);
            let same = best.iter().find(|&&network| Some(network) == next);
            let nested = best.iter().find(|network| next.is_some_and(|next| is_within(network, next)));
            networks[stage] = same.or(nested).or(best.first()).map(|&network| network.clone());
        }
        networks
    }

    /// The networks known to meet the stage's bound within `scope`, least investment first.
    fn best_in(&self, stage: usize, scope: &Scope) -> Vec<&Network> {
        let (bound, planner) = (self.facts[stage].bound(scope), &self.contest.planner);
        let good_enough =
            bound + self.contest.tolerance() / 2.0 * bound.abs() + planner.grid.speck / self.facts.len() as f64;
        let mut best: Vec<_> = (planner.ledger.priced(&self.contest.horizon.stages[stage]))
            .filter(|&(network, investment, cost)| {
                cost.is_finite() && cost <= good_enough && scope.contains(network, investment)
            })
            .collect();
        best.sort_by(|a, b| a.1.total_cmp(&b.1));
        best.into_iter().map(|(network, ..)| network).collect()
    }

    /// No plan in `node` costs less.
    fn bound(&self, node: &Node) -> f64 {
        let bounds = self.facts.iter().zip(&node.scopes).map(|(facts, scope)| facts.bound(scope));
        bounds.fold(self.contest.horizon.constant, |sum, bound| {
            if sum.max(bound) == f64::INFINITY { f64::INFINITY } else { sum + bound }
        })
    }

    fn push(&mut self, node: Node) {
        let bound = self.bound(&node);
        if bound < f64::INFINITY {
            self.opened += 1;
            self.open.push(Open { bound, serial: self.opened, node });
        }
    }

    /// Adds a step to the history if the plan is better or the gap has closed by a tenth.
    fn record(&mut self, is_last: bool) {
        let (best, lower) = (self.contest.best_cost(), self.contest.lower_bound.min(self.contest.best_cost()));
        let is_news = self.recorded.is_none_or(|(last_lower, last_best)| {
            best != last_best || lower > last_lower && (is_last || best - lower < 0.9 * (best - last_lower))
        });
        match self.contest.leader().cloned() {
            Some(leader) if is_news => {
                self.recorded = Some((lower, best));
                self.contest.record(&leader);
            }
            _ => self.contest.planner.tell(),
        }
    }
}
