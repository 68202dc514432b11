//! How tight policies are. That they are valid is a property in `operation/tests.rs`.

use super::policy_bound;
use crate::case::Case;
use crate::milp::Clock;
use crate::operation::Grid;
use crate::operation::dispatch::Dispatcher;
use crate::operation::worst_case::{Effort, ascend};

/// The first year's bound with nothing built, as a multiple of the worst case found.
fn ratios<const N: usize>(case: &Case, effort: Effort, levels: [usize; N]) -> [Option<f64>; N] {
    let (grid, clock) = (Grid::new(case), Clock::default());
    let dispatcher = &mut Dispatcher::new(&grid, &grid.bare(), &clock);
    let found = ascend(dispatcher, 0, &[], effort, &clock).unwrap().found;
    levels.map(|level| Some(policy_bound(dispatcher, 0, &found.scenario, level, &clock).unwrap()? / found.value()))
}

#[test]
fn with_spare_generation_even_the_first_level_sheds_no_load() {
    let [ratio] = ratios(&Case::built_in("north-germany").unwrap(), Effort::Quick, [0]);
    assert!((1.0..1.1).contains(&ratio.unwrap()), "{ratio:?}");
}

#[test]
fn descent_closes_most_of_the_gap_that_dear_shedding_opens() {
    let [first, later] = ratios(&Case::built_in("ieee118-stressed").unwrap(), Effort::Thorough, [0, 3]);
    assert!(first.unwrap() > 2.0 && (1.0..1.3).contains(&later.unwrap()), "{first:?}, {later:?}");
}

#[test]
fn descent_finds_a_policy_for_firm_load_where_the_first_one_tried_breaks_a_line() {
    let case = serde_json::json!({
        "format": 1,
        "study": {"years": 1, "gamma_demand": 1},
        "buses": [{"id": "A"}, {"id": "B"}],
        "lines": [{"id": "AB", "from": "A", "to": "B", "reactance": 0.1, "capacity": 20, "existing": 1}],
        "generators": [
            {"id": "far", "bus": "A", "capacity": 1000, "cost": 10},
            {"id": "near", "bus": "B", "capacity": 200, "cost": 50},
        ],
        "demands": [{"id": "town", "bus": "B", "load": 50, "deviation": 100, "shed_cost": 0, "max_shed": 0}],
    });
    let [first, later] = ratios(&Case::from_json(&case.to_string()).unwrap(), Effort::Quick, [0, 2]);
    assert!(first.is_none() && (later.unwrap() - 1.0).abs() < 1e-9, "{first:?}, {later:?}");
}
