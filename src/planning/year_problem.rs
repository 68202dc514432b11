//! One stage on its own, by the paper's loop inside one branch-and-bound tree: the master proposes
//! a network, the worst case answers, and that scenario joins the master.

use serde::{Deserialize, Serialize};

use super::Price;
use super::branching::{Brancher, Relaxed};
use super::experience::Experience;
use super::horizon::Stage;
use super::piece::Piece;
use super::scope::Scope;
use crate::case::{Grid, Network, Scenario};
use crate::milp::{Clock, SolverError};
use crate::operation::Effort;

/// A circuit that the relaxation builds by more than this is worth trying.
const PROMISING: f64 = 0.02;
/// The most rows and variables, over all the relaxations that are kept for open pieces.
const KEPT_SIZE: usize = 60_000;

/// A share of the search for one stage's cheapest network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct YearProblem {
    pub stage: Stage,
    pub scope: Scope,
    /// The parts of the scope to work on.
    pub pieces: Vec<Piece>,
    /// Where searches for a worst case start.
    pub known: Vec<Scenario>,
    /// The scenarios that the master starts with.
    pub active: Vec<Scenario>,
    /// Networks that may be good, the preferred one first.
    pub hints: Vec<Network>,
    pub experience: Experience,
    /// The fraction of its cost by which the best network may exceed the bound.
    pub gap: f64,
    /// A bound this high is enough.
    #[serde(with = "super::unbounded")]
    pub cutoff: f64,
    /// The work after which it hands back what is left. With none, it only bounds the pieces and rounds.
    pub work: u64,
}

/// What was learnt.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct YearAnswer {
    /// They hold every allowed network that the problem's pieces held.
    pub pieces: Vec<Piece>,
    /// The networks that were priced on the way, in order.
    pub priced: Vec<(Network, Price)>,
    /// The scenarios that the master ended with.
    pub active: Vec<Scenario>,
    pub experience: Experience,
    /// The work that was done.
    pub work: u64,
}

impl YearProblem {
    pub fn solve(mut self, grid: &Grid, clock: &Clock) -> Result<YearAnswer, SolverError> {
        let open = self.pieces.drain(..).map(|piece| (piece, None)).collect();
        let mut tree =
            YearTree { grid, clock, problem: self, open, closed: Vec::new(), priced: Vec::new(), best: None, spent: 0 };
        tree.search()?;
        let YearTree { problem, open, closed, priced, spent, .. } = tree;
        let pieces = open.into_iter().map(|(piece, _)| piece).chain(closed).collect();
        Ok(YearAnswer { pieces, priced, active: problem.active, experience: problem.experience, work: spent })
    }
}

struct YearTree<'a> {
    grid: &'a Grid,
    clock: &'a Clock,
    problem: YearProblem,
    /// Each with its relaxation, where memory allows.
    open: Vec<(Piece, Option<Relaxed>)>,
    /// Pieces whose bound is high enough.
    closed: Vec<Piece>,
    priced: Vec<(Network, Price)>,
    /// The cheapest network priced within the scope, and its cost.
    best: Option<(Network, f64)>,
    /// The work of the masters that were given up.
    spent: u64,
}

