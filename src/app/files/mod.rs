//! Opening, saving, sharing and exporting.

mod share_link;
pub mod storage;
mod transfer;

use leptos::prelude::*;

pub use share_link::ShareLink;
pub use transfer::{copy, download, page_address, read_files};

use super::state::{App, use_app};
use crate::case::Case;
use crate::formats::built_in;

/// Opens the case that the address names. Called once, before the page is drawn.
pub fn start(app: App) {
    let follow_address = move || {
        let fragment = location().hash().unwrap_or_default();
        if super::teach::follow(app, fragment.trim_start_matches('#')) {
            return;
        }
        let name = fragment.strip_prefix("#case=").unwrap_or("garver");
        if let Some(case) = Case::built_in(name) {
            app.open(case, Some(name.into()));
        }
    };
    follow_address();
    window_event_listener(leptos::ev::hashchange, move |_| follow_address());
}

/// The header's case picker, and its buttons.
#[component]
pub fn FileBar() -> impl IntoView {
    let current = use_app().document.built_in;
    let choose = move |event| drop(location().set_hash(&format!("case={}", event_target_value(&event))));
    let option = move |name| view! { <option selected=move || current.read().as_deref() == Some(name)>{name}</option> };
    view! { <select aria-label="Case" on:change=choose>{built_in::names().map(option).collect_view()}</select> }
}

/// Whatever lies over the page: the drop zone, and dialogs.
#[component]
pub fn DropZone() -> impl IntoView {}
