//! The same study at several values of one setting.

use crate::case::{Case, Yearly};

/// At most this many steps from the first value to the last.
const STEPS: u32 = 8;

/// The setting that a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dial {
    /// Γᴳ and Γᴰ, at the same value.
    BothGammas,
    /// Γᴳ
    GammaGeneration,
    /// Γᴰ
    GammaDemand,
    /// The budget.
    Budget,
}

impl Dial {
    /// The values to try, the quickest to solve first. `investment` is what the present plan spends.
    pub fn values(self, case: &Case, investment: f64) -> Vec<f64> {
        let (generators, demands) = uncertain_units(case);
        let most = match self {
            Self::BothGammas => generators.max(demands),
            Self::GammaGeneration => generators,
            Self::GammaDemand => demands,
            Self::Budget => return budgets(case, investment),
        };
        let step = most.div_ceil(STEPS).max(1);
        (0..most).step_by(step as usize).chain([most]).map(f64::from).collect()
    }

    /// Its value in `case`; none if there is no budget, or the two Γs differ.
    pub fn get(self, case: &Case) -> Option<f64> {
        let (generation, demand) = (case.study.gamma_generation.into(), case.study.gamma_demand.into());
        match self {
            Self::BothGammas => (generation == demand).then_some(demand),
            Self::GammaGeneration => Some(generation),
            Self::GammaDemand => Some(demand),
            Self::Budget => case.study.budget,
        }
    }

    /// `case` with this setting at `value`.
    pub fn set(self, case: &Case, value: f64) -> Case {
        let mut case = case.clone();
        let study = &mut case.study;
        match self {
            Self::BothGammas => (study.gamma_generation, study.gamma_demand) = (value as u32, value as u32),
            Self::GammaGeneration => study.gamma_generation = value as u32,
            Self::GammaDemand => study.gamma_demand = value as u32,
            Self::Budget => study.budget = Some(value),
        }
        case
    }
}

/// How many generators, and how many demands, can deviate at all.
pub fn uncertain_units(case: &Case) -> (u32, u32) {
    let can_deviate = |deviation: &&Yearly| match deviation {
        Yearly::First(value) => *value != 0.0,
        Yearly::Each(values) => values.iter().any(|value| *value != 0.0),
    };
    let generators = case.generators.iter().map(|unit| &unit.deviation).filter(can_deviate).count();
    (generators as u32, case.demands.iter().map(|unit| &unit.deviation).filter(can_deviate).count() as u32)
}

/// Round budgets, from a third more than the plan spends down to nothing.
fn budgets(case: &Case, investment: f64) -> Vec<f64> {
    let dearest = case.lines.iter().filter(|line| line.candidates > 0).fold(0.0, |most, line| line.cost.max(most));
    let most = if investment > 0.0 { investment * 4.0 / 3.0 } else { 2.0 * dearest };
    if most <= 0.0 {
        return vec![0.0];
    }
    let rough = most / f64::from(STEPS);
    let power = 10_f64.powf(rough.log10().floor());
    let step = (rough / power).ceil() * power;
    (0..=(most / step).ceil() as u32).rev().map(|index| f64::from(index) * step).collect()
}
