//! Finds a good plan without proving anything: nests a rough one, brings it within the budget,
//! then moves, drops, adds and swaps single circuits while that saves money.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::horizon::{Horizon, Schedule};
use crate::case::{Grid, Network, Scenario};
use crate::milp::Clock;
use crate::operation::Dispatcher;
use crate::order::SortByNumber;

/// The dispatches allowed, times the buses in each. Counted, not timed, so that every machine ends alike.
const WORK: usize = 1_500_000;
/// The scenarios of each stage that a network is tried against.
const SCENARIOS: usize = 3;

/// A search for a better plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Improvement {
    pub horizon: Horizon,
    /// A network for each stage; they need not be nested, nor within the budget.
    pub start: Schedule,
    /// For each stage, its bad scenarios, the likeliest first.
    pub known: Vec<Vec<Scenario>>,
}

impl Improvement {
    /// The best plan found, and its cost against the known scenarios. It is nested, but may be over
    /// the budget or not allowed.
    pub fn solve(&self, grid: &Grid, clock: &Clock) -> (Schedule, f64) {
        let mut schedule = self.start.clone();
        for stage in 1..schedule.len() {
            schedule[stage] =
                schedule[stage].iter().zip(&schedule[stage - 1]).map(|(now, before)| *now.max(before)).collect();
        }
        let work_left = WORK / grid.buses.max(20);
        let (dispatcher, costs) = (Dispatcher::new(grid, &self.horizon.base), HashMap::new());
        let mut search = LocalSearch { grid, clock, task: self, schedule, fine: 1.0, dispatcher, costs, work_left };
        search.retime_all();
        while search.overspending(&search.schedule) > 0.0 && search.fine < 1e9 && search.may_go_on() {
            search.fine *= 3.0;
            search.retime_all();
        }
        search.fine = 1e12;
        while search.may_go_on() && (search.add_any() || search.swap_any()) {
            search.retime_all();
        }
        let schedule = search.schedule.clone();
        let score = search.unfined_score(&schedule);
        (schedule, if score.failures > 0 { f64::INFINITY } else { self.horizon.constant + score.cost })
    }
}

/// How bad a plan is: first the stages that are not allowed, then the cost.
#[derive(Clone, Copy, Debug, Default)]
struct Score {
    failures: i32,
    cost: f64,
}

impl Score {
    fn plus(self, other: Self, sign: i32) -> Self {
        Self { failures: self.failures + sign * other.failures, cost: self.cost + f64::from(sign) * other.cost }
    }

    fn beats(self, other: Self) -> bool {
        (self.failures, self.cost + 1e-11 * self.cost.abs()) < (other.failures, other.cost)
    }
}

struct LocalSearch<'a> {
    grid: &'a Grid,
    clock: &'a Clock,
    task: &'a Improvement,
    schedule: Schedule,
    /// What each unit of money over the budget costs.
    fine: f64,
    /// That of the network last tried.
    dispatcher: Dispatcher<'a>,
    costs: HashMap<(usize, Network), Score>,
    work_left: usize,
}

