//! All that a run has learnt about each period: its bad scenarios, and the networks that were evaluated.

use std::collections::BTreeMap;

use crate::operation::worst_case::{Effort, WorstCase};
use crate::operation::{Grid, Network, Scenario};
use crate::planning::findings::Obstacle;
use crate::planning::problem::Stage;
use crate::tolerances::{CONTRADICTION, exceeds};

/// The most scenarios of a period that a search starts from.
const REMEMBERED: usize = 10;
/// The scenarios that a period borrows from each of its neighbours.
const BORROWED: usize = 2;

/// The scenarios and worst cases of every period.
pub struct ScenarioPool<'a> {
    grid: &'a Grid,
    /// For each period, those that were the worst for some network, latest first.
    scenarios: Vec<Vec<Scenario>>,
    worst_cases: Vec<BTreeMap<Network, WorstCase>>,
}

impl<'a> ScenarioPool<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        let periods = grid.periods.len();
        Self { grid, scenarios: vec![Vec::new(); periods], worst_cases: vec![BTreeMap::new(); periods] }
    }

    /// Adds `worst` to what is known. The dearest scenario of the network comes first again, for whoever missed it.
    pub fn record(&mut self, period: usize, network: Network, mut worst: WorstCase) {
        debug_assert!(self.grid.periods[period].uncertainty.contains(&worst.found.scenario));
        let mut latest = std::mem::take(&mut worst.runners_up);
        let before = self.worst_case(period, &network).filter(|_| worst.effort == Effort::Thorough);
        if before.is_some_and(|before| exceeds(worst.found.value(), before.found.value(), CONTRADICTION)) {
            // What a quick search missed on this network, it may have missed on the others.
            let quick = self.worst_cases[period].values_mut().filter(|other| other.effort == Effort::Quick);
            quick.for_each(|other| other.effort = Effort::Incomplete);
        }
        let entry = self.worst_cases[period].entry(network);
        latest.insert(0, entry.and_modify(|known| known.merge(worst.clone())).or_insert(worst).found.scenario.clone());
        let earlier = self.scenarios[period].iter().filter(|scenario| !latest.contains(scenario));
        self.scenarios[period] = latest.iter().chain(earlier).take(REMEMBERED).cloned().collect();
    }

    pub fn record_bound(&mut self, period: usize, network: &[u8], bound: Option<f64>) {
        self.worst_cases[period].get_mut(network).into_iter().for_each(|worst| worst.bound_by(bound));
    }

    pub fn worst_case(&self, period: usize, network: &[u8]) -> Option<&WorstCase> {
        self.worst_cases[period].get(network)
    }

    /// The scenario that `network` is known not to serve in `period`, if there is one.
    pub fn obstacle(&self, period: usize, network: &Network) -> Option<Obstacle> {
        let found = &self.worst_case(period, network).filter(|worst| worst.found.cost.is_none())?.found;
        Some(Obstacle { period, network: network.clone(), scenario: found.scenario.clone(), is_conflict: false })
    }

    /// The stage's cost on `network` with its worst case as found; infinite if not allowed or not evaluated.
    pub fn cost(&self, stage: &Stage, network: &[u8]) -> f64 {
        let operation = self.worst_case(stage.period, network).map_or(f64::INFINITY, |worst| worst.found.value());
        stage.cost(self.grid.investment(network), operation)
    }

    /// Every network whose evaluation is up to date for the stage's period, with its investment and its cost to the stage.
    pub fn evaluated(&self, stage: &Stage) -> impl Iterator<Item = (&Network, f64, f64)> {
        self.worst_cases[stage.period].iter().filter(|(_, worst)| worst.has_had(Effort::Quick)).map(
            |(network, worst)| {
                let investment = self.grid.investment(network);
                (network, investment, stage.cost(investment, worst.found.value()))
            },
        )
    }

    /// Where a search of `period` should start: a scenario says who deviates, so it carries across periods.
    pub fn scenarios(&self, period: usize) -> Vec<Scenario> {
        let neighbours = [period.checked_sub(1), Some(period + 1)].into_iter().flatten();
        let borrowed =
            neighbours.filter_map(|other| self.scenarios.get(other)).flat_map(|own| own.iter().take(BORROWED));
        let mut scenarios = self.scenarios[period].clone();
        for scenario in borrowed.map(|scenario| self.grid.periods[period].uncertainty.adopt(scenario)) {
            if !scenarios.contains(&scenario) {
                scenarios.push(scenario);
            }
        }
        scenarios
    }

    /// The same, with the worst that is known for `network` first.
    pub fn scenarios_for(&self, period: usize, network: &[u8]) -> Vec<Scenario> {
        let own = self.worst_case(period, network).map(|worst| &worst.found.scenario);
        own.cloned().into_iter().chain(self.scenarios(period).into_iter().filter(|other| Some(other) != own)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::ScenarioPool;
    use crate::case::Case;
    use crate::operation::Grid;
    use crate::operation::worst_case::{Effort, PricedScenario, WorstCase};
    use crate::planning::problem::Stage;

    #[test]
    fn a_scenario_that_a_quick_search_missed_outdates_the_other_quick_searches() {
        let case = Case::built_in("garver").unwrap();
        let (grid, bare) = (&Grid::new(&case), Grid::new(&case).bare());
        let (mut pool, stage) = (ScenarioPool::new(grid), Stage::discounted(grid, &case.study, 0));
        let mut record = |network: &[u8], cost: f64, effort| {
            let mut worst =
                WorstCase::at_least(PricedScenario { scenario: vec![0], cost: Some(cost), outages: vec![] });
            worst.effort = effort;
            pool.record(0, network.to_vec(), worst);
            pool.evaluated(&stage).count()
        };
        assert_eq!([record(&bare, 5.0, Effort::Quick), record(&grid.offered(0), 3.0, Effort::Quick)], [1, 2]);
        assert_eq!(record(&bare, 5.0, Effort::Thorough), 2);
        assert_eq!(record(&bare, 9.0, Effort::Thorough), 1);
        assert_eq!(record(&grid.offered(0), 8.0, Effort::Quick), 2);
    }
}
