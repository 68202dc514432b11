//! Exercises and the glossary.

mod adversary;
mod catalogue;
mod classroom;
mod dials;
mod editor;
mod hand_in;
mod maker;
mod marking;
mod outlet;
mod panel;
mod parts;
mod pile;
mod planner;
mod question;
mod stepper;
mod storage;
mod term;
mod verdict;

use leptos::prelude::*;

pub use catalogue::ExercisesView;
pub use panel::ExercisePanel;
pub use term::{Glossed, Term};

use super::state::App;
use crate::case::Faults;
use crate::teaching::Paper;
use classroom::{Classroom, classroom};

/// Called once, before the address is read.
pub fn start(app: App) {
    Classroom::open(app);
    term::explain_terms();
}

/// Opens the case of the exercise or hand-in that `fragment` carries, and tells whether it carries one.
pub fn follow(app: App, fragment: &str) -> Result<bool, Faults> {
    let room = classroom();
    untrack(|| match Paper::from_link(fragment) {
        Some(Ok(paper)) => {
            app.compact.set(fragment.split('&').any(|part| part == "embed"));
            room.receive(paper);
            Ok(true)
        }
        other => {
            room.end();
            other.transpose().map(|_| false)
        }
    })
}

/// The running exercise's fragment, without the `#`. Tracked.
pub fn address() -> Option<String> {
    classroom().sitting().map(|sitting| sitting.fragment)
}

/// Takes `files` if there is an exercise or a hand-in among them.
pub fn take_files(_app: App, files: &[(String, Vec<u8>)]) -> bool {
    let room = classroom();
    let texts = parts::texts(files);
    let is_paper = |(_, text): &&(String, String)| Paper::is_claimed_by(text) || text.contains("#handin=");
    let Some(first) = texts.iter().find(is_paper).map(|(_, text)| Paper::from_json(text)) else { return false };
    untrack(|| match first {
        Ok(paper @ Paper::Exercise(_)) if files.len() == 1 && !room.is_marking() => room.go_to(&paper),
        _ => {
            room.pile.add(texts);
            room.show_marking();
        }
    });
    true
}
