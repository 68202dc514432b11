//! The analyses on Garver's study, against the paper's figures.

use std::sync::Arc;

use pollster::block_on;

use super::compare::{Approach, Excess};
use super::replan::{Change, Revision, changes};
use super::sweep::Dial;
use super::why::{Effect, explain};
use super::years::{demand_band, generation_band, spells};
use super::*;
use crate::case::{Build, Faults};
use crate::engine::{evaluate, solve};

struct Library;

impl Runner for Library {
    type Error = Faults;

    async fn run(&self, case: Arc<Case>, task: Task, options: Options) -> Result<Report, Faults> {
        match task {
            Task::Solve => solve(&case, &options),
            Task::Evaluate(plan) => evaluate(&case, &plan, &options),
        }
    }
}

fn built_in(name: &str) -> Arc<Case> {
    Arc::new(Case::built_in(name).unwrap())
}

fn plan(builds: &[(&str, u32, u32)]) -> Plan {
    builds.iter().map(|&(line, circuits, year)| Build::new(line, year, circuits)).collect::<Vec<_>>().into()
}

fn papers_plan() -> Plan {
    plan(&[("2-6", 2, 1), ("4-6", 1, 1), ("2-6", 1, 6), ("3-5", 1, 9)])
}

fn reasons(case: &Arc<Case>, plan: &Plan) -> Vec<why::Reason> {
    let mut reasons = Vec::new();
    block_on(explain(&Library, case, plan, &Options::default(), &mut |reason| reasons.push(reason))).unwrap();
    reasons
}

#[test]
fn dropping_or_delaying_any_circuit_of_the_best_plan_costs_more() {
    let extra = |effect| match effect {
        Effect::Costs { extra, proven: true } => extra,
        other => panic!("{other:?}"),
    };
    let reasons = reasons(&built_in("garver"), &papers_plan());
    assert_eq!(reasons.len(), 4);
    assert!(reasons.iter().all(|reason| extra(reason.without) > 0.0 && extra(reason.later.unwrap()) > 0.0));
    // With 3-5 a year later it is the paper's sequential plan.
    assert!((extra(reasons[3].later.unwrap()) - (188_002.146_538e6 - 188_001.288_655e6)).abs() < 10.0);
    assert!(reasons[0].relief > 1.0);
}

#[test]
fn a_circuit_that_firm_load_needs_cannot_be_dropped() {
    let reasons = reasons(&built_in("garver-classic"), &plan(&[("3-5", 1, 1), ("4-6", 3, 1)]));
    let effects: Vec<_> = reasons.iter().map(|reason| (reason.without, reason.later)).collect();
    assert_eq!(effects, [(Effect::NotAllowed, None); 2]);
}

#[test]
fn no_approach_beats_the_dynamic_one_and_the_parts_add_up() {
    let case = built_in("garver");
    let [dynamic, others @ ..] =
        Approach::ALL.map(|approach| block_on(approach.follow(&Library, &case, &Options::default())).unwrap().report);
    let excesses = others.map(|report| {
        let excess = Excess::of(&report, &dynamic, &case).unwrap();
        assert!((excess.total() - (report.total_cost.unwrap() - dynamic.total_cost.unwrap())).abs() < 1.0);
        assert_eq!(excess.running_total.last(), Some(&excess.total()));
        excess.total()
    });
    assert!(excesses.iter().all(|excess| *excess > 0.0), "{excesses:?}");
    assert!((excesses[1] - (188_005.544_565e6 - 188_001.288_655e6)).abs() < 10.0);
}

#[test]
fn slower_growth_from_year_8_cancels_a_line_as_in_the_paper() {
    let case = built_in("garver");
    let revision = Revision::suggested(&case.study);
    assert_eq!((revision.year, revision.demand_growth), (8, 0.004));
    let replanned = block_on(revision.replan(&Library, &case, &papers_plan(), &Options::default())).unwrap();
    assert_eq!(replanned.changes, [Change { line: "3-5".into(), was: Some(9), now: None }]);
    assert!((replanned.saving().unwrap() - 1.8015e6).abs() < 100.0);
}

#[test]
fn circuits_that_keep_their_year_are_no_change() {
    let found =
        changes(&plan(&[("a", 1, 2), ("a", 1, 5), ("b", 1, 3)]), &plan(&[("a", 1, 5), ("a", 1, 7), ("c", 1, 4)]));
    let found: Vec<_> = found.iter().map(|change| (change.line.as_str(), change.was, change.now)).collect();
    assert_eq!(found, [("a", Some(2), Some(7)), ("b", Some(3), None), ("c", None, Some(4))]);
}

#[test]
fn a_sweep_spans_its_setting_in_a_few_steps() {
    let (garver, large) = (built_in("garver"), built_in("ieee118"));
    assert_eq!(Dial::GammaGeneration.values(&garver, 0.0), [0.0, 1.0, 2.0, 3.0]);
    assert!(Dial::GammaDemand.values(&large, 0.0).len() <= 9);
    let budgets = Dial::Budget.values(&garver, 22.8e6);
    assert!(budgets[0] > 22.8e6 && budgets.last() == Some(&0.0) && budgets.len() <= 9);
    assert_eq!(Dial::BothGammas.values(&built_in("garver-classic"), 0.0), [0.0]);
}

#[test]
fn a_band_reaches_as_far_as_the_largest_deviations() {
    let case = built_in("garver");
    let (demand, generation) = (demand_band(&case, 1), generation_band(&case, 1));
    assert_eq!((demand.nominal, demand.extreme), (570.0, 570.0 + 36.0 + 36.0));
    assert_eq!((generation.nominal, generation.extreme), (825.0, 825.0 - 225.0 - 131.25));
}

#[test]
fn successive_years_join_into_one_spell() {
    let mut report = evaluate(&built_in("garver"), &papers_plan(), &Options::default()).unwrap();
    report.years[3].worst_case.deviations = Default::default();
    assert_eq!(spells(&report, |worst| !worst.deviations.is_empty()), [(1, 3), (5, 25)]);
}
