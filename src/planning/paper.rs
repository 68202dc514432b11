//! The paper's algorithm as printed: column-and-constraint generation with one master over all
//! years, and a dualised subproblem for each.

use serde::{Deserialize, Serialize};

use super::Crew;
use super::horizon::{Horizon, Schedule};
use super::incumbent::Contest;
use super::jobs::{Done, Work};
use super::master::Master;
use super::planner::Halt;
use super::scope::Scope;
use crate::case::{Grid, Scenario};
use crate::milp::{Ending, Expression, Search, SolverError};
use crate::operation::equations::Switching;

/// Finds the best plan for the contest's horizon; it then leads, unless no plan is allowed.
pub async fn solve<C: Crew>(contest: &mut Contest<'_, '_, C>) -> Result<(), Halt> {
    let gap = contest.tolerance() / 4.0;
    let mut master = JointMaster {
        horizon: contest.horizon.clone(),
        scenarios: vec![Vec::new(); contest.horizon.stages.len()],
        gap,
    };
    loop {
        let Some(Done::Proposed(proposal)) = contest.planner.carry_out(vec![Work::Joint(master.clone())]).await?.pop()
        else {
            return Err(Halt::Stopped);
        };
        contest.raise_lower_bound(proposal.bound);
        let Some(schedule) = proposal.schedule else {
            return if proposal.bound == f64::INFINITY { Ok(()) } else { Err(Halt::Stopped) };
        };

        let subproblems = contest.years(&schedule).into_iter().map(|(year, network)| Work::PriceByDual {
            year,
            network: network.clone(),
            gap,
        });
        contest.planner.carry_out(subproblems.collect()).await?;
        contest.offer(schedule.clone()).await?;
        let mut has_news = master.learn(contest, &schedule);
        contest.record(&schedule);
        contest.planner.go_on()?;

        // The subproblem assumed a bound on prices, so the plan is checked without it before it is accepted.
        if !has_news || contest.lower_bound >= contest.cutoff() {
            let leader = contest.leader().cloned();
            contest.certify().await?;
            if contest.lower_bound >= contest.cutoff() {
                return Ok(());
            }
            for checked in leader.iter().chain([&schedule]) {
                has_news |= master.learn(contest, checked);
            }
        }
        if !has_news {
            return Err(Halt::Failed(SolverError("the master's bound is too inexact to meet the tolerance".into())));
        }
    }
}

/// The master over all stages at once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JointMaster {
    horizon: Horizon,
    /// For each stage, the worst cases found so far.
    scenarios: Vec<Vec<Scenario>>,
    gap: f64,
}

/// The master's plan and its bound.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proposal {
    schedule: Option<Schedule>,
    #[serde(with = "super::unbounded")]
    bound: f64,
}

impl JointMaster {
    pub fn solve(&self, grid: &Grid, search: Search) -> Result<Proposal, SolverError> {
        let horizon = &self.horizon;
        let scope = Scope { least: horizon.base.clone(), most: grid.full(), floor: 0.0, cap: f64::MAX };
        let mut master = Master::new(grid, &horizon.stages[horizon.stages.len() - 1]);
        let stages = horizon.stages.iter().zip(&self.scenarios);
        let choices: Vec<_> =
            stages.map(|(stage, scenarios)| master.add_stage(stage, &scope, scenarios, Switching::BigM)).collect();
        for pair in choices.windows(2) {
            master.keep_built(&pair[0], &pair[1]);
        }
        let spending: Expression =
            horizon.stages.iter().zip(&choices).map(|(stage, choice)| choice.investment(grid) * stage.spend).sum();
        master.keep_within_budget(spending, horizon.budget);

        let outcome = Search { gap: self.gap, ..search }.solve(&master.model)?;
        if outcome.ending == Ending::Unbounded {
            return Err(SolverError("the master is unbounded".into()));
        }
        Ok(Proposal {
            schedule: outcome
                .best
                .map(|point| choices.iter().map(|choice| choice.network(|built| point.is_set(built))).collect()),
            bound: horizon.constant + outcome.bound * master.unit,
        })
    }

    /// Takes in the worst cases of `schedule`, and says whether any is new.
    fn learn<C: Crew>(&mut self, contest: &Contest<C>, schedule: &Schedule) -> bool {
        let mut has_news = false;
        for ((year, network), known) in contest.years(schedule).into_iter().zip(&mut self.scenarios) {
            let worst = contest.planner.ledger.price(year, network).map(|price| &price.worst.scenario);
            if let Some(scenario) = worst.filter(|scenario| !known.contains(scenario)) {
                known.push(scenario.clone());
                has_news = true;
            }
        }
        has_news
    }
}
