//! Plans as tables: a column for each factor, and a row for each scenario.

use std::path::Path;

use devs_runtime::Value;

use super::factor::{Checker, Factor, Role};
use super::levels::Levels;
use crate::error::{Error, Result, tell};
use crate::formats::data::{Decimal, Notation};
use crate::formats::input::{Cells, Lines, Table};
use crate::formats::names::quoted;

const MOST_ROWS: usize = 10_000_000;

pub(super) fn read(
    path: &Path,
    decimal: Option<Decimal>,
    checker: &Checker,
) -> Result<Vec<Factor>> {
    let is_header = |cells: &Cells| {
        let is_number = |cell: &str| cell.starts_with(|first: char| first.is_ascii_digit());
        cells.iter().any(|cell| checker.factor(cell).is_ok()) && !cells.iter().any(is_number)
    };
    let is_data = |cells: &Cells| cells.iter().all(|cell| cell.parse::<f64>().is_ok());
    let mut table = Table::open(Lines::open(path)?, decimal, &is_header, &is_data)?;
    let Some(header) = table.header.clone() else { return Err(headless(&table, checker)) };
    let mut columns = Vec::new();
    for (index, name) in header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let factor =
            checker.factor(name).map_err(|error| error.at(table.place(table.header_line)))?;
        columns.push((index, factor, Vec::new()));
    }
    while table.advance()? {
        if table.bare_rows > 0 {
            let place = table.place(table.line);
            tell(
                "note",
                format_args!("{place}: the row above has only empty cells, and is no run"),
            );
        }
        for (index, factor, levels) in &mut columns {
            let name = header.get(*index);
            if matches!(factor.role, Role::Label) && is_total(table.row.get(*index)) {
                let place = table.place(table.line);
                tell("note", format_args!("{place}: this row looks like a total, and is run too"));
            }
            let level = match table.row.get(*index) {
                "" => {
                    factor.empty_cells += 1;
                    Ok(checker.default(factor))
                }
                cell => checker.level(factor, &plain(cell, name, factor, checker, &table.notation)),
            };
            let place = || format!("{}, column {}", table.place(table.line), quoted(name));
            levels.push(level.map_err(|error| error.at(place()))?);
            if levels.len() > MOST_ROWS {
                return Err(table.refuse(format_args!("the limit is {MOST_ROWS} rows")));
            }
        }
    }
    if columns.iter().all(|(_, _, levels)| levels.is_empty()) {
        return Err(Error::input("the plan has no rows").at(table.name()));
    }
    let factors = columns.into_iter();
    Ok(factors
        .map(|(_, factor, levels)| Factor { levels: Levels::List(levels), ..factor })
        .collect())
}

fn is_total(label: &str) -> bool {
    let label = label.trim_end_matches(':');
    ["total", "totals", "grand total", "sum"].iter().any(|word| label.eq_ignore_ascii_case(word))
}

/// A number of this file with a decimal point, and any other cell as it is.
fn plain(
    cell: &str,
    name: &str,
    factor: &Factor,
    checker: &Checker,
    notation: &Notation,
) -> String {
    let default = checker.base.find(&factor.name).map(|(_, value)| value);
    let is_text = matches!(factor.role, Role::Input | Role::Label)
        || matches!(default, Some(Value::Text(_) | Value::List(_) | Value::Record(_)));
    if is_text || cell.contains(':') {
        return cell.to_owned();
    }
    let plain = notation.plain(cell, name);
    if plain.parse::<f64>().is_ok() { plain.into() } else { cell.to_owned() }
}

fn headless(table: &Table, checker: &Checker) -> Error {
    let title = table.widest_title();
    let slip = title.and_then(|(line, cells)| Some((line, checker.factor(cells.get(0)).err()?)));
    match slip {
        Some((line, error)) => error.at(table.place(line)),
        None => Error::input("the plan has no header of parameter names").at(table.name()),
    }
}
