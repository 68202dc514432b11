//! The best plan that one search has met, and the gap between it and the search's lower bound.

use super::findings::Step;
use super::horizon::{Horizon, Schedule, Stage};
use super::improve::Improvement;
use super::jobs::{Done, Work};
use super::planner::{Halt, Planner};
use super::sketch::Sketch;
use super::{Crew, Method};
use crate::case::Network;
use crate::operation::Effort;

/// The smallest tolerance that the solver's arithmetic can meet.
pub const FINEST_TOLERANCE: f64 = 1e-9;

/// The most rounds of local search from one start, each against the scenarios that the last one met.
const ROUNDS: usize = 8;

/// A search over one horizon.
pub struct Contest<'p, 'a, C> {
    pub planner: &'p mut Planner<'a, C>,
    pub horizon: &'p Horizon,
    /// No plan for the horizon costs less.
    pub lower_bound: f64,
    /// Every plan that was the best when it was met. A worse case found later can unseat the last.
    entries: Vec<Schedule>,
    leader: Option<Schedule>,
    /// The lower bound and the best cost of the last step in the history.
    recorded: Option<(f64, f64)>,
}

impl<'p, 'a, C: Crew> Contest<'p, 'a, C> {
    pub fn new(planner: &'p mut Planner<'a, C>, horizon: &'p Horizon) -> Self {
        Self { planner, horizon, lower_bound: f64::NEG_INFINITY, entries: Vec::new(), leader: None, recorded: None }
    }

    /// The best plan, as a network for each stage.
    pub fn leader(&self) -> Option<&Schedule> {
        self.leader.as_ref()
    }

    /// The objective of `schedule` with its worst cases as found; infinite if it is not allowed or not priced.
    pub fn cost(&self, schedule: &[Network]) -> f64 {
        let stages = self.horizon.stages.iter().zip(schedule);
        stages.fold(self.horizon.constant, |sum, (stage, network)| sum + self.planner.ledger.cost(stage, network))
    }

    pub fn best_cost(&self) -> f64 {
        self.leader.as_ref().map_or(f64::INFINITY, |leader| self.cost(leader))
    }

    /// The fraction of the cost by which the bounds may differ.
    pub fn tolerance(&self) -> f64 {
        self.planner.options.tolerance.max(FINEST_TOLERANCE)
    }

    /// A lower bound this high proves the best plan optimal.
    pub fn cutoff(&self) -> f64 {
        match self.best_cost() {
            f64::INFINITY => f64::INFINITY,
            _ if self.planner.is_diagnosing => f64::NEG_INFINITY,
            cost => cost - 0.999 * self.tolerance() * cost.abs() - self.planner.grid.speck,
        }
    }

    /// Prices `schedule` if it is nested and within the budget, and says whether it took the lead.
    pub async fn offer(&mut self, schedule: Schedule) -> Result<bool, Halt> {
        if !self.horizon.allows(self.planner.grid, &schedule) {
            return Ok(false);
        }
        self.planner.price(&self.years(&schedule), Effort::Quick).await?;
        if self.cost(&schedule) < self.best_cost() {
            self.entries.push(schedule);
        }
        self.elect().await
    }

    /// Searches the best plan's years thoroughly; if another plan then leads, that one's too.
    pub async fn certify(&mut self) -> Result<(), Halt> {
        while let Some(leader) = self.leader.clone() {
            let certified = self.planner.certify(&self.years(&leader)).await;
            let is_unseated = self.elect().await?;
            certified?;
            if !is_unseated {
                break;
            }
        }
        Ok(())
    }

    /// Offers a greedy plan, built for the likeliest worst case of each stage.
    pub async fn sketch(&mut self) -> Result<(), Halt> {
        let likeliest =
            |stage: &Stage| self.planner.ledger.scenarios(stage.year).into_iter().next().unwrap_or_default();
        let sketch =
            Sketch { horizon: self.horizon.clone(), scenarios: self.horizon.stages.iter().map(likeliest).collect() };
        if let Some(Done::Sketched(schedule)) = self.planner.carry_out(vec![Work::Sketch(sketch)]).await?.pop() {
            self.offer(schedule).await?;
            self.record_news(false);
        }
        Ok(())
    }

