//! Finds good plans without proving anything.

mod estimator;
mod greedy;
mod local_search;

pub use greedy::Greedy;
pub use local_search::LocalSearch;

use self::local_search::Improved;
use super::problem::Schedule;
use super::search::SearchState;
use crate::executor::Executor;
use crate::milp::SolverError;

/// The most rounds of local search from one start, each against the scenarios that the last one met.
const ROUNDS: usize = 8;
/// The buses that a search may dispatch in its first round, and in any. In between, that doubles.
const WORK: (usize, usize) = (500_000, 4_000_000);

/// Offers `start`, building nothing, and a greedy plan, built for the likeliest worst case of each stage.
pub async fn first_plans<E: Executor>(
    search: &mut SearchState<'_, '_, '_, E>,
    start: Option<Schedule>,
) -> Result<(), SolverError> {
    let horizon = search.horizon;
    if let Some(start) = start {
        search.offer(local_search::nested(search.grid, horizon, start)).await?;
    }
    let idle = horizon.idle();
    search.evaluate(&idle).await?;
    let greedy = search.scheduler.start(Greedy { horizon: horizon.clone(), known: search.scenarios_for(&idle) });
    search.bound_by_copper_plate();
    search.offer(idle).await?;
    search.offer(greedy.await?).await?;
    search.record_progress(false);
    Ok(())
}

/// Where no plan is allowed yet, offers every candidate at once, and searches locally from there.
pub async fn build_everything<E: Executor>(search: &mut SearchState<'_, '_, '_, E>) -> Result<(), SolverError> {
    let everything = search.horizon.offered(search.grid);
    if search.incumbent().is_none() && search.offer(everything.clone()).await? {
        improve(search, vec![everything]).await?;
    }
    Ok(())
}

/// Searches locally from each of `starts`, and says whether the incumbent changed.
pub async fn improve<E: Executor>(
    search: &mut SearchState<'_, '_, '_, E>,
    mut starts: Vec<Schedule>,
) -> Result<bool, SolverError> {
    let (horizon, before) = (search.horizon, search.incumbent().cloned());
    // Until a thorough search has borne a plan out, every better one gets such a search.
    let mut is_doubtful = true;
    for round in 0..ROUNDS {
        starts.dedup();
        let job = |start: Schedule| {
            let (known, work) = (search.scenarios_for(&start), (WORK.0 << round).min(WORK.1));
            LocalSearch { horizon: horizon.clone(), known, start, work }
        };
        let mut found = Vec::new();
        search.scheduler.run_all(starts.drain(..).map(job).collect(), |_, optimum| found.push(optimum)).await?;
        for Improved { schedule, estimate, is_unfinished } in found {
            let estimate = estimate.unwrap_or(f64::INFINITY);
            let is_dearer =
                |search: &SearchState<E>| search.cost(&schedule) > estimate + search.options.gap() * estimate.abs();
            let is_better = search.offer(schedule.clone()).await?;
            if is_better && !is_dearer(search) && (is_doubtful || !is_unfinished) {
                search.certify().await?;
                is_doubtful = is_dearer(search);
            }
            search.record_progress(false);
            // A plan that met a scenario that its search did not know may do better in another round.
            let is_hopeful = is_dearer(search) && estimate < search.cutoff();
            if (is_hopeful || is_unfinished && (is_better || round < 2)) && horizon.allows(search.grid, &schedule) {
                starts.push(schedule);
            }
        }
        search.scheduler.check()?;
    }
    Ok(search.incumbent() != before.as_ref())
}
