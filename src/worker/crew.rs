//! A lead's hands.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;

use futures::channel::oneshot;
use futures::future::{self, Either};
use gloo_timers::future::TimeoutFuture;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::WorkerGlobalScope;

use super::messages::{Message, Order, Outcome, SOLVER};
use super::server::crash;
use super::{Channel, Crash};
use crate::case::Case;
use crate::planning::{Answer, Crew, Hand, Job};

/// Each hand holds a copy of the case's models, so more would cost memory for little gain.
const MOST_HANDS: usize = 4;
/// How long a new hand may take to report for work.
const PATIENCE_MS: u32 = 10_000;

thread_local! {
    /// Hands left from earlier runs.
    static RESTING: RefCell<Vec<Channel>> = RefCell::default();
}

#[derive(Default)]
struct Shop {
    idle: Vec<Channel>,
    waiting: VecDeque<(Job, oneshot::Sender<Answer>)>,
}

impl Drop for Shop {
    fn drop(&mut self) {
        RESTING.with_borrow_mut(|resting| resting.append(&mut self.idle));
    }
}

/// Who does a run's jobs. One type for both keeps a second copy of the planner out of the download.
pub enum Staff {
    Hired(Hands),
    Alone(Hand),
}

impl Staff {
    pub async fn for_case(case: &Arc<Case>) -> Self {
        Hands::hire(case).await.map_or_else(|| Self::Alone(Hand::new(case)), Self::Hired)
    }
}

impl Crew for Staff {
    fn start(&self, job: Job) -> impl Future<Output = Answer> {
        match self {
            Self::Hired(hands) => Either::Left(hands.start(job)),
            Self::Alone(hand) => Either::Right(hand.start(job)),
        }
    }
}

/// Workers that do a run's jobs, first come, first served.
pub struct Hands(Rc<RefCell<Shop>>);

impl Hands {
    /// One hand for each core; none on a single core, or where a worker cannot start workers.
    async fn hire(case: &Arc<Case>) -> Option<Self> {
        let scope: WorkerGlobalScope = js_sys::global().unchecked_into();
        let wanted = (scope.navigator().hardware_concurrency() as usize).min(MOST_HANDS);
        if wanted < 2 {
            return None;
        }
        let idle: Vec<_> =
            future::join_all((0..wanted).map(|_| ready_hand(case))).await.into_iter().flatten().collect();
        (!idle.is_empty()).then(|| Self(Rc::new(RefCell::new(Shop { idle, waiting: VecDeque::new() }))))
    }
}

impl Crew for Hands {
    fn start(&self, job: Job) -> impl Future<Output = Answer> {
        let (sender, receiver) = oneshot::channel();
        self.0.borrow_mut().waiting.push_back((job, sender));
        hand_out(&self.0);
        async move {
            match receiver.await {
                Ok(answer) => answer,
                // The hand crashed, and the page is about to end this worker.
                Err(oneshot::Canceled) => future::pending().await,
            }
        }
    }
}

async fn ready_hand(case: &Arc<Case>) -> Option<Channel> {
    let resting = RESTING.with_borrow_mut(Vec::pop);
    let mut hand = resting.or_else(|| Channel::with_module(SOLVER, &wasm_bindgen::module()).ok())?;
    order(&hand, Order::Learn(case.clone())).ok()?;
    let ready = matches!(
        future::select(pin!(hand.receive::<Outcome>()), TimeoutFuture::new(PATIENCE_MS)).await,
        Either::Left((Ok(_), _))
    );
    ready.then_some(hand)
}

fn order(hand: &Channel, order: Order) -> Result<(), Crash> {
    hand.send(&Message::<(), _>::Order(order))
}

/// Gives waiting jobs to idle hands, at once: the lead may compute for long before it next awaits.
fn hand_out(shared: &Rc<RefCell<Shop>>) {
    let mut shop = shared.borrow_mut();
    while let Some(mut hand) = shop.idle.pop() {
        let Some((job, sender)) = std::iter::from_fn(|| shop.waiting.pop_front()).find(|(_, to)| !to.is_canceled())
        else {
            return shop.idle.push(hand);
        };
        order(&hand, Order::Work(job)).unwrap_or_else(|error| crash(&error.0));
        // A hand that outlives its run is busy with an abandoned job; it is dismissed when done.
        let shared = Rc::downgrade(shared);
        spawn_local(async move {
            if let Some(answer) = hand.receive::<Outcome>().await.unwrap_or_else(|error| crash(&error.0)) {
                let _ = sender.send(answer);
            }
            if let Some(shared) = shared.upgrade() {
                shared.borrow_mut().idle.push(hand);
                hand_out(&shared);
            }
        });
    }
}
