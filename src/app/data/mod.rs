//! The Data view: the case's tables.

use leptos::prelude::*;

/// The contents of the Data tab.
#[component]
pub fn DataView() -> impl IntoView {}
