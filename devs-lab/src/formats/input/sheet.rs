//! A sheet of an `.xlsx` or `.ods` workbook as rows of cells.

use std::collections::{BTreeMap, VecDeque};
use std::error::Error as StdError;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use devs_runtime::{Time, Value};

use super::lines::Lines;
use super::options::as_clock;
use super::source::InputLine;
use super::split::Cells;
use super::table::MOST_COLUMNS;
use crate::error::{Error, Result};
use crate::formats::data::CellKind;
use crate::formats::names::{self, quoted};

/// Empty cells to the left of a value count too.
const MOST_CELLS: usize = 20_000_000;
const ODS: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";

type Opened<T> = Result<T, Box<dyn StdError>>;

/// `remedy` says how to choose a sheet.
pub(super) fn read(
    bytes: &[u8],
    wanted: Option<&str>,
    file: &Lines,
    remedy: &str,
) -> Result<VecDeque<InputLine>> {
    let choose = |sheets: &[calamine::Sheet]| {
        let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let shown = sheets.clone().filter(|sheet| sheet.visible == SheetVisible::Visible);
        let (all, mut shown) = (sheets.map(|sheet| &*sheet.name), shown.map(|sheet| &*sheet.name));
        let name = match wanted {
            Some(wanted) => names::position(wanted, all.clone()).and_then(|at| all.clone().nth(at)),
            None => shown.next(),
        };
        let name = name.ok_or_else(|| names::unknown("sheet", wanted.unwrap_or_default(), all))?;
        if wanted.is_none() && shown.clone().next().is_some() {
            let (name, others) = (quoted(name), names::list(shown));
            file.notes.tell(format_args!(
                "{}: the sheet {name} is read, and not {others}{remedy}",
                file.name()
            ));
        }
        Ok(name.to_owned())
    };
    let mut rows = SheetRows::default();
    rows.fill(bytes, &choose).map_err(|cause| Error::input(cause).at(file.name()))?;
    let line = |(row, cells): (u32, Cells)| InputLine {
        number: u64::from(row) + 1,
        text: cells.iter().collect::<Vec<_>>().join(","),
        break_before: "",
        cells: Some(cells),
    };
    Ok(rows.rows.into_iter().map(line).collect())
}

#[derive(Default)]
struct SheetRows {
    rows: BTreeMap<u32, Cells>,
    cells: usize,
}

impl SheetRows {
    fn fill(
        &mut self,
        bytes: &[u8],
        choose: &dyn Fn(&[calamine::Sheet]) -> Opened<String>,
    ) -> Opened<()> {
        let unreadable = |cause: &dyn StdError| {
            let cause = cause.to_string();
            let cause = cause.rsplit("error: ").next().unwrap_or_default();
            format!("this cannot be read as .xlsx or .ods ({cause}); save it as CSV")
        };
        let is_ods = bytes[..bytes.len().min(200)].windows(ODS.len()).any(|part| part == ODS);
        if is_ods {
            let mut book = Ods::new(Cursor::new(bytes)).map_err(|cause| unreadable(&cause))?;
            let range = book.worksheet_range(&choose(book.sheets_metadata())?)?;
            let (top, left) = range.start().unwrap_or_default();
            return range.used_cells().try_for_each(|(row, column, data)| {
                self.add(top + row as u32, left as usize + column, data)
            });
        }
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|cause| unreadable(&cause))?;
        // Cell by cell, since a range would take memory for all that lies between two far corners.
        let mut cells = book.worksheet_cells_reader(&choose(book.sheets_metadata())?)?;
        while let Some(cell) = cells.next_cell().map_err(|cause| unreadable(&cause))? {
            let (row, column) = cell.get_position();
            self.add(row, column as usize, &cell.get_value().clone().into())?;
        }
        Ok(())
    }

    fn add(&mut self, row: u32, column: usize, data: &Data) -> Opened<()> {
        let (text, kind) = cell(data);
        if text.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        let empty =
            column.checked_sub(cells.len()).ok_or("its cells are out of order; save it again")?;
        self.cells += empty + 1;
        if self.cells > MOST_CELLS || column >= MOST_COLUMNS {
            return Err(format!(
                "the limits of a sheet are {MOST_CELLS} cells and {MOST_COLUMNS} columns"
            )
            .into());
        }
        (0..empty).for_each(|_| _ = cells.push("", CellKind::Bare));
        cells.push(&text, kind);
        Ok(())
    }
}

/// A date or a time of day is text that reads as one.
fn cell(data: &Data) -> (String, CellKind) {
    let text = match data {
        Data::Int(number) => return (number.to_string(), CellKind::Number),
        Data::Float(number) => return (Value::Float(*number).to_string(), CellKind::Number),
        // The file counts days in a float, which is good to a millisecond.
        Data::DateTime(days) if days.is_duration() || days.as_f64() <= 1.0 => {
            clock((days.as_f64() * 86_400_000.0).round() as i128 * 1_000_000)
        }
        Data::DateTime(days) => match days.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, millis) => {
                let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}{fraction}")
            }
        },
        Data::DurationIso(text) => {
            text.parse::<jiff::SignedDuration>().map_or(text.clone(), |time| clock(time.as_nanos()))
        }
        other => other.to_string().trim().to_owned(),
    };
    (text, CellKind::Bare)
}

fn clock(nanoseconds: i128) -> String {
    let time =
        u64::try_from(nanoseconds).ok().filter(|&ticks| ticks < u64::MAX).map(Time::from_ticks);
    time.map_or_else(|| format!("{nanoseconds}e-9"), as_clock)
}
