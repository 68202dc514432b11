//! Further runs that a view makes, beside the page's main one.

use std::rc::Rc;

use futures::future::LocalBoxFuture;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;

use crate::app::state::{App, Errand};
use crate::app::widgets::Busy;
use crate::planning::Options;
use crate::worker::client::Failure;

/// Each run of an inquiry ends after this many seconds, unless the user has set a limit.
const SECONDS_EACH: f64 = 60.0;
/// The pause before it starts, in case a slider is still moving.
const SETTLE_MS: u32 = 250;

/// The runs, which add what they find to a list as they go.
pub type Work = LocalBoxFuture<'static, Result<(), Failure>>;

/// What is asked, and how far it has got. It knows nothing of the kind of answer.
#[derive(Clone, Copy)]
pub struct Inquiry {
    errand: Errand,
    work: StoredValue<Rc<dyn Fn() -> Option<Work>>, LocalStorage>,
    is_begun: RwSignal<bool>,
    is_done: RwSignal<bool>,
    failure: RwSignal<Option<Failure>>,
}

impl Inquiry {
    /// `prepare` reads the question from signals, empties the list of answers, and returns the work,
    /// or none if nothing can be asked. It runs again on each change, so no answer is ever stale.
    /// The work starts unasked while `is_wanted`.
    pub fn new(is_wanted: Signal<bool>, prepare: Rc<dyn Fn() -> Option<Work>>) -> Self {
        let (is_begun, is_done, failure) = Default::default();
        let work = StoredValue::new_local(prepare.clone());
        let inquiry = Self { errand: Errand::default(), work, is_begun, is_done, failure };
        Effect::new(move || {
            inquiry.reset();
            prepare();
        });
        Effect::new(move || {
            if is_wanted.get() && !inquiry.is_begun.get() {
                untrack(|| inquiry.start());
            }
        });
        inquiry
    }

    fn reset(self) {
        self.errand.stop();
        self.is_begun.set(false);
        self.is_done.set(false);
        self.failure.set(None);
    }

    fn start(self) {
        let Some(work) = self.work.get_value()() else { return };
        self.reset();
        self.is_begun.set(true);
        self.errand.start(async move {
            TimeoutFuture::new(SETTLE_MS).await;
            match work.await {
                Ok(()) => self.is_done.set(true),
                Err(failure) => self.failure.set(Some(failure)),
            }
        });
    }

    /// Whether all its runs have ended. Tracked.
    pub fn is_done(self) -> bool {
        self.is_done.get()
    }

    /// Tracked.
    pub fn is_busy(self) -> bool {
        self.errand.is_busy()
    }

    /// A button to start it, its progress with a button to stop it, and any failure.
    pub fn controls(self, action: &'static str, can_start: Signal<bool>, doing: Signal<String>) -> AnyView {
        let failure = move || {
            self.failure.get().map(|failure| view! { <p class="note error" role="alert">{failure.to_string()}</p> })
        };
        view! {
            <div class="inquiry">
                <button
                    class="button small"
                    hidden=move || self.is_busy() || self.is_done()
                    disabled=move || !can_start.get()
                    on:click=move |_| self.start()
                >
                    {action}
                </button>
                <Busy errand=self.errand doing />
                {failure}
            </div>
        }
        .into_any()
    }
}

/// The settings for an inquiry's runs. They compare plans, so they skip the slow upper bound. Tracked.
pub fn what_if_options(app: App) -> Memo<Options> {
    Memo::new(move |_| {
        let Options { tolerance, time_limit, .. } = *app.options.read();
        Options { tolerance, time_limit: time_limit.or(Some(SECONDS_EACH)), guarantee: false, ..Options::default() }
    })
}
