//! One year on a fixed network, against an oracle that tries every deviation.

#[path = "../../tests/engine/oracle.rs"]
mod oracle;
#[path = "../../tests/engine/random.rs"]
mod random;

use std::f64::consts::PI;

use proptest::prelude::*;

use super::dispatch::{Dispatcher, LagrangianBound, angle_form};
use super::worst_case::{Effort, POLICY_LEVELS, PricedScenario, Proof, ascend, enumerate, policy_bound, worst_by_dual};
use super::{Grid, Network, OperatingProblem};
use crate::case::Case;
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

/// The year that the first period is operated as.
fn year(grid: &Grid) -> u32 {
    *grid.periods[0].years.end()
}

fn yearly(grid: &Grid, cost: Option<f64>) -> f64 {
    cost.map_or(f64::INFINITY, |cost| cost * grid.scale.money)
}

proptest! {
    #![proptest_config(random::seeded(1000))]

    #[test]
    fn both_forms_of_the_dispatch_equal_the_oracle((case, network) in networked(), sets: [u16; 4]) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let mut dispatcher = Dispatcher::new(&grid, &network, &clock);
        for set in sets {
            let scenario: Vec<usize> = grid.periods[0].uncertainty.units().filter(|unit| set >> unit & 1 == 1).collect();
            let in_angle_form = dispatcher.problems(0, &scenario).map(|problem| {
                Some(problem.weight * angle_form::solve(&grid, &network, &problem, &clock).unwrap()?.cost)
            });
            let expected = oracle::dispatch(&case, year(&grid), &network, &scenario);
            for cost in [in_angle_form.sum(), dispatcher.yearly_cost(0, &scenario, &mut |_, _| ()).unwrap()] {
                prop_assert!(is_close(yearly(&grid, cost), expected), "{} is not {expected}", yearly(&grid, cost));
            }
        }
    }

    #[test]
    fn a_price_lies_between_what_less_load_saves_and_what_more_costs((case, network) in networked()) {
        const STEP: f64 = 0.01;
        let grid = Grid::new(&case);
        let problem = OperatingProblem::new(&grid, &network, 0, 0, &[]);
        let mut dispatcher = Dispatcher::new(&grid, &network, &Clock::default());
        let Some(dispatch) = dispatcher.solve(&problem).unwrap() else { return Ok(()) };
        for (bus, step) in (0..grid.buses).flat_map(|bus| [(bus, STEP), (bus, -STEP)]) {
            let mut changed = problem.clone();
            changed.loads[bus] += step;
            let cost = yearly(&grid, dispatcher.solve(&changed).unwrap().map(|dispatch| dispatch.cost));
            let tangent = yearly(&grid, Some(dispatch.cost + step * dispatch.prices[bus]));
            prop_assert!(is_at_most(tangent, cost), "{tangent} > {cost}");
        }
    }

    #[test]
    fn a_lagrangian_bound_is_exact_at_its_network_and_holds_with_more_circuits((case, network) in networked()) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let (problem, mut bare) = (OperatingProblem::new(&grid, &grid.bare(), 0, 0, &[]), Dispatcher::new(&grid, &grid.bare(), &clock));
        let (Some(dispatch), Some(topology)) = (bare.solve(&problem).unwrap(), &bare.topology) else { return Ok(()) };
        let bound = LagrangianBound::new(&grid, topology, &problem, &dispatch).unwrap();
        prop_assert!(is_close(yearly(&grid, Some(bound.constant)), yearly(&grid, Some(dispatch.cost))));
        let built = network.iter().zip(&bound.savings).filter(|(added, _)| **added > 0);
        let saving: f64 = built.map(|(&added, saving)| f64::from(added) * saving).sum();
        let after = Dispatcher::new(&grid, &network, &clock).solve(&OperatingProblem::new(&grid, &network, 0, 0, &[]));
        prop_assert!(is_at_most(yearly(&grid, Some(bound.constant - saving)), yearly(&grid, after.unwrap().map(|after| after.cost))));
    }

    #[test]
    fn ascent_is_at_most_the_true_worst_case_and_a_policy_at_least((case, network) in networked()) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let dispatcher = &mut Dispatcher::new(&grid, &network, &clock);
        let truth = oracle::worst_case(&case, year(&grid), &network);
        let found = ascend(dispatcher, 0, &[], Effort::Thorough, &clock).unwrap().found;
        prop_assert!(is_at_most(yearly(&grid, found.cost), truth));
        for level in 0..POLICY_LEVELS {
            let bound = yearly(&grid, policy_bound(dispatcher, 0, &found.scenario, level, &clock).unwrap());
            prop_assert!(is_at_most(truth, bound), "level {level}: {truth} > {bound}");
        }
    }

    #[test]
    fn branching_reaches_the_true_worst_case_and_its_bound_never_falls_below_it((case, network) in networked()) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let (dispatcher, truth) = (&mut Dispatcher::new(&grid, &network, &clock), oracle::worst_case(&case, year(&grid), &network));
        let mut proof = Proof::new(PricedScenario::new(dispatcher, 0, Vec::new(), &mut |_, _| ()).unwrap());
        if !proof.is_complete() {
            proof.bound_prices(dispatcher, 0, &clock).unwrap();
            prop_assert!(is_at_most(truth, yearly(&grid, proof.upper_bound())), "{truth} > {:?}", proof.upper_bound());
        }
        while !proof.is_complete() {
            let advanced = proof.shares(2).into_iter().map(|mut share| {
                share.branch(dispatcher, 0, 0, &clock).unwrap();
                share
            });
            proof = advanced.reduce(Proof::merged).unwrap();
            prop_assert!(is_at_most(truth, yearly(&grid, proof.upper_bound())), "{truth} > {:?}", proof.upper_bound());
        }
        prop_assert!(is_close(yearly(&grid, proof.found.cost), truth), "{} is not {truth}", yearly(&grid, proof.found.cost));
    }

    #[test]
    fn enumeration_reaches_the_true_worst_case_from_no_deviation((case, network) in networked()) {
        let (grid, clock) = (Grid::new(&case), Clock::default());
        let dispatcher = &mut Dispatcher::new(&grid, &network, &clock);
        let nominal = PricedScenario::new(dispatcher, 0, Vec::new(), &mut |_, _| ()).unwrap();
        let (worst, is_proven) = enumerate(dispatcher, 0, nominal, &clock).unwrap();
        prop_assert!(is_proven && is_close(yearly(&grid, worst.cost), oracle::worst_case(&case, year(&grid), &network)));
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
    let problem = OperatingProblem::new(&grid, &grid.bare(), 0, 0, &[]);
    let dispatch = Dispatcher::new(&grid, &grid.bare(), &Clock::default()).solve(&problem).unwrap().unwrap();
    assert!(is_close(dispatch.cost * grid.scale.money, (100.0 - 10.0 * PI) + (100.0 - 20.0 * PI)));
    assert!(dispatch.angles.iter().all(|angle| angle.abs() <= PI + 1e-9));
}

/// A policy holds each angle of an island within π of one bus's, which is stricter than the study is.
#[test]
fn a_policy_leaves_none_of_its_limits_to_later_dispatches() {
    let (grid, clock) = (Grid::new(&pairs(&[0.1, 5.0])), Clock::default());
    let dispatcher = &mut Dispatcher::new(&grid, &grid.bare(), &clock);
    assert!(policy_bound(dispatcher, 0, &[3], 0, &clock).unwrap().unwrap() > 0.0);
    assert_eq!(dispatcher.yearly_cost(0, &[3], &mut |_, _| ()).unwrap(), Some(0.0));
}

#[test]
fn the_dualised_subproblem_picks_the_rise_that_cannot_be_served() {
    let (grid, clock) = (Grid::new(&pairs(&[0.1, 10.0, 0.1])), Clock::default());
    let worst = worst_by_dual(&Dispatcher::new(&grid, &grid.bare(), &clock), 0, &Search::new(&clock)).unwrap();
    assert_eq!(worst, [4]);
}
