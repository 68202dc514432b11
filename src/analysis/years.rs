//! A study's figures, year by year.

use crate::case::{Case, Deviations};
use crate::order::SortByNumber;
use crate::report::{Operation, Report};

/// A total in MW as forecast, and at the edge of the uncertainty set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// With nobody deviating.
    pub nominal: f64,
    /// With the Γ largest deviations.
    pub extreme: f64,
}

/// All load in `year`, and the most that it can rise to.
pub fn demand_band(case: &Case, year: u32) -> Band {
    let nominal = case.demands.iter().map(|unit| unit.load_in(&case.study, year)).sum();
    let deviations = case.demands.iter().map(|unit| unit.deviation_in(&case.study, year));
    Band { nominal, extreme: nominal + largest(deviations.collect(), case.study.gamma_demand) }
}

/// All capacity in `year`, and the least that it can fall to.
pub fn generation_band(case: &Case, year: u32) -> Band {
    let nominal = case.generators.iter().map(|unit| unit.capacity_in(&case.study, year)).sum();
    let deviations = case.generators.iter().map(|unit| unit.deviation_in(&case.study, year));
    Band { nominal, extreme: nominal - largest(deviations.collect(), case.study.gamma_generation) }
}

fn largest(mut values: Vec<f64>, count: u32) -> f64 {
    values.sort_descending(|&value| value);
    values.iter().take(count as usize).sum()
}

/// All load shed, in MW. A solver's rounding counts as none.
pub fn shed(operation: &Operation) -> f64 {
    operation.shed.values().filter(|shed| **shed > 1e-6).fold(0.0, |sum, shed| sum + shed)
}

/// The runs of years, first and last, in whose worst case `includes` holds.
pub fn spells(report: &Report, includes: impl Fn(&Operation) -> bool) -> Vec<(u32, u32)> {
    let mut spells: Vec<(u32, u32)> = Vec::new();
    for year in report.years.iter().filter(|year| includes(&year.worst_case)).map(|year| year.year) {
        match spells.last_mut() {
            Some((_, last)) if *last + 1 == year => *last = year,
            _ => spells.push((year, year)),
        }
    }
    spells
}

/// Whether the uncertainty set of `case` holds `deviations`.
pub fn is_within_gamma(case: &Case, deviations: &Deviations) -> bool {
    deviations.generators.len() <= case.study.gamma_generation as usize
        && deviations.demands.len() <= case.study.gamma_demand as usize
}
