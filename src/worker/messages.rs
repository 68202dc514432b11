//! What the page, a lead and its hands say to each other, as JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::case::{Case, Deviations, Faults, Plan};
use crate::engine::Task;
use crate::planning::{Answer, Job, Options};
use crate::report::{Operation, Progress, Report, Unserved};

/// The name of the solver's script and module in `dist/`.
pub const SOLVER: &str = "worker";

/// To a worker. The page and a lead have a type each, so that the page links none of the jobs' code.
#[derive(Serialize, Deserialize)]
pub enum Request {
    Run {
        case: Arc<Case>,
        task: Task,
        options: Options,
        is_watched: bool,
    },
    /// Without a case, it is that of the last such request.
    Operate {
        case: Option<Arc<Case>>,
        plan: Plan,
        year: u32,
        deviations: Deviations,
    },
}

/// From a lead to a hand.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// Answered with `null` once the hand is ready for jobs.
    Learn(Arc<Case>),
    Work(Job),
}

/// From a hand to its lead.
pub type Outcome = Option<Answer>;

/// The answers to [`Request::Run`]: any number of the first, then the second.
#[derive(Serialize, Deserialize)]
pub enum News {
    Progress(Progress),
    Ended(Result<Report, Faults>),
}

/// The answer to [`Request::Operate`].
pub type Operated = Result<Result<Operation, Unserved>, Faults>;

/// Whatever a worker may be sent.
#[derive(Serialize, Deserialize)]
pub enum Message<R = Request, O = Order> {
    Request(R),
    Order(O),
}
