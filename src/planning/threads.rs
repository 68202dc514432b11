//! A crew of threads.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;

use super::{Answer, Crew, Hand, Job};
use crate::milp::SolverError;

/// Threads that take jobs in the order given. They end when this is dropped.
pub struct Threads {
    hand: Hand,
    queue: Sender<(Job, Sender<Answer>)>,
}

impl Threads {
    /// `count` copies of `hand`, or one for each core.
    pub fn new(hand: Hand, count: Option<NonZero<usize>>) -> Self {
        let (queue, jobs) = channel::<(Job, Sender<Answer>)>();
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 0..count.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get) {
            let (hand, jobs) = (hand.clone(), jobs.clone());
            thread::spawn(move || {
                while let Some((job, reply)) = jobs.lock().ok().and_then(|jobs| jobs.recv().ok()) {
                    // An answer that nobody waits for any more is dropped.
                    let _ = catch_unwind(AssertUnwindSafe(|| reply.send(hand.work(job))));
                }
            });
        }
        Self { hand, queue }
    }
}

impl Crew for Threads {
    fn start(&self, job: Job) -> impl Future<Output = Answer> {
        let (reply, answer) = channel();
        // If no thread is left, `reply` is dropped here and the answer below is a failure.
        let _ = self.queue.send((job, reply));
        async move { answer.recv().unwrap_or_else(|_| Answer(Err(SolverError("a thread crashed".into())))) }
    }

    fn is_stopped(&self) -> bool {
        self.hand.is_stopped()
    }
}
