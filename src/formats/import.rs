//! What comes of reading a file, and which reader a file is for.

use std::collections::HashMap;

use super::link::{self, Link};
use super::text::decode;
use super::{json, limits, matpower, table};
use crate::case::{Case, Fault, Faults, Table};

/// Something that an import changed or dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    /// Whole sentences.
    pub text: String,
    /// Whether the case now means something else than the file did.
    pub is_grave: bool,
}

impl Notice {
    pub(super) fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_grave: false }
    }
}

/// A case that could be read and is within the limits on size.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// The case.
    pub case: Case,
    /// What was changed or dropped on the way.
    pub notices: Vec<Notice>,
    /// What the case's checks find, each at its place in the file.
    pub faults: Vec<Fault>,
}

impl Import {
    pub(super) fn new(case: Case, notices: Vec<Notice>, origins: &Origins) -> Result<Self, Faults> {
        case.check_size()?;
        let faults = case.check().err().into_iter().flat_map(|faults| faults.0);
        Ok(Self { faults: faults.map(|fault| origins.locate(fault)).collect(), case, notices })
    }

    /// Refuses a case that has faults.
    pub fn sound(mut self) -> Result<Self, Faults> {
        Faults::unless_empty(std::mem::take(&mut self.faults)).map(|()| self)
    }
}

/// Where in a file each row and each setting came from.
#[derive(Default)]
pub(super) struct Origins(HashMap<(Table, usize, String), String>);

impl Origins {
    /// `setting` is empty for a row.
    pub fn note(&mut self, table: Table, row: usize, setting: &str, origin: String) {
        self.0.insert((table, row, setting.into()), origin);
    }

    fn locate(&self, fault: Fault) -> Fault {
        let Some(place) = &fault.place else { return fault };
        let setting = if place.row.is_some() { String::new() } else { place.field.clone() };
        match self.0.get(&(place.table, place.row.unwrap_or(0), setting)) {
            Some(origin) => Fault { place: None, message: format!("{origin}, {}: {}", place.field, fault.message) },
            None => fault,
        }
    }
}

/// The kinds of file that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Our own.
    Json,
    /// MATPOWER's `.m`.
    Matpower,
    /// An `.xlsx` workbook.
    Workbook,
    /// One table, as CSV.
    Table,
    /// A link, saved as text.
    Link,
}

impl Format {
    /// The format that the end of a file's name stands for.
    pub fn by_extension(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "m" => Some(Self::Matpower),
            "xlsx" | "xlsm" => Some(Self::Workbook),
            "csv" | "tsv" => Some(Self::Table),
            _ => None,
        }
    }

    /// What a file is, by its first bytes and then by its name.
    pub fn of(name: &str, bytes: &[u8]) -> Result<Self, Faults> {
        limits::check_bytes(bytes.len(), limits::FILE_BYTES)?;
        let refuse = |cause: &str| Err(Faults::plain(cause));
        let (start, _) = decode(&bytes[..bytes.len().min(20_000)]);
        let start = start.trim_start_matches(|letter: char| letter.is_whitespace() || "ï»¿".contains(letter));
        match Self::by_extension(name) {
            _ if bytes.starts_with(b"PK\x03\x04") => Ok(Self::Workbook),
            _ if bytes.starts_with(b"\xD0\xCF\x11\xE0") => {
                refuse("this is an old or password-protected workbook; save it as .xlsx, with no password")
            }
            _ if bytes.starts_with(b"MATLAB ") => {
                refuse("this is a binary .mat file; save the case as .m with savecase")
            }
            _ if start.is_empty() && bytes.len() < 20_000 => refuse("the file is empty"),
            _ if start.starts_with('{') => Ok(Self::Json),
            Some(Self::Workbook) => refuse("this is not an .xlsx workbook, whatever its name says"),
            Some(format) => Ok(format),
            None if start.contains("mpc.") || start.starts_with("function") => Ok(Self::Matpower),
            None if link::is_link(start) => Ok(Self::Link),
            None if start.contains([',', ';', '\t']) && !start.contains('\0') => Ok(Self::Table),
            None => refuse("its format is not known; Gridwright reads .json, .m, .xlsx and .csv files"),
        }
    }
}

/// Reads a file that holds a whole case.
pub fn read_case(name: &str, bytes: &[u8]) -> Result<Import, Faults> {
    let plain = |case| Import::new(case, Vec::new(), &Origins::default());
    match Format::of(name, bytes)? {
        Format::Json => as_text(bytes, &|text| plain(json::case_from_value(&json::parse(text)?)?)),
        Format::Matpower => as_text(bytes, &matpower::read),
        Format::Link => as_text(bytes, &|text| plain(Link::read(text)?.case)),
        Format::Table => Err(Faults::plain("a CSV file holds one table, so it goes into a case and is not one")),
        #[cfg(feature = "workbook")]
        Format::Workbook => table::import_sheets(&super::workbook::read(bytes)?),
        #[cfg(not(feature = "workbook"))]
        Format::Workbook => Err(Faults::plain("this build reads no workbooks")),
    }
}

/// Reads a CSV file into `table` of `case`, or into the table that the file's headings point to.
pub fn read_table(case: &Case, table: Option<Table>, name: &str, bytes: &[u8]) -> Result<Import, Faults> {
    match Format::of(name, bytes) {
        Ok(Format::Workbook | Format::Json | Format::Matpower) => Err(Faults::plain("this is not a CSV file")),
        Err(faults) if bytes.len() > limits::FILE_BYTES => Err(faults),
        _ => as_text(bytes, &|text| table::import_text(case, table, name, text)),
    }
}

fn as_text(bytes: &[u8], read: &dyn Fn(&str) -> Result<Import, Faults>) -> Result<Import, Faults> {
    let (text, guess) = decode(bytes);
    let mut import = read(&text)?;
    import.notices.extend(guess.map(Notice::plain));
    Ok(import)
}
