//! The three methods, re-planning, and pricing a given plan.

use super::diagnosis::diagnose;
use super::findings::{Cause, Conclusion, Findings, Obstacle, Phase};
use super::optimiser::Optimiser;
use super::problem::{Horizon, Schedule, Stage, every_period};
use super::search::{Monitor, ScenarioPool, Scheduler, prove};
use super::{Algorithm, Method, Options, StopReason, paper};
use crate::case::{Case, Faults, Plan};
use crate::executor::Executor;
use crate::milp::SolverError;
use crate::operation::worst_case::{Effort, POLICY_LEVELS, affordable_levels, can_branch};
use crate::operation::{Grid, Network};

/// Finds the best plan, in a run that began at `start` seconds since 1970. `watch` sees every change to the findings.
pub async fn solve(
    (case, grid): (&Case, &Grid),
    options: &Options,
    (executor, start): (&impl Executor, f64),
    watch: &mut dyn FnMut(&Findings),
) -> Result<Findings, Faults> {
    if options.algorithm == Algorithm::Paper {
        paper::check(grid)?;
    }
    let scheduler = Scheduler::new(executor, options, start);
    let (mut optimiser, mut monitor) = (Optimiser::new(grid, options, &scheduler), Monitor::new(watch));
    monitor.findings.lower_bound = (options.method == Method::Dynamic).then_some(f64::NEG_INFINITY);
    let mut start = options.start.as_ref().map(|plan| grid.networks(case, plan));
    loop {
        let concluded = choose(case, start, &mut optimiser, &mut monitor).await;
        if finish(concluded, &mut optimiser, &mut monitor).await {
            return Ok(monitor.findings);
        }
        start = monitor.findings.schedule.clone();
        monitor.findings.closed_gaps.clear();
        monitor.findings.phase = Phase::Planning;
    }
}

/// Prices `plan`, which has passed its check.
pub async fn evaluate(
    (case, grid): (&Case, &Grid),
    (plan, options): (&Plan, &Options),
    (executor, start): (&impl Executor, f64),
    watch: &mut dyn FnMut(&Findings),
) -> Findings {
    let scheduler = Scheduler::new(executor, options, start);
    let (mut optimiser, mut monitor) = (Optimiser::new(grid, options, &scheduler), Monitor::new(watch));
    loop {
        let concluded = adopt(grid.networks(case, plan), &mut optimiser, &mut monitor).await;
        if finish(concluded, &mut optimiser, &mut monitor).await {
            return monitor.findings;
        }
    }
}

/// Plans the periods that start after what is kept.
async fn choose<E: Executor>(
    case: &Case,
    start: Option<Schedule>,
    optimiser: &mut Optimiser<'_, E>,
    monitor: &mut Monitor<'_>,
) -> Result<Conclusion, SolverError> {
    let (grid, options, study) = (optimiser.grid, optimiser.options, &case.study);
    let mut schedule = options.keep.as_ref().map_or_else(Schedule::new, |keep| {
        let kept = grid.periods.partition_point(|period| *period.years.start() < keep.from_year);
        grid.networks(case, &keep.kept())[..kept].to_vec()
    });
    optimiser.evaluator.certify(&every_period(&schedule), monitor).await?;
    if let Some(obstacle) = obstacle(&optimiser.evaluator.pool, &schedule) {
        return Ok(Conclusion::Infeasible(Cause::Plan, Some(obstacle)));
    }
    let cost = |pool: &ScenarioPool, schedule: &[Network]| -> f64 {
        let each = schedule.iter().enumerate();
        each.map(|(period, network)| pool.cost(&Stage::discounted(grid, study, period), network)).sum()
    };
    let last = grid.periods.len() - 1;
    if schedule.len() > last {
        // No year is left in which to build, so the kept plan is the only one.
        let horizon = Horizon::dynamic(grid, study, schedule.clone(), 0.0);
        if horizon.budget < 0.0 {
            return Ok(Conclusion::Infeasible(Cause::Budget, None));
        }
        monitor.findings.lower_bound = None;
    }
    while schedule.len() <= last {
        let horizon = match options.method {
            Method::Dynamic => {
                Horizon::dynamic(grid, study, schedule.clone(), cost(&optimiser.evaluator.pool, &schedule))
            }
            Method::Static => Horizon::one_year(grid, study, schedule.clone(), last),
            Method::Sequential => Horizon::one_year(grid, study, schedule.clone(), schedule.len()),
        };
        let is_affordable = horizon.spending(grid, &horizon.idle()) <= horizon.budget;
        let chosen = if is_affordable { optimiser.optimum(&horizon, start.as_deref(), monitor).await? } else { None };
        let Some(chosen) = chosen else {
            monitor.findings.schedule = None;
            return diagnose(optimiser, &horizon).await;
        };
        match options.method {
            Method::Static => schedule = horizon.whole(grid, &chosen),
            Method::Dynamic | Method::Sequential => schedule.extend(chosen),
        }
    }
    adopt(schedule, optimiser, monitor).await
}

