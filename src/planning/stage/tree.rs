//! One stage on its own, by the paper's loop inside one branch-and-bound tree: the master proposes
//! a network, the worst case answers, and that scenario joins the master.

use serde::{Deserialize, Serialize};

use super::active_set::ActiveSet;
use super::branching::Brancher;
use super::domain::{Circuit, Domain};
use super::node::Node;
use crate::executor::Job;
use crate::milp::{Clock, Pseudocosts, Relaxed, Search, SolverError};
use crate::operation::dispatch::Dispatcher;
use crate::operation::worst_case::{self, Effort, PricedScenario, WorstCase};
use crate::operation::{Grid, Network, Scenario};
use crate::planning::Formulation;
use crate::planning::problem::Stage;

/// A circuit that the relaxation builds by more than this is worth trying.
const PROMISING: f64 = 0.02;
/// While a node's gap is a larger share of its bound, the master may lack a scenario more than it lacks branching.
const WIDE_GAP: f64 = 0.03;
/// The search stays below a node while its bound is within this share of the gap from the lowest.
const PLUNGE: f64 = 0.5;
/// The most rows and variables, over all the relaxations that are kept for open nodes.
const KEPT_SIZE: usize = 60_000;

/// A share of the search for one stage's cheapest network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StageProblem {
    pub stage: Stage,
    pub formulation: Formulation,
    pub domain: Domain,
    /// The parts of the domain to work on.
    pub nodes: Vec<Node>,
    /// Where searches for a worst case start.
    pub known: Vec<Scenario>,
    /// What the master starts with.
    pub active: ActiveSet,
    /// Networks that may be good, the preferred one first.
    pub hints: Vec<Network>,
    pub pseudocosts: Pseudocosts<Circuit>,
    /// The fraction of its cost by which the best network may exceed the bound.
    pub gap: f64,
    /// A bound this high is enough.
    #[serde(with = "crate::executor::unbounded")]
    pub cutoff: f64,
    /// The work after which it hands back what is left. With none, it only bounds the nodes and rounds.
    pub work: u64,
}

/// What was learnt.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StageAnswer {
    /// They hold every allowed network that the problem's nodes held.
    pub nodes: Vec<Node>,
    /// Whether any node was branched on, ruled out or given a higher bound.
    pub has_progressed: bool,
    /// The networks that were evaluated on the way, in order.
    pub evaluated: Vec<(Network, WorstCase)>,
    /// What the master ended with.
    pub active: ActiveSet,
    pub pseudocosts: Pseudocosts<Circuit>,
    /// The work that was done.
    pub work: u64,
}

impl Job for StageProblem {
    const NAME: &str = "stage";
    type Output = StageAnswer;

    fn run(self, grid: &Grid, search: &Search) -> Result<StageAnswer, SolverError> {
        let open = self.nodes.iter().map(|node| (node.clone(), None)).collect();
        let (clock, closed, evaluated) = (search.clock, Vec::new(), Vec::new());
        let mut tree = Tree { grid, clock, problem: self, open, closed, evaluated, incumbent: None, spent: 0 };
        tree.search()?;
        let Tree { problem, open, closed, evaluated, spent, .. } = tree;
        let nodes: Vec<Node> = open.into_iter().map(|(node, _)| node).chain(closed).collect();
        let has_progressed =
            nodes.len() != problem.nodes.len() || nodes.iter().any(|node| !problem.nodes.contains(node));
        let StageProblem { active, pseudocosts, .. } = problem;
        Ok(StageAnswer { nodes, has_progressed, evaluated, active, pseudocosts, work: spent })
    }
}

struct Tree<'a> {
    grid: &'a Grid,
    clock: &'a Clock,
    problem: StageProblem,
    /// Each with its relaxation, where memory allows.
    open: Vec<(Node, Option<Relaxed>)>,
    /// Nodes whose bound is high enough.
    closed: Vec<Node>,
    evaluated: Vec<(Network, WorstCase)>,
    /// The cheapest network evaluated within the domain, and its cost.
    incumbent: Option<(Network, f64)>,
    /// The work of the masters that were given up.
    spent: u64,
}

