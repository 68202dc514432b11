//! Independent pieces of work, and who carries them out.

use serde::{Deserialize, Serialize};

use crate::case::Case;

/// A piece of work that needs nothing but the case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {}

/// What came of a job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {}

/// Carries out jobs for one case: threads, web workers, or the caller itself.
pub trait Crew {
    /// Queues `job` now, without waiting to be polled. Dropping the future abandons the answer.
    fn start(&self, job: Job) -> impl Future<Output = Answer>;
}

/// One member of a crew.
pub struct Hand;

impl Hand {
    /// A hand for `case`, which must have passed its checks.
    pub fn new(_case: &Case) -> Self {
        Self
    }

    /// Does `job`. The answer depends on the job and the case alone.
    pub fn work(&self, job: Job) -> Answer {
        match job {}
    }
}

/// A hand on its own does each job when its answer is awaited.
impl Crew for Hand {
    async fn start(&self, job: Job) -> Answer {
        self.work(job)
    }
}
