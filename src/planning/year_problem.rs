//! One stage on its own, by the paper's loop: the master proposes a network, the worst case
//! answers, and that scenario joins the master.

use serde::{Deserialize, Serialize};

use super::Price;
use super::horizon::Stage;
use super::master::Master;
use super::scope::Scope;
use crate::case::{Grid, Network, Scenario};
use crate::milp::{Ending, Search, SolverError};
use crate::operation::Effort;
use crate::operation::equations::Switching;

/// A circuit that the relaxation builds by more than this is worth trying.
const PROMISING: f64 = 0.02;

/// The cheapest network for one stage, within a scope.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct YearProblem {
    pub stage: Stage,
    pub scope: Scope,
    /// Where searches for a worst case start.
    pub known: Vec<Scenario>,
    /// The scenarios that the master starts with.
    pub active: Vec<Scenario>,
    /// Networks that may be good, the preferred one first.
    pub hints: Vec<Network>,
    /// The fraction of its cost by which the best network may exceed the bound.
    pub gap: f64,
    /// A bound this high is enough.
    #[serde(with = "super::unbounded")]
    pub cutoff: f64,
    /// Asks only for a quick bound and a rounded network, from the linear relaxation.
    pub relaxed: bool,
}

/// What was learnt.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct YearAnswer {
    /// No network in the scope costs the stage less.
    #[serde(with = "super::unbounded")]
    pub bound: f64,
    /// The networks that were priced on the way, in order.
    pub priced: Vec<(Network, Price)>,
    /// The scenarios that the master ended with.
    pub active: Vec<Scenario>,
}

impl YearProblem {
    pub fn solve(self, grid: &Grid, search: Search) -> Result<YearAnswer, SolverError> {
        let answer = YearAnswer { bound: f64::NEG_INFINITY, priced: Vec::new(), active: self.active.clone() };
        let mut run = Loop { grid, search, problem: self, answer, best: None };
        run.close_gap()?;
        Ok(run.answer)
    }
}

struct Loop<'a> {
    grid: &'a Grid,
    search: Search<'a>,
    problem: YearProblem,
    answer: YearAnswer,
    /// The cheapest network priced within the scope, and its cost.
    best: Option<(Network, f64)>,
}

impl Loop<'_> {
    fn close_gap(&mut self) -> Result<(), SolverError> {
        if self.problem.scope.undecided().is_none() {
            self.price(&self.problem.scope.least.clone())?;
            self.answer.bound = self.best_cost();
            return Ok(());
        }
        for hint in self.problem.hints.clone() {
            self.price(&hint)?;
        }
        let first = self.best.as_ref().map_or(&self.problem.scope.most, |(network, _)| network).clone();
        let (_, scenario) = self.price(&first)?;
        self.activate(scenario);

        while !self.search.clock.is_up() && self.solve_master()? && !self.is_closed() {}
        self.answer.bound = self.answer.bound.min(self.best_cost());
        Ok(())
    }

    /// Solves the master, and says whether it has a new scenario to face.
    fn solve_master(&mut self) -> Result<bool, SolverError> {
        let (stage, relaxed) = (self.problem.stage, self.problem.relaxed);
        let mut master = Master::new(self.grid, &stage);
        let choice = master.add_stage(&stage, &self.problem.scope, &self.answer.active, Switching::Hull);
        let search = Search {
            gap: self.problem.gap,
            cutoff: self.problem.cutoff.min(self.enough()) / master.unit,
            start: self.best.as_ref().map_or_else(Vec::new, |(network, _)| choice.values(network)),
            relaxed,
            ..self.search.clone()
        };

        // A proposal that a new scenario makes dearer ends the search early: its proof would be wasted.
        let mut challenge = Ok(None);
        let started = crate::milp::Clock::now();
        let outcome = search.solve_while(&master.model, &mut |point| {
            let believed = point.objective * master.unit;
            challenge =
                self.price(&choice.network(point, if relaxed { PROMISING } else { 0.5 })).map(|(cost, scenario)| {
                    let is_new =
                        cost > believed + self.problem.gap * believed.abs() && !self.answer.active.contains(&scenario);
                    is_new.then_some(scenario)
                });
            matches!(challenge, Ok(None))
        });
        // A master that fails leaves the bound where it was, and the tree to go on by branching.
        let Ok(outcome) = outcome else { return Ok(false) };
        if std::env::var("GWM").is_ok() {
            eprintln!(
                "  y{} relaxed {relaxed} scen {} {:?} bound {:.1} best {:.1} {:.3}s",
                stage.year,
                self.answer.active.len(),
                outcome.ending,
                outcome.bound * master.unit,
                self.best_cost(),
                crate::milp::Clock::now() - started
            );
        }
        if outcome.ending != Ending::Unbounded {
            self.answer.bound = self.answer.bound.max(outcome.bound * master.unit);
        }
        Ok(challenge?.is_some_and(|scenario| self.activate(scenario)) && !relaxed)
    }

    /// The stage's cost on `network`, and the scenario that causes it.
    fn price(&mut self, network: &Network) -> Result<(f64, Scenario), SolverError> {
        let problem = &mut self.problem;
        let price = match self.answer.priced.iter().find(|(priced, _)| priced == network) {
            Some((_, price)) => price.clone(),
            None => {
                let starts: Vec<Scenario> = self.answer.active.iter().chain(&problem.known).cloned().collect();
                let price =
                    Price::find(self.grid, problem.stage.year, network, &starts, Effort::Quick, self.search.clock)?;
                self.answer.priced.push((network.clone(), price.clone()));
                price
            }
        };
        let investment = self.grid.investment(network);
        let cost = problem.stage.cost(investment, price.worst.value());
        if problem.scope.contains(network, investment) && cost < self.best_cost() {
            self.best = Some((network.clone(), cost));
        }
        Ok((cost, price.worst.scenario))
    }

    /// Whether the scenario is new to the master.
    fn activate(&mut self, scenario: Scenario) -> bool {
        let is_new = !self.answer.active.contains(&scenario);
        self.answer.active.extend(is_new.then_some(scenario));
        is_new
    }

    fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |(_, cost)| *cost)
    }

    /// The bound that would prove the best network good enough.
    fn enough(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |(_, cost)| cost - self.problem.gap * cost.abs())
    }

    fn is_closed(&self) -> bool {
        self.answer.bound >= self.problem.cutoff.min(self.enough())
    }
}
