//! What lies over the page.

use leptos::html;
use leptos::prelude::*;

use super::Icon;
use crate::app::state::{Notice, Tone, use_app};

/// A modal dialog, shown while `open` is true. Its contents are built afresh each time.
#[component]
pub fn Dialog(
    /// Escape, the close button and a click outside set it to false.
    open: RwSignal<bool>,
    /// The heading.
    #[prop(into)]
    title: Signal<String>,
    /// Whether it needs the room of a table.
    #[prop(optional)]
    wide: bool,
    /// The contents.
    children: ChildrenFn,
) -> impl IntoView {
    let element = NodeRef::<html::Dialog>::new();
    let is_open = Memo::new(move |_| open.get());
    Effect::new(move || match element.get() {
        Some(dialog) if is_open.get() => drop(dialog.show_modal()),
        Some(dialog) => dialog.close(),
        None => {}
    });
    let close_on_backdrop = move |event: web_sys::PointerEvent| {
        if event.target() == event.current_target() {
            open.set(false);
        }
    };
    let follow_close = move |_: web_sys::Event| {
        if element.get_untracked().is_some_and(|dialog| !dialog.open()) {
            open.set(false);
        }
    };
    let contents = move || {
        view! {
            <header>
                <h2>{title}</h2>
                <button class="button quiet square" aria-label="Close" on:click=move |_| open.set(false)>
                    <Icon name="close" />
                </button>
            </header>
            <div class="dialog-body">{children()}</div>
        }
    };
    view! {
        <dialog
            node_ref=element
            class="dialog"
            class:wide=wide
            aria-label=title
            on:close=follow_close
            on:pointerdown=close_on_backdrop
        >
            {move || is_open.get().then(&contents)}
        </dialog>
    }
}

/// The page's notices.
#[component]
pub fn Toasts() -> impl IntoView {
    let notices = use_app().notices;
    let toast = move |notice: Notice| {
        let (tone, text) = (notice.tone, notice.text.clone());
        view! {
            <div class=format!("toast {}", tone.class()) role=(tone != Tone::Info).then_some("alert")>
                <p>{text}</p>
                <button class="button quiet square" aria-label="Dismiss" on:click=move |_| notices.dismiss(&notice)>
                    <Icon name="close" />
                </button>
            </div>
        }
    };
    view! {
        <div class="toasts" aria-live="polite" data-testid="toasts">
            <For each=move || notices.shown() key=Notice::clone children=toast />
        </div>
    }
}
