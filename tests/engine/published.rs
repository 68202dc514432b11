//! The figures of docs/validation.md.

use gridwright::case::{Security, Yearly};
use gridwright::engine::{self, Task};
use gridwright::executor::{ThreadPool, Worker};
use gridwright::planning::Formulation;
use gridwright::report::Progress;
use gridwright::{Algorithm, Build, Case, Keep, Method, Options, Plan, Report, Status};
use serde_json::Value;

use super::{assert_total, builds, built_in, is_at_most, is_close, on_threads, options, total};

const MILLION: f64 = 1e6;

fn run(name: &str, options: &Options) -> Report {
    on_threads(&built_in(name), &Task::Solve, options, 2)
}

#[track_caller]
fn assert_optimum(report: &Report, millions: f64) {
    assert_eq!(report.status, Status::Optimal);
    assert_total(report, millions * MILLION);
    assert!(is_close(report.lower_bound.unwrap(), report.upper_bound.unwrap()));
}

/// The published figures have three decimals, some rounded and some cut.
#[track_caller]
fn assert_plan(report: &Report, expected: &str, millions: f64) {
    assert_eq!(builds(report), expected);
    assert!((report.investment_cost.unwrap() / MILLION - millions).abs() < 1e-3, "{:?}", report.investment_cost);
}

/// The paper's plans for Garver's system differ only in the year of circuit 3-5.
fn garver_plan(year_of_3_5: u32) -> Plan {
    let builds = [("2-6", 1, 2), ("4-6", 1, 1), ("2-6", 6, 1), ("3-5", year_of_3_5, 1)];
    Vec::from(builds.map(|(line, year, circuits)| Build::new(line, year, circuits))).into()
}

#[test]
fn garver_dynamic() {
    let report = run("garver", &Options::default());
    assert_optimum(&report, 188_001.288_655);
    assert_plan(&report, "2-6×2@1 4-6@1 2-6@6 3-5@9", 22.775);
}

#[test]
fn garver_static() {
    let report = run("garver", &options(Method::Static, Algorithm::Fast));
    assert_optimum(&report, 188_005.544_565);
    assert_plan(&report, "2-6×3@1 3-5@1 4-6@1", 27.031);
}

#[test]
fn garver_under_the_paper_s_sequential_plan() {
    let report = gridwright::evaluate(&built_in("garver"), &garver_plan(10), &Options::default()).unwrap();
    assert_optimum(&report, 188_002.146_538);
    assert_plan(&report, "2-6×2@1 4-6@1 2-6@6 3-5@10", 22.611);
}

/// Equally cheap one-year choices tie, so only a range is known.
#[test]
fn garver_sequential() {
    let report = run("garver", &options(Method::Sequential, Algorithm::Fast));
    assert_eq!(report.status, Status::Optimal);
    assert!((188_002.14..188_004.92).contains(&(total(&report) / MILLION)), "{}", total(&report));
}

#[test]
fn garver_replanned_for_slow_growth() {
    let mut replanning = Options::default();
    let unchanged = gridwright::evaluate(&built_in("garver-slow-growth"), &garver_plan(9), &replanning).unwrap();
    replanning.keep = Some(Keep::new(garver_plan(9), 8));
    let report = run("garver-slow-growth", &replanning);
    assert_optimum(&report, 175_559.516_625);
    assert_eq!(builds(&report), "2-6×2@1 4-6@1 2-6@6");
    assert_eq!(format!("{:.4}", (total(&unchanged) - total(&report)) / MILLION), "1.8015");
}

#[test]
fn garver_on_a_tight_budget() {
    let report = run("garver-tight-budget", &Options::default());
    assert_optimum(&report, 194_500.279_778);
    assert_plan(&report, "2-6×3@1 4-6@15", 18.903);
}

#[test]
fn the_classic_problems_by_both_algorithms() {
    for (name, millions) in [("garver-classic-fixed", 0.2), ("garver-classic", 0.11), ("ieee24-classic", 152.0)] {
        for algorithm in [Algorithm::Fast, Algorithm::Paper] {
            assert_optimum(&run(name, &options(Method::Dynamic, algorithm)), millions);
        }
    }
}

#[test]
fn brazil46() {
    assert_optimum(&run("brazil46", &Options::default()), 154.42);
}

#[test]
fn rts24_with_every_year_proven() {
    let report = run("rts24", &Options::default());
    assert_optimum(&report, 28_399.831_964);
    assert_eq!(builds(&report), "6-10@1 14-16@1 16-17@1 10-11@3 3-24@8");
}

#[test]
fn a_set_that_defeats_enumeration_is_proven_unasked_on_a_small_grid() {
    let mut case = built_in("rts24");
    (case.study.years, case.study.gamma_generation, case.study.gamma_demand) = (1, 4, 12);
    for mut twin in case.demands.clone() {
        (twin.id, twin.load) = (format!("{} again", twin.id), Yearly::First(0.0));
        case.demands.push(twin);
    }
    assert_eq!(gridwright::evaluate(&case, &Plan::default(), &Options::default()).unwrap().status, Status::Optimal);
}

