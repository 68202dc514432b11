//! A run that is ended early still tells the truth.

use std::cell::Cell;

use gridwright::engine::{self, Task};
use gridwright::executor::{Executor, Job, SolverError, Worker};
use gridwright::report::StopReason;
use gridwright::{Algorithm, Case, Method, Options, Report, Status};
use proptest::prelude::*;

use super::{built_in, is_at_most, options, random, solve, total};

/// Presses Stop once it has done so many jobs.
struct Impatient {
    worker: Worker,
    jobs_left: Cell<u32>,
}

impl Executor for Impatient {
    async fn start<J: Job>(&self, job: J, deadline: Option<f64>) -> Result<J::Output, SolverError> {
        self.jobs_left.set(self.jobs_left.get().saturating_sub(1));
        self.worker.run(job, deadline)
    }

    fn is_stopped(&self) -> bool {
        self.jobs_left.get() == 0
    }
}

/// All the progress of a run that is stopped after `jobs`, and then its result.
fn reports_until(case: &Case, options: &Options, jobs: u32) -> Vec<Report> {
    let executor = Impatient { worker: Worker::new(case), jobs_left: jobs.into() };
    let mut reports = Vec::new();
    let last = pollster::block_on(engine::run(case, &Task::Solve, options, &executor, &mut |progress| {
        reports.push(progress.report)
    }));
    reports.push(last.unwrap());
    reports
}

#[track_caller]
fn assert_encloses(report: &Report, optimum: f64) {
    assert!(report.lower_bound.is_none_or(|lower| is_at_most(lower, optimum)), "{:?} > {optimum}", report.lower_bound);
    assert!(report.upper_bound.is_none_or(|upper| is_at_most(optimum, upper)), "{:?} < {optimum}", report.upper_bound);
    assert!(report.status != Status::Optimal || is_at_most(total(report), optimum));
    assert!(report.status != Status::Infeasible || optimum.is_infinite());
}

proptest! {
    #![proptest_config(random::seeded(200))]

    #[test]
    fn the_bounds_of_a_stopped_run_enclose_the_optimum(case in random::case(6), jobs in 0..25_u32, is_fast: bool) {
        let optimum = total(&solve(&case));
        let options = options(Method::Dynamic, if is_fast { Algorithm::Fast } else { Algorithm::Paper });
        reports_until(&case, &options, jobs).iter().for_each(|report| assert_encloses(report, optimum));
    }
}

#[test]
fn garver_stopped_halfway_has_a_plan_between_its_bounds() {
    let reports = reports_until(&built_in("garver"), &Options::default(), 90);
    reports.iter().for_each(|report| assert_encloses(report, 188_001.288_655e6));
    let last = reports.last().unwrap();
    assert_eq!((last.status, last.stop_reason), (Status::Stopped, Some(StopReason::User)));
    assert!(!last.builds.is_empty() && last.lower_bound.unwrap() < last.upper_bound.unwrap());
}

#[test]
fn a_plan_within_the_budget_and_a_gap_come_before_any_relaxation() {
    for case in ["garver-tight-budget", "rts24"].map(built_in) {
        // One job prices each year with nothing built, and one more makes the greedy plan.
        let reports = reports_until(&case, &Options::default(), case.study.years + 1);
        let idle = reports.iter().find(|report| report.total_cost.is_some()).unwrap();
        let greedy = reports.last().unwrap();
        assert!(idle.builds.is_empty() && total(greedy) < total(idle));
        assert!(greedy.investment_cost.unwrap() <= case.study.budget.unwrap());
        let mut copper_plate = case.clone();
        copper_plate.study.limit_angles = false;
        for line in &mut copper_plate.lines {
            (line.existing, line.candidates, line.capacity) = (1, 0, None);
        }
        let lower = greedy.lower_bound.unwrap();
        assert!(idle.lower_bound == Some(lower) && lower > 0.0 && is_at_most(lower, total(&solve(&copper_plate))));
    }
}

#[test]
fn no_time_at_all_is_neither_proof_nor_infeasibility() {
    for name in ["garver", "brazil46", "ieee118"] {
        for method in [Method::Dynamic, Method::Static, Method::Sequential] {
            for algorithm in [Algorithm::Fast, Algorithm::Paper] {
                let mut options = options(method, algorithm);
                options.time_limit = Some(0.0);
                let report = gridwright::solve(&built_in(name), &options).unwrap();
                assert_eq!((report.status, report.stop_reason), (Status::Stopped, Some(StopReason::TimeLimit)));
            }
        }
    }
}
