//! Exercises and the glossary.

use leptos::prelude::*;

use super::state::App;

/// Called once, before the address is read.
pub fn start(_app: App) {}

/// Takes `fragment` and opens its case, if it carries an exercise or a hand-in.
pub fn follow(_app: App, _fragment: &str) -> bool {
    false
}

/// The running exercise's fragment, without the `#`. Tracked.
pub fn address() -> Option<String> {
    None
}

/// Takes `files` if they are exercises or hand-ins.
pub fn take_files(_app: App, _files: &[(String, Vec<u8>)]) -> bool {
    false
}

/// The contents of the Exercises tab.
#[component]
pub fn ExercisesView() -> impl IntoView {}

/// The running exercise, beside the map. It draws no element while there is none.
#[component]
pub fn ExercisePanel() -> impl IntoView {}

/// A technical term, with its meaning at hand.
#[component]
pub fn Term(
    /// The glossary's key, such as `worst-case`.
    of: &'static str,
    /// The words as they stand in the sentence.
    children: Children,
) -> impl IntoView {
    view! { <span data-term=of>{children()}</span> }
}