impl Tree<'_> {
    fn search(&mut self) -> Result<(), SolverError> {
        for hint in self.problem.hints.clone() {
            self.evaluate(&hint)?;
        }
        let first = self.incumbent.as_ref().map_or(&self.problem.domain.most, |(network, _)| network).clone();
        let (_, found) = self.evaluate(&first)?;
        self.activate(&found);
        if self.problem.formulation == Formulation::Cuts {
            // One more scenario costs only its dispatches, and whole networks, which would call for it, are rare.
            let room = worst_case::affordable_scenarios(self.grid).saturating_sub(self.problem.active.0.len());
            let others = self
                .problem
                .known
                .iter()
                .filter(|known| self.problem.active.scenarios().all(|active| active != *known));
            self.problem
                .active
                .0
                .extend(others.take(room).map(|known| (known.clone(), Vec::new())).collect::<Vec<_>>());
        }
        while let Some(span) = self.span().filter(|_| !self.clock.is_up()) {
            if span.least == span.most {
                return std::mem::take(&mut self.open).into_iter().try_for_each(|(node, _)| self.split(node, &[]));
            }
            let StageProblem { stage, formulation, active, .. } = &self.problem;
            let effort = (self.cutoff(), self.problem.work == 0);
            let mut brancher = Brancher::new(self.grid, (stage, *formulation), (&span, active), effort, self.clock);
            let needs_new_master = self.branch(&mut brancher, &span)?;
            self.spent += brancher.work();
            self.open.iter_mut().for_each(|(_, relaxed)| *relaxed = None);
            if !needs_new_master {
                break;
            }
        }
        Ok(())
    }

    /// The narrowest domain that holds every open node; none if no node is open.
    fn span(&mut self) -> Option<Domain> {
        self.close_nodes();
        self.open.iter().map(|(node, _)| node.within(&self.problem.domain)).reduce(|mut span, domain| {
            span.least.iter_mut().zip(domain.least).for_each(|(all, one)| *all = one.min(*all));
            span.most.iter_mut().zip(domain.most).for_each(|(all, one)| *all = one.max(*all));
            span
        })
    }

    /// Works on the open nodes, and says whether it ended because the master has more to face.
    fn branch(&mut self, brancher: &mut Brancher, span: &Domain) -> Result<bool, SolverError> {
        let mut is_diving = false;
        let mut has_started = false;
        loop {
            let may_dive_on = is_diving && self.problem.formulation == Formulation::Network;
            let is_spent = has_started && !may_dive_on && self.spent + brancher.work() >= self.problem.work;
            let Some(next) = self.next_node(is_diving).filter(|_| !is_spent && !self.clock.is_up()) else {
                return Ok(false);
            };
            let (mut node, relaxed) = self.open.remove(next);
            let mut relaxed = relaxed.unwrap_or_else(|| brancher.relax(&node));
            let domain = node.within(&self.problem.domain);
            if domain.least != span.least || domain.most != span.most {
                relaxed = brancher.tighten(relaxed, &domain, self.cutoff());
            }
            node.bound = node.bound.max(brancher.bound(&relaxed));
            let is_first = !std::mem::replace(&mut has_started, true);
            is_diving |= is_first && self.incumbent.is_none();

            if self.problem.work == 0 {
                if let Relaxed::Optimum(point) = &relaxed {
                    self.evaluate(&brancher.rounded(point, PROMISING))?;
                }
                self.keep(node, None);
                return Ok(false);
            }
            if is_first && self.lacks_scenario(&node, &relaxed, brancher)? {
                self.keep(node, None);
                return Ok(true);
            }
            let others = self.open.len();
            if self.expand(node, relaxed, brancher)? {
                return Ok(true);
            }
            is_diving &= self.open.len() > others;
        }
    }

    /// The place of the open node to work on. The lowest bound comes first, but for the newest node that is not far
    /// above it and still has its relaxation: one reached from the root takes many times the pivots.
    fn next_node(&self, is_diving: bool) -> Option<usize> {
        let (lowest, (node, _)) =
            self.open.iter().enumerate().rev().min_by(|a, b| a.1.0.bound.total_cmp(&b.1.0.bound))?;
        let near = node.bound + PLUNGE * (self.cutoff() - node.bound);
        let is_ready =
            |(node, relaxed): &(Node, Option<Relaxed>)| relaxed.is_some() && node.bound <= near && near.is_finite();
        Some(if is_diving { self.open.len() - 1 } else { self.open.iter().rposition(is_ready).unwrap_or(lowest) })
    }

    /// Whether a scenario has joined the master because it would close much of the gap at `node`, even if every circuit
    /// that is built in part were whole. Whole networks would call for it only deep in the tree.
    fn lacks_scenario(&mut self, node: &Node, relaxed: &Relaxed, brancher: &Brancher) -> Result<bool, SolverError> {
        let gap = self.cutoff() - node.bound;
        let is_wide = gap.is_finite() && gap > WIDE_GAP * node.bound.abs();
        let (Relaxed::Optimum(point), Formulation::Network, true) = (relaxed, self.problem.formulation, is_wide) else {
            return Ok(false);
        };
        let (_, found) = self.evaluate(&brancher.rounded(point, PROMISING))?;
        let lift = self.problem.stage.cost(brancher.investment(point), found.value()) - node.bound;
        Ok(lift > gap / 2.0 && self.activate(&found))
    }

    /// Closes `node` or branches on it, unless its network shows that the master lacks a scenario or an outage.
    fn expand(&mut self, node: Node, relaxed: Relaxed, brancher: &mut Brancher) -> Result<bool, SolverError> {
        let mut proposed = Network::new();
        if let Relaxed::Optimum(point) = &relaxed
            && node.bound < self.cutoff()
        {
            proposed = brancher.rounded(point, 0.5);
            if brancher.is_nearly_whole(point) {
                let (cost, found) = self.evaluate(&proposed)?;
                self.close_nodes();
                if cost > node.bound + self.problem.gap * node.bound.abs() && self.activate(&found) {
                    self.keep(node, None);
                    return Ok(true);
                }
            }
            let cutoff = self.cutoff();
            if node.bound < cutoff
                && let Some((circuit, children)) = brancher.branch(point, cutoff, &mut self.problem.pseudocosts)
            {
                for (in_service, mut relaxed) in [false, true].into_iter().zip(children) {
                    let mut child = node.deciding(circuit, in_service, node.bound);
                    // Infeasibility discards a node for good, so a second solve, from another basis, must agree.
                    if matches!(relaxed, Relaxed::Infeasible) && child.within(&self.problem.domain).is_open(self.grid) {
                        relaxed = brancher.relax(&child);
                    }
                    child.bound = child.bound.max(brancher.bound(&relaxed));
                    let has_room = (self.open.len() + 2) * brancher.size < KEPT_SIZE || self.forget_one();
                    self.keep(child, Some(relaxed).filter(|_| has_room));
                }
                return Ok(false);
            }
        }
        self.split(node, &proposed).map(|()| false)
    }

    /// Where the relaxation failed or is not exact, branches without it until one network is left, and evaluates that.
    fn split(&mut self, mut node: Node, proposed: &[u8]) -> Result<(), SolverError> {
        let domain = node.within(&self.problem.domain);
        match domain.undecided(proposed) {
            _ if node.bound >= self.cutoff() || self.clock.is_up() => self.keep(node, None),
            Some(circuit) => {
                [false, true].into_iter().for_each(|is_in| self.keep(node.deciding(circuit, is_in, node.bound), None));
            }
            None => {
                node.bound = node.bound.max(self.evaluate(&domain.least)?.0);
                self.keep(node, None);
                self.close_nodes();
            }
        }
        Ok(())
    }

    /// Drops the relaxation of the open node that will be needed last, and says whether there was one.
    fn forget_one(&mut self) -> bool {
        let holders = self.open.iter_mut().filter(|(_, relaxed)| relaxed.is_some());
        holders.max_by(|a, b| a.0.bound.total_cmp(&b.0.bound)).is_none_or(|(_, relaxed)| relaxed.take().is_some())
    }

    fn keep(&mut self, node: Node, relaxed: Option<Relaxed>) {
        debug_assert!(!node.bound.is_nan());
        if node.bound == f64::INFINITY || !node.within(&self.problem.domain).is_open(self.grid) {
            return;
        }
        if node.bound >= self.cutoff() { self.closed.push(node) } else { self.open.push((node, relaxed)) }
    }

    fn close_nodes(&mut self) {
        let cutoff = self.cutoff();
        self.closed.extend(self.open.extract_if(.., |(node, _)| node.bound >= cutoff).map(|(node, _)| node));
    }

    /// The stage's cost on `network`, and the scenario that causes it.
    fn evaluate(&mut self, network: &Network) -> Result<(f64, PricedScenario), SolverError> {
        let problem = &self.problem;
        let found = match self.evaluated.iter().find(|(evaluated, _)| evaluated == network) {
            Some((_, worst)) => worst.found.clone(),
            None => {
                let starts: Vec<Scenario> = problem.active.scenarios().chain(&problem.known).cloned().collect();
                let dispatcher = &mut Dispatcher::new(self.grid, network, self.clock);
                let worst = worst_case::search(dispatcher, problem.stage.period, &starts, Effort::Quick, self.clock)?;
                self.evaluated.push((network.clone(), worst.clone()));
                worst.found
            }
        };
        let investment = self.grid.investment(network);
        let cost = problem.stage.cost(investment, found.value());
        let best = self.incumbent.as_ref().map_or(f64::INFINITY, |(_, cost)| *cost);
        if problem.domain.contains(network, investment) && cost < best {
            self.incumbent = Some((network.clone(), cost));
        }
        Ok((cost, found))
    }

    /// Whether the master must be built anew. Benders cuts take in every outage by themselves.
    fn activate(&mut self, found: &PricedScenario) -> bool {
        let scenarios = self.problem.active.0.len();
        self.problem.active.add(found)
            && (self.problem.formulation == Formulation::Network || self.problem.active.0.len() > scenarios)
    }

    /// The bound that closes a node: nothing in it could matter.
    fn cutoff(&self) -> f64 {
        let best = self.incumbent.as_ref().map_or(f64::INFINITY, |(_, cost)| cost - self.problem.gap * cost.abs());
        best.min(self.problem.cutoff)
    }
}
