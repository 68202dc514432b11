//! The dispatch solved straight from its equations: slow, but it needs nothing of the network.

use super::Dispatch;
use super::equations::{self, Equations, Wiring};
use crate::case::{Grid, Unit};
use crate::milp::{Clock, Ending, Expression, Model, Point, Search, SolverError};

/// The cheapest dispatch of `units`, or none if there is no feasible one.
pub fn dispatch(grid: &Grid, network: &[u8], units: &[Unit]) -> Result<Option<Dispatch>, SolverError> {
    let (model, equations) = program(grid, network, units);
    let Some(point) = optimum(&model)? else { return Ok(None) };
    let dual = model.dual();
    let prices = optimum(&dual.model)?.ok_or_else(|| SolverError("a dispatch has no prices".into()))?;
    Ok(Some(Dispatch {
        cost: point.objective,
        supply: equations.supply.iter().map(|&supply| point.value(supply)).collect(),
        angles: equations.angles.iter().map(|&angle| point.value(angle)).collect(),
        prices: equations.balances.iter().map(|&balance| prices.value(dual.price(balance))).collect(),
    }))
}

/// The power that each bus lacks (or, if negative, has to spare) when as little as possible is
/// out of balance. None if the lines' limits cannot be met whatever the buses do.
pub fn imbalance(grid: &Grid, network: &[u8], units: &[Unit]) -> Result<Option<Vec<f64>>, SolverError> {
    let idle = |bus| Unit { bus, cost: 0.0, load: 0.0, limit: 0.0, load_change: 0.0, limit_change: 0.0 };
    let mut balancing: Vec<Unit> = (0..grid.buses).map(idle).collect();
    for unit in units {
        let bus = &mut balancing[unit.bus];
        // Give each bus the power to serve its own load, and to swallow its own injections.
        bus.limit += unit.load.abs();
        bus.load += (-unit.load).max(0.0);
    }
    let lacking = balancing.iter().map(|bus| Unit { cost: 1.0, load: 0.0, limit: bus.limit - bus.load, ..*bus });
    let spilling = balancing.iter().map(|bus| Unit { cost: -1.0, limit: bus.load, ..*bus });
    let free = units.iter().map(|unit| Unit { cost: 0.0, ..*unit });
    let all: Vec<Unit> = lacking.chain(spilling).chain(free).collect();

    let (model, equations) = program(grid, network, &all);
    let net = |point: &Point, bus: usize| {
        let supplied: Expression = equations.supply[bus] + equations.supply[grid.buses + bus];
        point.value(supplied) - balancing[bus].load
    };
    Ok(optimum(&model)?.map(|point| (0..grid.buses).map(|bus| net(&point, bus)).collect()))
}

fn program(grid: &Grid, network: &[u8], units: &[Unit]) -> (Model, Equations) {
    let mut model = Model::default();
    let equations = equations::dispatch(&mut model, grid, units, &Wiring::fixed(network));
    model.objective = equations.cost.clone();
    (model, equations)
}

fn optimum(model: &Model) -> Result<Option<Point>, SolverError> {
    let outcome = Search::new(&Clock::default()).solve(model)?;
    match outcome.ending {
        Ending::Proven => Ok(outcome.best),
        Ending::Unbounded | Ending::Interrupted => Err(SolverError("a dispatch has no optimum".into())),
    }
}
