//! From sheets to a case. Every fault names its sheet, its row and its cause.

use std::collections::HashMap;

use super::cell::{Decimals, value_of};
use super::heading::{self, Heading, Reading};
use super::sheet::{Cell, Sheet, column_name};
use crate::case::{Case, Fault, Faults, Table, limits};
use crate::formats::MOST_FAULTS;
use crate::formats::import::{Import, Notice, Origins};
use crate::formats::schema::{Field, Kind, fields};
use crate::formats::text::{quoted, some_of};
use crate::formats::value::Value;

/// Titles and notes may fill this many rows above the headings.
pub const ROWS_SEARCHED: usize = 50;

/// The row that names the most fields of `table`, and how many it names.
pub fn heading_row(table: Table, rows: &[Vec<Cell>]) -> Option<(usize, usize)> {
    let filled = rows.iter().enumerate().filter(|(_, row)| !is_blank(row)).take(ROWS_SEARCHED);
    let counts = filled.map(|(at, row)| (at, heading::count(table, row))).filter(|(_, count)| *count > 0);
    counts.reduce(|best, next| if next.1 > best.1 { next } else { best })
}

fn is_blank(row: &[Cell]) -> bool {
    row.iter().all(Cell::is_blank)
}

/// Reads sheets into a case, one after another.
pub struct Reader {
    pub case: Case,
    pub notices: Vec<Notice>,
    /// What decides an ambiguous number where a sheet's other numbers do not.
    pub decimals: Decimals,
    /// Whether the sheets are a workbook's, and not CSV files.
    pub is_workbook: bool,
    faults: Vec<Fault>,
    origins: Origins,
    /// The sheet being read, as a message names it.
    source: String,
}

type Columns = Vec<(usize, Heading)>;

impl Reader {
    pub fn new(case: Case) -> Self {
        let (notices, faults, origins, source) = Default::default();
        Self { case, notices, decimals: Decimals::Points, is_workbook: false, faults, origins, source }
    }

    /// The case, with the faults of its checks traced back to their rows.
    pub fn finish(mut self) -> Result<Import, Faults> {
        Faults::unless_empty(self.faults)?;
        self.case.match_bus_spellings();
        Import::new(self.case, self.notices, &self.origins)
    }

    /// Reads `sheet` into `table`, where `Table::Study` stands for all settings.
    pub fn read(&mut self, table: Table, sheet: &Sheet) -> Result<(), Faults> {
        self.source = if self.is_workbook { format!("sheet {}, ", quoted(&sheet.name)) } else { String::new() };
        if table == Table::Study {
            self.settings(sheet);
            return Ok(());
        }
        let Some((top, _)) = heading_row(table, &sheet.rows) else {
            if !sheet.rows.iter().all(|row| is_blank(row)) {
                let keys: Vec<_> = fields(table).iter().map(|field| field.key).collect();
                self.reject("row 1", &format!("there is no row of headings, such as {}", keys.join(", ")));
            }
            return Ok(());
        };
        let is_comment = |row: &[Cell]| row[0].shown().starts_with("# ") && is_blank(&row[1..]);
        let rows =
            (top + 1..sheet.rows.len()).filter(|at| !is_blank(&sheet.rows[*at]) && !is_comment(&sheet.rows[*at]));
        let rows: Vec<usize> = rows.collect();
        limits::check_rows(table, rows.len())?;
        let faults_before = self.faults.len();
        let columns = self.columns(table, sheet, top, &rows);
        if self.faults.len() == faults_before {
            self.rows(table, sheet, top, &rows, &columns);
        }
        Ok(())
    }

    fn columns(&mut self, table: Table, sheet: &Sheet, top: usize, rows: &[usize]) -> Columns {
        let (mut columns, mut foreign) = (Columns::new(), Vec::new());
        for (column, cell) in sheet.rows[top].iter().enumerate().filter(|(_, cell)| !cell.is_blank()) {
            let place = format!("row {}, column {}", top + 1, column_name(column));
            let is_like = |one: &Heading, other: &Heading| (one.field.key, one.year) == (other.field.key, other.year);
            match heading::read(table, cell) {
                Reading::Known(heading) if columns.iter().any(|(_, known)| is_like(known, &heading)) => {
                    self.reject(&place, &format!("an earlier column is also {}", heading.field.key));
                }
                Reading::Known(heading) if heading.year.is_some_and(|year| !(1..=limits::YEARS).contains(&year)) => {
                    self.reject(&place, &format!("years count from 1 to at most {}", limits::YEARS));
                }
                Reading::Known(heading) => columns.push((column, heading)),
                Reading::Wrong(complaint) => self.reject(&place, &complaint),
                Reading::Foreign => foreign.push(quoted(&cell.shown())),
            }
        }
        let is_stray = |(column, cell): &(usize, &Cell)| {
            !cell.is_blank() && sheet.rows[top].get(*column).is_none_or(Cell::is_blank)
        };
        match rows.iter().find_map(|row| Some((row, sheet.rows[*row].iter().enumerate().find(is_stray)?.0))) {
            // In a CSV file this is the mark of a comma too many, which has moved the row's other cells.
            Some((row, column)) if !self.is_workbook && column >= sheet.rows[top].len() => self.reject(
                &format!("row {}", row + 1),
                "it has more cells than there are headings; put quotes around a value that holds the delimiter",
            ),
            Some(_) => foreign.push("those with no heading".into()),
            None => {}
        }
        if !foreign.is_empty() {
            self.say(format!("These columns of the {} were left out: {}.", table.key(), some_of(&foreign)));
        }
        columns.sort_by_key(|(_, heading)| heading.year);
        columns
    }

