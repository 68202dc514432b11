//! Cut-set inequalities, which the relaxation breaks by building fractions of circuits.
//!
//! The circuits that enter a region must carry what it lacks: Σ rating · circuits + Σ supply ≥ Σ load.
//! Circuits come whole, so mixed-integer rounding makes that row stronger.

use std::collections::BTreeSet;

use super::master::Choice;
use crate::case::{Grid, Unit};
use crate::milp::{Constraint, Expression, Relaxation, Variable};
use crate::operation::equations::Equations;
use crate::order::SortByNumber;

/// A cut must be broken by this distance, in circuits, to be worth a row.
const DEEP: f64 = 0.02;
/// Rounding a remainder nearer than this to a whole number would be unsafe, or idle.
const REMAINDER: f64 = 1e-3;
/// The most buses that a region gains or loses on the way from one start.
const STEPS: usize = 12;

/// Σ factor · variable ≥ least
pub struct Cut {
    terms: Expression,
    least: f64,
    norm: f64,
}

impl Cut {
    /// The distance by which `point` breaks the cut.
    fn depth(&self, point: &Relaxation) -> f64 {
        (self.least - point.value(&self.terms)) / self.norm
    }

    pub fn is_broken_by(&self, point: &Relaxation) -> bool {
        self.depth(point) > DEEP
    }

    pub fn row(&self) -> Constraint {
        self.terms.clone().geq(self.least)
    }
}

/// Cuts that `point` breaks, deepest first.
pub fn separate(grid: &Grid, choice: &Choice, point: &Relaxation) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (units, equations) in &choice.copies {
        let copy = Copy::new(grid, choice, units, equations, point);
        let found = copy.regions().into_iter().filter_map(|region| copy.rounded(&region));
        cuts.extend(found.map(|cut| (cut.depth(point), cut)).filter(|(depth, _)| *depth > DEEP));
    }
    cuts.sort_descending(|&(depth, _)| depth);
    cuts.into_iter().map(|(_, cut)| cut).collect()
}

/// One scenario's dispatch at the point.
struct Copy<'a> {
    grid: &'a Grid,
    choice: &'a Choice,
    units: &'a [Unit],
    equations: &'a Equations,
    supply: Vec<f64>,
    /// For each corridor, the value of each of its binaries.
    built: Vec<Vec<f64>>,
    /// For each bus, its neighbours, each with the capacity left unused towards the bus and away from it.
    spare: Vec<Vec<(usize, f64, f64)>>,
    /// For each bus, how far its units are from their nearer limits.
    slack: Vec<f64>,
    flows: Vec<f64>,
}

impl<'a> Copy<'a> {
    fn new(
        grid: &'a Grid,
        choice: &'a Choice,
        units: &'a [Unit],
        equations: &'a Equations,
        point: &Relaxation,
    ) -> Self {
        let values = |variables: &[Variable]| variables.iter().map(|&of| point.value(of)).collect::<Vec<f64>>();
        let (supply, built) = (values(&equations.supply), choice.optional.iter().map(|of| values(of)).collect());
        let flows = equations.flows.iter().map(|flow| point.value(flow)).collect();
        let (spare, slack) = (vec![Vec::new(); grid.buses], vec![0.0; grid.buses]);
        let mut copy = Self { grid, choice, units, equations, supply, built, spare, slack, flows };
        for (index, corridor) in grid.corridors.iter().enumerate() {
            let circuits = copy.certain(index) + copy.built[index].iter().sum::<f64>();
            if circuits > 0.0 {
                let (capacity, flow) = ((circuits * equations.ratings[index]).min(1e9), copy.flows[index]);
                copy.spare[corridor.to].push((corridor.from, capacity - flow, capacity + flow));
                copy.spare[corridor.from].push((corridor.to, capacity + flow, capacity - flow));
            }
        }
        for (unit, supply) in units.iter().zip(&copy.supply) {
            copy.slack[unit.bus] += supply.min(unit.limit - supply);
        }
        copy
    }

    fn certain(&self, corridor: usize) -> f64 {
        f64::from(self.grid.corridors[corridor].existing) + f64::from(self.choice.certain[corridor])
    }

