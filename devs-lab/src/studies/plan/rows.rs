//! Plans as tables: a column for each factor, and a row for each scenario.

use std::path::Path;

use devs_runtime::Value;

use super::factor::{Checker, Factor, Role};
use super::levels::Levels;
use crate::error::{Error, Result};
use crate::formats::data::{OptionSource, Written};
use crate::formats::input::{Cells, Lines, Table, TableShape, is_number};
use crate::formats::names::quoted;

const MOST_ROWS: usize = 10_000_000;

pub(super) fn read(path: &Path, checker: &Checker) -> Result<Vec<Factor>> {
    let is_header = |cells: &Cells| {
        cells.iter().any(|cell| checker.factor(cell).is_ok()) && !cells.iter().any(is_number)
    };
    let is_data = |cells: &Cells| cells.iter().all(|cell| cell.parse::<f64>().is_ok());
    let shape = TableShape { is_header: &is_header, is_data: &is_data, takes_any_header: false };
    // The other options are of the input file alone, and so is the sheet if there is such a file.
    let (plan, mut options) = (checker.plan, checker.plan.input_options.general());
    options.sheet = plan.input_options.sheet.clone().filter(|_| plan.input.is_none());
    let mut table = Table::open(Lines::open(path)?, &options, &shape, OptionSource::Flags)?;
    let Some(header) = table.header.clone() else { return Err(headless(&table, checker)) };
    let mut columns = Vec::new();
    for (index, name) in header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let factor =
            checker.factor(name).map_err(|error| error.at(table.place(table.header_line)))?;
        if factor.role == Role::Label {
            table.set_label_column(index);
        }
        let is_whole = !factor.is_text && checker.level(&factor, "0.5").is_err();
        columns.push((index, factor, is_whole, Vec::new()));
    }
    while table.advance()? {
        if table.bare_rows > 0 {
            let place = table.place(table.line);
            table.note(format_args!("{place}: the row above has only empty cells, and is no run"));
        }
        for (index, factor, is_whole, levels) in &mut columns {
            let (text, column) = (table.row.get(*index), header.get(*index));
            let level = if text.is_empty() {
                factor.empty_cells += 1;
                Ok(checker.default(factor))
            } else {
                let cell = Written { text, column, is_plain: table.is_plain(*index) };
                level(cell, (factor, *is_whole), checker, &table)
            };
            let place = || format!("{}, column {}", table.place(table.line), quoted(column));
            levels.push(level.map_err(|error| error.at(place()))?);
            if levels.len() > MOST_ROWS {
                return Err(table.refuse(format_args!("the limit is {MOST_ROWS} rows")));
            }
        }
    }
    if columns.iter().all(|(.., levels)| levels.is_empty()) {
        return Err(Error::input("the plan has no rows").at(table.name()));
    }
    let factors = columns.into_iter();
    Ok(factors
        .map(|(_, factor, _, levels)| Factor { levels: Levels::List(levels), ..factor })
        .collect())
}

/// Reads a number or a time as this file writes them, and any other cell as it is.
fn level(
    cell: Written<'_>,
    (factor, is_whole): (&Factor, bool),
    checker: &Checker,
    table: &Table,
) -> Result<String> {
    let (notation, as_it_is) = (&table.notation, || checker.level(factor, cell.text));
    if factor.is_text {
        return as_it_is();
    }
    if cell.text.contains(':') {
        let default = checker.base.find(&factor.name).map(|(_, value)| value);
        let is_time = default.is_none_or(|value| matches!(value, Value::Time(_) | Value::Empty));
        return as_it_is().or_else(|refusal| match notation.time(cell) {
            _ if !is_time => Err(refusal),
            time => checker.level(factor, &time.map_err(Error::input)?.to_string()),
        });
    }
    let plain = notation.plain(cell);
    match plain.parse::<f64>() {
        Ok(_) if is_whole && plain.contains('.') => {
            checker.level(factor, &notation.integer(cell).map_err(Error::input)?.to_string())
        }
        Ok(_) => checker.level(factor, &plain),
        Err(_) if cell.text.ends_with('%') && !is_whole => as_it_is().or_else(|_| {
            checker.level(factor, &notation.float(cell).map_err(Error::input)?.to_string())
        }),
        Err(_) => as_it_is(),
    }
}

fn headless(table: &Table, checker: &Checker) -> Error {
    let title = table.widest_title();
    let slip = title.and_then(|(line, cells)| Some((line, checker.factor(cells.get(0)).err()?)));
    match slip {
        Some((line, error)) => error.at(table.place(line)),
        None => Error::input("the plan has no header of parameter names").at(table.name()),
    }
}
