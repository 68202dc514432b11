//! Independent pieces of work, and who carries them out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use super::Price;
use super::horizon::Schedule;
use super::improve::Improvement;
use super::paper::{JointMaster, Proposal};
use super::sketch::Sketch;
use super::year_problem::{YearAnswer, YearProblem};
use crate::case::{Case, Grid, Network, Scenario};
use crate::milp::{Clock, Search, Solver, SolverError};
use crate::operation::{Dispatcher, Effort, Worst, policy_bound, worst_by_dual};

/// A piece of work that needs nothing but the case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub(super) work: Work,
    /// In seconds since 1970.
    pub(super) deadline: Option<f64>,
}

/// What came of a job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer(pub(super) Result<Done, SolverError>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Work {
    Price { year: usize, network: Network, known: Vec<Scenario>, effort: Effort },
    PriceByDual { year: usize, network: Network, gap: f64 },
    Ceiling { year: usize, network: Network, worst: Scenario, level: usize },
    Year(YearProblem),
    Sketch(Sketch),
    Improve(Improvement),
    Joint(JointMaster),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Done {
    Price {
        year: usize,
        network: Network,
        price: Price,
    },
    Ceiling {
        year: usize,
        network: Network,
        ceiling: Option<f64>,
    },
    Year(YearAnswer),
    Sketched(Schedule),
    Improved {
        schedule: Schedule,
        #[serde(with = "super::unbounded")]
        hope: f64,
    },
    Proposed(Proposal),
}

/// Carries out jobs for one case: threads, web workers, or the caller itself.
pub trait Crew {
    /// Queues `job` now, without waiting to be polled. Dropping the future abandons the answer.
    fn start(&self, job: Job) -> impl Future<Output = Answer>;

    /// Whether the user has asked the run to end.
    fn is_stopped(&self) -> bool {
        false
    }
}

/// One member of a crew.
#[derive(Clone)]
pub struct Hand {
    grid: Arc<Grid>,
    solver: Solver,
    stop: Arc<AtomicBool>,
}

impl Hand {
    /// A hand for `case`, which must have passed its checks.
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

    /// Does `job`. Unless it is cut short, the answer depends on the job and the case alone.
    pub fn work(&self, job: Job) -> Answer {
        let clock = Clock { deadline: job.deadline, stop: self.stop.clone() };
        Answer(self.carry_out(job.work, Search { solver: self.solver, ..Search::new(&clock) }))
    }

    fn carry_out(&self, work: Work, search: Search) -> Result<Done, SolverError> {
        let (grid, clock) = (&*self.grid, search.clock);
        Ok(match work {
            Work::Price { year, network, known, effort } => {
                Done::Price { year, price: Price::find(grid, year, &network, &known, effort, clock)?, network }
            }
            Work::PriceByDual { year, network, gap } => {
                let units = &grid.years[year];
                let scenario = worst_by_dual(grid, &network, units, &Search { gap, ..search })?.unwrap_or_default();
                let cost =
                    Dispatcher::new(grid, &network).solve(&units.under(&scenario))?.map(|dispatch| dispatch.cost);
                Done::Price { year, network, price: Price::at_least(Worst { scenario, cost }) }
            }
            Work::Ceiling { year, network, worst, level } => {
                let ceiling =
                    policy_bound(&mut Dispatcher::new(grid, &network), &grid.years[year], &worst, level, clock);
                Done::Ceiling { year, network, ceiling }
            }
            Work::Year(problem) => Done::Year(problem.solve(grid, clock)?),
            Work::Sketch(sketch) => Done::Sketched(sketch.solve(grid, clock)),
            Work::Improve(improvement) => {
                let (schedule, hope) = improvement.solve(grid, clock);
                Done::Improved { schedule, hope }
            }
            Work::Joint(master) => Done::Proposed(master.solve(grid, search)?),
        })
    }
}

/// A hand on its own does each job when its answer is awaited.
impl Crew for Hand {
    async fn start(&self, job: Job) -> Answer {
        self.work(job)
    }

    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}
