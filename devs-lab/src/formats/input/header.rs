//! The columns of a header, by the names that fields know them by.

use super::column::Column;
use super::options::InputOptions;
use super::split::Cells;
use super::table::Table;
use crate::error::{Error, Result};
use crate::formats::data::{CellKind, TimeUnit};
use crate::formats::names::{self, quoted};

#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub(super) index: usize,
    /// The name that the user gave it, or else its own without any unit.
    pub(super) key: String,
}

/// Splits `time (s)` or `time [s]`.
pub(super) fn without_unit(name: &str) -> (&str, &str) {
    let unit = name.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    unit.map_or((name, ""), |(name, unit)| (name.trim_end(), unit))
}

fn find(header: &Cells, column: &str) -> Option<usize> {
    let bare =
        || header.iter().enumerate().filter(|(_, name)| names::same(without_unit(name).0, column));
    names::position(column, header.iter())
        .or_else(|| bare().next().filter(|_| bare().count() == 1).map(|(index, _)| index))
}

/// Every column that has a name. One that the user has put another in the place of fits no field.
pub(super) fn headings(header: &Cells, options: &InputOptions) -> Vec<Heading> {
    let given = options.columns.iter().filter_map(|(key, column)| {
        Some(Heading { index: find(header, column)?, key: key.clone() })
    });
    let given: Vec<_> = given.collect();
    let own = header.iter().enumerate().filter(|&(index, name)| {
        !name.is_empty() && given.iter().all(|heading| heading.index != index)
    });
    let own = own.map(|(index, name)| {
        let key = without_unit(name).0;
        let is_replaced = given.iter().any(|heading| names::same(&heading.key, key));
        Heading { index, key: if is_replaced { format!("({name})") } else { key.to_owned() } }
    });
    let mut all: Vec<_> = own.chain(given.clone()).collect();
    all.sort_by_key(|heading| heading.index);
    all
}

/// The header of a file that has none, if the user has given every column by its number.
pub(super) fn numbered(options: &InputOptions) -> Option<Cells> {
    let numbers = options
        .columns
        .iter()
        .map(|(_, column)| column.parse::<u16>().ok().filter(|&number| number > 0));
    let numbers: Vec<_> = numbers.collect::<Option<_>>()?;
    let mut header = Cells::default();
    for number in 1..=*numbers.iter().max()? {
        header.push(&number.to_string(), CellKind::Bare);
    }
    Some(header)
}

impl Table {
    /// The headings, once every column that the options name is found. A unit that was given for a
    /// field becomes that of its column.
    pub(super) fn headings(&mut self, options: &InputOptions) -> Result<Vec<Heading>> {
        let Some(header) = &self.header else { return Ok(Vec::new()) };
        if let Some((_, lost)) =
            options.columns.iter().find(|(_, column)| find(header, column).is_none())
        {
            return Err(Error::input(names::unknown("column", lost, header.iter()))
                .at(self.place(self.header_line)));
        }
        let headings = headings(header, options);
        for (name, ..) in &mut self.notation.times.units {
            let named = headings.iter().find(|heading| names::same(&heading.key, name));
            if let Some(index) = named.map(|heading| heading.index).or_else(|| find(header, name)) {
                header.get(index).clone_into(name);
            }
        }
        Ok(headings)
    }

    /// Names the columns that nothing has read, and the units that have changed nothing.
    pub(super) fn tell_of_unread(&self, reader: &str, columns: Option<&Column>) {
        let (file, times) = (self.name(), &self.notation.times);
        let unread = columns.map(Column::unused).unwrap_or_default();
        if !unread.is_empty() {
            self.note(format_args!(
                "{file}: {reader} reads the column {}",
                names::list(unread.iter().copied())
            ));
        }
        for missed in columns.iter().flat_map(|columns| columns.missed(&self.notation)) {
            self.note(format_args!("{file}: {missed}"));
        }
        for (name, ..) in times.units.iter().filter(|(.., is_read)| !is_read.get()) {
            self.note(format_args!(
                "{file}: a unit is given for {}, and no number is read from such a column",
                quoted(name)
            ));
        }
        if times.may_count_days.get() {
            let remedy = self.notation.remedy("if they are a spreadsheet's days, say `d`", "unit");
            self.note(format_args!("{file}: the dates are read as seconds{remedy}"));
        }
        let is_left = |name: &&str| {
            let is_seconds = ["", "s", "sec", "seconds"].contains(&without_unit(name).1);
            !is_seconds && !unread.contains(name) && times.unit.or(times.unit_of(name)).is_none()
        };
        for name in self.header.iter().flat_map(Cells::iter).filter(is_left) {
            let is_time = TimeUnit::named(without_unit(name).1).is_some();
            let remedy = if is_time {
                self.notation.remedy("make seconds of it", "unit")
            } else {
                String::new()
            };
            self.note(format_args!(
                "{file}: the column {} is read with no change of unit{remedy}",
                quoted(name)
            ));
        }
    }
}
