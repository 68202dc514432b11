//! The case exactly as its JSON file spells it.

use serde::{Deserialize, Serialize};

use super::Yearly;

/// The version of the case format.
pub const FORMAT: u32 = 1;

/// A network, its units and the study to run on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Case {
    /// The version of the case format.
    pub format: u32,
    /// A title.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// What the case shows.
    #[serde(default, skip_serializing_if = "is_default")]
    pub description: String,
    /// Credit for the data.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: String,
    /// The unit of money, such as `EUR`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub currency: String,
    /// The base of the reactances, in MVA.
    #[serde(default = "usual_base_mva", skip_serializing_if = "is_usual_base_mva")]
    pub base_mva: f64,
    /// The horizon, the budget and the uncertainty.
    pub study: Study,
    /// The nodes of the network.
    pub buses: Vec<Bus>,
    /// The corridors between buses.
    #[serde(default)]
    pub lines: Vec<Line>,
    /// The power stations.
    #[serde(default)]
    pub generators: Vec<Generator>,
    /// The loads.
    #[serde(default)]
    pub demands: Vec<Demand>,
}

/// The horizon, the budget and the uncertainty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Study {
    /// The horizon T.
    pub years: u32,
    /// A fraction a year.
    #[serde(default, skip_serializing_if = "is_default")]
    pub discount_rate: f64,
    /// The hours for which a year's dispatch is paid.
    #[serde(default = "usual_hours", skip_serializing_if = "is_usual_hours")]
    pub hours_per_year: f64,
    /// The limit on discounted investment.
    #[serde(default, skip_serializing_if = "is_default")]
    pub budget: Option<f64>,
    /// How many generators may fall short at once.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gamma_generation: u32,
    /// How many demands may rise at once.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gamma_demand: u32,
    /// A fraction a year, for capacities and their deviations.
    #[serde(default, skip_serializing_if = "is_default")]
    pub generation_growth: f64,
    /// A fraction a year, for loads and their deviations.
    #[serde(default, skip_serializing_if = "is_default")]
    pub demand_growth: f64,
    /// How growth accumulates.
    #[serde(default, skip_serializing_if = "is_default")]
    pub growth_law: GrowthLaw,
    /// The share of a line's cost that the static and sequential methods charge to one year.
    #[serde(default, skip_serializing_if = "is_default")]
    pub annuity_factor: Option<f64>,
    /// The bus whose angle is zero; the first bus if none is named.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reference_bus: Option<String>,
}

/// How a growth rate g accumulates up to year t.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum GrowthLaw {
    /// (1 + g)^(t − 1)
    #[default]
    Compound,
    /// 1 + g·(t − 1)
    Linear,
}

/// A node of the network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bus {
    /// Unique among buses.
    pub id: String,
    /// A label for the map.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// Position on the map, to the right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub x: Option<f64>,
    /// Position on the map, upwards.
    #[serde(default, skip_serializing_if = "is_default")]
    pub y: Option<f64>,
}

/// A corridor of identical circuits, existing or offered.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Line {
    /// Unique among lines.
    pub id: String,
    /// The bus that a positive flow leaves.
    pub from: String,
    /// The bus that a positive flow reaches.
    pub to: String,
    /// Of one circuit, per unit. May be negative.
    pub reactance: f64,
    /// Of one circuit, in MW. Unlimited if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub capacity: Option<f64>,
    /// Circuits in service from the start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub existing: u32,
    /// The most circuits that may be added.
    #[serde(default, skip_serializing_if = "is_default")]
    pub candidates: u32,
    /// Of each added circuit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: f64,
    /// Phase shift, in degrees.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shift: f64,
}

/// A power station.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Generator {
    /// Unique among generators.
    pub id: String,
    /// Where it feeds in.
    pub bus: String,
    /// MW.
    pub capacity: Yearly,
    /// Per MWh.
    pub cost: f64,
    /// The MW by which its capacity may fall.
    #[serde(default, skip_serializing_if = "is_default")]
    pub deviation: Yearly,
    /// Overrides the study's generation growth.
    #[serde(default, skip_serializing_if = "is_default")]
    pub growth: Option<f64>,
    /// The first year in service.
    #[serde(default, skip_serializing_if = "is_default")]
    pub first_year: Option<u32>,
    /// The last year in service.
    #[serde(default, skip_serializing_if = "is_default")]
    pub last_year: Option<u32>,
}

/// A load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Demand {
    /// Unique among demands.
    pub id: String,
    /// Where it draws.
    pub bus: String,
    /// MW. A negative load is a fixed injection and is never shed.
    pub load: Yearly,
    /// Per MWh not served.
    pub shed_cost: f64,
    /// The MW by which its load may rise.
    #[serde(default, skip_serializing_if = "is_default")]
    pub deviation: Yearly,
    /// The fraction of the load that may be shed. One number does not grow.
    #[serde(default = "all_of_it", skip_serializing_if = "is_all_of_it")]
    pub max_shed: Yearly,
    /// Overrides the study's demand growth.
    #[serde(default, skip_serializing_if = "is_default")]
    pub growth: Option<f64>,
    /// The first year in service.
    #[serde(default, skip_serializing_if = "is_default")]
    pub first_year: Option<u32>,
    /// The last year in service.
    #[serde(default, skip_serializing_if = "is_default")]
    pub last_year: Option<u32>,
}

impl Default for Case {
    /// A one-year study of a grid with nothing in it yet.
    fn default() -> Self {
        Self {
            format: FORMAT,
            name: String::new(),
            description: String::new(),
            source: String::new(),
            currency: String::new(),
            base_mva: usual_base_mva(),
            study: Study::default(),
            buses: Vec::new(),
            lines: Vec::new(),
            generators: Vec::new(),
            demands: Vec::new(),
        }
    }
}

impl Default for Study {
    fn default() -> Self {
        Self {
            years: 1,
            discount_rate: 0.0,
            hours_per_year: usual_hours(),
            budget: None,
            gamma_generation: 0,
            gamma_demand: 0,
            generation_growth: 0.0,
            demand_growth: 0.0,
            growth_law: GrowthLaw::default(),
            annuity_factor: None,
            reference_bus: None,
        }
    }
}

impl Default for Demand {
    fn default() -> Self {
        Self {
            id: String::new(),
            bus: String::new(),
            load: Yearly::default(),
            shed_cost: 0.0,
            deviation: Yearly::default(),
            max_shed: all_of_it(),
            growth: None,
            first_year: None,
            last_year: None,
        }
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn usual_base_mva() -> f64 {
    100.0
}

fn is_usual_base_mva(value: &f64) -> bool {
    *value == usual_base_mva()
}

fn usual_hours() -> f64 {
    8760.0
}

fn is_usual_hours(value: &f64) -> bool {
    *value == usual_hours()
}

fn all_of_it() -> Yearly {
    Yearly::First(1.0)
}

fn is_all_of_it(value: &Yearly) -> bool {
    *value == all_of_it()
}
