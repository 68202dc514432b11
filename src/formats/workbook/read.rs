//! From an `.xlsx` file to its sheets, within the limits.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};

use crate::case::Faults;
use crate::formats::limits::{self, VALUES, WORKBOOK_UNPACKED};
use crate::formats::table::{Cell, Sheet};
use crate::formats::text::quoted;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The values of every worksheet.
pub fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Faults> {
    limits::check_bytes(bytes.len(), limits::FILE_BYTES)?;
    check_unpacked_size(bytes)?;
    let mut book = Book::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let mut room = Room { cells: VALUES, text: WORKBOOK_UNPACKED };
    names.into_iter().map(|name| read_sheet(&mut book, name, &mut room)).collect()
}

/// The sizes that an archive declares may be false, so it is unpacked to nowhere and counted.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Faults> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = WORKBOOK_UNPACKED as u64;
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink());
        left = left.checked_sub(size.map_err(damaged)?).ok_or_else(too_large)?;
    }
    Ok(())
}

/// What the rest of the workbook may still hold.
struct Room {
    cells: usize,
    /// In bytes. Many cells can share one long text, which the archive holds once.
    text: usize,
}

fn read_sheet(book: &mut Book, name: String, room: &mut Room) -> Result<Sheet, Faults> {
    let mut sheet = Sheet { name, rows: Vec::new() };
    let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let is_percent = format.is_some_and(|format| shows_percent(&format.format_code));
        put(&mut sheet, cell.get_position(), cell_of(cell.get_value(), is_percent), room)?;
    }
    drop(cells);
    // A program that writes formulas without working them out leaves cells that only look empty.
    let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            let what = "a formula with no value yet; open the workbook in a spreadsheet program and save it";
            put(&mut sheet, cell.pos, Cell::Unusable(what.into()), room)?;
        }
    }
    Ok(sheet)
}

fn cell_of(value: &DataRef, is_percent: bool) -> Cell {
    let number = |number: f64| match number {
        _ if !number.is_finite() => Cell::Unusable("a number that is not finite".into()),
        _ if is_percent => Cell::Percent(number),
        _ => Cell::Number(number),
    };
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(whole) => number(*whole as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) => text.as_str().into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(value) => value.to_string().into(),
        DataRef::Error(error) => Cell::Unusable(format!("the error {error}")),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Cell::Unusable(
            "a date; a spreadsheet makes one of an entry such as 1-2 unless the column is set to text".into(),
        ),
    }
}

/// A per cent sign multiplies by 100, unless it is quoted or escaped.
fn shows_percent(format: &str) -> bool {
    format.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%'))
}

fn put(sheet: &mut Sheet, (row, column): (u32, u32), cell: Cell, room: &mut Room) -> Result<(), Faults> {
    let (row, column) = (row as usize, column as usize);
    match &cell {
        Cell::Empty => return Ok(()),
        Cell::Text(text) => room.text = room.text.checked_sub(text.len()).ok_or_else(too_large)?,
        _ => {}
    }
    let new_rows = row.saturating_add(1).saturating_sub(sheet.rows.len());
    let new_cells = column.saturating_add(1).saturating_sub(sheet.rows.get(row).map_or(0, Vec::len));
    room.cells = room.cells.checked_sub(new_rows.saturating_add(new_cells)).ok_or_else(|| {
        Faults::plain(format!("at sheet {}, the workbook is over the limit of {VALUES} cells", quoted(&sheet.name)))
    })?;
    sheet.rows.resize(sheet.rows.len() + new_rows, Vec::new());
    let cells = &mut sheet.rows[row];
    cells.resize(cells.len() + new_cells, Cell::Empty);
    cells[column] = cell;
    Ok(())
}

fn too_large() -> Faults {
    Faults::plain(format!("the workbook unpacks to more than the limit of {}", limits::megabytes(WORKBOOK_UNPACKED)))
}

fn damaged(error: impl std::fmt::Display) -> Faults {
    Faults::plain(format!("it cannot be read as an .xlsx workbook ({error})"))
}