#[test]
fn ieee118_with_a_guarantee() {
    let report = run("ieee118", &Options::default());
    assert_eq!(report.status, Status::Unproven);
    assert_total(&report, 77_827.032_249 * MILLION);
    assert_eq!(builds(&report), "125@1 144@1 145@1 146@1 153@1 159@10");
    assert!((total(&report)..1.007 * total(&report)).contains(&report.upper_bound.unwrap()));
}

/// A set far too large to enumerate; the whole study's proof is in the benchmark.
#[test]
fn ieee118_is_proven_when_asked_with_an_upper_bound_that_only_falls() {
    let (mut case, mut options) = (built_in("ieee118"), Options::default());
    (case.study.years, case.study.gamma_generation, case.study.gamma_demand, options.prove) = (1, 4, 8, true);
    let (pool, mut bounds) = (ThreadPool::new(Worker::new(&case), None), Vec::new());
    let watch = &mut |progress: Progress| bounds.extend(progress.report.upper_bound);
    let report =
        pollster::block_on(engine::run(&case, &Task::Evaluate(Plan::default()), &options, &pool, watch)).unwrap();
    assert_eq!(report.status, Status::Optimal);
    assert!(bounds[0] > total(&report) && bounds.is_sorted_by(|before, after| after <= before));
}

#[test]
fn ieee118_stressed_is_at_least_as_dear_as_is_known() {
    let case = built_in("ieee118-stressed");
    let offered = case.lines.iter().filter(|line| line.candidates > 0);
    let everything: Vec<Build> = offered.map(|line| Build::new(&line.id, 1, line.candidates)).collect();
    let mut options = Options::default();
    options.guarantee = false;
    for (plan, millions) in [(Plan::default(), 90_335.07), (everything.into(), 60_791.43)] {
        let found = on_threads(&case, &Task::Evaluate(plan), &options, 2).years[9].operating_cost;
        assert!(is_at_most(millions * MILLION, found), "{found}");
    }
}

#[track_caller]
fn assert_small_cases(lines: &str, count: usize) {
    let rows: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(rows.len(), count);
    let mut by_cuts = Options::default();
    by_cuts.formulation = Some(Formulation::Cuts);
    for row in rows {
        let (case, expected) = (Case::from_json(&row["case"].to_string()).unwrap(), &row["expected"]);
        for options in [&Options::default(), &by_cuts, &options(Method::Dynamic, Algorithm::Paper)] {
            let report = gridwright::solve(&case, options).unwrap();
            assert_eq!(
                serde_json::to_value(report.status).unwrap(),
                expected["status"],
                "{}: {:?}",
                case.name,
                report.notices
            );
            if let Some(optimum) = expected["total_cost"].as_f64() {
                assert_total(&report, optimum);
            }
        }
    }
}

#[test]
fn forty_awkward_little_cases_by_every_algorithm() {
    assert_small_cases(include_str!("../data/small-cases.jsonl"), 40);
}

#[test]
fn sixty_little_cases_of_format_2_by_every_algorithm() {
    assert_small_cases(include_str!("../data/small-cases-2.jsonl"), 60);
}

#[test]
fn the_classic_problems_under_n_minus_1() {
    let fixed = "garver-classic-fixed";
    for (name, emergency_factor, millions) in
        [("garver-classic", 1.0, 0.18), ("garver-classic", 1.2, 0.16), (fixed, 1.0, 0.298), (fixed, 1.2, 0.25)]
    {
        let mut case = built_in(name);
        (case.study.security, case.study.emergency_factor) = (Security::NMinus1, emergency_factor);
        assert_optimum(&on_threads(&case, &Task::Solve, &Options::default(), 2), millions);
    }
}

fn north_germany_plans() -> [Plan; 2] {
    [Plan::default(), serde_json::from_str(include_str!("../data/north-germany-plan.json")).unwrap()]
}

#[test]
fn north_germany_with_no_deviation() {
    let mut case = built_in("north-germany");
    (case.study.gamma_generation, case.study.gamma_demand) = (0, 0);
    for (plan, millions) in north_germany_plans().into_iter().zip([47_926.032_027, 45_993.455_846]) {
        assert_optimum(&on_threads(&case, &Task::Evaluate(plan), &Options::default(), 2), millions);
    }
}

#[test]
fn north_germany_is_at_least_as_dear_as_is_known() {
    let mut options = Options::default();
    options.guarantee = false;
    for (plan, millions) in north_germany_plans().into_iter().zip([53_995.568, 51_023.737]) {
        let found = total(&on_threads(&built_in("north-germany"), &Task::Evaluate(plan), &options, 2));
        assert!(is_at_most(millions * MILLION, found), "{found}");
    }
}
