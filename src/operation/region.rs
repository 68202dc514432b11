//! The members of the uncertainty set for which one optimal basis stays optimal.
//!
//! A deviation changes only loads and limits, never a cost, so a basis stays optimal wherever it
//! stays feasible. There the dispatch is affine in the deviations, and costs a few additions.

use nalgebra::DVector;

use super::dispatch::{Dispatcher, FEASIBLE, Solved};
use crate::case::Year;

/// value + Σ effect of the units that deviate.
#[derive(Clone, Debug)]
pub struct Affine {
    /// With no deviation.
    pub nominal: f64,
    /// By unit.
    pub effects: Vec<f64>,
}

impl Affine {
    /// The function that has `value` at `scenario`.
    fn through(value: f64, scenario: &[usize], effects: Vec<f64>) -> Self {
        Self { nominal: value - scenario.iter().map(|&unit| effects[unit]).sum::<f64>(), effects }
    }

    /// Its value when the units of `scenario` deviate.
    pub fn at(&self, scenario: &[usize]) -> f64 {
        scenario.iter().fold(self.nominal, |sum, &unit| sum + self.effects[unit])
    }
}

/// A dispatch that is affine in the deviations, and where it is feasible.
pub struct Region {
    /// Its cost.
    pub cost: Affine,
    /// By how much it exceeds each limit that some member of the set would break.
    pub excesses: Vec<Affine>,
}

impl Region {
    /// The region around `scenario`, which `dispatcher` has just `solved`. None if it has no basis.
    pub fn around(dispatcher: &Dispatcher, year: &Year, scenario: &[usize], solved: &Solved) -> Option<Self> {
        let topology = dispatcher.topology.as_ref()?;
        let basis = solved.basis.as_ref().filter(|basis| !basis.is_empty())?;
        let factors = solved.program.matrix.select_columns(basis).lu();
        let (units, dispatch) = (year.under(scenario), &solved.dispatch);
        let basic: Vec<(usize, usize)> = basis
            .iter()
            .enumerate()
            .filter_map(|(place, &column)| Some((place, *solved.movable.get(column)?)))
            .collect();

        let blank = vec![0.0; units.len()];
        let limits = topology.sufficient_limits();
        let mut cost_effects = blank.clone();
        let mut supply_effects = vec![blank.clone(); basic.len()];
        let mut angle_effects = vec![Vec::new(); units.len()];
        let mut stranded = blank.clone();
        for index in year.deviators() {
            let unit = &units[index];
            // A unit that is held at its limit follows it.
            let is_held = basic.iter().all(|&(_, other)| other != index)
                && (dispatch.supply[index] > unit.limit / 2.0
                    || unit.limit == 0.0 && dispatch.prices[unit.bus] > unit.cost);
            let own = if is_held { unit.limit_change } else { 0.0 };
            let shortfall = unit.load_change - own;
            if !solved.islands.contains(&topology.island[unit.bus]) && shortfall != 0.0 {
                // No unit of the basis can answer it, so the region ends where this unit changes.
                stranded[index] = if scenario.contains(&index) { -1.0 } else { 1.0 };
            }
            let entries = DVector::from_iterator(basis.len(), dispatcher.entries(topology, &solved.islands, unit.bus));
            let answer = factors.solve(&(entries * shortfall))?;

            let mut injections = vec![0.0; topology.island.len()];
            injections[unit.bus] -= shortfall;
            cost_effects[index] = unit.cost * own;
            for (effects, &(place, other)) in supply_effects.iter_mut().zip(&basic) {
                effects[index] = answer[place];
                injections[units[other].bus] += answer[place];
                cost_effects[index] += units[other].cost * answer[place];
            }
            angle_effects[index] = topology.angles(&injections);
        }

        let mut excesses = Vec::new();
        let mut watch = |excess: f64, effects: Vec<f64>| {
            let excess = Affine::through(excess, scenario, effects);
            if excess.nominal + year.greatest(|unit| excess.effects[unit]) > FEASIBLE {
                excesses.push(excess);
            }
        };
        let negated = |effects: &[f64]| effects.iter().map(|effect| -effect).collect();
        watch(0.0, stranded);
        for (mut effects, &(_, unit)) in supply_effects.into_iter().zip(&basic) {
            watch(-dispatch.supply[unit], negated(&effects));
            effects[unit] -= units[unit].limit_change;
            watch(dispatch.supply[unit] - units[unit].limit, effects);
        }
        for limit in &limits {
            let effects: Vec<f64> =
                angle_effects.iter().map(|angles| if angles.is_empty() { 0.0 } else { limit.value(angles) }).collect();
            let value = limit.value(&dispatch.angles);
            watch(limit.least - value, negated(&effects));
            watch(value - limit.most, effects);
        }
        Some(Self { cost: Affine::through(dispatch.cost, scenario, cost_effects), excesses })
    }

    /// Whether the dispatch is feasible when the units of `scenario` deviate.
    pub fn contains(&self, scenario: &[usize]) -> bool {
        self.excesses.iter().all(|excess| excess.at(scenario) <= FEASIBLE)
    }
}