    /// Regions whose row is nearly tight, with a fractional circuit on their border. Each is grown
    /// from the circuit's receiving end, or shrunk from all but its sending end.
    fn regions(&self) -> BTreeSet<Vec<bool>> {
        let mut regions = BTreeSet::new();
        for (index, corridor) in self.grid.corridors.iter().enumerate() {
            if self.built[index].iter().all(|value| value.min(1.0 - value) < REMAINDER) {
                continue;
            }
            let (sender, receiver) =
                if self.flows[index] > 0.0 { (corridor.from, corridor.to) } else { (corridor.to, corridor.from) };
            for (start, barred, is_growing) in [(receiver, sender, true), (sender, receiver, false)] {
                let mut region = vec![!is_growing; self.grid.buses];
                let mut moved = vec![start];
                for step in 0..STEPS {
                    region[moved[step]] = is_growing;
                    regions.insert(region.clone());
                    let border = moved.iter().flat_map(|&bus| &self.spare[bus]).map(|&(bus, ..)| bus);
                    let next = (border.filter(|&bus| region[bus] != is_growing && bus != barred))
                        .min_by(|&a, &b| self.loosening(&region, a).total_cmp(&self.loosening(&region, b)));
                    let Some(next) = next else { break };
                    moved.push(next);
                }
            }
        }
        regions
    }

    /// What moving `bus` into or out of `region` adds to the slack of its row.
    fn loosening(&self, region: &[bool], bus: usize) -> f64 {
        let lines =
            self.spare[bus].iter().map(|&(other, inward, outward)| if region[other] { -outward } else { inward });
        (self.slack[bus] + lines.sum::<f64>()) * if region[bus] { -1.0 } else { 1.0 }
    }

    /// The deepest rounding of the region's row.
    fn rounded(&self, region: &[bool]) -> Option<Cut> {
        let (mut lacking, mut supplied, mut supplies) = (0.0, 0.0, Vec::new());
        for (index, unit) in self.units.iter().enumerate().filter(|(_, unit)| region[unit.bus]) {
            lacking += unit.load;
            if 2.0 * self.supply[index] >= unit.limit {
                lacking -= unit.limit;
            } else {
                supplied += self.supply[index];
                supplies.push(self.equations.supply[index]);
            }
        }
        let mut circuits = Vec::new();
        for (index, corridor) in self.grid.corridors.iter().enumerate() {
            if region[corridor.from] != region[corridor.to] {
                let rating = self.equations.ratings[index];
                lacking -= if self.certain(index) > 0.0 { rating * self.certain(index) } else { 0.0 };
                let binaries = self.choice.optional[index].iter().zip(&self.built[index]);
                circuits.extend(binaries.map(|(&binary, &value)| (binary, value, rating)));
            }
        }

        // With r the remainder of lacking ÷ size: Σ (⌊a⌋ + min(1, (a mod 1) ÷ r)) · x + supply ÷ (size · r) ≥ ⌈lacking ÷ size⌉,
        // where a = rating ÷ size.
        let rounding = |size: f64| {
            let (least, remainder) = ((lacking / size).ceil(), (lacking / size).fract());
            let factor = move |rating: f64| {
                ((rating / size).floor() + ((rating / size).fract() / remainder).min(1.0)).min(least)
            };
            let met = circuits.iter().map(|&(_, value, rating)| factor(rating) * value).sum::<f64>();
            let norm = circuits.iter().map(|&(.., rating)| factor(rating).powi(2)).sum::<f64>().sqrt().sqrt();
            let depth = (least - met - supplied / (size * remainder)) / norm;
            (remainder > REMAINDER && depth > DEEP).then_some((depth, factor, 1.0 / (size * remainder), least, norm))
        };
        let sizes = circuits.iter().filter(|&&(_, value, rating)| value > REMAINDER && rating > 0.0 && lacking > 0.0);
        let (_, factor, supply_factor, least, norm) =
            sizes.filter_map(|&(.., rating)| rounding(rating)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let terms = circuits.iter().map(|&(binary, _, rating)| factor(rating) * binary);
        Some(Cut { terms: terms.chain(supplies.iter().map(|&supply| supply_factor * supply)).sum(), least, norm })
    }
}
