//! Opening, saving, sharing and exporting.

mod address;
mod bar;
mod desk;
mod export;
mod figures;
mod intake;
mod library;
mod open;
mod outcome;
mod report;
mod share;
mod share_link;
pub mod storage;
mod study_step;
mod transfer;
mod workbook;

use leptos::prelude::*;

pub use bar::FileBar;
pub use intake::{file_button, take_table};
pub use share_link::ShareLink;
pub use study_step::StudyStep;
pub use transfer::{copy, download, page_address, read_files};

use super::state::App;
use desk::Desk;
use outcome::Outcome;

/// What the parts of this module share.
#[derive(Clone, Copy)]
pub struct Files {
    app: App,
    desk: Desk,
    /// What came of the last file or link, while that is on show.
    outcome: RwSignal<Option<Outcome>>,
    /// Whether the report stands in place of the page.
    is_reporting: RwSignal<bool>,
}

/// Call it while a component is being built, not in an event handler.
pub fn use_files() -> Files {
    expect_context()
}

/// Opens what the address names, and keeps the work from then on. Called once, before the page is drawn.
pub fn start(app: App) {
    let outcome = RwSignal::new(None);
    provide_context(Files { app, desk: Desk::start(app, outcome), outcome, is_reporting: RwSignal::new(false) });
}

/// Whatever lies over the page: the drop zone, what came of an import, and the report.
#[component]
pub fn DropZone() -> impl IntoView {
    let files = use_files();
    let report = move || files.is_reporting.get().then(|| view! { <report::Report /> });
    (intake::drop_zone(files), outcome::dialog(files), report)
}
