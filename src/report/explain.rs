//! The sentences of a report.

use super::{Cause, Status, Unserved};
use crate::case::{Case, Deviations};
use crate::numbers::money;
use crate::planning::{Method, Options};

/// Lists longer than this end in "and 3 more".
const MOST_LISTED: usize = 8;

/// Why nothing is allowed. `options` is none if the plan was given.
pub(super) fn infeasibility(cause: Cause, unserved: Option<&Unserved>, options: Option<&Options>) -> String {
    let is_sequential = options.is_some_and(|options| options.method == Method::Sequential);
    let Some(unserved) = unserved else {
        return match cause {
            Cause::Budget => "What must be built already costs more than the budget.".into(),
            _ => "No choice of the candidates can serve every year.".into(),
        };
    };
    let year = unserved.year;
    let is_kept = options.and_then(|options| options.keep.as_ref()).is_some_and(|keep| year < keep.from_year);
    let (verdict, condition) = match cause {
        Cause::Budget if is_sequential => (
            format!("The budget that the sequential method has left cannot serve year {year}."),
            "With what it has built, ",
        ),
        Cause::Budget => (
            format!("No plan within the budget can serve year {year}; a larger budget could."),
            "Without more circuits, ",
        ),
        Cause::Candidates => {
            (format!("No choice of the candidates can serve year {year}, at any budget."), "With all of them built, ")
        }
        Cause::Plan if options.is_none() => (format!("This plan cannot serve year {year}."), "Then "),
        Cause::Plan if is_kept => (format!("The circuits that are kept cannot serve year {year}."), "Then "),
        Cause::Plan => {
            (format!("This method's plan cannot serve year {year}; the dynamic method may find one that can."), "Then ")
        }
    };
    format!("{verdict} {condition}{}, {}.", shortfall(unserved), circumstances(&unserved.deviations))
}

pub(super) fn over_budget(case: &Case, spent: f64, budget: f64) -> String {
    let [over, budget] = [spent - budget, budget].map(|amount| money(amount, &case.currency));
    format!("This plan is {over} over the budget of {budget}.")
}

pub(super) fn assumed_prices(status: Status) -> String {
    let assumption = "The paper's subproblem assumes that prices lie between zero and the dearest supply.";
    match status {
        Status::Optimal => format!("{assumption} The plan's worst cases were then proven without that assumption."),
        _ => format!("{assumption} The bounds and the years marked proven do not rely on it."),
    }
}

fn shortfall(unserved: &Unserved) -> String {
    let bus = |(id, power): (&String, &f64)| match *power > 0.0 {
        true => format!("bus {id} lacks {} MW", megawatts(*power)),
        false => format!("bus {id} has {} MW too much", megawatts(-power)),
    };
    match unserved.imbalance.is_empty() {
        true => "the lines' limits cannot be met".into(),
        false => listed(&unserved.imbalance.iter().map(bus).collect::<Vec<_>>()),
    }
}

fn circumstances(deviations: &Deviations) -> String {
    let clause = |ids: &[String], one, many| {
        (!ids.is_empty()).then(|| format!("{} {}", listed(ids), if ids.len() == 1 { one } else { many }))
    };
    let clauses =
        [clause(&deviations.generators, "falls short", "fall short"), clause(&deviations.demands, "rises", "rise")];
    match deviations.is_empty() {
        true => "even with no deviation".into(),
        false => format!("when {}", clauses.into_iter().flatten().collect::<Vec<_>>().join(" and ")),
    }
}

fn megawatts(power: f64) -> String {
    if power < 0.05 { format!("{power:.1e}") } else { format!("{power:.1}") }
}

/// "a", "a and b", "a, b and c"
fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MOST_LISTED => {
            format!("{} and {} more", items[..MOST_LISTED].join(", "), items.len() - MOST_LISTED)
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
