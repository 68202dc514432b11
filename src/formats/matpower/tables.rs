//! The tables that a case file leaves behind, with their columns by name.

use super::matrix::{Row, Value};
use super::script::Script;
use crate::case::Faults;
use crate::formats::text::{quoted, spelled};

/// One row of one table.
pub struct Record<'a> {
    table: &'static str,
    /// From 1.
    pub number: usize,
    row: &'a Row,
    columns: &'a str,
}

impl Record<'_> {
    /// Such as `line 52 (branch 7)`.
    pub fn origin(&self) -> String {
        format!("line {} ({} {})", self.row.line, self.table, self.number)
    }

    pub fn fault(&self, complaint: impl AsRef<str>) -> Faults {
        Faults::plain(format!("{}: {}", self.origin(), complaint.as_ref()))
    }

    /// The number in `column`, which may be infinite.
    pub fn get(&self, column: &str) -> Result<f64, Faults> {
        self.cell(column)?.ok_or_else(|| self.fault(format!("it has no column {column}")))
    }

    /// The same, or `default` where the table lacks the column.
    pub fn get_or(&self, column: &str, default: f64) -> Result<f64, Faults> {
        Ok(self.cell(column)?.unwrap_or(default))
    }

    /// The number of a bus, as an id.
    pub fn label(&self, column: &str) -> Result<String, Faults> {
        self.get(column).map(spelled)
    }

    pub fn cells(&self) -> &[f64] {
        &self.row.cells
    }

    fn cell(&self, column: &str) -> Result<Option<f64>, Faults> {
        let at = self.columns.split_ascii_whitespace().take(self.row.cells.len()).position(|name| name == column);
        match at.map(|at| self.row.cells[at]) {
            Some(number) if number.is_nan() => Err(self.fault(format!("{column} is not a number"))),
            number => Ok(number),
        }
    }
}

/// Far more than any table's `%column_names%` take.
const LONGEST_HEADINGS: usize = 2000;

impl Script<'_> {
    /// The fields of the structure that the file returns. Version 1 files have plain variables.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        let prefix = self.prefix();
        self.variables.iter().filter_map(move |(name, value)| Some((name.strip_prefix(&prefix)?, value)))
    }

    pub fn field(&self, name: &str) -> Option<&Value> {
        self.variables.get((self.prefix() + name).as_str())
    }

    fn prefix(&self) -> String {
        match self.function.map_or("mpc", |(_, result)| result) {
            result if result.contains([',', ' ']) => String::new(),
            result => format!("{result}."),
        }
    }

    /// The rows of `table`, none if it is absent, under its `%column_names%` or else `columns`.
    pub fn records(&self, table: &'static str, columns: &'static str) -> Result<Vec<Record<'_>>, Faults> {
        let rows = match self.field(table) {
            Some(Value::Matrix(rows)) => rows.as_slice(),
            Some(_) => return Err(Faults::plain(format!("{} is not a table of numbers", quoted(table)))),
            None => &[],
        };
        let named = self.headings.get((self.prefix() + table).as_str());
        let named = named.filter(|names| table == "ne_branch" && names.len() <= LONGEST_HEADINGS);
        let columns = named.copied().unwrap_or(columns);
        let records: Vec<_> = (1..).zip(rows).map(|(number, row)| Record { table, number, row, columns }).collect();
        // A lost cell would move the rest of its row into the wrong columns.
        let width =
            named.map(|names| names.split_ascii_whitespace().count()).or(rows.first().map(|row| row.cells.len()));
        match (records.iter().find(|record| table != "gencost" && Some(record.cells().len()) != width), width) {
            (Some(odd), Some(width)) => {
                Err(odd.fault(format!("it has {} values, but the table has {width} columns", odd.cells().len())))
            }
            _ => Ok(records),
        }
    }
}
