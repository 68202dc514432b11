//! Every field of a case, described once for JSON, sheets and the page's tables.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::text::plain_id;
use super::value::{Slot, Value};
use crate::case::{Case, Table};

/// The tables that have rows.
pub const LISTS: [Table; 4] = [Table::Buses, Table::Lines, Table::Generators, Table::Demands];

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Free text.
    Words,
    /// The row's own id.
    Id,
    /// The id of a bus.
    Bus,
    /// One number.
    One(Unit),
    /// One number, or one for each year.
    Yearly(Unit),
}

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A count, a year or a position.
    Plain,
    /// MW, or MVA.
    Power,
    /// Currency.
    Money,
    /// Currency per MWh.
    Price,
    /// A share of 1.
    Fraction,
    /// A reactance on the case's base.
    PerUnit,
    /// An angle.
    Degrees,
}

/// A column of a table, or a setting.
pub struct Field {
    /// Where it is in JSON.
    pub table: Table,
    /// Its key in JSON, and its heading in a sheet.
    pub key: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// Whether it has no default.
    pub required: bool,
    /// Its heading on the page.
    pub title: &'static str,
    /// What it means, in a sentence.
    pub help: &'static str,
    view: fn(&Case, usize) -> &dyn Slot,
    edit: fn(&mut Case, usize) -> &mut dyn Slot,
}

macro_rules! fields {
    ($table:ident, |$case:ident, $row:ident| $holder:expr; $($key:ident: $kind:expr, $required:expr, $title:literal, $help:literal;)*) => {
        &[$(Field {
            table: Table::$table,
            key: stringify!($key),
            kind: $kind,
            required: $required,
            title: $title,
            help: $help,
            view: |$case, $row| &$holder.$key,
            edit: |$case, $row| &mut $holder.$key,
        }),*]
    };
}

