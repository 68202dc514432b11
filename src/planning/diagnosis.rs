//! Says why no plan is allowed: in which year, under which deviations, and for want of what.

use super::findings::{Cause, Verdict};
use super::horizon::{Horizon, Schedule};
use super::planner::{Halt, Planner};
use super::{Algorithm, Crew, Method};
use crate::operation::Effort;

impl<C: Crew> Planner<'_, C> {
    /// Explains a horizon for which it is proven that no plan is allowed.
    pub(super) async fn diagnose(&mut self, horizon: &Horizon) -> Result<Verdict, Halt> {
        self.findings.schedule = None;
        if horizon.spending(self.grid, &horizon.idle()) > horizon.budget {
            return Ok(Verdict::Infeasible(Cause::Budget, None));
        }
        self.is_diagnosing = true;
        let (failing, furthest) = self.first_failing_stage(horizon).await?;
        let year = horizon.stages[failing].year;
        let unlimited = Horizon { budget: f64::INFINITY, ..first_stages(horizon, failing + 1) };
        let mut cause = Cause::Candidates;
        if horizon.budget.is_finite() && self.optimise(&unlimited, Algorithm::Fast).await?.is_some() {
            cause = Cause::Budget;
        }
        // The sequential method may have cornered itself, which says nothing about other plans.
        if self.options.method == Method::Sequential && horizon.base != self.grid.bare() {
            let afresh = Horizon::one_year(self.grid, self.study, vec![self.grid.bare(); horizon.settled.len()], year);
            if cause == Cause::Candidates && self.optimise(&afresh, Algorithm::Fast).await?.is_some() {
                cause = Cause::Plan;
            }
        }

        // Every network that contains the furthest plan's last one fails this year, or is too dear.
        let network = match cause {
            Cause::Candidates => self.grid.full(),
            _ => furthest.last().unwrap_or(&horizon.base).clone(),
        };
        self.price(&[(year, &network)], Effort::Thorough).await?;
        Ok(Verdict::Infeasible(cause, self.obstacle_in(year, &network)))
    }

    /// The first stage that no plan can serve together with all before it, and a plan for those, by bisection.
    async fn first_failing_stage(&mut self, horizon: &Horizon) -> Result<(usize, Schedule), Halt> {
        let (mut furthest, mut failing) = (Schedule::new(), horizon.stages.len());
        while furthest.len() + 1 < failing {
            let count = furthest.len().midpoint(failing);
            match self.optimise(&first_stages(horizon, count), Algorithm::Fast).await? {
                Some(schedule) => furthest = schedule,
                None => failing = count,
            }
        }
        Ok((failing - 1, furthest))
    }
}

/// The horizon cut short after `count` stages. What the last one has built stays paid for.
fn first_stages(horizon: &Horizon, count: usize) -> Horizon {
    let mut stages = horizon.stages[..count].to_vec();
    for later in &horizon.stages[count..] {
        stages[count - 1].spend += later.spend;
        stages[count - 1].invest += later.invest;
    }
    Horizon { stages, ..horizon.clone() }
}
