//! A checked case by index, and in units near 1, as the solver needs them.

use std::collections::HashMap;

use super::{Case, Deviations, Faults, Place, Plan, Table};

/// The circuits added to each corridor.
pub type Network = Vec<u8>;

/// The units that deviate, by index, in ascending order.
pub type Scenario = Vec<usize>;

/// The case, with power in multiples of `megawatts` and prices in multiples of `price`.
#[derive(Debug)]
pub struct Grid {
    /// How many buses there are.
    pub buses: usize,
    /// The bus whose angle is zero.
    pub reference: usize,
    /// The case's lines.
    pub corridors: Vec<Corridor>,
    /// Year t is at index t − 1.
    pub years: Vec<Year>,
    /// One unit of power, in MW.
    pub megawatts: f64,
    /// One unit of price, per MWh.
    pub price: f64,
    /// What one unit of power at one unit of price costs in a year, in currency.
    pub money: f64,
    /// An amount of currency that is mere rounding, for totals near zero.
    pub speck: f64,
}

/// A line of the case.
#[derive(Clone, Debug)]
pub struct Corridor {
    /// The bus that a positive flow leaves.
    pub from: usize,
    /// The bus that it reaches.
    pub to: usize,
    /// One circuit's flow per radian.
    pub susceptance: f64,
    /// In radians.
    pub shift: f64,
    /// Of one circuit; may be infinite.
    pub capacity: f64,
    /// Circuits in service from the start.
    pub existing: u8,
    /// The most that may be added.
    pub candidates: u8,
    /// Of one added circuit, in currency.
    pub cost: f64,
}

/// The units of one year, and how they may deviate.
#[derive(Clone, Debug)]
pub struct Year {
    /// The generators, then the demands.
    pub units: Vec<Unit>,
    /// The generators that may fall short, and the demands that may rise.
    pub groups: [Group; 2],
}

/// Units of which only so many deviate at once.
#[derive(Clone, Debug)]
pub struct Group {
    /// The units with a deviation.
    pub members: Vec<usize>,
    /// Γ, at most the number of members.
    pub gamma: usize,
}

/// A generator or a demand. Shedding is supply too, so both draw `load` and supply from 0 to `limit`.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    /// Where it is.
    pub bus: usize,
    /// The price of its supply.
    pub cost: f64,
    /// Zero for a generator.
    pub load: f64,
    /// A generator's capacity, or the most of a load that may be shed.
    pub limit: f64,
    /// What its deviation adds to `load`.
    pub load_change: f64,
    /// What its deviation adds to `limit`; negative for a generator.
    pub limit_change: f64,
}

impl Grid {
    /// Indexes a case that has passed its checks.
    pub fn new(case: &Case) -> Self {
        let index: HashMap<&str, usize> =
            case.buses.iter().enumerate().map(|(at, bus)| (bus.id.as_str(), at)).collect();
        let bus = |id: &str| index.get(id).copied().unwrap_or(0);
        let study = &case.study;
        let loads = case.demands.iter().flat_map(|demand| (1..=study.years).map(|year| demand.load_in(study, year)));
        let prices = case.generators.iter().map(|unit| unit.cost).chain(case.demands.iter().map(|unit| unit.shed_cost));
        let (megawatts, price) = (typical(loads), typical(prices.clone()));
        let money = study.hours_per_year * megawatts * price;
        let costs = case.lines.iter().map(|line| line.cost).chain(prices.map(|each| each.abs() / price * money));

        let corridors = case.lines.iter().map(|line| Corridor {
            from: bus(&line.from),
            to: bus(&line.to),
            susceptance: case.base_mva / line.reactance / megawatts,
            shift: line.shift.to_radians(),
            capacity: line.capacity.unwrap_or(f64::INFINITY) / megawatts,
            existing: u8::try_from(line.existing).unwrap_or(u8::MAX),
            candidates: u8::try_from(line.candidates).unwrap_or(u8::MAX),
            cost: line.cost,
        });
        Self {
            buses: case.buses.len(),
            reference: study.reference_bus.as_deref().map_or(0, bus),
            corridors: corridors.collect(),
            years: (1..=study.years).map(|year| Year::new(case, year, &bus, megawatts, price)).collect(),
            megawatts,
            price,
            money,
            speck: 1e-9 * costs.filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0),
        }
    }

    /// The network with nothing added.
    pub fn bare(&self) -> Network {
        vec![0; self.corridors.len()]
    }

    /// The network with every candidate added.
    pub fn full(&self) -> Network {
        self.corridors.iter().map(|corridor| corridor.candidates).collect()
    }

    /// The cost of the dearest circuit on offer.
    pub fn dearest_circuit(&self) -> f64 {
        self.corridors
            .iter()
            .filter(|corridor| corridor.candidates > 0)
            .map(|corridor| corridor.cost)
            .fold(0.0, f64::max)
    }

    /// The undiscounted cost of all that `network` adds.
    pub fn investment(&self, network: &[u8]) -> f64 {
        self.corridors.iter().zip(network).fold(0.0, |sum, (corridor, &added)| sum + corridor.cost * f64::from(added))
    }
}

