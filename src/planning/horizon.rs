//! A planning problem as a sum of one-year stages.
//!
//! With I(t) the cost of all circuits added up to year t, discounted investment is
//! Σ (δ(t) − δ(t+1)) · I(t), where δ(T+1) = 0. So every method minimises Σ invest · I + operate · Q
//! over its stages, whose networks must be nested and within the budget.

use serde::{Deserialize, Serialize};

use crate::case::{Grid, Network, Study};

/// The network of each year of the study, or of each stage of a horizon.
pub type Schedule = Vec<Network>;

/// One year's part of the objective and of the budget.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Stage {
    /// The index of the year that is operated.
    pub year: usize,
    /// The weight of I in the objective.
    pub invest: f64,
    /// The weight of a dispatch's cost in the objective; it converts to currency too.
    pub operate: f64,
    /// The weight of I in the budget.
    pub spend: f64,
}

impl Stage {
    /// Year `year` (an index) as the total cost counts it.
    pub fn discounted(grid: &Grid, study: &Study, year: usize) -> Self {
        let discount = |year: usize| if year < grid.years.len() { study.discount(year as u32 + 1) } else { 0.0 };
        let weight = discount(year) - discount(year + 1);
        Self { year, invest: weight, operate: discount(year) * grid.money, spend: weight }
    }

    /// invest · I + operate · Q
    pub fn cost(&self, investment: f64, operation: f64) -> f64 {
        if operation.is_infinite() { operation } else { self.invest * investment + self.operate * operation }
    }
}

/// The years that are open to choice.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Horizon {
    /// The networks of the years before the first stage.
    pub settled: Schedule,
    /// What is already built.
    pub base: Network,
    /// Stage i decides the network of the i-th year after the settled ones; the last one's stays to the end.
    pub stages: Vec<Stage>,
    /// The most that Σ spend · I may be.
    #[serde(with = "super::unbounded")]
    pub budget: f64,
    /// The part of the objective that no choice changes.
    pub constant: f64,
}

impl Horizon {
    /// Every year after the `settled` ones, whose cost is `constant`.
    pub fn dynamic(grid: &Grid, study: &Study, settled: Schedule, constant: f64) -> Self {
        let stages = (settled.len()..grid.years.len()).map(|year| Stage::discounted(grid, study, year)).collect();
        Self { constant, ..Self::new(grid, study, settled, stages) }
    }

    /// annuity · investment + Q of `year`, built in the first year after the `settled` ones.
    pub fn one_year(grid: &Grid, study: &Study, settled: Schedule, year: usize) -> Self {
        let spend = study.discount(settled.len() as u32 + 1);
        let horizon =
            Self::new(grid, study, settled, vec![Stage { year, invest: study.annuity(), operate: grid.money, spend }]);
        Self { constant: -study.annuity() * grid.investment(&horizon.base), ..horizon }
    }

    fn new(grid: &Grid, study: &Study, settled: Schedule, stages: Vec<Stage>) -> Self {
        let spent =
            |(year, network): (usize, &Network)| Stage::discounted(grid, study, year).spend * grid.investment(network);
        // A plan that spends the budget to the last digit must not fail by rounding.
        let budget = study.budget.map_or(f64::INFINITY, |budget| budget * (1.0 + 1e-12));
        Self {
            budget: budget - settled.iter().enumerate().map(spent).sum::<f64>(),
            base: settled.last().cloned().unwrap_or_else(|| grid.bare()),
            settled,
            stages,
            constant: 0.0,
        }
    }

    /// Building nothing more.
    pub fn idle(&self) -> Schedule {
        vec![self.base.clone(); self.stages.len()]
    }

    /// Σ spend · I
    pub fn spending(&self, grid: &Grid, schedule: &[Network]) -> f64 {
        self.stages.iter().zip(schedule).map(|(stage, network)| stage.spend * grid.investment(network)).sum()
    }

    /// Whether the stages' networks are nested and within the budget.
    pub fn allows(&self, grid: &Grid, schedule: &[Network]) -> bool {
        schedule.is_sorted_by(|earlier, later| is_within(earlier, later))
            && self.spending(grid, schedule) <= self.budget
    }

    /// The network of every year of the study, given each stage's.
    pub fn whole(&self, grid: &Grid, schedule: &[Network]) -> Schedule {
        let last = schedule.last().unwrap_or(&self.base);
        self.settled.iter().chain(schedule).chain(std::iter::repeat(last)).take(grid.years.len()).cloned().collect()
    }
}

/// Whether `outer` has every circuit that `inner` has.
pub fn is_within(inner: &[u8], outer: &[u8]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner <= outer)
}
