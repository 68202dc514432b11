//! The panels and tabs that show a result.

mod algorithm;
mod compare;
mod headline;
mod inquiry;
mod map_panel;
mod map_tables;
mod plan;
mod replan;
mod study;
mod sweep;
mod timeline;
mod words;
mod years;

pub use algorithm::AlgorithmView;
pub use compare::{CompareView, Comparison};
pub use headline::Headline;
pub use map_panel::MapPanel;
pub use plan::PlanPanel;
pub use replan::{ReplanView, Replanning};
pub use study::StudyPanel;
pub use sweep::{Sweep, SweepView};
pub use years::YearsView;

use leptos::prelude::*;

use super::state::App;

/// Warns that what follows is for the case as it was, whenever that is so.
fn stale_note(app: App) -> impl IntoView {
    // While a run is on its way the figures are only dimmed, so that the page does not jump.
    let is_shown = move || app.solver.stale.get() && !app.solver.is_running();
    view! {
        <p class="note warning" hidden=move || !is_shown()>"Out of date: these figures are from before your last change."</p>
    }
}

fn scroll_to_map() {
    window().scroll_to_with_x_and_y(0.0, 0.0);
}