/// The fields of `table`, in the order in which they are written.
pub fn fields(table: Table) -> &'static [Field] {
    use Kind::{Bus, Id, One, Words, Yearly};
    use Unit::{Degrees, Fraction, Money, PerUnit, Plain, Power, Price};
    const NEEDED: bool = true;
    const OPTIONAL: bool = false;
    match table {
        Table::Case => fields! { Case, |case, _row| case;
            name: Words, OPTIONAL, "Name", "A title.";
            description: Words, OPTIONAL, "Description", "What the case shows.";
            source: Words, OPTIONAL, "Source", "Credit for the data.";
            currency: Words, OPTIONAL, "Currency", "Such as EUR.";
            base_mva: One(Power), OPTIONAL, "Base power", "The base of the reactances, in MVA.";
        },
        Table::Study => fields! { Study, |case, _row| case.study;
            years: One(Plain), NEEDED, "Years", "How many years are planned.";
            discount_rate: One(Fraction), OPTIONAL, "Discount rate", "A fraction a year: 0.1 is 10%.";
            hours_per_year: One(Plain), OPTIONAL, "Hours per year", "The hours for which a year's dispatch is paid.";
            budget: One(Money), OPTIONAL, "Budget", "The limit on discounted investment. Empty for none.";
            gamma_generation: One(Plain), OPTIONAL, "Generators that may fall short", "How many at once (Γᴳ).";
            gamma_demand: One(Plain), OPTIONAL, "Demands that may rise", "How many at once (Γᴰ).";
            generation_growth: One(Fraction), OPTIONAL, "Generation growth", "A fraction a year, for capacities and their deviations.";
            demand_growth: One(Fraction), OPTIONAL, "Demand growth", "A fraction a year, for loads and their deviations.";
            growth_law: Words, OPTIONAL, "Growth law", "Either compound or linear.";
            annuity_factor: One(Fraction), OPTIONAL, "Annuity factor", "For the static and sequential methods. Empty for the discount rate, or 1 ÷ years where that is 0.";
            reference_bus: Bus, OPTIONAL, "Reference bus", "Its angle is zero. Empty for the first bus.";
        },
        Table::Buses => fields! { Buses, |case, row| case.buses[row];
            id: Id, NEEDED, "Id", "Unique among buses.";
            name: Words, OPTIONAL, "Name", "A label for the map.";
            x: One(Plain), OPTIONAL, "x", "Position on the map, to the right. Empty for automatic.";
            y: One(Plain), OPTIONAL, "y", "Position on the map, upwards. Empty for automatic.";
        },
        Table::Lines => fields! { Lines, |case, row| case.lines[row];
            id: Id, NEEDED, "Id", "Unique among lines.";
            from: Bus, NEEDED, "From", "The bus that a positive flow leaves.";
            to: Bus, NEEDED, "To", "The bus that a positive flow reaches.";
            reactance: One(PerUnit), NEEDED, "Reactance", "Of one circuit, per unit. It may be negative, but not zero.";
            capacity: One(Power), OPTIONAL, "Capacity", "Of one circuit. Empty for unlimited.";
            existing: One(Plain), OPTIONAL, "Existing", "Circuits in service from the start.";
            candidates: One(Plain), OPTIONAL, "Candidates", "The most circuits that may be added.";
            cost: One(Money), OPTIONAL, "Cost", "Of each added circuit.";
            shift: One(Degrees), OPTIONAL, "Shift", "A phase shifter's angle.";
        },
        Table::Generators => fields! { Generators, |case, row| case.generators[row];
            id: Id, NEEDED, "Id", "Unique among generators.";
            bus: Bus, NEEDED, "Bus", "Where it feeds in.";
            capacity: Yearly(Power), NEEDED, "Capacity", "In year 1, after which it grows; or one value for each year.";
            deviation: Yearly(Power), OPTIONAL, "Deviation", "By how much it may fall short. It grows like the capacity.";
            cost: One(Price), NEEDED, "Cost", "Of its output.";
            growth: One(Fraction), OPTIONAL, "Growth", "A fraction a year. Empty for the study's.";
            first_year: One(Plain), OPTIONAL, "First year", "The first in service. Empty for year 1.";
            last_year: One(Plain), OPTIONAL, "Last year", "The last in service. Empty for no end.";
        },
        Table::Demands => fields! { Demands, |case, row| case.demands[row];
            id: Id, NEEDED, "Id", "Unique among demands.";
            bus: Bus, NEEDED, "Bus", "Where it draws.";
            load: Yearly(Power), NEEDED, "Load", "In year 1, after which it grows; or one value for each year. A negative load is a fixed injection.";
            deviation: Yearly(Power), OPTIONAL, "Deviation", "By how much it may rise. It grows like the load.";
            shed_cost: One(Price), NEEDED, "Shed cost", "Of load that is not served.";
            max_shed: Yearly(Fraction), OPTIONAL, "Max shed", "The fraction that may be shed: 0 for firm load. One number does not grow.";
            growth: One(Fraction), OPTIONAL, "Growth", "A fraction a year. Empty for the study's.";
            first_year: One(Plain), OPTIONAL, "First year", "The first in service. Empty for year 1.";
            last_year: One(Plain), OPTIONAL, "Last year", "The last in service. Empty for no end.";
        },
        Table::Builds | Table::Options => &[],
    }
}

/// The top-level fields, then the study's.
pub fn settings() -> impl Iterator<Item = &'static Field> {
    fields(Table::Case).iter().chain(fields(Table::Study))
}

/// A case with one row in each table, and every field at its default.
static DEFAULTS: LazyLock<Case> = LazyLock::new(|| {
    let mut case = Case::default();
    LISTS.into_iter().for_each(|table| case.resize(table, 1));
    case
});

impl Field {
    /// Its value in `row`, which must exist. A setting has any row.
    pub fn get(&self, case: &Case, row: usize) -> Value {
        (self.view)(case, row).get()
    }

