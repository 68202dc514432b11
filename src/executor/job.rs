//! A job, and the worker that runs one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::case::Case;
use crate::milp::{Clock, Search, Solver, SolverError};
use crate::operation::Grid;

/// Work that needs nothing but the case.
pub trait Job: Serialize + DeserializeOwned + Send + 'static {
    /// Tells it from other jobs in a message.
    const NAME: &str;
    /// Its answer.
    type Output: Serialize + DeserializeOwned + Send;

    /// Does the work.
    fn run(self, grid: &Grid, search: &Search) -> Result<Self::Output, SolverError>;
}

/// Runs the jobs of one case.
pub trait Executor {
    /// Queues `job` now, without waiting to be polled; `deadline` is in seconds since 1970.
    /// Dropping the future abandons the answer.
    fn start<J: Job>(&self, job: J, deadline: Option<f64>) -> impl Future<Output = Result<J::Output, SolverError>>;

    /// Whether the user has asked the run to end.
    fn is_stopped(&self) -> bool {
        false
    }
}

/// Runs one job at a time.
#[derive(Clone)]
pub struct Worker {
    grid: Arc<Grid>,
    solver: Solver,
    stop: Arc<AtomicBool>,
}

impl Worker {
    /// A worker for `case`, which must have passed its checks.
    pub fn new(case: &Case) -> Self {
        Self { grid: Arc::new(Grid::new(case)), solver: Solver::default(), stop: Arc::default() }
    }

    /// Cuts its jobs short once `stop` is set.
    #[must_use]
    pub fn stopped_by(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Solves its mixed-integer programs with HiGHS.
    #[cfg(feature = "highs")]
    #[must_use]
    pub fn on_highs(self) -> Self {
        Self { solver: Solver::Highs, ..self }
    }

    /// Does `job`, unless it comes too late for even one dispatch.
    pub fn run<J: Job>(&self, job: J, deadline: Option<f64>) -> Result<J::Output, SolverError> {
        let clock = Clock { deadline, stop: self.stop.clone() };
        clock.with_grace().check()?;
        let began = Clock::now();
        let answer = job.run(&self.grid, &Search { solver: self.solver, ..Search::new(&clock) });
        log::debug!("job \"{}\" took {:.4} s", J::NAME, Clock::now() - began);
        answer
    }

    /// The same from JSON to JSON, if the job's `name` is that of `J`.
    pub fn run_encoded<J: Job>(&self, name: &str, job: &str, deadline: Option<f64>) -> Option<String> {
        let job = (name == J::NAME).then(|| serde_json::from_str::<J>(job))?.map_err(SolverError::numerical);
        serde_json::to_string(&job.and_then(|job| self.run(job, deadline))).ok()
    }
}

/// A worker on its own does each job when its answer is awaited.
impl Executor for Worker {
    async fn start<J: Job>(&self, job: J, deadline: Option<f64>) -> Result<J::Output, SolverError> {
        self.run(job, deadline)
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
