//! What there is to say about each line and unit in one year.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use crate::case::{Case, Demand, Deviations, Generator, Line, Plan};
use crate::report::{Operation, Unserved};

/// Less power than this, in MW, is rounding.
pub(super) const TRACE: f64 = 1e-4;

/// A case in one year, under a plan and, if they are known, its flows.
pub struct Scene<'a> {
    /// It may have faults.
    pub case: &'a Case,
    /// From 1.
    pub year: u32,
    operation: Option<&'a Operation>,
    unserved: Option<&'a Unserved>,
    /// By line: the years in which circuits are added, and how many.
    builds: HashMap<&'a str, Vec<(u32, u32)>>,
    fallen: HashSet<&'a str>,
    risen: HashSet<&'a str>,
}

/// A line in one year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corridor {
    /// Circuits from the start.
    pub existing: u32,
    /// Circuits added before this year.
    pub earlier: u32,
    /// Circuits added in this year.
    pub fresh: u32,
    /// Circuits that the plan adds after this year.
    pub later: u32,
    /// MW, from `from` to `to`; none if it is unknown or there is no circuit.
    pub flow: Option<f64>,
    /// MW, over all its circuits; none if it is unlimited.
    pub capacity: Option<f64>,
}

impl Corridor {
    /// All in service.
    pub fn circuits(self) -> u32 {
        self.existing.saturating_add(self.earlier).saturating_add(self.fresh)
    }

    /// |flow| / capacity
    pub fn loading(self) -> Option<f64> {
        Some(self.flow?.abs() / self.capacity.filter(|capacity| *capacity > 0.0)?)
    }

    /// Whether it can carry no more.
    pub fn is_full(self) -> bool {
        self.loading().is_some_and(|loading| loading > 1.0 - 1e-5)
    }
}

/// A generator or a demand in one year, in MW.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// Its capacity or load as forecast.
    pub nominal: f64,
    /// What a deviation adds to that: negative for a generator.
    pub deviation: f64,
    /// Whether it deviates.
    pub deviates: bool,
    /// A generator's output, or a demand's shed load.
    pub dispatched: Option<f64>,
}

impl Unit {
    /// Its capacity or load, with its deviation if it deviates.
    pub fn size(self) -> f64 {
        self.nominal + if self.deviates { self.deviation } else { 0.0 }
    }
}

impl<'a> Scene<'a> {
    /// With no flows.
    pub fn new(case: &'a Case, plan: &'a Plan, year: u32) -> Self {
        let mut builds = HashMap::<_, Vec<_>>::new();
        for build in &plan.builds {
            builds.entry(build.line.as_str()).or_default().push((build.year, build.circuits));
        }
        Self { case, year, operation: None, unserved: None, builds, fallen: HashSet::new(), risen: HashSet::new() }
    }

    /// With these flows.
    pub fn operated(self, operation: &'a Operation) -> Self {
        Self { operation: Some(operation), ..self.deviating(&operation.deviations) }
    }

    /// With no dispatch that would do.
    pub fn failing(self, unserved: &'a Unserved) -> Self {
        Self { unserved: Some(unserved), ..self.deviating(&unserved.deviations) }
    }

    fn deviating(self, deviations: &'a Deviations) -> Self {
        let set = |ids: &'a [String]| ids.iter().map(String::as_str).collect();
        Self { fallen: set(&deviations.generators), risen: set(&deviations.demands), ..self }
    }

    /// The years in which the plan adds to `line`, and how many circuits.
    pub fn builds(&self, line: &Line) -> &[(u32, u32)] {
        self.builds.get(line.id.as_str()).map_or(&[], Vec::as_slice)
    }

    /// How many builds the plan has.
    pub(super) fn build_count(&self) -> usize {
        self.builds.values().map(Vec::len).sum()
    }

    /// How `line` stands.
    pub fn corridor(&self, line: &Line) -> Corridor {
        let [earlier, fresh, later] = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|when| {
            let builds = self.builds(line).iter().filter(|(year, _)| year.cmp(&self.year) == when);
            builds.fold(0_u32, |sum, (_, circuits)| sum.saturating_add(*circuits))
        });
        let bare = Corridor { existing: line.existing, earlier, fresh, later, flow: None, capacity: None };
        let flow = self.operation.and_then(|operation| operation.flows.get(&line.id).copied());
        Corridor {
            flow: flow.filter(|_| bare.circuits() > 0),
            capacity: line.capacity.map(|each| each * f64::from(bare.circuits())),
            ..bare
        }
    }

    /// How `generator` stands.
    pub fn generator(&self, generator: &Generator) -> Unit {
        Unit {
            nominal: generator.capacity_in(&self.case.study, self.year),
            deviation: -generator.deviation_in(&self.case.study, self.year),
            deviates: self.fallen.contains(generator.id.as_str()),
            dispatched: self.operation.and_then(|operation| operation.output.get(&generator.id).copied()),
        }
    }

    /// How `demand` stands.
    pub fn demand(&self, demand: &Demand) -> Unit {
        Unit {
            nominal: demand.load_in(&self.case.study, self.year),
            deviation: demand.deviation_in(&self.case.study, self.year),
            deviates: self.risen.contains(demand.id.as_str()),
            dispatched: self.operation.and_then(|operation| operation.shed.get(&demand.id).copied()),
        }
    }

    /// Whether every generator gives all that it can, so that no line could lessen what is shed.
    pub fn is_short_of_generation(&self) -> bool {
        let mut units = self.case.generators.iter().map(|generator| self.generator(generator));
        units.all(|unit| unit.dispatched.is_some_and(|output| output > unit.size() - TRACE))
    }

    /// At `bus`, per MWh.
    pub fn price(&self, bus: &str) -> Option<f64> {
        self.operation?.prices.get(bus).copied()
    }

    /// The MW that `bus` lacks, or has too much of if negative, when no dispatch will do.
    pub fn imbalance(&self, bus: &str) -> Option<f64> {
        self.unserved?.imbalance.get(bus).copied()
    }

    /// The least and the greatest price.
    pub fn price_range(&self) -> Option<(f64, f64)> {
        let prices = self.operation?.prices.values();
        prices.map(|price| (*price, *price)).reduce(|(least, most), (price, _)| (least.min(price), most.max(price)))
    }
}
