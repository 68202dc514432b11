//! The case being worked on, with undo and redo.

use std::sync::Arc;

use leptos::prelude::*;

use crate::case::{Case, Fault};

/// Changes with one key make one step, while each follows the last within this time.
const SAME_STEP_MS: f64 = 1200.0;
/// The history holds at most this many rows of tables, and at least a few steps.
const ROWS_REMEMBERED: usize = 500_000;
const STEPS_REMEMBERED: (usize, usize) = (5, 500);

#[derive(Default)]
struct History {
    past: Vec<Arc<Case>>,
    future: Vec<Arc<Case>>,
    /// The key and the time of the last change.
    last: Option<(String, f64)>,
}

/// The case. It may have faults while it is being typed; it is solved only without any.
#[derive(Clone, Copy)]
pub struct Document {
    case: RwSignal<Arc<Case>>,
    history: RwSignal<History>,
    /// The name of the built-in case that this one began as.
    pub built_in: RwSignal<Option<String>>,
    /// Counts the cases opened, so that a view can start afresh with each.
    pub opened: RwSignal<u32>,
    /// What is wrong with the case.
    pub faults: Memo<Vec<Fault>>,
    /// The case without names and positions: what a result depends on.
    pub problem: Memo<Arc<Case>>,
}

impl Document {
    pub(super) fn new() -> Self {
        let case = RwSignal::new(Arc::new(Case::default()));
        let problem = Memo::new(move |before: Option<&Arc<Case>>| {
            let now = essentials(&case.read());
            before.filter(|before| ***before == now).cloned().unwrap_or_else(|| Arc::new(now))
        });
        Self {
            case,
            history: RwSignal::default(),
            built_in: RwSignal::new(None),
            opened: RwSignal::new(0),
            faults: Memo::new(move |_| case.read().check().err().map(|faults| faults.0).unwrap_or_default()),
            problem,
        }
    }

    /// The case. Tracked.
    pub fn case(self) -> Arc<Case> {
        self.case.get()
    }

    /// The case. Not tracked.
    pub fn case_now(self) -> Arc<Case> {
        self.case.get_untracked()
    }

    /// Whether the case has no faults. Tracked.
    pub fn is_sound(self) -> bool {
        self.faults.read().is_empty()
    }

    /// Changes the case, as one step of its history.
    pub fn edit(self, change: impl FnOnce(&mut Case)) {
        self.edit_as("", change);
    }

    /// Changes the case. Quick changes with the same `key`, as from a slider or typing, make one step.
    pub fn edit_as(self, key: &str, change: impl FnOnce(&mut Case)) {
        let mut case = Case::clone(&self.case_now());
        change(&mut case);
        self.record(key, case);
    }

    fn record(self, key: &str, case: Case) {
        let before = self.case_now();
        if *before == case {
            return;
        }
        let rows = case.buses.len() + case.lines.len() + case.generators.len() + case.demands.len();
        let most_steps = (ROWS_REMEMBERED / rows.max(1)).clamp(STEPS_REMEMBERED.0, STEPS_REMEMBERED.1);
        let now = js_sys::Date::now();
        self.history.update(|history| {
            if !history.last.as_ref().is_some_and(|(last, time)| last == key && now - time < SAME_STEP_MS) {
                history.past.push(before);
            }
            history.past.drain(..history.past.len().saturating_sub(most_steps));
            history.future.clear();
            history.last = (!key.is_empty()).then(|| (key.into(), now));
        });
        self.case.set(Arc::new(case));
    }

    pub(super) fn open(self, case: Case, built_in: Option<String>) {
        self.history.set(History::default());
        self.built_in.set(built_in);
        self.case.set(Arc::new(case));
        *self.opened.write() += 1;
    }

    /// Tracked.
    pub fn can_undo(self) -> bool {
        !self.history.read().past.is_empty()
    }

    /// Tracked.
    pub fn can_redo(self) -> bool {
        !self.history.read().future.is_empty()
    }

    /// Takes back the last step, if any.
    pub fn undo(self) {
        self.travel(|history| (&mut history.past, &mut history.future));
    }

    /// Repeats the last step taken back, if any.
    pub fn redo(self) {
        self.travel(|history| (&mut history.future, &mut history.past));
    }

    fn travel(self, stacks: fn(&mut History) -> (&mut Steps, &mut Steps)) {
        let mut history = self.history.write();
        history.last = None;
        let (from, to) = stacks(&mut history);
        if let Some(case) = from.pop() {
            to.push(self.case_now());
            self.case.set(case);
        }
    }
}

type Steps = Vec<Arc<Case>>;

fn essentials(case: &Case) -> Case {
    let mut bare = case.clone();
    (bare.name, bare.description, bare.source) = Default::default();
    for bus in &mut bare.buses {
        (bus.name, bus.x, bus.y) = Default::default();
    }
    bare
}
