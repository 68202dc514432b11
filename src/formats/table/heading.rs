//! Which field a heading names.

use super::sheet::Cell;
use super::units::power_of;
use crate::case::Table;
use crate::formats::schema::{Field, Kind, Unit, fields, settings};
use crate::formats::text::{folded, nearest, quoted};

/// A heading at least this like a known one is taken for a slip of the finger, and refused.
const MISSPELT: f64 = 0.88;
const LONGEST: usize = 100;

/// Other names for fields, folded. Each holds only in the tables that have its field.
const ALIASES: [(&str, &[&str]); 12] = [
    ("from", &["frombus", "fbus", "busfrom"]),
    ("to", &["tobus", "tbus", "busto"]),
    ("reactance", &["x"]),
    ("capacity", &["rating", "limit", "pmax", "ratea"]),
    ("existing", &["existingcircuits"]),
    ("candidates", &["candidatecircuits"]),
    ("cost", &["price", "marginalcost", "constructioncost"]),
    ("shift", &["phaseshift"]),
    ("bus", &["busid", "node"]),
    ("load", &["pd"]),
    ("shed_cost", &["voll", "sheddingcost"]),
    ("years", &["horizon"]),
];

/// A column that holds a field.
#[derive(Clone, Copy)]
pub struct Heading {
    pub field: &'static Field,
    /// The year, if the column holds one year of a yearly field.
    pub year: Option<u32>,
    /// Its unit is 10 to this power of the field's.
    pub power: i32,
}

/// What a cell in the row of headings turns out to be.
pub enum Reading {
    Known(Heading),
    /// It cannot be ignored, for this reason.
    Wrong(String),
    /// It is like no field's name.
    Foreign,
}

/// Reads a heading such as `Load year 3 (kW)`. `Table::Study` stands for all settings.
pub fn read(table: Table, cell: &Cell) -> Reading {
    let Cell::Text(text) = cell else { return Reading::Foreign };
    if let Some((field, year, unit)) = recognise(table, text) {
        let power = match field.unit() {
            None | Some(Unit::Plain) => Some(0),
            Some(known) => power_of(known, unit),
        };
        let wanted = field.unit_name("currency").unwrap_or_default();
        let wrong =
            || Reading::Wrong(format!("the unit {} is not understood; give {} in {wanted}", quoted(unit), field.key));
        return power.map_or_else(wrong, |power| Reading::Known(Heading { field, year, power }));
    }
    match nearest(name_and_unit(text).0, fields_of(table).map(|field| field.key)) {
        Some((key, likeness)) if likeness >= MISSPELT => {
            Reading::Wrong(format!("{} is not known; the nearest known name is {}", quoted(text.trim()), quoted(key)))
        }
        _ => Reading::Foreign,
    }
}

/// How many cells of `row` name a field of `table`.
pub fn count(table: Table, row: &[Cell]) -> usize {
    row.iter().filter(|cell| matches!(cell, Cell::Text(text) if recognise(table, text).is_some())).count()
}

fn fields_of(table: Table) -> impl Iterator<Item = &'static Field> {
    let is_settings = table == Table::Study;
    settings().filter(move |_| is_settings).chain(fields(table).iter().filter(move |_| !is_settings))
}

fn recognise(table: Table, text: &str) -> Option<(&'static Field, Option<u32>, &str)> {
    let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
    let (name, unit) = name_and_unit(text);
    // A whole row that was split at the wrong delimiter is no heading.
    if unit.contains([';', '\t', '|', ',']) && unit.contains([')', ']']) {
        return None;
    }
    let with_bare_unit = || {
        let (name, unit) = text.rsplit_once([' ', '_'])?;
        let (field, year) = field_and_year(table, name)?;
        power_of(field.unit()?, unit).map(|_| (field, year, unit))
    };
    field_and_year(table, name).map(|(field, year)| (field, year, unit)).or_else(with_bare_unit)
}

fn name_and_unit(text: &str) -> (&str, &str) {
    text.split_once(['(', '[']).map_or((text, ""), |(name, unit)| (name, unit.trim_end().trim_end_matches([')', ']'])))
}

fn field_and_year(table: Table, name: &str) -> Option<(&'static Field, Option<u32>)> {
    let name = folded(name);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let Ok(year) = name[stem.len()..].parse() else { return Some((field(table, &name)?, None)) };
    let field = ["", "y", "year", "inyear"].iter().find_map(|word| field(table, stem.strip_suffix(word)?))?;
    matches!(field.kind, Kind::Yearly(_)).then_some((field, Some(year)))
}

fn field(table: Table, name: &str) -> Option<&'static Field> {
    // "Line" and "Line id" head the ids of the lines.
    let noun = if table == Table::Buses { "bus" } else { table.key().trim_end_matches('s') };
    let name = if name.strip_suffix("id").unwrap_or(name) == noun { "id" } else { name };
    let alias = ALIASES.iter().find(|(_, aliases)| aliases.contains(&name)).map(|(key, _)| *key);
    fields_of(table).find(|field| folded(field.key) == name || folded(field.title) == name || alias == Some(field.key))
}
