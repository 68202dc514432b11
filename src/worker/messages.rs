//! What the page, a coordinator and its pool say to each other, as JSON.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Deviations, Faults, Plan};
use crate::engine::{Situation, Task};
use crate::planning::Options;
use crate::report::{Operation, Unserved};

/// The name of the solver's script and module in `dist/`.
pub const SOLVER: &str = "worker";

/// From the page to a worker. The first three come with a port to each worker of the pool.
#[derive(Serialize, Deserialize)]
pub enum Request {
    Run {
        case: Arc<Case>,
        task: Task,
        options: Options,
        is_watched: bool,
    },
    Reduce {
        case: Arc<Case>,
        count: usize,
        plan: Option<Plan>,
    },
    PriceHours {
        case: Arc<Case>,
        plan: Plan,
        years: Vec<(u32, Deviations)>,
    },
    /// Comes with a port from a coordinator, whose orders are to be obeyed from now on. It is not answered.
    JoinPool,
    /// Without a case, it is that of the last such request.
    Operate {
        case: Option<Arc<Case>>,
        plan: Plan,
        year: u32,
        deviations: Deviations,
        situation: Situation,
    },
}

/// From a coordinator to a worker of its pool.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// The first order. It is not answered.
    Load(Arc<Case>),
    /// A job as JSON, answered by its result as JSON.
    Run { name: String, job: String, deadline: Option<f64> },
}

/// The answers to a request that takes long: any number of the first, then the second.
#[derive(Serialize, Deserialize)]
pub enum RunEvent<P, R> {
    Progress(P),
    Ended {
        result: Result<R, Faults>,
        /// The places in the pool of the workers that are still at an abandoned job.
        busy: Vec<usize>,
    },
}

/// The answer to [`Request::Operate`].
pub type Operated = Result<Result<Operation, Unserved>, Faults>;

/// Inside a worker: a message as JSON.
pub fn encode(message: &impl Serialize) -> String {
    serde_json::to_string(message).unwrap_or_else(|error| crash(&error.to_string()))
}

/// Inside a worker: the message in `json`.
pub fn decode<T: DeserializeOwned>(json: &str) -> T {
    serde_json::from_str(json).unwrap_or_else(|error| crash(&format!("garbled message: {error}")))
}

/// Raises an error event at the page, which then ends this worker.
pub fn crash(message: &str) -> ! {
    wasm_bindgen::throw_str(message)
}
