//! From the page to the storage and the address.

use std::time::Duration;

use leptos::prelude::*;

use super::{Address, Desk, Keeping, SAVED, Slot, Work};
use crate::app::files::library::new_id;
use crate::app::state::{Tone, View};
use crate::app::teach;

/// The pause after a change before it is kept, and how much longer for each line of the case.
const PAUSE: (Duration, Duration) = (Duration::from_millis(150), Duration::from_micros(100));
/// Browsers refuse or choke on addresses of a million characters.
const LONGEST_ADDRESS: usize = 100_000;
const FORKED: &str = "Another tab has changed this case too, so this tab’s version is saved beside it.";

impl Desk {
    /// Tracks all that is kept, and keeps it after a pause.
    pub(super) fn notice_change(self) {
        let (app, work) = (self.app, Work::of(self.app));
        let (opened, _, _) = (app.document.opened.get(), app.view.get(), app.year.get());
        if opened != self.slot.read_value().opened {
            // Another part of the page has opened a case.
            untrack(|| self.save_waiting());
            self.slot.set_value(Slot { id: new_id(), opened, given: Some(work.clone()), ..Slot::default() });
            self.keeping.set(Keeping::Unchanged);
        }
        self.take_waiting();
        // An exercise keeps its own address and its own answers.
        if teach::address().is_none() {
            let pause = PAUSE.0 + PAUSE.1 * work.case.lines.len() as u32;
            self.waiting.set_value(Some((work, set_timeout_with_handle(move || self.keep_now(), pause).ok())));
        }
    }

    /// Keeps any change without waiting.
    pub fn keep_now(self) {
        untrack(|| {
            if let Some(has_changed) = self.save_waiting() {
                self.write_address(has_changed);
            }
        });
    }

    fn take_waiting(self) -> Option<Work> {
        let (work, timer) = self.waiting.write_value().take()?;
        timer.inspect(|timer| timer.clear());
        Some(work)
    }

    /// Tells whether the work had changed; none if nothing was waiting.
    pub(super) fn save_waiting(self) -> Option<bool> {
        let work = self.take_waiting()?;
        let has_changed = self.slot.read_value().kept.as_ref().is_none_or(|(kept, _)| *kept != work);
        if has_changed {
            let keeping = self.save(work);
            self.keeping.set(keeping);
        }
        Some(has_changed)
    }

    fn save(self, work: Work) -> Keeping {
        let (mut slot, link) = (self.slot.write_value(), work.link());
        let fragment = match link.checked_fragment() {
            Ok(fragment) => fragment,
            Err(faults) => {
                let warning = format!("The case is too large to be saved here: {faults}. Export it as a file.");
                self.app.notices.say(Tone::Warning, warning);
                slot.kept = Some((work, format!("{SAVED}{}", slot.id)));
                return Keeping::Failed;
            }
        };
        let is_as_given =
            slot.given.as_ref().is_some_and(|given| (&given.case, &given.plan) == (&work.case, &work.plan));
        slot.kept = Some((work, fragment.clone()));
        let found = self.library.get(&slot.id).map(|saved| saved.fragment);
        let is_contested = found.is_some() && found != slot.stored && found.as_ref() != Some(&fragment);
        if is_as_given {
            if slot.stored.take().is_some() && !is_contested {
                self.library.remove(&slot.id);
            }
            return Keeping::Unchanged;
        }
        if is_contested {
            (slot.id, slot.stored) = (new_id(), None);
            self.app.notices.say(Tone::Info, FORKED);
        }
        if !self.library.put(&slot.id, &link, &fragment) {
            return Keeping::Failed;
        }
        slot.stored = Some(fragment);
        Keeping::Saved
    }

    /// Another case or another tab makes a new entry in the history.
    fn write_address(self, has_changed: bool) {
        let (app, mut slot) = (self.app, self.slot.write_value());
        let (view, year) = (app.view.get(), app.year.get());
        let has_moved_on = self.address.read_value().as_ref() != Some(&Address::current());
        if has_moved_on || (!has_changed && slot.shown == Some((view, year))) {
            return;
        }
        let work = slot.kept.as_ref().map(|(_, work)| work.clone()).filter(|work| work.len() <= LONGEST_ADDRESS);
        let parts = [
            Some(work.unwrap_or_else(|| format!("{SAVED}{}", slot.id))),
            (view != View::default()).then(|| format!("view={}", view.slug())),
            (year > 1).then(|| format!("year={year}")),
            app.compact.get().then(|| "embed".into()),
        ];
        let fragment = parts.into_iter().flatten().collect::<Vec<_>>().join("&");
        let is_new = slot.shown.replace((view, year)).is_none_or(|(shown, _)| shown != view);
        Address { fragment, id: Some(slot.id.clone()), is_ahead: self.keeping.get() == Keeping::Failed }.show(is_new);
        self.address.set_value(Some(Address::current()));
    }

    /// Takes a case off the user's list. If it is the one in hand, it stays open.
    pub fn forget(self, id: &str) {
        self.keep_now();
        self.library.remove(id);
        if self.slot.read_value().id == id {
            self.slot.update_value(|slot| (slot.given, slot.stored) = (slot.kept.clone().map(|(work, _)| work), None));
            self.keeping.set(Keeping::Unchanged);
        }
    }
}