    /// Searches locally from each of `starts`, and says whether the lead changed.
    pub async fn improve(&mut self, mut starts: Vec<Schedule>) -> Result<bool, Halt> {
        let before = self.leader.clone();
        for _ in 0..ROUNDS {
            starts.dedup();
            let known: Vec<_> =
                self.horizon.stages.iter().map(|stage| self.planner.ledger.scenarios(stage.year)).collect();
            let work =
                |start| Work::Improve(Improvement { horizon: self.horizon.clone(), start, known: known.clone() });
            let works = starts.drain(..).map(work).collect();
            for done in self.planner.carry_out(works).await? {
                let Done::Improved { schedule, hope } = done else { continue };
                let is_dashed = |contest: &Self| contest.cost(&schedule) > hope + contest.tolerance() * hope.abs();
                if self.offer(schedule.clone()).await? && !is_dashed(self) {
                    self.certify().await?;
                }
                self.record_news(false);
                // The plan met a scenario that its search did not know, so another round may do better.
                if is_dashed(self) && hope < self.cutoff() && self.horizon.allows(self.planner.grid, &schedule) {
                    starts.push(schedule);
                }
            }
            self.planner.go_on()?;
        }
        if self.leader != before {
            self.secure().await?;
        }
        Ok(self.leader != before)
    }

    /// Certifies the best plan and gives it a first, cheap upper bound, in case the run is stopped.
    pub async fn secure(&mut self) -> Result<(), Halt> {
        self.certify().await?;
        let Some(leader) = self.leader.clone().filter(|_| self.is_the_whole_problem()) else { return Ok(()) };
        self.planner
            .bound(&self.horizon.whole(self.planner.grid, &leader).iter().enumerate().collect::<Vec<_>>(), 0)
            .await
    }

    pub fn raise_lower_bound(&mut self, bound: f64) {
        self.lower_bound = self.lower_bound.max(bound);
        if self.is_the_whole_problem() {
            self.planner.findings.lower_bound = Some(self.lower_bound);
        }
    }

    /// Adds a step with this plan to the history.
    pub fn record(&mut self, schedule: &[Network]) {
        if self.planner.is_diagnosing {
            return;
        }
        let ledger = &self.planner.ledger;
        let worst = self
            .years(schedule)
            .into_iter()
            .filter_map(|(year, network)| Some((year, ledger.price(year, network)?.worst.clone())));
        let step = Step {
            lower_bound: self.lower_bound.min(self.best_cost()),
            best_cost: self.best_cost(),
            schedule: self.horizon.whole(self.planner.grid, schedule),
            cost: self.cost(schedule),
            worst: worst.collect(),
        };
        self.planner.findings.steps.push(step);
        self.planner.tell();
    }

    /// Adds the best plan to the history if it is new or the gap has closed by a tenth.
    pub fn record_news(&mut self, is_last: bool) {
        let (best, lower) = (self.best_cost(), self.lower_bound.min(self.best_cost()));
        let is_news = self.recorded.is_none_or(|(last_lower, last_best)| {
            best != last_best || lower > last_lower && (is_last || best - lower < 0.9 * (best - last_lower))
        });
        match self.leader.clone() {
            Some(leader) if is_news => {
                self.recorded = Some((lower, best));
                self.record(&leader);
            }
            _ => self.planner.tell(),
        }
    }

    /// Each stage's year with its network.
    pub fn years<'s>(&self, schedule: &'s [Network]) -> Vec<(usize, &'s Network)> {
        self.horizon.stages.iter().map(|stage| stage.year).zip(schedule).collect()
    }

    /// Lets the cheapest entry lead, and says whether that is a change.
    pub async fn elect(&mut self) -> Result<bool, Halt> {
        let costed = self.entries.iter().map(|entry| (self.cost(entry), entry)).filter(|(cost, _)| cost.is_finite());
        let cheapest = costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entry)| entry.clone());
        if cheapest == self.leader {
            return Ok(false);
        }
        self.leader = cheapest;
        if let Some(leader) = &self.leader {
            self.planner.show(self.horizon.whole(self.planner.grid, leader)).await?;
        }
        Ok(true)
    }

    fn is_the_whole_problem(&self) -> bool {
        self.planner.options.method == Method::Dynamic && !self.planner.is_diagnosing
    }
}
