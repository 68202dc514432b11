//! What is wrong with the case, and the way to each cell.

use std::collections::HashMap;

use leptos::prelude::*;

use super::{Editor, element_id};
use crate::app::widgets::parts::{button, group, line, live, nothing};
use crate::case::Fault;
use crate::formats::editing::{fit_lists, misfit_lists};
use crate::numbers::counted;

const MOST_LISTED: usize = 4;

/// The first fault of each cell, by the id of its element.
pub fn by_cell(faults: &[Fault]) -> HashMap<String, String> {
    let at_cell = |fault: &Fault| {
        let place = fault.place.as_ref()?;
        Some((element_id(place.table, place.row.unwrap_or(0), &place.field), fault.message.clone()))
    };
    faults.iter().rev().filter_map(at_cell).collect()
}

pub fn summary(editor: Editor) -> AnyView {
    let document = editor.app.document;
    let item = move |fault: &Fault| {
        let place = fault.place.clone();
        let go = move || {
            place.iter().for_each(|place| editor.reveal(place.table, place.row.unwrap_or(0), Some(&place.field)))
        };
        button("quiet small", fault.to_string(), go)
    };
    live(move || {
        let (faults, case) = (document.faults.read(), document.case());
        if faults.is_empty() || case.buses.is_empty() {
            return nothing();
        }
        let mut parts =
            vec![line("", format!("{} to mend before the case is solved:", counted(faults.len(), "fault")))];
        parts.extend(faults.iter().take(MOST_LISTED).map(item));
        if !misfit_lists(&case).is_empty() && !editor.is_locked() {
            let label = format!("Fit every list to {}, repeating its last value", counted(case.study.years, "year"));
            parts.push(button("small", label, move || document.edit(fit_lists)));
        }
        group("note error fault-summary", parts)
    })
}
