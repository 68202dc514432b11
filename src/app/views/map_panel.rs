//! The main map, with its controls and its timeline.

use leptos::prelude::*;

use super::map_tables::MapTables;
use super::timeline::Timeline;
use super::words;
use crate::analysis::years::{is_within_gamma, shed};
use crate::app::map::{GridMap, Sources, Target};
use crate::app::state::{App, Conditions, Control, Dispatch, use_app};
use crate::app::widgets::{Dialog, Icon, Segmented};
use crate::diagram::numbers::{megawatts, percent};

/// The middle of the page.
#[component]
pub fn MapPanel() -> impl IntoView {
    let app = use_app();
    let stage = app.stage;
    let (with_prices, is_table_open) = (RwSignal::new(false), RwSignal::new(false));
    let case = Signal::derive(move || app.case());
    let sources = Sources { case, plan: stage.plan.into(), year: app.year.into(), dispatch: stage.dispatch };
    let chosen = move || match *stage.conditions.read() {
        Conditions::Worst => 0,
        Conditions::Nominal => 1,
        Conditions::Own(_) => 2,
    };
    let choose = move |index| {
        let own = Conditions::Own(stage.dispatch.read_untracked().deviations());
        stage.conditions.set([Conditions::Worst, Conditions::Nominal].into_iter().nth(index).unwrap_or(own));
    };
    let pick = move |target: Target| match stage.on_pick.get_untracked() {
        Some(on_pick) => on_pick.run(target),
        None => stage.toggle(target),
    };
    let prompt = move || {
        let is_trying = chosen() == 2 && stage.on_pick.read().is_none();
        stage.prompt.get().or_else(|| is_trying.then(|| "Click a generator or a demand to make it deviate".into()))
    };
    view! {
        <section class="stage card" aria-label="Map">
            <div class="toolbar">
                <Segmented label="Conditions" choices=vec!["Worst case", "Nominal", "Your own"] chosen=Signal::derive(chosen) on_choose=choose />
                <button class="button quiet small" aria-pressed=move || with_prices.get().to_string()
                    on:click=move |_| with_prices.update(|on| *on = !*on)>"Prices"</button>
                <button class="button quiet small" aria-label="The map as a table" on:click=move |_| is_table_open.set(true)>
                    <Icon name="table" /><span class="wide-only">"Table"</span>
                </button>
            </div>
            <p class="situation" data-testid="situation" data-cost=move || stage.dispatch.read().operation().map(|operation| operation.cost.to_string())>
                {move || situation(app)}
            </p>
            <div class="map-frame">
                <GridMap
                    name="map"
                    case
                    plan=stage.plan
                    year=app.year
                    dispatch=stage.dispatch
                    highlight=stage.highlight
                    on_pick=pick
                    movable=Signal::derive(move || !app.is_locked(Control::Data))
                    with_prices
                />
                {move || prompt().map(|prompt| view! { <p class="prompt">{prompt}</p> })}
            </div>
            <Timeline />
            <Dialog open=is_table_open title=Signal::derive(move || format!("The map in year {}", app.year.get())) wide=true>
                <MapTables sources />
            </Dialog>
        </section>
    }
}

/// Who deviates on the map, and what comes of it.
fn situation(app: App) -> AnyView {
    let dispatch = app.stage.dispatch.get();
    let deviations = dispatch.deviations();
    let conditions = app.stage.conditions.get();
    let is_tried = matches!(dispatch, Dispatch::Tried(_));
    let who = match &conditions {
        Conditions::Worst if is_tried && app.solver.is_running() => "Nominal, until the worst case is known".into(),
        _ if is_tried && deviations.is_empty() => "Nominal: nobody deviates".into(),
        Conditions::Own(_) if !is_within_gamma(&app.case(), &deviations) => {
            format!("{} (more than Γ allows)", words::deviations(&deviations))
        }
        _ if deviations.is_empty() => "Nobody deviates".into(),
        _ => words::deviations(&deviations),
    };
    let (cost, loss) = match &dispatch {
        Dispatch::Unknown => return "The network, with no flows yet.".into_any(),
        Dispatch::Unserved(_) => (String::new(), Some("No dispatch can serve the firm load.".into())),
        Dispatch::Worst(operation) | Dispatch::Tried(operation) => {
            let result = app
                .solver
                .finished
                .get()
                .filter(|solved| is_tried && solved.report.builds == app.stage.plan.read().builds);
            let worst = result.and_then(|solved| {
                Some(solved.report.years.get(app.year.get().checked_sub(1)? as usize)?.operating_cost)
            });
            let share = worst
                .filter(|worst| *worst > 0.0)
                .map(|worst| format!(", {} of the worst case", percent(operation.cost / worst)));
            let cost = format!("The year costs {}{}.", app.money(operation.cost), share.unwrap_or_default());
            (cost, Some(shed(operation)).filter(|shed| *shed > 0.0).map(|shed| format!("{} is shed.", megawatts(shed))))
        }
    };
    view! { {format!("{who}. {cost} ")}<strong>{loss}</strong> }.into_any()
}
