//! Planning the remaining years again, once growth has turned out otherwise.

use std::sync::Arc;

use super::{Runner, build_years};
use crate::case::{Case, GrowthLaw, Plan, Study, Yearly};
use crate::engine::Task;
use crate::planning::{Keep, Method, Options};
use crate::report::Report;

/// What is known by some year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Revision {
    /// The first year that is planned afresh.
    pub year: u32,
    /// A fraction a year, since year 1.
    pub demand_growth: f64,
    /// A fraction a year, since year 1.
    pub generation_growth: f64,
    /// How both accumulate.
    pub law: GrowthLaw,
}

impl Revision {
    /// Something to start from: a third of the way in, growth has been under a third of the forecast.
    pub fn suggested(study: &Study) -> Self {
        let slower = |growth: f64| (growth * 0.3 * 1000.0).round() / 1000.0;
        Self {
            year: (study.years / 3).max(2).min(study.years),
            demand_growth: slower(study.demand_growth),
            generation_growth: slower(study.generation_growth),
            law: GrowthLaw::Compound,
        }
    }

    /// Gives `study` the revised growth.
    pub fn apply(self, study: &mut Study) {
        (study.demand_growth, study.generation_growth) = (self.demand_growth, self.generation_growth);
        study.growth_law = self.law;
    }

    /// Prices `plan` on the revised case, and plans that case afresh from this revision's year.
    pub async fn replan<R: Runner>(
        self,
        runner: &R,
        case: &Case,
        plan: &Plan,
        options: &Options,
    ) -> Result<Replanned, R::Error> {
        let mut revised = case.clone();
        self.apply(&mut revised.study);
        let revised = Arc::new(revised);
        let unchanged = runner.run(revised.clone(), Task::Evaluate(plan.clone()), options.clone()).await?;
        let keep = Some(Keep::new(plan.clone(), self.year));
        let afresh =
            runner.run(revised, Task::Solve, Options { keep, method: Method::Dynamic, ..options.clone() }).await?;
        let changes = if afresh.total_cost.is_some() { changes(plan, &afresh.plan()) } else { Vec::new() };
        Ok(Replanned { unchanged, afresh, changes })
    }
}

/// How many units have a growth rate or yearly values of their own, which a revision leaves alone.
pub fn units_with_own_forecast(case: &Case) -> usize {
    let generators = case.generators.iter().map(|unit| (unit.growth, &unit.capacity));
    let demands = case.demands.iter().map(|unit| (unit.growth, &unit.load));
    generators.chain(demands).filter(|(growth, size)| growth.is_some() || matches!(size, Yearly::Each(_))).count()
}

/// The old plan and the new, both on the revised case.
#[derive(Clone, Debug, PartialEq)]
pub struct Replanned {
    /// The old plan, carried through.
    pub unchanged: Report,
    /// The new plan.
    pub afresh: Report,
    /// One for each circuit that differs.
    pub changes: Vec<Change>,
}

impl Replanned {
    /// What re-planning saves; none unless both plans have a cost.
    pub fn saving(&self) -> Option<f64> {
        Some(self.unchanged.total_cost? - self.afresh.total_cost?)
    }
}

/// A circuit that is cancelled, moved or added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// The line's id.
    pub line: String,
    /// Its year in the old plan; none if it is added.
    pub was: Option<u32>,
    /// Its year in the new plan; none if it is cancelled.
    pub now: Option<u32>,
}

/// Pairs the circuits of each line: first those whose year stays, then the rest in order.
pub fn changes(old: &Plan, new: &Plan) -> Vec<Change> {
    let lines: indexmap::IndexSet<&String> = old.builds.iter().chain(&new.builds).map(|build| &build.line).collect();
    let mut changes = Vec::new();
    for line in lines {
        let (mut was, mut now) = (build_years(old, line), build_years(new, line));
        was.retain(|year| now.iter().position(|same| same == year).map(|index| now.remove(index)).is_none());
        let change = |index| Change { line: line.clone(), was: was.get(index).copied(), now: now.get(index).copied() };
        changes.extend((0..was.len().max(now.len())).map(change));
    }
    changes
}
