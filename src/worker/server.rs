//! Inside a worker. The same program serves as a coordinator, in its pool, and for single dispatches.

use std::sync::Arc;

use serde::Serialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, MessagePort};

use super::messages::{Operated, Order, Request, RunEvent, crash, decode, encode};
use super::pool::Pool;
use super::port::Port;
use crate::case::{Case, Faults};
use crate::engine;
use crate::executor::Worker;
use crate::hours;
use crate::report::Progress;

/// Answers this worker's messages from now on.
pub fn serve() {
    std::panic::set_hook(Box::new(|panic| crash(&panic.to_string())));
    let mut server = Server::default();
    let on_message = Closure::<dyn FnMut(_)>::new(move |event: MessageEvent| {
        let ports = event.ports().iter().map(JsCast::unchecked_into).collect();
        server.answer(decode(&event.data().as_string().unwrap_or_default()), ports);
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}

#[derive(Default)]
struct Server {
    case: Arc<Case>,
    /// To the coordinator whose pool this worker is in.
    coordinator: Option<Port>,
}

impl Server {
    fn answer(&mut self, request: Request, mut ports: Vec<MessagePort>) {
        match request {
            Request::Run { case, task, options, is_watched } => {
                let mut watch = move |progress: Progress| {
                    if is_watched {
                        tell(progress);
                    }
                };
                coordinate(case, ports, async move |case, pool| {
                    engine::run(case, &task, &options, pool, &mut watch).await
                });
            }
            Request::Reduce { case, count, plan } => {
                coordinate(case, ports, async move |case, pool| {
                    hours::reduce(case, count, plan.as_ref(), pool, &mut tell).await
                });
            }
            Request::PriceHours { case, plan, years } => {
                coordinate(case, ports, async move |case, pool| {
                    hours::price(case, &plan, &years, pool, &mut tell).await
                });
            }
            Request::JoinPool => self.coordinator = ports.pop().map(obey),
            Request::Operate { case, plan, year, deviations, situation } => {
                if let Some(case) = case {
                    self.case = case;
                }
                reply::<Operated>(&engine::operate_in(&self.case, &plan, year, &deviations, &situation));
            }
        }
    }
}

/// Carries out the orders that come through `port`.
fn obey(port: MessagePort) -> Port {
    let mut worker = None;
    Port::open(port, move |order| match decode(&order) {
        Order::Load(case) => {
            worker = Some(Worker::new(&case));
            None
        }
        Order::Run { name, job, deadline } => {
            let worker = worker.as_ref().unwrap_or_else(|| crash("a job came before its case"));
            Some(engine::run_encoded(worker, &name, &job, deadline).unwrap_or_else(|| crash("no such job")))
        }
    })
}

/// Checks `case`, carries out `work` with the pool behind `ports`, and replies with its result.
fn coordinate<R: Serialize>(
    case: Arc<Case>,
    ports: Vec<MessagePort>,
    work: impl AsyncFnOnce(&Case, &Pool) -> Result<R, Faults> + 'static,
) {
    spawn_local(async move {
        let (result, busy) = match case.check() {
            Ok(()) => {
                let pool = Pool::new(&case, ports);
                (work(&case, &pool).await, pool.busy())
            }
            Err(faults) => (Err(faults), Vec::new()),
        };
        reply(&RunEvent::<(), R>::Ended { result, busy });
    });
}

fn tell<P: Serialize>(progress: P) {
    reply(&RunEvent::<P, ()>::Progress(progress));
}

fn reply<T: Serialize>(message: &T) {
    scope().post_message(&encode(message).into()).unwrap_throw();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