impl LocalSearch<'_> {
    fn may_go_on(&self) -> bool {
        self.work_left > 0 && !self.clock.is_up()
    }

    /// Gives each circuit its best year, or none, dearest first, until nothing moves.
    fn retime_all(&mut self) {
        while self.built().into_iter().filter(|&circuit| self.replace(circuit, circuit.0)).count() > 0 {}
    }

    fn add_any(&mut self) -> bool {
        let schedule = self.schedule.clone();
        let offers = (0..self.grid.corridors.len()).filter_map(|corridor| self.best_with(&schedule, corridor, true));
        let best = offers.min_by(|a, b| a.0.failures.cmp(&b.0.failures).then(a.0.cost.total_cmp(&b.0.cost)));
        best.is_some_and(|offer| self.accept(offer))
    }

    fn swap_any(&mut self) -> bool {
        let swaps = self
            .built()
            .into_iter()
            .flat_map(|circuit| (0..self.grid.corridors.len()).map(move |corridor| (circuit, corridor)));
        swaps
            .collect::<Vec<_>>()
            .into_iter()
            .any(|(circuit, corridor)| corridor != circuit.0 && self.replace(circuit, corridor))
    }

    /// Each circuit of the plan as (corridor, how many of its circuits come before it), dearest first.
    fn built(&self) -> Vec<(usize, u8)> {
        let (base, last) = (&self.task.horizon.base, &self.schedule[self.schedule.len() - 1]);
        let mut built: Vec<(usize, u8)> = (0..base.len())
            .flat_map(|corridor| (base[corridor]..last[corridor]).rev().map(move |rank| (corridor, rank)))
            .collect();
        built.sort_descending(|&(corridor, _)| self.grid.corridors[corridor].cost);
        built
    }

    /// Takes a circuit out and puts one into `corridor`, in its best year or never, if that is better.
    fn replace(&mut self, (from, rank): (usize, u8), corridor: usize) -> bool {
        if self.grid.corridors[corridor].candidates == 0 || !self.may_go_on() {
            return false;
        }
        let mut without = self.schedule.clone();
        without.iter_mut().filter(|network| network[from] > rank).for_each(|network| network[from] -= 1);
        self.best_with(&without, corridor, from != corridor).is_some_and(|offer| self.accept(offer))
    }

    /// `schedule` with one more circuit in `corridor` from its best stage on, or from none. With
    /// `screen`, a circuit that does not help the last stage's operation is not looked at further.
    fn best_with(&mut self, schedule: &Schedule, corridor: usize, screen: bool) -> Option<(Score, Schedule)> {
        let (line, stages) = (&self.grid.corridors[corridor], &self.task.horizon.stages);
        if schedule[stages.len() - 1][corridor] >= line.candidates || !self.may_go_on() {
            return None;
        }
        let mut overspending = self.task.horizon.spending(self.grid, schedule) - self.task.horizon.budget;
        let mut score = self.unfined_score(schedule);
        let mut best = (self.fined(score, overspending), stages.len());
        for (index, stage) in stages.iter().enumerate().rev() {
            let mut network = schedule[index].clone();
            network[corridor] += 1;
            let change = self.stage_score(index, &network).plus(self.stage_score(index, &schedule[index]), -1);
            if screen
                && index == stages.len() - 1
                && !change.beats(Score { failures: 0, cost: 0.9 * stage.invest * line.cost })
            {
                return None;
            }
            score = score.plus(change, 1);
            overspending += stage.spend * line.cost;
            if self.fined(score, overspending).beats(best.0) {
                best = (self.fined(score, overspending), index);
            }
        }
        let mut schedule = schedule.clone();
        schedule[best.1..].iter_mut().for_each(|network| network[corridor] += 1);
        Some((best.0, schedule))
    }

    fn accept(&mut self, (score, schedule): (Score, Schedule)) -> bool {
        let current = self.schedule.clone();
        let unfined = self.unfined_score(&current);
        let is_better = schedule != current && score.beats(self.fined(unfined, self.overspending(&current)));
        if is_better {
            self.schedule = schedule;
        }
        is_better
    }

    fn overspending(&self, schedule: &Schedule) -> f64 {
        self.task.horizon.spending(self.grid, schedule) - self.task.horizon.budget
    }

    fn fined(&self, score: Score, overspending: f64) -> Score {
        Score { cost: score.cost + (self.fine - 1.0) * overspending.max(0.0), ..score }
    }

    fn unfined_score(&mut self, schedule: &Schedule) -> Score {
        schedule
            .iter()
            .enumerate()
            .fold(Score::default(), |sum, (stage, network)| sum.plus(self.stage_score(stage, network), 1))
    }

    fn stage_score(&mut self, index: usize, network: &Network) -> Score {
        let key = (index, network.clone());
        if let Some(&score) = self.costs.get(&key) {
            return score;
        }
        let stage = &self.task.horizon.stages[index];
        let year = &self.grid.years[stage.year];
        self.dispatcher = self.dispatcher.rewired(network);
        let dispatcher = &mut self.dispatcher;
        let worst = self.task.known[index].iter().take(SCENARIOS).try_fold(f64::NEG_INFINITY, |worst, scenario| {
            Some(worst.max(dispatcher.estimate(&year.under(scenario))?.cost))
        });
        self.work_left = self.work_left.saturating_sub(dispatcher.solved.max(1));
        let cost = stage.cost(self.grid.investment(network), worst.unwrap_or(0.0));
        *self.costs.entry(key).or_insert(Score { failures: worst.is_none().into(), cost })
    }
}
