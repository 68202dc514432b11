//! One year on a fixed network, against an oracle that tries every deviation.

#[path = "../../tests/engine/oracle.rs"]
mod oracle;
#[path = "../../tests/engine/random.rs"]
mod random;

use std::f64::consts::PI;

use proptest::prelude::*;

use super::{Ascent, Dispatcher, Effort, POLICY_LEVELS, Worst, angle_form, policy_bound, prove, worst_by_dual};
use crate::case::{Case, Grid, Network};
use crate::milp::{Clock, Search};

fn is_at_most(a: f64, b: f64) -> bool {
    a <= b || (a - b).is_finite() && a - b <= 1e-8 * a.abs().max(b.abs()) + 1e-3
}

fn is_close(a: f64, b: f64) -> bool {
    is_at_most(a, b) && is_at_most(b, a)
}

/// A case, with some of its candidates built.
fn networked() -> impl Strategy<Value = (Case, Network)> {
    (random::case(6), any::<[u8; 8]>()).prop_map(|(case, draws)| {
        let network = case.lines.iter().zip(draws).map(|(line, draw)| draw % (line.candidates as u8 + 1)).collect();
        (case, network)
    })
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn the_fast_dispatch_equals_the_angle_form((case, network) in networked(), sets: [u16; 4]) {
        let grid = Grid::new(&case);
        let (year, mut dispatcher) = (&grid.years[0], Dispatcher::new(&grid, &network));
        for set in sets {
            let scenario: Vec<usize> = year.deviators().filter(|unit| set >> unit & 1 == 1).collect();
            let (units, expected) = (year.under(&scenario), oracle::dispatch(&case, 1, &network, &scenario));
            for dispatch in [dispatcher.estimate(&units), angle_form::dispatch(&grid, &network, &units).unwrap()] {
                let cost = dispatch.map_or(f64::INFINITY, |dispatch| dispatch.cost * grid.money);
                prop_assert!(is_close(cost, expected), "{cost} is not {expected}");
            }
        }
    }

    #[test]
    fn a_price_lies_between_what_less_load_saves_and_what_more_costs((case, network) in networked()) {
        const STEP: f64 = 0.01;
        let grid = Grid::new(&case);
        let (units, mut dispatcher) = (&grid.years[0].units, Dispatcher::new(&grid, &network));
        let Some(dispatch) = dispatcher.solve(units).unwrap() else { return Ok(()) };
        for (index, step) in (0..units.len()).flat_map(|index| [(index, STEP), (index, -STEP)]) {
            let mut changed = units.clone();
            changed[index].load += step;
            let cost = dispatcher.solve(&changed).unwrap().map_or(f64::INFINITY, |dispatch| dispatch.cost);
            let tangent = dispatch.cost + step * dispatch.prices[units[index].bus];
            prop_assert!(is_at_most(tangent * grid.money, cost * grid.money), "{tangent} > {cost}");
        }
    }

    #[test]
    fn ascent_is_at_most_the_true_worst_case_and_a_policy_at_least((case, network) in networked()) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let (year, dispatcher) = (&grid.years[0], &mut Dispatcher::new(&grid, &network));
        let truth = oracle::worst_case(&case, 1, &network);
        let found = Ascent::search(dispatcher, year, &[], Effort::Thorough, &clock).unwrap();
        prop_assert!(is_at_most(found.value() * grid.money, truth));
        for level in 0..POLICY_LEVELS {
            let bound = policy_bound(dispatcher, year, &found.scenario, level, &clock).unwrap_or(f64::INFINITY);
            prop_assert!(is_at_most(truth, bound * grid.money), "level {level}: {truth} > {}", bound * grid.money);
        }
    }

    #[test]
    fn a_proof_reaches_the_true_worst_case_from_no_deviation((case, network) in networked()) {
        let grid = Grid::new(&case);
        let (year, dispatcher) = (&grid.years[0], &mut Dispatcher::new(&grid, &network));
        let nominal = Worst { scenario: Vec::new(), cost: dispatcher.solve(&year.units).unwrap().map(|found| found.cost) };
        let (worst, is_proven) = prove(dispatcher, year, nominal, &Clock::default()).unwrap();
        prop_assert!(is_proven && is_close(worst.value() * grid.money, oracle::worst_case(&case, 1, &network)));
    }
}

/// Generators at the even buses serve loads at the odd ones, over lines of these reactances.
fn pairs(reactances: &[f64]) -> Case {
    let rows = |row: &dyn Fn(usize, f64) -> serde_json::Value| -> Vec<_> {
        reactances.iter().enumerate().map(|(pair, &reactance)| row(pair, reactance)).collect()
    };
    let bus = |index: usize| index.to_string();
    let case = serde_json::json!({
        "format": 1,
        "study": { "years": 1, "hours_per_year": 1, "gamma_demand": 1 },
        "buses": (0..2 * reactances.len()).map(|index| serde_json::json!({ "id": bus(index) })).collect::<Vec<_>>(),
        "lines": rows(&|at, x| serde_json::json!({ "id": bus(at), "from": bus(2 * at), "to": bus(2 * at + 1), "reactance": x, "existing": 1 })),
        "generators": rows(&|at, _| serde_json::json!({ "id": bus(at), "bus": bus(2 * at), "capacity": 500, "cost": 0 })),
        "demands": rows(&|at, _| serde_json::json!({ "id": bus(at), "bus": bus(2 * at + 1), "load": 100, "deviation": 10 + at, "shed_cost": 1 })),
    });
    Case::from_json(&case.to_string()).unwrap()
}

#[test]
fn angles_reach_pi_from_the_reference_bus_and_twice_that_across_another_island() {
    let grid = Grid::new(&pairs(&[10.0, 10.0]));
    let dispatch = Dispatcher::new(&grid, &grid.bare()).estimate(&grid.years[0].units).unwrap();
    assert!(is_close(dispatch.cost * grid.money, (100.0 - 10.0 * PI) + (100.0 - 20.0 * PI)));
    assert!(dispatch.angles.iter().all(|angle| angle.abs() <= PI + 1e-9));
}

#[test]
fn the_dualised_subproblem_picks_the_rise_that_cannot_be_served() {
    let (grid, clock) = (Grid::new(&pairs(&[0.1, 10.0, 0.1])), Clock::default());
    let worst = worst_by_dual(&grid, &grid.bare(), &grid.years[0], &Search::new(&clock)).unwrap();
    assert_eq!(worst, Some(vec![4]));
}
