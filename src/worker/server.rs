//! Inside a worker. The same program serves as a lead, as a hand, and for single dispatches.

use std::sync::Arc;

use serde::Serialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::crew::Staff;
use super::messages::{Message, News, Operated, Order, Outcome, Request};
use crate::case::{Case, Faults};
use crate::engine::{self, Task};
use crate::planning::{Hand, Options};
use crate::report::Report;

/// Answers this worker's messages from now on.
pub fn serve() {
    std::panic::set_hook(Box::new(|panic| crash(&panic.to_string())));
    let mut server = Server::default();
    let on_message = Closure::<dyn FnMut(_)>::new(move |event: MessageEvent| {
        match serde_json::from_str(&event.data().as_string().unwrap_or_default()) {
            Ok(Message::Request(request)) => server.answer(request),
            Ok(Message::Order(order)) => server.obey(order),
            Err(error) => crash(&format!("garbled message: {error}")),
        }
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}

/// Raises an error event at this worker's owner, which then ends it.
pub(super) fn crash(message: &str) -> ! {
    wasm_bindgen::throw_str(message)
}

#[derive(Default)]
struct Server {
    case: Arc<Case>,
    hand: Option<Hand>,
}

impl Server {
    fn answer(&mut self, request: Request) {
        match request {
            Request::Run { case, task, options, is_watched } => {
                spawn_local(async move { reply(&News::Ended(lead(&case, &task, &options, is_watched).await)) });
            }
            Request::Operate { case, plan, year, deviations } => {
                if let Some(case) = case {
                    self.case = case;
                }
                reply::<Operated>(&engine::operate(&self.case, &plan, year, &deviations));
            }
        }
    }

    fn obey(&mut self, order: Order) {
        match order {
            Order::Learn(case) => {
                reply::<Outcome>(&None);
                self.hand = Some(Hand::new(&case));
            }
            Order::Work(job) => {
                let hand = self.hand.as_ref().unwrap_or_else(|| crash("a job came before its case"));
                reply::<Outcome>(&Some(hand.work(job)));
            }
        }
    }
}

async fn lead(case: &Arc<Case>, task: &Task, options: &Options, is_watched: bool) -> Result<Report, Faults> {
    case.check()?;
    let watch = &mut |progress| {
        if is_watched {
            reply(&News::Progress(progress));
        }
    };
    engine::run(case, task, options, &Staff::for_case(case).await, watch).await
}

fn reply<T: Serialize>(message: &T) {
    let json = serde_json::to_string(message).unwrap_or_else(|error| crash(&error.to_string()));
    scope().post_message(&json.into()).unwrap_throw();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
