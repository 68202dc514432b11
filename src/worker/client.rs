//! The engine as the page sees it. Dropping one of these futures stops its work.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use futures::lock::Mutex;
use gloo_timers::future::TimeoutFuture;
use serde::de::DeserializeOwned;
use wasm_bindgen_futures::spawn_local;

use super::coordinator::Coordinator;
use super::messages::{Operated, Request, RunEvent, SOLVER};
use super::{Channel, Crash};
use crate::analysis::Runner;
use crate::case::{Case, Deviations, Faults, Plan};
use crate::engine::{Situation, Task};
use crate::hours::{HourlyYear, Reduction};
use crate::planning::Options;
use crate::report::{Operation, Progress, Report, Unserved};

const LONGEST_REST_MS: f64 = 1000.0;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    /// The engine refused its input.
    #[error("{0}")]
    Refused(#[from] Faults),
    /// The worker died. The next call gets a fresh one.
    #[error("The solver crashed ({0}). Your case is intact, and the next run starts a fresh solver.")]
    Crashed(#[from] Crash),
}

thread_local! {
    /// A coordinator with no task, kept warm with its pool.
    static IDLE: RefCell<Option<Coordinator>> = RefCell::default();
    static OPERATOR: Rc<Mutex<Option<Operator>>> = Rc::default();
}

/// Finds the best plan.
pub async fn solve(case: Arc<Case>, options: Options) -> Result<Report, Failure> {
    ask_coordinator(case, Task::Solve, options, None).await
}

/// Prices `plan` against each year's worst case.
pub async fn evaluate(case: Arc<Case>, plan: Plan, options: Options) -> Result<Report, Failure> {
    ask_coordinator(case, Task::Evaluate(plan), options, None).await
}

/// Carries out `task`, with a coordinator to itself, and tells `watch` of progress.
pub async fn run(
    case: Arc<Case>,
    task: Task,
    options: Options,
    watch: &mut dyn FnMut(Progress),
) -> Result<Report, Failure> {
    ask_coordinator(case, task, options, Some(watch)).await
}

/// Merges the hours of `case` into `count` conditions, for `plan` or for a draft. `progress` goes from 0 to 1.
pub async fn reduce(
    case: Arc<Case>,
    count: usize,
    plan: Option<Plan>,
    progress: &mut dyn FnMut(f64),
) -> Result<Reduction, Failure> {
    ask(Request::Reduce { case, count, plan }, progress).await
}

/// Prices `plan` on every hour of `case`, in each of `years` under its deviations.
pub async fn price_hours(
    case: Arc<Case>,
    plan: Plan,
    years: Vec<(u32, Deviations)>,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<HourlyYear>, Failure> {
    ask(Request::PriceHours { case, plan, years }, progress).await
}

async fn ask_coordinator(
    case: Arc<Case>,
    task: Task,
    options: Options,
    watch: Option<&mut dyn FnMut(Progress)>,
) -> Result<Report, Failure> {
    let question = Request::Run { case, task, options, is_watched: watch.is_some() };
    match watch {
        Some(watch) => ask(question, watch).await,
        None => ask::<Progress, _>(question, &mut drop).await,
    }
}

async fn ask<P: DeserializeOwned, R: DeserializeOwned>(
    question: Request,
    watch: &mut dyn FnMut(P),
) -> Result<R, Failure> {
    let mut coordinator = match IDLE.take() {
        Some(coordinator) => coordinator,
        None => Coordinator::start().await?,
    };
    coordinator.request(&question)?;
    let replacement = Replacement;
    loop {
        let event = match coordinator.receive().await {
            Ok(event) => event,
            Err(crash) => {
                // Whatever killed it may kill a spare too, and the next run must start afresh.
                std::mem::forget(replacement);
                IDLE.take();
                return Err(crash.into());
            }
        };
        match event {
            RunEvent::Progress(progress) => {
                let began = js_sys::Date::now();
                watch(progress);
                rest_after(began).await;
            }
            RunEvent::Ended { result, busy } => {
                if coordinator.replace(&busy).await.is_ok() {
                    IDLE.set(Some(coordinator));
                }
                return Ok(result?);
            }
        }
    }
}

/// When a run is dropped, its coordinator goes with it. This starts another, so that the next run need not wait for that.
struct Replacement;

impl Drop for Replacement {
    fn drop(&mut self) {
        if IDLE.with_borrow(Option::is_some) {
            return;
        }
        spawn_local(async {
            if let Ok(coordinator) = Coordinator::start().await {
                IDLE.with_borrow_mut(|idle| *idle = idle.take().or(Some(coordinator)));
            }
        });
    }
}

/// Waits for the page to show what it was told at `began`, and then for twice as long, so that
/// progress never takes more than a third of its time.
async fn rest_after(began: f64) {
    TimeoutFuture::new(0).await;
    TimeoutFuture::new((2.0 * (js_sys::Date::now() - began)).min(LONGEST_REST_MS) as u32).await;
}

/// The page's workers, for analyses that take several runs.
#[derive(Clone, Copy)]
pub struct Workers;

impl Runner for Workers {
    type Error = Failure;

    async fn run(&self, case: Arc<Case>, task: Task, options: Options) -> Result<Report, Failure> {
        ask_coordinator(case, task, options, None).await
    }
}

/// The worker for single dispatches, which so never wait for a run.
struct Operator {
    channel: Channel,
    case: Arc<Case>,
    /// Whether it still owes an answer to a caller that has gone.
    owes_answer: bool,
}

/// The cheapest dispatch of one year under `plan` and `deviations`, or what cannot be served.
pub async fn operate(
    case: Arc<Case>,
    plan: Plan,
    year: u32,
    deviations: Deviations,
) -> Result<Result<Operation, Unserved>, Failure> {
    operate_in(case, plan, year, deviations, Situation::default()).await
}

/// The same, showing one condition, or the flows after one outage.
pub async fn operate_in(
    case: Arc<Case>,
    plan: Plan,
    year: u32,
    deviations: Deviations,
    situation: Situation,
) -> Result<Result<Operation, Unserved>, Failure> {
    let shared = OPERATOR.with(Rc::clone);
    let mut slot = shared.lock().await;
    let answer =
        ask_operator(&mut slot, case, |case| Request::Operate { case, plan, year, deviations, situation }).await;
    if answer.is_err() {
        *slot = None;
    }
    Ok(answer??)
}

async fn ask_operator(
    slot: &mut Option<Operator>,
    case: Arc<Case>,
    with_case: impl FnOnce(Option<Arc<Case>>) -> Request,
) -> Result<Operated, Crash> {
    let knows_case = slot.as_ref().is_some_and(|operator| Arc::ptr_eq(&operator.case, &case));
    // An abandoned dispatch of another case may be a huge one, so it is not waited for.
    let operator = match slot.take().filter(|operator| knows_case || !operator.owes_answer) {
        Some(operator) => slot.insert(operator),
        None => slot.insert(Operator { channel: Channel::open(SOLVER).await?, case: case.clone(), owes_answer: false }),
    };
    if operator.owes_answer {
        operator.channel.next().await?;
    }
    (operator.case, operator.owes_answer) = (case.clone(), true);
    operator.channel.send(&with_case((!knows_case).then_some(case)))?;
    let answer = operator.channel.receive().await;
    operator.owes_answer = false;
    answer
}