    /// A sheet with every needed column replaces the table. One with fewer changes rows by their ids.
    fn rows(&mut self, table: Table, sheet: &Sheet, top: usize, rows: &[usize], columns: &Columns) {
        let has = |field: &Field| columns.iter().any(|(_, heading)| heading.field.key == field.key);
        let (id, others) = (&fields(table)[0], &fields(table)[1..]);
        let lacking: Vec<_> =
            others.iter().filter(|field| field.required && !has(field)).map(|field| field.key).collect();
        let lacking = if table == Table::Buses && !has(id) { vec![id.key] } else { lacking };
        let known: Vec<String> = self.case.ids(table).into_iter().map(String::from).collect();
        let known: HashMap<_, _> = known.iter().zip(0..).collect();
        let no_column = format!("there is no column {}", lacking.join(", no column "));
        if lacking.is_empty() {
            self.case.resize(table, 0);
            self.case.resize(table, rows.len());
            if !has(id) {
                self.say(format!("The {} have no column id, so they were numbered.", table.key()));
            }
            if !self.is_workbook {
                self.say(format!(
                    "The table of {} was replaced: it had {} rows, and has {}.",
                    table.key(),
                    known.len(),
                    rows.len()
                ));
            }
        } else if has(id) && !known.is_empty() {
            self.say(format!("Rows of the {} were changed by their ids: {} in all.", table.key(), rows.len()));
        } else {
            return self.reject(&format!("row {}", top + 1), &no_column);
        }
        let numeric = columns.iter().filter(|(_, heading)| heading.field.unit().is_some());
        let numbers =
            rows.iter().flat_map(|row| numeric.clone().filter_map(|(column, _)| sheet.rows[*row].get(*column)));
        let decimals = Decimals::of(numbers, self.decimals);
        for (index, &row) in rows.iter().enumerate() {
            let (place, cells) = (format!("row {}", row + 1), &sheet.rows[row]);
            let own_id = gather(id, columns, cells, decimals).unwrap_or_default().to_string();
            let Some(index) = (if lacking.is_empty() { Some(index) } else { known.get(&own_id).copied() }) else {
                self.reject(&place, &format!("{} is a new id, but {no_column}", quoted(&own_id)));
                continue;
            };
            self.trace(table, index, "", &place);
            for field in fields(table).iter().filter(|field| has(field) || field.kind == Kind::Id) {
                let numbered = || Ok(Value::Text(format!("{}{}", table.key()[..1].to_ascii_uppercase(), index + 1)));
                let value = if has(field) { gather(field, columns, cells, decimals) } else { numbered() };
                self.set(&place, field, index, value);
            }
            if self.faults.len() >= MOST_FAULTS {
                break;
            }
        }
    }

    pub fn set(&mut self, place: &str, field: &Field, row: usize, value: Result<Value, String>) {
        if let Err(complaint) = value.and_then(|value| field.set(&mut self.case, row, value)) {
            self.reject(&format!("{place}, {}", field.key), &complaint);
        }
    }

    /// Notes where a row, or the setting `key`, came from.
    pub fn trace(&mut self, table: Table, row: usize, key: &'static str, place: &str) {
        self.origins.note(table, row, key, format!("{}{place}", self.source));
    }

    pub fn say(&mut self, text: String) {
        self.notices.push(Notice::plain(text));
    }

    pub fn reject(&mut self, place: &str, complaint: &str) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(Fault { place: None, message: format!("{}{place}: {complaint}", self.source) });
        }
    }
}

/// The value of `field` in one row: from its own column, or from one column for each year.
fn gather(field: &Field, columns: &Columns, cells: &[Cell], decimals: Decimals) -> Result<Value, String> {
    let (mut single, mut yearly) = (Value::Empty, Vec::new());
    for (column, heading) in columns.iter().filter(|(_, heading)| heading.field.key == field.key) {
        let value = value_of(cells.get(*column).unwrap_or(&Cell::Empty), field, heading.power, decimals);
        let next = yearly.len() + 1;
        match (heading.year, value) {
            (None, value) => single = value?,
            (Some(_), Ok(Value::Empty)) => {}
            (Some(year), Ok(Value::Number(number))) if year as usize == next => yearly.push(number),
            (Some(_), Ok(Value::Number(_))) => return Err(format!("year {next} has no value, but a later year has")),
            (Some(year), Ok(_)) => return Err(format!("in year {year}, must be one number")),
            (Some(year), Err(complaint)) => return Err(format!("in year {year}, {complaint}")),
        }
    }
    match single {
        _ if yearly.is_empty() => Ok(single),
        Value::Empty => Ok(Value::List(yearly)),
        _ => Err("give either one value or one for each year, not both".into()),
    }
}