impl YearTree<'_> {
    fn search(&mut self) -> Result<(), SolverError> {
        for hint in self.problem.hints.clone() {
            self.price(&hint)?;
        }
        let first = self.best.as_ref().map_or(&self.problem.scope.most, |(network, _)| network).clone();
        let (_, scenario) = self.price(&first)?;
        self.activate(scenario);
        while let Some(scope) = self.span().filter(|_| !self.clock.is_up()) {
            let mut brancher = Brancher::new(self.grid, &self.problem.stage, &scope, &self.problem.active, self.clock);
            let has_new_scenario = self.branch(&mut brancher)?;
            self.spent += brancher.work;
            self.open.iter_mut().for_each(|(_, relaxed)| *relaxed = None);
            if !has_new_scenario {
                break;
            }
        }
        Ok(())
    }

    /// The narrowest scope that holds every open piece; none if no piece is open.
    fn span(&mut self) -> Option<Scope> {
        self.close_pieces();
        self.open.iter().map(|(piece, _)| piece.within(&self.problem.scope)).reduce(|mut span, scope| {
            span.least.iter_mut().zip(scope.least).for_each(|(all, one)| *all = one.min(*all));
            span.most.iter_mut().zip(scope.most).for_each(|(all, one)| *all = one.max(*all));
            span
        })
    }

    /// Works on the open pieces, and says whether it ended because the master has a new scenario to face.
    fn branch(&mut self, brancher: &mut Brancher) -> Result<bool, SolverError> {
        let mut is_diving = false;
        let mut has_started = false;
        loop {
            let is_spent = has_started && !is_diving && self.spent + brancher.work >= self.problem.work;
            let lowest =
                (0..self.open.len()).rev().min_by(|&a, &b| self.open[a].0.bound.total_cmp(&self.open[b].0.bound));
            let Some(lowest) = lowest.filter(|_| !is_spent && !self.clock.is_up()) else { return Ok(false) };
            let (mut piece, relaxed) = self.open.remove(if is_diving { self.open.len() - 1 } else { lowest });
            let relaxed = relaxed.unwrap_or_else(|| brancher.relax(&piece));
            piece.bound = piece.bound.max(brancher.bound(&relaxed));
            is_diving |= !std::mem::replace(&mut has_started, true) && self.best.is_none();

            if self.problem.work == 0 {
                if let Relaxed::Optimum(point) = &relaxed {
                    self.price(&brancher.rounded(point, PROMISING))?;
                }
                self.keep(piece, None);
                return Ok(false);
            }
            let others = self.open.len();
            if self.expand(piece, relaxed, brancher)? {
                return Ok(true);
            }
            is_diving &= self.open.len() > others;
        }
    }

    /// Closes `piece` or divides it, unless its network shows that the master lacks a scenario.
    fn expand(&mut self, mut piece: Piece, relaxed: Relaxed, brancher: &mut Brancher) -> Result<bool, SolverError> {
        if let Relaxed::Optimum(point) = &relaxed
            && piece.bound < self.enough()
        {
            let enough = self.enough();
            let is_nearly_whole = brancher.fractional(point).iter().all(|&(.., value)| value.min(1.0 - value) < 1e-4);
            if is_nearly_whole {
                let (cost, scenario) = self.price(&brancher.rounded(point, 0.5))?;
                self.close_pieces();
                if cost > piece.bound + self.problem.gap * piece.bound.abs() && self.activate(scenario) {
                    self.keep(piece, None);
                    return Ok(true);
                }
            }
            if piece.bound < self.enough()
                && let Some((circuit, children)) = brancher.branch(point, enough, &mut self.problem.experience)
            {
                for (in_service, child) in [false, true].into_iter().zip(children) {
                    let has_room = (self.open.len() + 2) * brancher.size < KEPT_SIZE || self.forget_one();
                    self.keep(
                        piece.deciding(circuit, in_service, brancher.bound(&child)),
                        Some(child).filter(|_| has_room),
                    );
                }
                return Ok(false);
            }
        }
        // Where the relaxation failed or leaks, divide blindly until one network is left, and price that.
        let scope = piece.within(&self.problem.scope);
        match scope.undecided() {
            _ if piece.bound >= self.enough() || self.clock.is_up() => self.keep(piece, None),
            Some(circuit) => {
                [false, true].into_iter().for_each(|is_in| self.keep(piece.deciding(circuit, is_in, piece.bound), None))
            }
            None => {
                (piece.bound, _) = self.price(&scope.least)?;
                self.keep(piece, None);
                self.close_pieces();
            }
        }
        Ok(false)
    }

    /// Drops the relaxation of the open piece that will be needed last, and says whether there was one.
    fn forget_one(&mut self) -> bool {
        let holders = self.open.iter_mut().filter(|(_, relaxed)| relaxed.is_some());
        holders.max_by(|a, b| a.0.bound.total_cmp(&b.0.bound)).is_none_or(|(_, relaxed)| relaxed.take().is_some())
    }

    fn keep(&mut self, piece: Piece, relaxed: Option<Relaxed>) {
        if piece.bound == f64::INFINITY || !piece.within(&self.problem.scope).is_open(self.grid) {
            return;
        }
        if piece.bound >= self.enough() { self.closed.push(piece) } else { self.open.push((piece, relaxed)) }
    }

    fn close_pieces(&mut self) {
        let enough = self.enough();
        self.closed.extend(self.open.extract_if(.., |(piece, _)| piece.bound >= enough).map(|(piece, _)| piece));
    }

    /// The stage's cost on `network`, and the scenario that causes it.
    fn price(&mut self, network: &Network) -> Result<(f64, Scenario), SolverError> {
        let problem = &self.problem;
        let price = match self.priced.iter().find(|(priced, _)| priced == network) {
            Some((_, price)) => price.clone(),
            None => {
                let starts: Vec<Scenario> = problem.active.iter().chain(&problem.known).cloned().collect();
                let price = Price::find(self.grid, problem.stage.year, network, &starts, Effort::Quick, self.clock)?;
                self.priced.push((network.clone(), price.clone()));
                price
            }
        };
        let investment = self.grid.investment(network);
        let cost = problem.stage.cost(investment, price.worst.value());
        if problem.scope.contains(network, investment) && cost < self.best.as_ref().map_or(f64::INFINITY, |best| best.1)
        {
            self.best = Some((network.clone(), cost));
        }
        Ok((cost, price.worst.scenario))
    }

    /// Whether the scenario is new to the master.
    fn activate(&mut self, scenario: Scenario) -> bool {
        let is_new = !self.problem.active.contains(&scenario);
        self.problem.active.extend(is_new.then_some(scenario));
        is_new
    }

    /// The bound that closes a piece: nothing in it could matter.
    fn enough(&self) -> f64 {
        let best = self.best.as_ref().map_or(f64::INFINITY, |(_, cost)| cost - self.problem.gap * cost.abs());
        best.min(self.problem.cutoff)
    }
}
