//! The case's words and the study's settings.

use leptos::prelude::*;

use super::cell::{cell, paste_at};
use super::grid::heading;
use super::{Editor, Spot};
use crate::app::state::Control;
use crate::app::widgets::parts::group;
use crate::case::Table;
use crate::formats::schema::{Field, settings};

pub fn form(editor: Editor) -> AnyView {
    group("case-settings", settings().map(|field| setting(editor, field)).collect())
}

fn setting(editor: Editor, field: &'static Field) -> AnyView {
    let (app, spot) = (editor.app, Spot { field, row: 0 });
    let control = match field.key {
        "years" => Control::Years,
        "discount_rate" => Control::DiscountRate,
        "budget" => Control::Budget,
        "gamma_generation" | "gamma_demand" => Control::Uncertainty,
        "generation_growth" | "demand_growth" | "growth_law" => Control::Growth,
        _ => Control::Data,
    };
    let label = Signal::derive(move || heading(field, &app.case()));
    let is_long = matches!(field.key, "name" | "description" | "source");
    view! {
        <div class="field" class:long=is_long on:paste=move |event| {
            if !is_long {
                paste_at(editor, Table::Study, (0, 0), event.as_ref());
            }
        }>
            <label for=spot.element_id()>{label}</label>
            {cell(editor, spot, label, Signal::derive(move || app.is_locked(control)))}
            <p class="hint">{field.help}</p>
        </div>
    }
    .into_any()
}
