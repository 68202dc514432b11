//! The timings as a Markdown table.

use crate::timing::{Setup, Timing};

pub const HEADING: &str = "\
| Case | Run | First plan | Within 1% | Plan | End | Processor | Ratio | Peak memory | Status | Total (M) | Bounds around it |
|---|---|--:|--:|--:|--:|--:|--:|--:|---|--:|---|";

/// A row for each timing of one case.
pub fn rows(name: &str, timings: &[(Setup, Timing)]) -> String {
    let of = |wanted: Setup| timings.iter().find(|(setup, _)| *setup == wanted).map(|(_, timing)| timing);
    let ratio = |setup: Setup, timing: &Timing| match setup {
        Setup::Chromium | Setup::WarmChromium => Some(
            timing.plan.or(timing.within_1_percent)?
                / of(Setup::Native).and_then(|it| it.plan.or(it.within_1_percent))?,
        ),
        Setup::PaperOnHighs | Setup::DispatchOnHighs => {
            Some(timing.processor_to_plan? / of(Setup::OneThread)?.processor_to_plan?)
        }
        _ => None,
    };
    let row = |(place, (setup, timing)): (usize, &(Setup, Timing))| {
        let cells = [
            if place == 0 { name.into() } else { String::new() },
            label(*setup).into(),
            figure(timing.first_plan, " s"),
            figure(timing.within_1_percent, " s"),
            figure(timing.plan, " s"),
            figure(Some(timing.end), " s"),
            figure(timing.processor, " s"),
            figure(ratio(*setup, timing), "×"),
            figure(timing.peak_megabytes, " MB"),
            format!("{:?}", timing.status).to_lowercase(),
            timing.total_cost.map(|total| format!("{:.3}", total / 1e6)).unwrap_or_default(),
            bounds(timing),
        ];
        format!("| {} |\n", cells.join(" | "))
    };
    timings.iter().enumerate().map(row).collect()
}

fn label(setup: Setup) -> &'static str {
    match setup {
        Setup::Native => "native",
        Setup::OneThread => "one thread",
        Setup::Proof => "native, `--prove`",
        Setup::DispatchOnHighs => "dispatch on HiGHS",
        Setup::Chromium => "Chromium",
        Setup::WarmChromium => "Chromium, second case",
        Setup::PaperOnHighs => "paper on HiGHS",
    }
}

/// With two digits at least.
fn figure(value: Option<f64>, unit: &str) -> String {
    let decimals = |value: f64| usize::from(value < 10.0) + usize::from(value < 1.0);
    value.map(|value| format!("{value:.*}{unit}", decimals(value))).unwrap_or_default()
}

/// Those that lie apart from the total.
fn bounds(timing: &Timing) -> String {
    let share = |bound: Option<f64>| Some(bound? / timing.total_cost? - 1.0).filter(|share| share.abs() > 1e-7);
    let shares = [timing.lower_bound, timing.upper_bound].into_iter().filter_map(share);
    shares.map(|share| format!("{:+.3}%", 100.0 * share)).collect::<Vec<_>>().join(", ")
}
