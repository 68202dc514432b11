//! A case's tables as rows of cells: CSV files, pasted ranges and the sheets of a workbook.
//!
//! Here `Table::Study` stands for all settings, those at the top level of a case too.

mod cell;
mod delimited;
mod heading;
mod paste;
mod read;
pub mod results;
mod settings;
mod sheet;
mod units;
mod write;

pub use cell::{typed, typed_number};
pub use paste::{paste, paste_numbers};
pub use sheet::{Cell, Sheet};
pub use write::{sheet, sheets, title};

use self::cell::Decimals;
use self::read::{ROWS_SEARCHED, Reader, heading_row};
use super::import::Import;
use super::schema::LISTS;
use super::text::{folded, quoted, some_of};
use crate::case::{Case, Faults, Table};

/// Every table that a sheet can hold.
pub const TABLES: [Table; 5] = [Table::Study, LISTS[0], LISTS[1], LISTS[2], LISTS[3]];

/// Reads the sheets of a workbook as a case.
pub fn import_sheets(sheets: &[Sheet]) -> Result<Import, Faults> {
    if results::names().iter().all(|name| sheets.iter().any(|sheet| sheet.name == *name)) {
        return Err(Faults::plain("this workbook holds a result, not a case"));
    }
    let mut reader = Reader::new(Case::default());
    reader.is_workbook = true;
    let (mut found, mut foreign) = (Vec::<(Table, &Sheet)>::new(), Vec::new());
    let (named, others): (Vec<_>, Vec<_>) =
        sheets.iter().partition(|sheet| table_called(&folded(&sheet.name)).is_some());
    for sheet in named.into_iter().chain(others).filter(|sheet| sheet.name != write::GUIDE) {
        let by_name = table_called(&folded(&sheet.name));
        let table = by_name.or_else(|| table_headed(sheet));
        match (table, found.iter().find(|(known, _)| Some(*known) == table)) {
            (Some(table), None) => found.push((table, sheet)),
            (Some(table), Some((_, first))) if by_name.is_some() || table_called(&folded(&first.name)).is_none() => {
                let (first, second) = (quoted(&first.name), quoted(&sheet.name));
                return Err(Faults::plain(format!("the sheets {first} and {second} both hold the {}", table.key())));
            }
            _ if sheet.rows.is_empty() => {}
            _ => foreign.push(quoted(&sheet.name)),
        }
    }
    for table in TABLES {
        match found.iter().find(|(known, _)| *known == table) {
            Some((_, sheet)) => reader.read(table, sheet)?,
            None if table == Table::Buses => {
                return Err(Faults::plain("the workbook has no sheet \"Buses\"; the template shows the layout"));
            }
            None if table == Table::Study => {
                reader.say("There is no sheet \"Study\", so the study has one year.".into())
            }
            None => reader.say(format!("There is no sheet \"{}\", so the case has none.", title(table))),
        }
    }
    if !foreign.is_empty() {
        reader.say(format!("These sheets were left out: {}.", some_of(&foreign)));
    }
    reader.finish()
}

/// Reads a CSV file into one table of `case`: into `table`, or else the one that its headings or
/// its `name` point to.
pub fn import_text(case: &Case, table: Option<Table>, name: &str, text: &str) -> Result<Import, Faults> {
    let score = |row: &[Cell]| {
        let counts = TABLES.into_iter().filter(|each| table.is_none_or(|table| table == *each));
        counts.map(|table| heading::count(table, row)).max().unwrap_or(0)
    };
    let delimiter = delimited::find_delimiter(text, score);
    let sheet = Sheet::from_delimited(name, text, delimiter)?;
    if sheet.rows.iter().flatten().all(Cell::is_blank) {
        return Err(Faults::plain("the table is empty"));
    }
    let table = table.or_else(|| table_headed(&sheet)).or_else(|| table_in_file_name(name)).ok_or_else(|| {
        Faults::plain("its headings do not tell which table it is; name the file after one, such as lines.csv")
    })?;
    let mut reader = Reader::new(case.clone());
    reader.decimals = if delimiter == b',' { Decimals::Points } else { Decimals::Unknown };
    reader.read(table, &sheet)?;
    reader.finish()
}

/// The table that a name such as `garver-lines.csv` ends with.
pub fn table_in_file_name(name: &str) -> Option<Table> {
    name.rsplit(|letter: char| !letter.is_alphabetic()).find_map(|word| table_called(&folded(word)))
}

fn table_called(name: &str) -> Option<Table> {
    match name {
        "study" | "settings" => Some(Table::Study),
        "buses" | "bus" | "nodes" => Some(Table::Buses),
        "lines" | "line" | "branches" => Some(Table::Lines),
        "generators" | "generator" => Some(Table::Generators),
        "demands" | "demand" | "loads" => Some(Table::Demands),
        _ => None,
    }
}

/// The one table whose fields the sheet names best.
fn table_headed(sheet: &Sheet) -> Option<Table> {
    let count = |table| match table {
        Table::Study => sheet.rows.iter().take(ROWS_SEARCHED).map(|row| heading::count(table, row)).sum(),
        _ => heading_row(table, &sheet.rows).map_or(0, |(_, count)| count),
    };
    let counts = TABLES.map(|table| (table, count(table)));
    let most = counts.iter().map(|(_, count)| *count).max().filter(|most| *most >= 2)?;
    let mut best = counts.iter().filter(|(_, count)| *count == most);
    best.next().filter(|_| best.next().is_none()).map(|(table, _)| *table)
}