impl Year {
    fn new(case: &Case, year: u32, bus: &impl Fn(&str) -> usize, megawatts: f64, price: f64) -> Self {
        let study = &case.study;
        let demands: Vec<Unit> = (case.demands.iter())
            .map(|demand| {
                let (load, rise) =
                    (demand.load_in(study, year) / megawatts, demand.deviation_in(study, year) / megawatts);
                let sheddable = |load: f64| demand.max_shed_in(year) * load.max(0.0);
                let (limit, limit_change) = (sheddable(load), sheddable(load + rise) - sheddable(load));
                Unit {
                    bus: bus(&demand.bus),
                    cost: demand.shed_cost / price,
                    load,
                    limit,
                    load_change: rise,
                    limit_change,
                }
            })
            .collect();
        // No generator can give more than all the load, so a huge capacity need not strain the solver.
        let plenty = 1.0 + 2.0 * demands.iter().map(|unit| unit.load.max(0.0) + unit.load_change).sum::<f64>();
        let generators = case.generators.iter().map(|generator| {
            let capacity = generator.capacity_in(study, year) / megawatts;
            let reduced = (capacity - generator.deviation_in(study, year) / megawatts).clamp(0.0, plenty);
            let limit = capacity.clamp(0.0, plenty);
            let (bus, cost) = (bus(&generator.bus), generator.cost / price);
            Unit { bus, cost, load: 0.0, limit, load_change: 0.0, limit_change: reduced - limit }
        });
        let units: Vec<Unit> = generators.chain(demands.iter().copied()).collect();

        let group = |range: std::ops::Range<usize>, gamma: u32| {
            let deviates =
                |&unit: &usize| gamma > 0 && (units[unit].load_change > 0.0 || units[unit].limit_change < 0.0);
            let members: Vec<usize> = range.filter(deviates).collect();
            Group { gamma: members.len().min(gamma as usize), members }
        };
        let split = case.generators.len();
        let groups = [group(0..split, study.gamma_generation), group(split..units.len(), study.gamma_demand)];
        Self { units, groups }
    }

    /// The units as they are under `scenario`.
    pub fn under(&self, scenario: &[usize]) -> Vec<Unit> {
        let mut units = self.units.clone();
        for &index in scenario {
            let unit = &mut units[index];
            unit.load += unit.load_change;
            unit.limit = (unit.limit + unit.limit_change).max(0.0);
        }
        units
    }
}

impl Plan {
    /// The network of each year, for a plan that has passed its check against `case`.
    pub(crate) fn networks(&self, case: &Case) -> Vec<Network> {
        let mut networks = vec![vec![0_u8; case.lines.len()]; case.study.years as usize];
        for build in &self.builds {
            let Some(line) = case.lines.iter().position(|line| line.id == build.line) else { continue };
            for network in networks.iter_mut().skip(build.year.saturating_sub(1) as usize) {
                network[line] = network[line].saturating_add(u8::try_from(build.circuits).unwrap_or(u8::MAX));
            }
        }
        networks
    }
}

impl Deviations {
    /// The same by index.
    pub(crate) fn scenario(&self, case: &Case) -> Result<Scenario, Faults> {
        let generator = |id: &String| case.generators.iter().position(|unit| unit.id == *id);
        let demand = |id: &String| Some(case.generators.len() + case.demands.iter().position(|unit| unit.id == *id)?);
        let found = (self.generators.iter().map(|id| (id, generator(id))))
            .chain(self.demands.iter().map(|id| (id, demand(id))))
            .map(|(id, index)| {
                index.ok_or_else(|| {
                    Place::setting(Table::Options, "deviations").fault(format!("there is no unit {id:?}"))
                })
            });
        let mut scenario = found.collect::<Result<Scenario, _>>()?;
        scenario.sort_unstable();
        scenario.dedup();
        Ok(scenario)
    }
}

/// The power of two nearest to the geometric mean of the nonzero sizes; scaling by it loses no digit.
fn typical(values: impl Iterator<Item = f64>) -> f64 {
    let sizes: Vec<f64> = values.map(f64::abs).filter(|&size| size > 0.0).collect();
    // A few specks must not drag the mean far below the values that matter.
    let floor = 1e-4 * sizes.iter().copied().fold(0.0, f64::max);
    let mean = sizes.iter().map(|size| size.max(floor).log2()).sum::<f64>() / sizes.len().max(1) as f64;
    mean.round().clamp(-200.0, 200.0).exp2()
}
