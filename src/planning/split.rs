//! The fast algorithm: solve each stage alone, and branch where their answers do not make a plan.
//!
//! The stages' optima add up to a lower bound. If their networks are nested and within the budget,
//! they are the optimum.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Crew;
use super::horizon::Schedule;
use super::incumbent::Contest;
use super::node::Node;
use super::planner::Halt;
use super::stages::Stages;

/// The work of one job on a stage, in pivots times the master's size: a fraction of a second.
const WORK: u64 = 10_000_000;
/// The work on the stages after which plans are first made from their best networks. It then doubles.
const PATIENCE: u64 = 5 * WORK;

/// Finds the best plan for the contest's horizon; it then leads, unless no plan is allowed.
pub async fn solve<C: Crew>(contest: &mut Contest<'_, '_, C>) -> Result<(), Halt> {
    let Some(root) = Node::root(contest.planner.grid, contest.horizon) else { return Ok(()) };
    let stages = Stages::new(contest.horizon);
    let mut tree = Tree { contest, stages, open: BinaryHeap::new(), opened: 0, divided: 0, patience: PATIENCE };
    let ended = tree.search(root).await;
    contest.record_news(true);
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
    stages: Stages,
    /// No node is ever pruned, since a worse case may yet raise the cost of the best plan.
    open: BinaryHeap<Open>,
    opened: usize,
    divided: usize,
    patience: u64,
}

impl<C: Crew> Tree<'_, '_, '_, C> {
    async fn search(&mut self, root: Node) -> Result<(), Halt> {
        self.contest.offer(self.contest.horizon.idle()).await?;
        self.contest.sketch().await?;
        self.round_relaxations(&root).await?;
        self.push(root);
        while let Some(Open { bound, node, .. }) = self.open.pop() {
            self.contest.raise_lower_bound(bound);
            self.contest.record_news(false);
            if bound >= self.contest.cutoff() {
                self.contest.certify().await?;
                if bound >= self.contest.cutoff() {
                    return Ok(());
                }
            }
            self.contest.planner.go_on()?;
            if self.stages.bound(&node) > bound { self.push(node) } else { self.explore(node).await? }
        }
        self.contest.certify().await
    }

    /// Bounds every stage by its relaxation, and makes a plan of the circuits that those favour.
    async fn round_relaxations(&mut self, root: &Node) -> Result<(), Halt> {
        self.contest.planner.go_on()?;
        let all: Vec<usize> = (0..root.scopes.len()).collect();
        let rounded = self.stages.work_on(self.contest, root, &all, 0, f64::INFINITY).await?;
        let is_open = rounded.len() == all.len() && self.stages.bound(root) < self.contest.cutoff();
        if is_open && !self.contest.improve(vec![rounded]).await? {
            // The sketch may lead only because its worst cases have hardly been looked for.
            self.contest.secure().await?;
        }
        Ok(())
    }

    async fn explore(&mut self, node: Node) -> Result<(), Halt> {
        let networks = self.stages.best_networks(self.contest, &node);
        let lacking: Vec<usize> = (0..networks.len()).filter(|&stage| networks[stage].is_none()).collect();
        let Some(networks) = networks.into_iter().collect::<Option<Schedule>>() else {
            return self.raise(node, &lacking).await;
        };

        let (grid, horizon) = (self.contest.planner.grid, self.contest.horizon);
        let has_changed = if horizon.allows(grid, &networks) {
            self.contest.offer(networks.clone()).await?
        } else {
            (self.divided + 1).is_power_of_two() && self.contest.improve(vec![networks.clone()]).await?
        };
        if has_changed || self.stages.bound(&node) >= self.contest.cutoff() {
            self.push(node);
            return Ok(());
        }
        let division = node.division(&networks, grid, horizon).or_else(|| node.any_division());
        self.divided += 1;
        match division {
            Some(division) => node.divide(division, grid, horizon).for_each(|child| self.push(child)),
            // One plan is left in the node, so its price closes it.
            None => drop(self.contest.offer(node.scopes.into_iter().map(|scope| scope.least).collect()).await?),
        }
        Ok(())
    }

    /// Works on the stages of `node` whose optimum is `lacking`. A long wait for it is broken by a search for plans.
    async fn raise(&mut self, node: Node, lacking: &[usize]) -> Result<(), Halt> {
        if self.stages.work >= self.patience {
            self.patience = 2 * self.stages.work;
            let starts =
                self.stages.cheapest_known(self.contest, &node).into_iter().chain(self.contest.leader().cloned());
            self.contest.improve(starts.collect()).await?;
        }
        let elsewhere = self.open.peek().map_or(f64::INFINITY, |open| open.bound);
        self.stages.work_on(self.contest, &node, lacking, WORK, elsewhere).await?;
        self.push(node);
        Ok(())
    }

    fn push(&mut self, node: Node) {
        let bound = self.stages.bound(&node);
        if bound < f64::INFINITY {
            self.opened += 1;
            self.open.push(Open { bound, serial: self.opened, node });
        }
    }
}
