//! The small controls that the teaching views are made of. Each is one type, whatever closure it is given.

use leptos::prelude::*;

pub use crate::app::widgets::parts::*;
use crate::teaching::{LONGEST_TEXT, prose};

/// Text with an exercise's markup, and the glossary at hand.
pub fn text(text: &str) -> AnyView {
    view! { <div class="prose" inner_html=prose::html(text)></div> }.into_any()
}

/// Each file's name and text.
pub fn texts(files: &[(String, Vec<u8>)]) -> Vec<(String, String)> {
    files.iter().map(|(name, bytes)| (name.clone(), crate::formats::text::decode(bytes).0.into_owned())).collect()
}

/// A link that looks like a button. One that leaves the page opens a new tab.
pub fn link(kind: &'static str, label: impl Into<String>, address: String) -> AnyView {
    let (label, target): (String, _) = (label.into(), (!address.starts_with('#')).then_some("_blank"));
    view! { <a class=format!("button {kind}") href=address target=target>{label}</a> }.into_any()
}

/// Names and figures, one pair to a row.
pub fn figures(rows: Vec<(&'static str, String)>) -> AnyView {
    let row = |(name, figure): (&'static str, String)| view! { <div><dt>{name}</dt><dd>{figure}</dd></div> };
    view! { <dl class="tally">{rows.into_iter().map(row).collect_view()}</dl> }.into_any()
}

fn labelled(label: &'static str, control: AnyView) -> AnyView {
    view! { <label class="field"><span>{label}</span>{control}</label> }.into_any()
}

/// A labelled box that starts with `value`. With no `rows` it takes one line.
pub fn text_field(label: &'static str, rows: u32, value: String, change: impl Fn(String) + 'static) -> AnyView {
    fn erased(rows: u32, value: String, change: Box<dyn Fn(String)>) -> AnyView {
        let take = move |event: web_sys::Event| change(event_target_value(&event));
        if rows == 0 {
            view! { <input type="text" maxlength=200 autocomplete="off" prop:value=value on:input=take /> }.into_any()
        } else {
            view! { <textarea rows=rows maxlength=LONGEST_TEXT prop:value=value on:input=take></textarea> }.into_any()
        }
    }
    labelled(label, erased(rows, value, Box::new(change)))
}

/// A drop-down list named `label` for screen readers, which tells `choose` the index chosen.
pub fn select(
    label: impl Into<String>,
    options: Vec<String>,
    chosen: usize,
    choose: impl Fn(usize) + 'static,
) -> AnyView {
    fn erased(label: String, options: Vec<String>, chosen: usize, choose: Box<dyn Fn(usize)>) -> AnyView {
        let option = |(index, text): (usize, String)| view! { <option value=index prop:selected=index == chosen>{text}</option> };
        let take = move |event| choose(event_target_value(&event).parse().unwrap_or(0));
        view! { <select aria-label=label on:change=take>{options.into_iter().enumerate().map(option).collect_view()}</select> }
            .into_any()
    }
    erased(label.into(), options, chosen, Box::new(choose))
}

/// A drop-down list under its label.
pub fn select_field(
    label: &'static str,
    options: Vec<String>,
    chosen: usize,
    choose: impl Fn(usize) + 'static,
) -> AnyView {
    labelled(label, select(label, options, chosen, choose))
}

/// A check box, or a radio button if it has a `group`.
pub fn tick(
    group: Option<String>,
    label: impl Into<String>,
    ticked: Signal<bool>,
    change: impl Fn(bool) + 'static,
) -> AnyView {
    fn erased(group: Option<String>, label: String, ticked: Signal<bool>, change: Box<dyn Fn(bool)>) -> AnyView {
        view! {
            <label class="pick">
                <input type=if group.is_some() { "radio" } else { "checkbox" } name=group prop:checked=ticked
                    on:change=move |event| change(event_target_checked(&event)) />
                <span>{label}</span>
            </label>
        }
        .into_any()
    }
    erased(group, label.into(), ticked, Box::new(change))
}

/// Controls that belong together, under a caption.
pub fn fieldset(class: &'static str, legend: impl Into<String>, children: Vec<AnyView>) -> AnyView {
    let legend: String = legend.into();
    view! { <fieldset class=class><legend>{legend}</legend>{children}</fieldset> }.into_any()
}

/// `Year 1`, `Year 2`, … from `first` to `last`.
pub fn year_names(first: u32, last: u32) -> Vec<String> {
    (first..=last).map(|year| format!("Year {year}")).collect()
}

/// Brings the map and the top of the column beside it into view.
pub fn scroll_to_top() {
    window().scroll_to_with_x_and_y(0.0, 0.0);
    document().query_selector(".side").into_iter().flatten().for_each(|side| side.set_scroll_top(0));
}
