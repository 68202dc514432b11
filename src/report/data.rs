//! The result exactly as its JSON file spells it.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::case::{Build, Deviations, Plan};
use crate::planning::{Algorithm, Cause, Method, Phase};

/// How sure a result is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The bounds meet within the tolerance, on no assumption beyond the model.
    Optimal,
    /// Optimal for the worst cases found; for some year it is not proven that none is worse.
    Unproven,
    /// The search was ended early. The best plan so far, if any, and valid bounds.
    Stopped,
    /// Proven: no plan is allowed, or the given one is not.
    Infeasible,
}

/// A plan, its cost, and how far both can be trusted. Costs are present values unless said.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the result format.
    pub format: u32,
    /// How sure the result is.
    pub status: Status,
    /// The method that chose the plan; none if the plan was given.
    pub method: Option<Method>,
    /// The algorithm that chose the plan; none if the plan was given.
    pub algorithm: Option<Algorithm>,
    /// Investment plus each year's worst case as found; none without an allowed plan.
    pub total_cost: Option<f64>,
    /// The investment alone; none without a plan.
    pub investment_cost: Option<f64>,
    /// No plan costs less. For a given, static or sequential plan: this plan costs no less.
    pub lower_bound: Option<f64>,
    /// This plan costs no more, whatever happens within the uncertainty sets.
    pub upper_bound: Option<f64>,
    /// By year, then in the order of the case's lines.
    pub builds: Vec<Build>,
    /// Every year of the study; empty without an allowed plan.
    pub years: Vec<YearReport>,
    /// What cannot be served, if the status is infeasible.
    pub infeasibility: Option<Infeasibility>,
    /// How the bounds closed.
    pub iterations: Vec<Iteration>,
    /// What the reader should know besides, in whole sentences.
    pub notices: Vec<String>,
}

impl Report {
    /// What is built, as a plan to evaluate or to keep.
    pub fn plan(&self) -> Plan {
        self.builds.clone().into()
    }
}

/// One year under a plan. Costs are undiscounted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct YearReport {
    /// From 1.
    pub year: u32,
    /// The cost of the circuits built in this year.
    pub investment: f64,
    /// The operating cost in the worst case found.
    pub operating_cost: f64,
    /// No member of the uncertainty set costs more.
    pub operating_cost_bound: Option<f64>,
    /// Whether it is proven that no case is worse.
    pub proven: bool,
    /// The worst case found.
    pub worst_case: Operation,
}

/// The cheapest dispatch of one year under given deviations. Each map holds every id of its
/// table, in the case's order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Operation {
    /// Who deviates.
    pub deviations: Deviations,
    /// For the whole year, undiscounted.
    pub cost: f64,
    /// By generator, in MW.
    pub output: IndexMap<String, f64>,
    /// By demand, in MW.
    pub shed: IndexMap<String, f64>,
    /// By line, in MW over all its circuits together, positive from `from` to `to`.
    pub flows: IndexMap<String, f64>,
    /// By bus, in currency per MWh.
    pub prices: IndexMap<String, f64>,
    /// By bus, in radians.
    pub angles: IndexMap<String, f64>,
}

/// Deviations under which a year has no feasible dispatch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unserved {
    /// From 1.
    pub year: u32,
    /// Who deviates.
    pub deviations: Deviations,
    /// The MW that each bus lacks (or, if negative, cannot get rid of) in the dispatch that comes
    /// closest. Balanced buses are left out.
    pub imbalance: IndexMap<String, f64>,
}

/// What cannot be served, and why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Infeasibility {
    /// What stands in the way.
    pub cause: Cause,
    /// The year, deviations and buses; none if kept builds alone exceed the budget.
    #[serde(flatten)]
    pub unserved: Option<Unserved>,
    /// The same in words.
    pub message: String,
}

/// One step of the search. In the paper's algorithm: the master's plan and the worst cases that
/// answer it. In the fast one: the best plan after the step. For the static and sequential methods,
/// costs and bounds are those of the one-year problem at hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Iteration {
    /// From 1.
    pub iteration: u32,
    /// The lower bound after this step.
    pub lower_bound: Option<f64>,
    /// The least total cost of any plan so far, with its worst cases as found.
    pub best_cost: Option<f64>,
    /// This step's plan.
    pub builds: Vec<Build>,
    /// Its investment.
    pub investment_cost: f64,
    /// Its total cost; none if it is not allowed.
    pub total_cost: Option<f64>,
    /// Its worst cases, for the years that this step planned.
    pub years: Vec<IterationYear>,
}

/// One year's worst case in one step of the search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IterationYear {
    /// From 1.
    pub year: u32,
    /// Undiscounted; none if there is no feasible dispatch.
    pub operating_cost: Option<f64>,
    /// Who deviates.
    pub deviations: Deviations,
}

/// News from a run that has not ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// What it is busy with.
    pub phase: Phase,
    /// What the result would be if the run were stopped now.
    pub report: Report,
}
