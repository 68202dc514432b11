//! The members of the uncertainty set for which one optimal basis stays optimal.
//!
//! A deviation changes only loads and bounds, never a cost, so a basis stays optimal wherever it
//! stays feasible. There the dispatch is affine in the deviations, and costs a few additions.

use crate::milp::Clock;
use crate::operation::dispatch::{Basis, Dispatch};
use crate::operation::network::{Limit, Topology};
use crate::operation::{OperatingProblem, UncertaintySet};
use crate::tolerances::LIMIT;

/// value + Σ effect of the units that deviate.
#[derive(Clone, Debug)]
pub struct Affine {
    /// With no deviation.
    pub nominal: f64,
    /// By unit.
    pub effects: Vec<f64>,
}

impl Affine {
    pub fn zero(units: usize) -> Self {
        Self { nominal: 0.0, effects: vec![0.0; units] }
    }

    /// The function that has `value` at `scenario`.
    fn through(value: f64, scenario: &[usize], effects: Vec<f64>) -> Self {
        Self { nominal: value - scenario.iter().map(|&unit| effects[unit]).sum::<f64>(), effects }
    }

    /// Its value when the units of `scenario` deviate.
    pub fn at(&self, scenario: &[usize]) -> f64 {
        scenario.iter().fold(self.nominal, |sum, &unit| sum + self.effects[unit])
    }

    /// Its greatest value in `set`.
    pub fn greatest(&self, set: &UncertaintySet) -> f64 {
        self.nominal + set.greatest(|unit| self.effects[unit])
    }

    pub fn add(&mut self, weight: f64, other: &Self) {
        self.nominal += weight * other.nominal;
        self.effects.iter_mut().zip(&other.effects).for_each(|(own, other)| *own += weight * other);
    }
}

/// Dispatches that are affine in the deviations, and where they are feasible.
pub struct CriticalRegion {
    /// Their yearly cost.
    pub cost: Affine,
    /// By how much they exceed each limit that some member of the set would break.
    pub excesses: Vec<Affine>,
}

/// One condition's optimum at the scenario that a region lies around.
pub struct Centre<'a> {
    pub scenario: &'a [usize],
    pub problem: &'a OperatingProblem,
    pub dispatch: &'a Dispatch,
    pub basis: &'a Basis,
}

impl CriticalRegion {
    /// The whole set, before any condition is added.
    pub fn new(units: usize) -> Self {
        Self { cost: Affine::zero(units), excesses: Vec::new() }
    }

    /// The part of the region in which one more condition's basis stays feasible.
    pub fn narrowed(
        mut self,
        topology: &Topology,
        set: &UncertaintySet,
        centre: &Centre,
        clock: &Clock,
    ) -> Option<Self> {
        let &Centre { scenario, problem, dispatch, basis } = centre;
        let blank = vec![0.0; problem.units.len()];
        let (mut cost_effects, mut stranded) = (blank.clone(), blank.clone());
        let mut value_effects = vec![blank.clone(); basis.columns.len()];
        let mut responses = vec![Vec::new(); blank.len()];
        for unit in set.units() {
            let deviation = &problem.units[unit];
            let mut shortfall = deviation.load_change;
            // A column that is held at its upper bound follows it.
            for index in deviation.columns.clone().filter(|index| !basis.columns.contains(index)) {
                let column = &problem.columns[index];
                let is_held = match column.is_fixed() {
                    true => dispatch.prices[column.bus] > column.cost,
                    false => dispatch.values[index] > column.lower.midpoint(column.upper),
                };
                if is_held {
                    shortfall -= column.upper_change;
                    cost_effects[unit] += column.cost * column.upper_change;
                }
            }
            let mut injections = vec![(deviation.bus, -shortfall)];
            match basis.serve(topology, deviation.bus) {
                Some(changes) => {
                    for ((effects, &index), change) in value_effects.iter_mut().zip(&basis.columns).zip(changes) {
                        let column = &problem.columns[index];
                        effects[unit] = shortfall * change;
                        cost_effects[unit] += column.cost * effects[unit];
                        injections.extend(column.injections().map(|(bus, sign)| (bus, sign * effects[unit])));
                    }
                }
                // No basic column can answer it, so the region ends where this unit changes.
                None if shortfall != 0.0 => stranded[unit] = if scenario.contains(&unit) { -1.0 } else { 1.0 },
                None => {}
            }
            responses[unit] = topology.response(injections);
        }

        let mut watch = |excess: f64, effects: Vec<f64>| {
            let excess = Affine::through(excess, scenario, effects);
            if excess.greatest(set) > LIMIT {
                self.excesses.push(excess);
            }
        };
        watch(0.0, stranded);
        for (mut effects, &index) in value_effects.into_iter().zip(&basis.columns) {
            let (column, value) = (&problem.columns[index], dispatch.values[index]);
            watch(column.lower - value, effects.iter().map(|effect| -effect).collect());
            if let Some(owner) = set.units().find(|&unit| problem.units[unit].columns.contains(&index)) {
                effects[owner] -= column.upper_change;
            }
            watch(value - column.upper, effects);
        }
        let mut nominal = dispatch.angles.clone();
        for &unit in scenario {
            nominal.iter_mut().zip(&responses[unit]).for_each(|(angle, change)| *angle -= change);
        }
        let swings = topology.by_branch(|limit| set.greatest(|unit| limit.value(&responses[unit]).abs()));
        let mut watch_limit = |limit: Limit| {
            for (sign, most) in limit.sides() {
                let mut effects = blank.clone();
                set.units().for_each(|unit| effects[unit] = sign * limit.value(&responses[unit]));
                watch(sign * limit.value(&dispatch.angles) - most, effects);
            }
        };
        topology.visit_at_risk(&nominal, &swings, clock, &mut watch_limit).ok()?;
        self.cost.add(problem.weight, &Affine::through(dispatch.cost, scenario, cost_effects));
        Some(self)
    }

    /// Whether the dispatches are feasible when the units of `scenario` deviate.
    pub fn contains(&self, scenario: &[usize]) -> bool {
        self.excesses.iter().all(|excess| excess.at(scenario) <= LIMIT)
    }
}
