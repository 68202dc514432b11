//! Cases and plans that cannot serve their firm load say where, when and why.

use gridwright::report::Cause;
use gridwright::{Build, Case, Options, Plan, Report, Status};
use serde_json::json;

use super::{builds, solve};

/// A town whose firm load outgrows one circuit in year 2, but only if it deviates.
fn town(candidates: u32, budget: f64) -> Case {
    let case = json!({
        "format": 1,
        "study": { "years": 3, "gamma_demand": 1, "budget": budget, "discount_rate": 0.1 },
        "buses": [{ "id": "plant" }, { "id": "town" }],
        "lines": [{
            "id": "link", "from": "plant", "to": "town", "reactance": 0.1, "capacity": 100,
            "existing": 1, "candidates": candidates, "cost": 1000,
        }],
        "generators": [{ "id": "G", "bus": "plant", "capacity": 500, "cost": 10 }],
        "demands": [{ "id": "D", "bus": "town", "load": [70, 90, 95], "deviation": 20, "shed_cost": 1, "max_shed": 0 }],
    });
    Case::from_json(&case.to_string()).unwrap()
}

#[track_caller]
fn assert_town_fails_in_year_2(report: &Report, cause: Cause) {
    assert_eq!((report.status, report.total_cost), (Status::Infeasible, None));
    let infeasibility = report.infeasibility.as_ref().unwrap();
    assert_eq!(infeasibility.cause, cause);
    assert!(infeasibility.message.contains("bus town lacks 10.0 MW, when D rises"), "{}", infeasibility.message);
    let unserved = infeasibility.unserved.as_ref().unwrap();
    assert_eq!((unserved.year, &unserved.deviations.demands[..]), (2, &["D".to_owned()][..]));
}

#[test]
fn firm_load_is_served_however_cheap_shedding_would_be() {
    assert_eq!(builds(&solve(&town(1, 1000.0))), "link@2");
}

#[test]
fn too_small_a_budget_is_named() {
    assert_town_fails_in_year_2(&solve(&town(1, 900.0)), Cause::Budget);
}

#[test]
fn too_few_candidates_are_named() {
    assert_town_fails_in_year_2(&solve(&town(0, 1000.0)), Cause::Candidates);
}

#[test]
fn a_plan_that_builds_too_late_is_not_allowed() {
    let late: Plan = vec![Build::new("link", 3, 1)].into();
    assert_town_fails_in_year_2(
        &gridwright::evaluate(&town(1, 1000.0), &late, &Options::default()).unwrap(),
        Cause::Plan,
    );
}

#[test]
fn a_plan_over_budget_is_priced_with_a_notice() {
    let early: Plan = vec![Build::new("link", 1, 1)].into();
    let report = gridwright::evaluate(&town(1, 900.0), &early, &Options::default()).unwrap();
    assert_eq!((report.status, report.investment_cost), (Status::Optimal, Some(1000.0)));
    assert!(report.notices[0].contains("over the budget"));
}
