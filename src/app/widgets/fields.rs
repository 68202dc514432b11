//! Inputs.

use leptos::prelude::*;

use crate::app::state::Errand;
use crate::diagram::numbers::{typeable, typed};

/// A labelled number, with a slider if it has a `range`.
#[component]
pub fn NumberField(
    /// Unique in the page.
    id: &'static str,
    /// None shows the placeholder.
    #[prop(into)]
    value: Signal<Option<f64>>,
    /// Takes each number as it is typed, or none for an empty box, and may refuse it with a reason.
    #[prop(into)]
    on_change: Callback<Option<f64>, Result<(), String>>,
    /// Shown after the number.
    #[prop(into, optional)]
    unit: Signal<String>,
    /// The slider's least, most and step. Numbers outside it can still be typed.
    #[prop(into, optional)]
    range: Option<Signal<(f64, f64, f64)>>,
    /// What an empty box means.
    #[prop(optional)]
    placeholder: &'static str,
    /// Whether it is locked.
    #[prop(into, optional)]
    disabled: Signal<bool>,
    /// The label.
    children: Children,
) -> impl IntoView {
    // What is being typed stays as typed, so that "0." does not turn into "0".
    let draft = RwSignal::new(None::<String>);
    let complaint = RwSignal::new(None::<String>);
    let shown = move || value.get().map(typeable);
    let take = move |text: &str| complaint.set(typed(text).and_then(|number| on_change.run(number)).err());
    let slider = range.map(|range| {
        // The browser clamps the value to the limits, so it is set again whenever they move.
        let position = move || value.get().unwrap_or(range.get().1).clamp(range.get().0, range.get().1);
        let filled = move || format!("--filled:{:.3}", (position() - range.get().0) / (range.get().1 - range.get().0));
        view! {
            <input
                type="range"
                aria-labelledby=format!("{id}-label")
                min=move || range.get().0
                max=move || range.get().1
                step=move || range.get().2
                style=filled
                prop:value=position
                disabled=disabled
                on:input=move |event| take(&event_target_value(&event))
            />
        }
    });
    view! {
        <div class="number-field">
            <label id=format!("{id}-label") for=id>{children()}</label>
            <span class="with-unit">
                <input
                    id=id
                    type="text"
                    inputmode="decimal"
                    autocomplete="off"
                    placeholder=placeholder
                    disabled=disabled
                    aria-invalid=move || complaint.read().is_some().then_some("true")
                    aria-describedby=format!("{id}-complaint")
                    prop:value=move || draft.get().or_else(shown).unwrap_or_default()
                    on:input=move |event| {
                        let text = event_target_value(&event);
                        take(&text);
                        draft.set(Some(text));
                    }
                    on:blur=move |_| {
                        draft.try_set(None);
                        complaint.try_set(None);
                    }
                />
                <span>{unit}</span>
            </span>
            {slider}
            <p id=format!("{id}-complaint") class="complaint" aria-live="polite">{complaint}</p>
        </div>
    }
}

/// A choice among a few, side by side.
#[component]
pub fn Segmented(
    /// What is chosen, for screen readers.
    label: &'static str,
    /// The buttons' texts.
    choices: Vec<&'static str>,
    /// The index of the choice.
    #[prop(into)]
    chosen: Signal<usize>,
    /// Takes the index of the button pressed.
    #[prop(into)]
    on_choose: Callback<usize>,
    /// Whether it is locked.
    #[prop(into, optional)]
    disabled: Signal<bool>,
) -> impl IntoView {
    let button = move |(index, text): (usize, &'static str)| {
        let pressed = move || (chosen.get() == index).to_string();
        view! {
            <button type="button" aria-pressed=pressed disabled=disabled on:click=move |_| on_choose.run(index)>
                {text}
            </button>
        }
    };
    view! {
        <div class="segmented" role="group" aria-label=label>
            {choices.into_iter().enumerate().map(button).collect_view()}
        </div>
    }
}

/// A spinner, what is being done, and a Stop button, for as long as `errand` runs.
#[component]
pub fn Busy(
    /// The work.
    errand: Errand,
    /// Such as "Solving 2 of 4".
    #[prop(into)]
    doing: Signal<String>,
) -> impl IntoView {
    let is_busy = Memo::new(move |_| errand.is_busy());
    move || {
        is_busy.get().then(|| {
            view! {
                <div class="busy" role="status">
                    <span class="spinner"></span>
                    <span>{doing}</span>
                    <button class="button small" on:click=move |_| errand.stop()>"Stop"</button>
                </div>
            }
        })
    }
}
