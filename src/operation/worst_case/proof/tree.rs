//! Branch and bound on who deviates. Its open nodes give an upper bound at any time, and outlive a job.

use serde::{Deserialize, Serialize};

use super::convex_hull::{DualProgram, PriceBounds};
use super::price_bounds;
use crate::milp::{self, Candidate, Clock, Pseudocosts, Relaxation, Relaxed, SolverError, Variable};
use crate::operation::dispatch::Dispatcher;
use crate::operation::network::Limit;
use crate::operation::worst_case::PricedScenario;
use crate::operation::{Grid, Scenario, UncertaintySet};
use crate::order::SortByNumber;
use crate::tolerances::{FINEST_GAP, exceeds};

/// The most rows and limits, over all conditions, for which the dual is built.
const LARGEST: usize = 30_000;
/// The nodes of one dive, after which the search goes back to the highest bound.
const DIVE: usize = 200;

/// Whether the dual of a year on this grid is small enough to be built.
pub fn can_branch(grid: &Grid) -> bool {
    dual_size(grid) <= LARGEST
}

/// About the rows and limits of that dual.
pub fn dual_size(grid: &Grid) -> usize {
    let outages = grid.corridors.iter().filter(|corridor| corridor.can_fail).count();
    grid.conditions.len().saturating_mul(grid.buses + 3 * grid.units.len() + (1 + outages) * grid.corridors.len())
}

/// A proof under way, or a share of one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    /// The dearest scenario so far.
    pub found: PricedScenario,
    pub pseudocosts: Pseudocosts<usize>,
    /// As JSON has no infinity, a bound that is not known is none.
    price_bounds: Option<Vec<Vec<[Option<f64>; 2]>>>,
    open: Vec<Node>,
}

/// The scenarios that agree with some decisions.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Node {
    /// Units, each with whether it deviates.
    decisions: Vec<(usize, bool)>,
    /// None of these scenarios costs more.
    bound: f64,
}

impl Proof {
    pub fn new(found: PricedScenario) -> Self {
        let open = vec![Node { decisions: Vec::new(), bound: f64::MAX }];
        Self { found, pseudocosts: Pseudocosts::default(), price_bounds: None, open }
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_empty() || self.found.cost.is_none()
    }

    /// No scenario costs more.
    pub fn upper_bound(&self) -> Option<f64> {
        Some(self.open.iter().map(|node| node.bound).fold(self.found.value(), f64::max))
            .filter(|&bound| bound < f64::MAX)
    }

    /// At most `count` shares, each with every `count`-th open node.
    pub fn shares(mut self, count: usize) -> Vec<Self> {
        let mut open = std::mem::take(&mut self.open);
        open.sort_descending(|node| node.bound);
        let share =
            |first: usize| Self { open: open[first..].iter().step_by(count).cloned().collect(), ..self.clone() };
        (0..count.min(open.len())).map(share).collect()
    }

    /// Joins two shares.
    #[must_use]
    pub fn merged(mut self, other: Self) -> Self {
        if other.found.value() > self.found.value() {
            self.found = other.found;
        }
        self.pseudocosts.adopt(other.pseudocosts);
        self.open.extend(other.open);
        self
    }

    /// Whether the prices have their bounds, so that branching can begin.
    pub fn has_price_bounds(&self) -> bool {
        self.price_bounds.is_some()
    }

    /// The first step. The policy that it rests on gives a first upper bound.
    pub fn bound_prices(
        &mut self,
        dispatcher: &mut Dispatcher,
        period: usize,
        clock: &Clock,
    ) -> Result<(), SolverError> {
        let limits = outage_limits(dispatcher, clock)?;
        let (bounds, by_policy) = price_bounds::derive(dispatcher, (period, &self.found), &limits, clock)?;
        let finite = |(lower, upper): (f64, f64)| [lower, upper].map(|bound| bound.is_finite().then_some(bound));
        self.price_bounds = Some(bounds.into_iter().map(|by_bus| by_bus.into_iter().map(finite).collect()).collect());
        self.open[0].bound = by_policy.map_or(f64::MAX, |bound| bound.max(self.found.value()));
        Ok(())
    }

    /// Branches for about so much `work`, in pivots times the program's size. It takes the first step if that is due.
    pub fn branch(
        &mut self,
        dispatcher: &mut Dispatcher,
        period: usize,
        work: u64,
        clock: &Clock,
    ) -> Result<(), SolverError> {
        if !self.has_price_bounds() {
            self.bound_prices(dispatcher, period, clock)?;
        }
        let limits = outage_limits(dispatcher, clock)?;
        let infinite =
            |[lower, upper]: &[Option<f64>; 2]| (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
        let bounds: PriceBounds =
            self.price_bounds.iter().flatten().map(|by_bus| by_bus.iter().map(infinite).collect()).collect();
        let program = DualProgram::convex_hull(dispatcher, period, &limits, &bounds);
        let (set, mut pivots) = (&dispatcher.grid.periods[period].uncertainty, 0);
        let root = Relaxed::counted(Relaxation::solve(&program.model, clock), 0, &mut pivots);
        let most_pivots = pivots + work / program.model.size() as u64;
        let mut tree = Tree { proof: self, dispatcher, period, set, deviates: &program.deviates, root, clock, pivots };
        let mut nodes = 0;
        while let Some(highest) = tree.take_highest() {
            nodes += tree.dive(highest)?;
            if tree.pivots > most_pivots || clock.is_up() {
                break;
            }
        }
        let (pivots, open) = (tree.pivots, self.open.len());
        log::debug!(
            "proof of period {period}: {nodes} nodes, {pivots} pivots, {open} open, bound {:?}",
            self.upper_bound()
        );
        Ok(())
    }
}

/// A network without factors has no limits after outages here; that would relax its dispatch, and bound nothing.
fn outage_limits(dispatcher: &Dispatcher, clock: &Clock) -> Result<Vec<Limit>, SolverError> {
    if dispatcher.grid.is_secured() { dispatcher.factored()?.outage_limits(clock) } else { Ok(Vec::new()) }
}

/// A unit to branch on, with the relaxations of its two children where they are known.
type Branching = (usize, [Option<Relaxed>; 2]);

struct Tree<'t, 'a> {
    proof: &'t mut Proof,
    dispatcher: &'t mut Dispatcher<'a>,
    period: usize,
    set: &'a UncertaintySet,
    deviates: &'t [(usize, Variable)],
    root: Relaxed,
    clock: &'t Clock,
    pivots: u64,
}

impl Tree<'_, '_> {
    fn is_open(&self, node: &Node) -> bool {
        exceeds(node.bound, self.proof.found.value(), FINEST_GAP)
    }