/// Makes `schedule` the final plan, if it is allowed.
async fn adopt<E: Executor>(
    schedule: Schedule,
    optimiser: &mut Optimiser<'_, E>,
    monitor: &mut Monitor<'_>,
) -> Result<Conclusion, SolverError> {
    let (evaluator, periods) = (&mut optimiser.evaluator, every_period(&schedule));
    optimiser.scheduler.keep_reserve(false);
    monitor.findings.schedule = Some(schedule.clone());
    evaluator.evaluate(&periods, Effort::Quick).await?;
    monitor.publish(&evaluator.pool);
    let certified = if evaluator.is_certified(&periods) { Ok(()) } else { evaluator.certify(&periods, monitor).await };
    match obstacle(&evaluator.pool, &schedule) {
        Some(obstacle) => Ok(Conclusion::Infeasible(Cause::Plan, Some(obstacle))),
        None => certified.map(|()| Conclusion::Settled),
    }
}

/// Uses the time that is left on the plan's upper bound, and notes why the run ended.
/// It says whether it has: a proof that meets a dearer scenario opens the choice of a plan again.
async fn finish<E: Executor>(
    concluded: Result<Conclusion, SolverError>,
    optimiser: &mut Optimiser<'_, E>,
    monitor: &mut Monitor<'_>,
) -> bool {
    let scheduler = optimiser.scheduler;
    scheduler.keep_reserve(false);
    monitor.findings.stop_reason = concluded.as_ref().err().map(|error| scheduler.stop_reason(error));
    let guaranteed = match concluded {
        Ok(conclusion) => {
            monitor.findings.conclusion = conclusion;
            guarantee(optimiser, monitor).await
        }
        Err(SolverError::Interrupted) => guarantee(optimiser, monitor).await,
        Err(error) => Err(error),
    };
    let is_reopened = monitor.findings.conclusion == Conclusion::Open && monitor.findings.stop_reason.is_none();
    if let (true, Err(error)) = (is_reopened, &guaranteed) {
        monitor.findings.stop_reason = Some(scheduler.stop_reason(error));
    }
    if let Err(error @ (SolverError::Numerical(_) | SolverError::NoProgress)) = &guaranteed {
        monitor
            .findings
            .notices
            .push(format!("The search ended early because {error}. This proves nothing about the case."));
    }
    monitor.refresh(&optimiser.evaluator.pool);
    !is_reopened || guaranteed.is_err()
}

/// Looks for the worst cases of the plan that is shown, and tightens its upper bound.
async fn guarantee<E: Executor>(
    optimiser: &mut Optimiser<'_, E>,
    monitor: &mut Monitor<'_>,
) -> Result<(), SolverError> {
    let is_allowed = !matches!(monitor.findings.conclusion, Conclusion::Infeasible(..));
    let Some(schedule) = monitor.findings.schedule.clone().filter(|_| is_allowed) else { return Ok(()) };
    let (evaluator, periods) = (&mut optimiser.evaluator, every_period(&schedule));
    let is_proving = optimiser.options.prove && monitor.findings.conclusion == Conclusion::Settled;
    let levels = match is_proving {
        _ if !optimiser.options.guarantee => 0,
        // A proof starts from the best policy itself.
        true if can_branch(optimiser.grid) => 1,
        true => POLICY_LEVELS,
        // The time that was kept for this is of no other use.
        false if monitor.findings.stop_reason == Some(StopReason::TimeLimit) => POLICY_LEVELS,
        false => affordable_levels(optimiser.grid),
    };
    if !evaluator.is_certified(&periods) {
        optimiser.scheduler.check()?;
        if levels > 0 {
            evaluator.bound(&periods, 0, monitor).await?;
        }
        evaluator.certify(&periods, monitor).await?;
    }
    for level in 0..levels {
        if !evaluator.unproven(&periods).is_empty() {
            optimiser.scheduler.check()?;
            monitor.enter(Phase::Guaranteeing, &evaluator.pool);
            evaluator.bound(&periods, level, monitor).await?;
        }
    }
    let unproven = evaluator.unproven(&periods);
    match is_proving && !unproven.is_empty() {
        true if can_branch(optimiser.grid) => {
            prove(&unproven, optimiser.scheduler, &mut evaluator.pool, monitor).await?
        }
        true => monitor.findings.notices.push(
            "The worst cases cannot be proven: the grid has too many buses, conditions and outages for that.".into(),
        ),
        false => {}
    }
    Ok(())
}

/// The first period of `schedule` that is known to have a scenario with no feasible dispatch.
fn obstacle(pool: &ScenarioPool, schedule: &[Network]) -> Option<Obstacle> {
    schedule.iter().enumerate().find_map(|(period, network)| pool.obstacle(period, network))
}
