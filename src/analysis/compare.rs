//! The three methods, and a plan that ignores uncertainty, priced alike.

use std::sync::Arc;

use super::Runner;
use crate::case::{Case, Plan};
use crate::engine::Task;
use crate::planning::{Method, Options};
use crate::report::Report;

/// A way to choose a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Approach {
    /// One of the paper's methods.
    Robust(Method),
    /// The dynamic method, as if nobody ever deviated.
    Trusting,
}

impl Approach {
    /// The first is the one that the others are measured against.
    pub const ALL: [Self; 4] =
        [Self::Robust(Method::Dynamic), Self::Robust(Method::Sequential), Self::Robust(Method::Static), Self::Trusting];

    /// The plan that it chooses, and that plan's cost in the worst cases of `case`.
    pub async fn follow<R: Runner>(self, runner: &R, case: &Arc<Case>, options: &Options) -> Result<Outcome, R::Error> {
        let solve = |case, method| runner.run(case, Task::Solve, Options { method, ..options.clone() });
        let chosen = match self {
            Self::Robust(method) => solve(case.clone(), method).await?,
            Self::Trusting => {
                let mut certain = Case::clone(case);
                (certain.study.gamma_generation, certain.study.gamma_demand) = (0, 0);
                solve(Arc::new(certain), Method::Dynamic).await?
            }
        };
        let (plan, status) = (chosen.plan(), chosen.status);
        let mut report = chosen;
        if self == Self::Trusting && report.total_cost.is_some() {
            report = runner.run(case.clone(), Task::Evaluate(plan.clone()), options.clone()).await?;
            // A proven price does not make up for a search that was cut short.
            if status != crate::Status::Optimal && report.total_cost.is_some() {
                report.status = status;
            }
        }
        Ok(Outcome { plan, report })
    }
}

/// What came of an approach.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// What it builds, even if that is not allowed.
    pub plan: Plan,
    /// The price of that.
    pub report: Report,
}

/// How much dearer one plan is than another, in present values.
#[derive(Clone, Debug, PartialEq)]
pub struct Excess {
    /// In investment.
    pub investment: f64,
    /// In operating cost.
    pub operation: f64,
    /// Both, summed up to each year.
    pub running_total: Vec<f64>,
}

impl Excess {
    /// Of `report` over `base`; none unless both have a cost.
    pub fn of(report: &Report, base: &Report, case: &Case) -> Option<Self> {
        report.total_cost.and(base.total_cost)?;
        let mut excess = Self { investment: 0.0, operation: 0.0, running_total: Vec::new() };
        for (year, base) in report.years.iter().zip(&base.years) {
            let discount = case.study.discount(year.year);
            excess.investment += discount * (year.investment - base.investment);
            excess.operation += discount * (year.operating_cost - base.operating_cost);
            excess.running_total.push(excess.total());
        }
        Some(excess)
    }

    /// Investment and operation together.
    pub fn total(&self) -> f64 {
        self.investment + self.operation
    }
}