    /// Sets it in `row`, which must exist, or says what is wrong with `value`.
    pub fn set(&self, case: &mut Case, row: usize, value: Value) -> Result<(), String> {
        match value {
            Value::Empty if self.required => Err("is missing".into()),
            Value::Empty => (self.edit)(case, row).set(self.default()),
            value => (self.edit)(case, row).set(value),
        }
    }

    /// What it holds if it is left out.
    pub fn default(&self) -> Value {
        self.get(&DEFAULTS, 0)
    }

    /// What it measures, if it holds numbers.
    pub fn unit(&self) -> Option<Unit> {
        if let Kind::One(unit) | Kind::Yearly(unit) = self.kind { Some(unit) } else { None }
    }

    /// The unit as a heading shows it, with `money` for the currency.
    pub fn unit_name(&self, money: &str) -> Option<String> {
        Some(match self.unit()? {
            Unit::Power if self.table == Table::Case => "MVA".into(),
            Unit::Power => "MW".into(),
            Unit::Money => money.into(),
            Unit::Price => format!("{money}/MWh"),
            Unit::PerUnit => "p.u.".into(),
            Unit::Degrees => "degrees".into(),
            Unit::Fraction => "fraction".into(),
            Unit::Plain => return None,
        })
    }
}

/// Runs `$body` with `$rows` as the list of `$table`, whatever its type.
macro_rules! with_rows {
    ($case:ident, $table:ident, |$rows:pat_param| $body:expr, $otherwise:expr) => {
        match ($table, $case) {
            (Table::Buses, Case { buses: $rows, .. }) => $body,
            (Table::Lines, Case { lines: $rows, .. }) => $body,
            (Table::Generators, Case { generators: $rows, .. }) => $body,
            (Table::Demands, Case { demands: $rows, .. }) => $body,
            _ => $otherwise,
        }
    };
}

impl Case {
    /// The ids of `table`'s rows; none for settings.
    pub(crate) fn ids(&self, table: Table) -> Vec<&str> {
        with_rows!(self, table, |rows| rows.iter().map(|row| row.id.as_str()).collect(), Vec::new())
    }

    /// How many rows `table` has; one for settings.
    pub(crate) fn rows(&self, table: Table) -> usize {
        with_rows!(self, table, |rows| rows.len(), 1)
    }

    /// Cuts `table` to `length` rows, or fills it up with empty ones.
    pub(crate) fn resize(&mut self, table: Table, length: usize) {
        with_rows!(self, table, |rows| rows.resize_with(length, Default::default), ());
    }

    /// Removes `row`, if there is one.
    pub(crate) fn remove_row(&mut self, table: Table, row: usize) {
        with_rows!(self, table, |rows| drop((row < rows.len()).then(|| rows.remove(row))), ());
    }

    /// Every mention of a bus outside the table of buses.
    pub(crate) fn bus_references(&mut self) -> impl Iterator<Item = &mut String> {
        let ends = self.lines.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]);
        ends.chain(self.generators.iter_mut().map(|unit| &mut unit.bus))
            .chain(self.demands.iter_mut().map(|unit| &mut unit.bus))
            .chain(&mut self.study.reference_bus)
    }

    /// Points a mention of `3.0` at the bus `3`, and the other way round.
    pub(super) fn match_bus_spellings(&mut self) {
        let buses = std::mem::take(&mut self.buses);
        let exact: HashSet<&str> = buses.iter().map(|bus| bus.id.as_str()).collect();
        let loose: HashMap<&str, &str> = buses.iter().map(|bus| (plain_id(&bus.id), bus.id.as_str())).collect();
        for reference in self.bus_references().filter(|reference| !exact.contains(reference.as_str())) {
            if let Some(id) = loose.get(plain_id(reference)) {
                *reference = (*id).into();
            }
        }
        self.buses = buses;
    }
}