    fn take_highest(&mut self) -> Option<Node> {
        let mut open = std::mem::take(&mut self.proof.open);
        open.retain(|node| self.is_open(node));
        open.sort_ascending(|node| node.bound);
        self.proof.open = open;
        self.proof.open.pop()
    }

    /// Searches below `top` depth first, for a while, and says how many nodes that took.
    fn dive(&mut self, top: Node) -> Result<usize, SolverError> {
        let (mut stack, mut nodes) = (vec![(top, None)], 0);
        while nodes < DIVE
            && !self.clock.is_up()
            && let Some((mut node, relaxed)) = stack.pop()
        {
            nodes += 1;
            let relaxed = relaxed.unwrap_or_else(|| self.relax(&node));
            // Every node holds a scenario, so a relaxation that is infeasible has failed.
            if let Relaxed::Optimum(point) = &relaxed {
                node.bound = node.bound.min(-point.objective());
            }
            if let Some((unit, children)) = self.expand(&node, &relaxed)? {
                let child = |(deviates, relaxed): (bool, Option<Relaxed>)| {
                    let bound = relaxed.as_ref().map(|relaxed| -relaxed.bound()).filter(|bound| bound.is_finite());
                    let decisions = node.decisions.iter().copied().chain([(unit, deviates)]).collect();
                    (Node { decisions, bound: node.bound.min(bound.unwrap_or(f64::MAX)) }, relaxed)
                };
                let mut children: Vec<_> = [false, true].into_iter().zip(children).map(child).collect();
                children.retain(|(child, _)| self.is_open(child) && self.holds_a_scenario(child));
                children.sort_ascending(|(child, _)| child.bound);
                stack.extend(children);
            }
        }
        self.proof.open.extend(stack.into_iter().map(|(node, _)| node));
        Ok(nodes)
    }

    fn relax(&mut self, node: &Node) -> Relaxed {
        let binary = |unit: usize| self.deviates[self.deviates.partition_point(|&(other, _)| other < unit)].1;
        self.root.deciding(node.decisions.iter().map(|&(unit, deviates)| (binary(unit), deviates)), &mut self.pivots)
    }

    /// How to branch; none if the node is closed.
    fn expand(&mut self, node: &Node, relaxed: &Relaxed) -> Result<Option<Branching>, SolverError> {
        if let (true, Relaxed::Optimum(point)) = (self.is_open(node), relaxed) {
            let candidates = self.deviates.iter().map(|&(key, binary)| Candidate { key, binary, prior: 1.0 });
            let (cutoff, effort) = (-self.proof.found.value(), (self.clock, &mut self.pivots));
            if let Some((unit, children)) = milp::branch(point, candidates, cutoff, &mut self.proof.pseudocosts, effort)
            {
                return Ok(Some((unit, children.map(Some))));
            }
            self.try_scenario(
                self.deviates.iter().filter(|(_, binary)| point.value(*binary) > 0.5).map(|pair| pair.0).collect(),
            )?;
        }
        if !self.is_open(node) {
            return Ok(None);
        }
        // Where the relaxation failed or is not exact, branch without it until one scenario is left.
        let undecided = self.set.units().find(|&unit| node.decisions.iter().all(|decision| decision.0 != unit));
        if undecided.is_none() {
            self.try_scenario(
                node.decisions.iter().filter(|(_, deviates)| *deviates).map(|decision| decision.0).collect(),
            )?;
        }
        Ok(undecided.map(|unit| (unit, [None, None])))
    }

    /// Whether the decisions keep within Γ, and leave enough generators to use it up.
    fn holds_a_scenario(&self, node: &Node) -> bool {
        self.set.groups.iter().zip([true, false]).all(|(group, is_used_up)| {
            let own = node.decisions.iter().filter(|(unit, _)| group.units.binary_search(unit).is_ok());
            let (deviating, decided) = (own.clone().filter(|(_, deviates)| *deviates).count(), own.count());
            deviating <= group.gamma && (!is_used_up || group.units.len() - decided + deviating >= group.gamma)
        })
    }

    fn try_scenario(&mut self, mut scenario: Scenario) -> Result<(), SolverError> {
        scenario.sort_unstable();
        let priced = PricedScenario::new(self.dispatcher, self.period, scenario, &mut |_, _| ())?;
        if self.proof.found.is_exceeded_by(priced.value()) {
            self.proof.found = priced;
        }
        Ok(())
    }
}
