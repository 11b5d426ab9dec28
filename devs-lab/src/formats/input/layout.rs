//! Where an event file keeps its dates, its ports and its payloads.

use super::columns::Column;
use super::date::is_stamp;
use super::split::Cells;
use super::table::Table;
use crate::error::{Error, Result, tell};
use crate::formats::names::{self, quoted};

/// What a header says.
#[derive(Debug, Default)]
pub(super) struct TableLayout {
    pub(super) time: Option<usize>,
    /// The columns `earliest` and `latest`.
    pub(super) bounds: Option<(usize, usize)>,
    pub(super) port: Option<usize>,
    pub(super) payload: Column,
}

impl TableLayout {
    pub(super) fn of(header: &Cells) -> Self {
        let find = |name| find(header, name);
        let mut layout = Self {
            time: find("time").or_else(|| find("timestamp")),
            bounds: find("earliest").zip(find("latest")),
            port: find("port"),
            payload: Column::default(),
        };
        let (earliest, latest) = layout.bounds.unzip();
        for (index, name) in header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            if ![layout.time, earliest, latest, layout.port].contains(&Some(index)) {
                layout.payload.add(name, without_unit(name).0, index);
            }
        }
        layout
    }
}

fn find(header: &Cells, name: &str) -> Option<usize> {
    header.iter().position(|cell| names::same(without_unit(cell).0, name))
}

/// Splits `time (s)` or `time [s]`.
pub(super) fn without_unit(name: &str) -> (&str, &str) {
    let unit = name.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    unit.map_or((name, ""), |(name, unit)| (name.trim_end(), unit))
}

pub(super) fn is_header(cells: &Cells) -> bool {
    let has = |name| find(cells, name).is_some();
    // "Time, 12:30:00" is a detail of the export.
    let has_date = cells.iter().any(|cell| starts_as_a_date(cell) && cell.contains([':', '-']));
    (has("time") || has("timestamp") || (has("earliest") && has("latest"))) && !has_date
}

pub(super) fn is_data(cells: &Cells) -> bool {
    let first = cells.get(0);
    let is_in_a_date = |c: char| c.is_ascii_digit() || ".,:+-−±/=eE[] ".contains(c);
    starts_as_a_date(first)
        && !first.ends_with(',')
        && (is_stamp(first) || first.starts_with('[') || first.chars().all(is_in_a_date))
}

fn starts_as_a_date(text: &str) -> bool {
    text.trim_start_matches(['[', '-', '−', '+', '.', ' '])
        .starts_with(|c: char| c.is_ascii_digit())
}

/// Refuses a file whose header or first event would otherwise be passed over as a title.
pub(super) fn check_titles(table: &Table, has_rows: bool) -> Result<()> {
    if let Some(header) = &table.header {
        let units = header.iter().map(|name| (name, without_unit(name).1));
        for (name, _) in units.filter(|(_, unit)| !["", "s", "sec", "seconds"].contains(unit)) {
            let (file, name) = (table.name(), quoted(name));
            tell("note", format_args!("{file}: the column {name} is read with no change of unit"));
        }
        return Ok(());
    }
    let Some((line, cells)) = table.widest_title() else {
        return match table.titles.first() {
            Some((line, _)) => Err(Error::input("a quote is not closed").at(table.place(*line))),
            None => Ok(()),
        };
    };
    if !has_rows || (cells.len() > 1 && cells.len() >= table.row.len()) {
        let hint = match names::nearest("time", cells.iter()).filter(|_| cells.len() > 1) {
            Some(nearest) => format!("; is {} meant to be it?", quoted(nearest)),
            None => format!(", among {}", names::list(cells.iter())),
        };
        let cause = format!("this is no event, and as a header it has no column `time`{hint}");
        return Err(Error::input(cause).at(table.place(line)));
    }
    for (line, text) in &table.titles {
        let place = table.place(*line);
        let words: Vec<_> = text.split_whitespace().collect();
        if words.len() >= table.row.len() && words.last().is_some_and(|w| w.parse::<f64>().is_ok())
        {
            return Err(Error::input(format_args!(
                "{} is not a time; if the line is a title, start it with `#`",
                quoted(words[0])
            ))
            .at(place));
        }
        tell("note", format_args!("{place} is taken for a title: {}", quoted(text)));
    }
    Ok(())
}
