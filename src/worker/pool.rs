//! A pool of workers, seen from its coordinator.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use futures::channel::oneshot;
use futures::future::{self, Either};
use gloo_timers::future::TimeoutFuture;
use web_sys::MessagePort;

use super::messages::{Order, encode};
use super::port::Port;
use crate::case::Case;
use crate::executor::{Executor, Job, PATIENCE, SolverError, Worker};
use crate::milp::Clock;

/// The longest that a browser's timer can be set for.
const LONGEST_TIMER_MS: f64 = i32::MAX as f64;

/// Runs jobs, first come, first served. One type for both keeps a second copy of the search out of the download.
pub enum Pool {
    Workers(Rc<RefCell<Queue>>),
    /// On a single core.
    Alone(Worker),
}

impl Pool {
    /// Tells the workers behind `ports` of `case`.
    pub fn new(case: &Arc<Case>, ports: Vec<MessagePort>) -> Self {
        if ports.is_empty() {
            return Self::Alone(Worker::new(case));
        }
        let shared = Rc::new(RefCell::new(Queue::default()));
        let load = encode(&Order::Load(case.clone()));
        for (place, port) in ports.into_iter().enumerate() {
            let queue = Rc::downgrade(&shared);
            let port = Port::open(port, move |answer| {
                queue.upgrade()?.borrow_mut().finish(place, answer);
                None
            });
            port.post(&load);
            shared.borrow_mut().members.push(Member { port, owed_to: None });
        }
        Self::Workers(shared)
    }

    /// The places of the workers that are at a job.
    pub fn busy(&self) -> Vec<usize> {
        let Self::Workers(queue) = self else { return Vec::new() };
        let members = &queue.borrow().members;
        (0..members.len()).filter(|&place| members[place].owed_to.is_some()).collect()
    }
}

impl Executor for Pool {
    fn start<J: Job>(&self, job: J, deadline: Option<f64>) -> impl Future<Output = Result<J::Output, SolverError>> {
        match self {
            Self::Workers(queue) => {
                let answer = queue.borrow_mut().push(Order::Run { name: J::NAME.into(), job: encode(&job), deadline });
                let answer = unless_overdue(answer, deadline);
                Either::Left(async { serde_json::from_str(&answer.await?).map_err(SolverError::numerical)? })
            }
            Self::Alone(worker) => Either::Right(worker.start(job, deadline)),
        }
    }
}

async fn unless_overdue(answer: oneshot::Receiver<String>, deadline: Option<f64>) -> Result<String, SolverError> {
    let overdue = match deadline.map(|deadline| 1e3 * (deadline + PATIENCE - Clock::now())) {
        Some(wait) if wait < LONGEST_TIMER_MS => Either::Left(TimeoutFuture::new(wait as u32)),
        _ => Either::Right(future::pending()),
    };
    match future::select(answer, overdue).await {
        Either::Left((Ok(answer), _)) => Ok(answer),
        _ => Err(SolverError::Interrupted),
    }
}

#[derive(Default)]
pub struct Queue {
    members: Vec<Member>,
    waiting: VecDeque<(Order, oneshot::Sender<String>)>,
}

struct Member {
    port: Port,
    /// Who awaits the answer to its job; none while it is idle.
    owed_to: Option<oneshot::Sender<String>>,
}

impl Queue {
    fn push(&mut self, order: Order) -> oneshot::Receiver<String> {
        let (sender, receiver) = oneshot::channel();
        self.waiting.push_back((order, sender));
        self.assign();
        receiver
    }

    fn finish(&mut self, place: usize, answer: String) {
        if let Some(sender) = self.members[place].owed_to.take() {
            // The job may have been abandoned.
            let _ = sender.send(answer);
        }
        self.assign();
    }

    /// Gives waiting jobs to idle workers, at once: the coordinator may compute for long before it next awaits.
    fn assign(&mut self) {
        let wanted = std::iter::from_fn(|| self.waiting.pop_front()).filter(|(_, sender)| !sender.is_canceled());
        for (member, (order, sender)) in self.members.iter_mut().filter(|member| member.owed_to.is_none()).zip(wanted) {
            member.port.post(&encode(&order));
            member.owed_to = Some(sender);
        }
    }
}
