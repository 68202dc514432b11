//! What must hold on any case.

use std::collections::HashMap;
use std::f64::consts::PI;

use gridwright::engine::Task;
use gridwright::{Algorithm, Case, Keep, Method, Options, Report, Status};
use proptest::prelude::*;

use super::{brute_force, is_at_most, is_close, on_threads, options, random, solve, total};

fn is_no_dearer(a: &Report, b: &Report) -> bool {
    is_at_most(total(a), total(b))
}

fn is_proven(report: &Report) -> bool {
    report.status == if report.total_cost.is_some() { Status::Optimal } else { Status::Infeasible }
}

proptest! {
    #![proptest_config(random::seeded(150))]

    #[test]
    fn the_optimum_is_that_of_trying_every_plan_against_every_deviation(case in random::case(4)) {
        let (report, optimum) = (solve(&case), brute_force::optimum(&case));
        prop_assert!(is_proven(&report), "{:?} {:?}", report.status, report.notices);
        prop_assert!(is_close(total(&report), optimum), "{} is not {optimum}", total(&report));
        for bound in [report.lower_bound, report.upper_bound] {
            prop_assert!(is_close(bound.unwrap_or(f64::INFINITY), optimum), "the bound {bound:?} is not {optimum}");
        }
    }

    #[test]
    fn both_algorithms_agree(case in random::case(5)) {
        let paper = gridwright::solve(&case, &options(Method::Dynamic, Algorithm::Paper)).unwrap();
        prop_assert!(is_proven(&paper), "{:?} {:?}", paper.status, paper.notices);
        prop_assert!(is_close(total(&paper), total(&solve(&case))), "{} is not {}", total(&paper), total(&solve(&case)));
    }

    #[test]
    fn dynamic_is_never_dearer_than_static_or_sequential(case in random::case(5)) {
        let dynamic = solve(&case);
        for method in [Method::Static, Method::Sequential] {
            let other = gridwright::solve(&case, &options(method, Algorithm::Fast)).unwrap();
            prop_assert!(is_proven(&other) && is_no_dearer(&dynamic, &other), "{method:?} {:?}", other.status);
        }
    }

    #[test]
    fn another_candidate_or_more_budget_never_raises_the_optimum(case in random::case(5), line in 0..2_usize) {
        let (mut offered, mut richer) = (case.clone(), case.clone());
        offered.lines[line].candidates += 1;
        richer.study.budget = case.study.budget.map(|budget| budget + 4e6);
        let before = solve(&case);
        prop_assert!(is_no_dearer(&solve(&offered), &before));
        prop_assert!(is_no_dearer(&solve(&richer), &before));
    }

    #[test]
    fn raising_gamma_never_lowers_the_optimum(case in random::case(5), of_demand: bool) {
        let mut warier = case.clone();
        *(if of_demand { &mut warier.study.gamma_demand } else { &mut warier.study.gamma_generation }) += 1;
        prop_assert!(is_no_dearer(&solve(&case), &solve(&warier)));
    }

    #[test]
    fn the_currency_s_scale_changes_nothing(case in random::case(5), scale in prop::sample::select(vec![1e-6, 3e-3, 1e6])) {
        let mut scaled = case.clone();
        scaled.study.budget = case.study.budget.map(|budget| budget * scale);
        scaled.lines.iter_mut().for_each(|line| line.cost *= scale);
        scaled.generators.iter_mut().for_each(|unit| unit.cost *= scale);
        scaled.demands.iter_mut().for_each(|unit| unit.shed_cost *= scale);
        prop_assert!(is_close(total(&solve(&scaled)) / scale, total(&solve(&case))));
    }

    #[test]
    fn the_order_of_rows_changes_nothing(case in random::case(5)) {
        let mut reordered = case.clone();
        reordered.buses.reverse();
        reordered.lines.reverse();
        reordered.generators.reverse();
        reordered.demands.rotate_left(1);
        prop_assert!(is_close(total(&solve(&reordered)), total(&solve(&case))));
    }

    #[test]
    fn flows_obey_both_of_kirchhoff_s_laws_and_every_limit(case in random::case(6)) {
        let report = solve(&case);
        for year in 1..=report.years.len() as u32 {
            check_physics(&case, &report, year);
        }
    }

    #[test]
    fn the_number_of_threads_changes_nothing(case in random::case(6)) {
        prop_assert_eq!(on_threads(&case, &Task::Solve, &Options::default(), 3), solve(&case));
    }

    #[test]
    fn the_best_plan_keeps_its_cost_when_evaluated_or_replanned(case in random::case(5), year in 1..=3_u32) {
        let best = solve(&case);
        if best.total_cost.is_some() {
            let mut replanning = Options::default();
            let evaluated = gridwright::evaluate(&case, &best.plan(), &replanning).unwrap();
            replanning.keep = Some(Keep::new(best.plan(), year.min(case.study.years)));
            prop_assert!(is_close(total(&evaluated), total(&best)));
            prop_assert!(is_close(total(&gridwright::solve(&case, &replanning).unwrap()), total(&best)));
        }
    }
}

fn check_physics(case: &Case, report: &Report, year: u32) {
    /// In MW.
    const ROUNDING: f64 = 1e-4;
    let (study, worst) = (&case.study, &report.years[year as usize - 1].worst_case);
    let mut surplus: HashMap<&str, f64> = HashMap::new();
    let mut hourly = 0.0;
    for unit in &case.generators {
        let loss = f64::from(worst.deviations.generators.contains(&unit.id)) * unit.deviation_in(study, year);
        let output = worst.output[&unit.id];
        assert!((0.0..=unit.capacity_in(study, year) - loss + ROUNDING).contains(&output), "{}", unit.id);
        *surplus.entry(&unit.bus).or_default() += output;
        hourly += unit.cost * output;
    }
    for unit in &case.demands {
        let rise = f64::from(worst.deviations.demands.contains(&unit.id)) * unit.deviation_in(study, year);
        let (load, shed) = (unit.load_in(study, year) + rise, worst.shed[&unit.id]);
        assert!((0.0..=unit.max_shed_in(year) * load.max(0.0) + ROUNDING).contains(&shed), "{}", unit.id);
        *surplus.entry(&unit.bus).or_default() += shed - load;
        hourly += unit.shed_cost * shed;
    }
    for line in &case.lines {
        let (flow, circuits) = (worst.flows[&line.id], f64::from(line.existing + report.plan().added(&line.id, year)));
        let angle = worst.angles[&line.from] - worst.angles[&line.to] - line.shift.to_radians();
        assert!((flow - circuits * case.base_mva * angle / line.reactance).abs() < ROUNDING, "{}", line.id);
        assert!(line.capacity.is_none_or(|capacity| flow.abs() < circuits * capacity + ROUNDING), "{}", line.id);
        *surplus.entry(&line.from).or_default() -= flow;
        *surplus.entry(&line.to).or_default() += flow;
    }
    assert!(surplus.values().all(|surplus| surplus.abs() < ROUNDING), "{surplus:?}");
    assert!(worst.angles.values().all(|angle| angle.abs() < PI + 1e-7));
    assert_eq!(worst.angles[study.reference_bus.as_ref().unwrap()], 0.0);
    assert!(is_close(hourly * study.hours_per_year, worst.cost));
    assert!(worst.deviations.generators.len() <= study.gamma_generation as usize);
    assert!(worst.deviations.demands.len() <= study.gamma_demand as usize);
}
