//! The paper's subproblem: the dual of the dispatch, maximised over prices and deviations together.

use super::equations::{self, Wiring};
use crate::case::{Grid, Scenario, Year};
use crate::milp::{Ending, Expression, Search, SolverError};

/// The worst member, if every price lies between zero and the dearest supply. That bound is an
/// assumption: congestion can push prices past it, and then a worse member may be missed.
/// None if the search was interrupted.
pub fn worst_by_dual(
    grid: &Grid,
    network: &[u8],
    year: &Year,
    search: &Search,
) -> Result<Option<Scenario>, SolverError> {
    let mut primal = crate::milp::Model::default();
    let nominal = equations::dispatch(&mut primal, grid, &year.units, &Wiring::fixed(network));
    primal.objective = nominal.cost.clone();
    let mut dual = primal.dual();

    let dearest = year.units.iter().map(|unit| unit.cost).reduce(f64::max).filter(|&cost| cost > 0.0).unwrap_or(1.0);
    let prices: Vec<_> = nominal.balances.iter().map(|&balance| dual.price(balance)).collect();
    for &price in &prices {
        dual.model.require(Expression::from(price).geq(0));
        dual.model.require(Expression::from(price).leq(dearest));
    }

    let mut choices = Vec::new();
    for group in &year.groups {
        let mut count = Expression::default();
        for &index in &group.members {
            let unit = &year.units[index];
            // harm = deviates · (Δload · λ − Δlimit · saving), made linear by the bound on λ
            let if_deviating =
                unit.load_change * prices[unit.bus] - unit.limit_change * dual.saving(nominal.supply[index]);
            let (deviates, harm) = (dual.model.binary(), dual.model.positive());
            dual.model.require(if_deviating.geq(harm));
            dual.model.require((unit.harm(dearest) * deviates).geq(harm));
            dual.model.objective -= harm;
            count += deviates;
            choices.push((index, deviates));
        }
        dual.model.require(count.leq(group.gamma as f64));
    }

    let outcome = search.solve(&dual.model)?;
    Ok(match (outcome.ending, outcome.best) {
        (Ending::Interrupted, _) => None,
        (_, Some(point)) => {
            Some(choices.into_iter().filter(|&(_, deviates)| point.is_set(deviates)).map(|(unit, _)| unit).collect())
        }
        // An unbounded dual: the lines' limits cannot be met, whoever deviates.
        (_, None) => Some(Scenario::new()),
    })
}
