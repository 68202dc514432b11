//! A case's tables as rows of cells: CSV files, pasted ranges and the sheets of a workbook.

mod delimited;
mod sheet;

pub use sheet::{Cell, Sheet};
