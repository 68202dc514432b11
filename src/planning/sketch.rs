//! A first plan from prices alone, before any relaxation is solved: year by year, it adds the
//! circuits that join cheap buses to dear ones, while they pay for themselves in that year.

use serde::{Deserialize, Serialize};

use super::horizon::{Horizon, Schedule};
use crate::case::{Grid, Scenario, Unit};
use crate::milp::Clock;
use crate::operation::{Dispatch, Dispatcher};
use crate::order::SortByNumber;

/// The circuits that may be tried, times the buses. Counted, not timed, so that every machine ends alike.
const WORK: usize = 200_000;
/// A stage is left once so many of its most promising circuits have not paid.
const MISSES: usize = 3;

/// A greedy search for a plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sketch {
    pub horizon: Horizon,
    /// The scenario that each stage is built for.
    pub scenarios: Vec<Scenario>,
}

impl Sketch {
    /// A plan that is nested and within the budget. A stage with no feasible dispatch has no prices, and adds nothing.
    pub fn solve(&self, grid: &Grid, clock: &Clock) -> Schedule {
        let (schedule, dispatcher) = (self.horizon.idle(), Dispatcher::new(grid, &self.horizon.base));
        let tries_left = WORK / grid.buses.max(20);
        let mut greedy = Greedy { grid, clock, horizon: &self.horizon, schedule, dispatcher, tries_left };
        for (index, (stage, scenario)) in self.horizon.stages.iter().zip(&self.scenarios).enumerate() {
            let units = grid.years[stage.year].under(scenario);
            let mut dispatch = greedy.may_go_on().then(|| greedy.dispatcher.estimate(&units)).flatten();
            while let Some(before) = dispatch {
                dispatch = greedy.add_one(index, &units, &before);
            }
        }
        greedy.schedule
    }
}

struct Greedy<'a> {
    grid: &'a Grid,
    clock: &'a Clock,
    horizon: &'a Horizon,
    schedule: Schedule,
    /// That of the latest network of `schedule`.
    dispatcher: Dispatcher<'a>,
    tries_left: usize,
}

impl Greedy<'_> {
    fn may_go_on(&self) -> bool {
        self.tries_left > 0 && !self.clock.is_up()
    }

    /// Adds a circuit from stage `index` on, if one pays, and gives the dispatch with it.
    fn add_one(&mut self, index: usize, units: &[Unit], before: &Dispatch) -> Option<Dispatch> {
        let stage = &self.horizon.stages[index];
        for corridor in self.promising(index, &before.prices).into_iter().take(MISSES) {
            self.may_go_on().then(|| self.tries_left -= 1)?;
            let mut network = self.schedule[index].clone();
            network[corridor] += 1;
            let mut dispatcher = self.dispatcher.rewired(&network);
            let pays =
                |after: &Dispatch| stage.cost(self.grid.corridors[corridor].cost, after.cost - before.cost) < 0.0;
            if let Some(after) = dispatcher.estimate(units).filter(pays) {
                self.schedule[index..].fill(network);
                self.dispatcher = dispatcher;
                return Some(after);
            }
        }
        None
    }

    /// The corridors where a circuit is affordable and might pay, by |λ(to) − λ(from)| · capacity ÷ cost.
    fn promising(&self, index: usize, prices: &[f64]) -> Vec<usize> {
        let (stages, lines) = (&self.horizon.stages[index..], &self.grid.corridors);
        let money_left = self.horizon.budget - self.horizon.spending(self.grid, &self.schedule);
        let spend: f64 = stages.iter().map(|stage| stage.spend).sum();
        let saving = |corridor: usize| {
            let line = &lines[corridor];
            // An unrated circuit counts with what one radian drives through it.
            (prices[line.to] - prices[line.from]).abs() * line.capacity.min(line.susceptance.abs())
        };
        let mut corridors: Vec<usize> = (0..lines.len())
            .filter(|&corridor| self.schedule[index][corridor] < lines[corridor].candidates)
            .filter(|&corridor| spend * lines[corridor].cost <= money_left)
            .filter(|&corridor| stages[0].cost(lines[corridor].cost, -saving(corridor)) < 0.0)
            .collect();
        corridors.sort_descending(|&corridor| saving(corridor) / lines[corridor].cost);
        corridors
    }
}
