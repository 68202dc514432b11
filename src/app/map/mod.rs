//! The map of a network.

use std::sync::Arc;

use leptos::prelude::*;

use super::state::Dispatch;
use crate::case::{Case, Plan};

/// Something on the map, by id.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    /// A bus.
    Bus(String),
    /// A corridor, built or not.
    Line(String),
    /// A generator.
    Generator(String),
    /// A demand.
    Demand(String),
    /// Empty ground, in the case's coordinates.
    Ground {
        /// To the right.
        x: f64,
        /// Upwards.
        y: f64,
    },
}

/// Writes the position at which each bus is drawn into the case, so that adding one moves no other.
pub fn pin_positions(_case: &mut Case) {}

/// A network in one year. It fills its parent, which must have a height.
#[component]
pub fn GridMap(
    /// The figure's name when it is exported.
    name: &'static str,
    /// It may have faults: what cannot be drawn is left out.
    #[prop(into)]
    case: Signal<Arc<Case>>,
    /// What is built.
    #[prop(into, optional)]
    plan: Signal<Plan>,
    /// From 1.
    #[prop(into)]
    year: Signal<u32>,
    /// The flows.
    #[prop(into, optional)]
    dispatch: Signal<Dispatch>,
    /// What to draw attention to.
    #[prop(into, optional)]
    highlight: Signal<Option<Target>>,
    /// Takes what is clicked, or chosen with Enter.
    #[prop(into, optional)]
    on_pick: Option<Callback<Target>>,
    /// Whether dragging a bus moves it in the page's case.
    #[prop(into, optional)]
    movable: Signal<bool>,
) -> impl IntoView {
    let _ = (case, plan, year, dispatch, highlight, on_pick, movable);
    view! { <svg data-figure=name></svg> }
}
