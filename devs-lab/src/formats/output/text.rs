//! Numbers and tables for people.

use crate::formats::names::printable;

/// Four significant digits, and nothing for NaN.
pub(crate) fn rounded(number: f64) -> String {
    match number.abs() {
        size if size.is_nan() => String::new(),
        size if size == 0.0 || size.is_infinite() => (number + 0.0).to_string(),
        size if !(1e-4..1e12).contains(&size) => format!("{number:.3e}"),
        _ if number.fract() == 0.0 => number.to_string(),
        size => format!("{number:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// `3 runs`, `1 run`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Rows of cells; the first is the header.
pub(crate) type TextTable = Vec<Vec<String>>;

/// The table in columns, for a terminal.
pub(crate) fn aligned(table: &TextTable) -> String {
    let rows: TextTable =
        table.iter().map(|row| row.iter().map(|c| printable(c)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count().min(60))).max()
    };
    let widths: Vec<_> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
