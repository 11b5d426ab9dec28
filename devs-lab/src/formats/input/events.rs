//! Rows as input events.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::Path;

use devs_runtime::Time;
use serde::de::{DeserializeOwned, Deserializer, Visitor};

use super::columns::Columns;
use super::headerless::Headerless;
use super::layout::{self, TableLayout};
use super::lines::Lines;
use super::options::InputOptions;
use super::reading::RowReading;
use super::replay::Replay;
use super::start::TableShape;
use super::table::Table;
use super::words::Words;
use crate::error::{Error, Result};
use crate::formats::data::{DatumVariant, OptionSource, ParseError, Read};
use crate::formats::names::{self, quoted};

/// The most events in a file, which is held in memory to be sorted.
const MOST_EVENTS: usize = 200_000_000;

/// One row of a file. Its date is exact if the two bounds are equal.
#[derive(Clone, Debug)]
pub(crate) struct InputEvent<I> {
    pub(crate) earliest: Time,
    pub(crate) latest: Time,
    pub(crate) input: I,
}

type Uncertain<I> = (RangeInclusive<Time>, I);

/// Reads events one at a time, in the order of the file.
pub(crate) struct EventReader {
    table: Table,
    options: InputOptions,
    /// From the first row on, if there is a header.
    layout: Option<TableLayout>,
    /// How many columns the layout knows of. JSON Lines may bring more.
    columns: usize,
    headerless: Headerless,
    started: bool,
}

/// Reads a row as a variant of an enum of input ports.
type ReadInput<'a, I> = &'a dyn Fn(EventRow<'_>) -> Read<I>;

impl EventReader {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path, options: &InputOptions) -> Result<Self> {
        Self::new(Lines::open(path)?, options)
    }

    pub(crate) fn new(lines: Lines, options: &InputOptions) -> Result<Self> {
        let is_header = |cells: &_| layout::is_header(cells, options);
        let shape =
            TableShape { is_header: &is_header, is_data: &layout::is_data, takes_any_header: true };
        let table = Table::open(lines, options, &shape, OptionSource::Flags)?;
        Ok(Self {
            table,
            options: options.clone(),
            layout: None,
            columns: 0,
            headerless: Headerless::default(),
            started: false,
        })
    }

    /// The next event; `I` is an enum of input ports.
    pub(crate) fn next<I: DeserializeOwned>(&mut self) -> Result<Option<InputEvent<I>>> {
        let read: ReadInput<'_, I> = &|row| I::deserialize(row);
        if !self.advance(&|row| read(row).map(drop))? {
            return Ok(None);
        }
        let event = match &self.layout {
            Some(layout) => layout.dates(&self.table).and_then(|dates| {
                Ok((dates, input(&self.table, PayloadPlace::Under(layout), read)?))
            }),
            None => self.headerless.read(&mut self.table, &|table, start| {
                input(table, PayloadPlace::From(start), read)
            }),
        };
        let ((earliest, latest), input) = event.map_err(|misread| self.explain(misread))?;
        Ok(Some(InputEvent { earliest, latest, input }))
    }

    /// Every event, by date and then in the order of the file. An uncertain date is an error.
    pub(crate) fn exact<I: DeserializeOwned>(mut self) -> Result<Vec<(Time, I)>> {
        let mut events = Vec::new();
        while let Some(event) = self.next()? {
            self.check_exact(event.earliest, event.latest)?;
            if events.len() == MOST_EVENTS || events.try_reserve(1).is_err() {
                return Err(self.too_many());
            }
            events.push((event.earliest, event.input));
        }
        if !events.is_sorted_by_key(|event| event.0) {
            events.sort_by_key(|event| event.0);
        }
        Ok(events)
    }

    /// Every event in the order of the file, and what it takes to write them with other dates.
    pub(crate) fn uncertain<I: DeserializeOwned>(mut self) -> Result<(Vec<Uncertain<I>>, Replay)> {
        let mut events = Vec::new();
        let mut replay = Replay::new(&self.table, &self.options);
        while let Some(event) = self.next()? {
            if events.len() == MOST_EVENTS || events.try_reserve(1).is_err() {
                return Err(self.too_many());
            }
            events.push((event.earliest..=event.latest, event.input));
            replay.add(&self.table, self.layout.as_ref(), self.headerless.date_cells);
        }
        Ok((events, replay))
    }

    /// Refuses the current row if its date is an interval.
    pub(crate) fn check_exact(&self, earliest: Time, latest: Time) -> Result<()> {
        if earliest == latest {
            return Ok(());
        }
        Err(self.table.refuse(format_args!(
            "the date is uncertain, from {earliest} to {latest}, and a run needs exact dates; \
             use `explore` to see every history that it allows"
        )))
    }

    fn too_many(&self) -> Error {
        self.table.refuse(format_args!(
            "there are more events than fit in memory, or than the limit of {MOST_EVENTS}"
        ))
    }

    /// `probe` reads a row, which shows the columns that the ports have a use for.
    fn advance(&mut self, probe: ReadInput<'_, ()>) -> Result<bool> {
        let is_first = !std::mem::replace(&mut self.started, true);
        if is_first && self.table.header.is_some() {
            self.lay_out(None)?;
        }
        let has_row = self.table.advance()?;
        match (&self.table.header, &self.layout) {
            (None, _) if is_first => {
                layout::check_titles(&self.table, has_row)?;
                if let Some((_, column)) = self.options.columns.first().filter(|_| has_row) {
                    let cause = format!(
                        "there is no header, and so no column {}; give each column's number",
                        quoted(column)
                    );
                    return Err(self.table.refuse(cause));
                }
            }
            (_, Some(layout)) if is_first && has_row && !layout.has_dates() => {
                let _ = input(&self.table, PayloadPlace::Under(layout), probe);
                let time = layout.choose_time(&self.table, &layout.payload.unused())?;
                self.lay_out(Some(time))?;
            }
            (Some(header), Some(layout)) if header.len() > self.columns => {
                self.lay_out(layout.time)?
            }
            _ => {}
        }
        match &mut self.layout {
            _ if is_first && !has_row => {
                self.table.note(format_args!("{} holds no events", self.table.name()))
            }
            Some(layout) if is_first => layout.find_day(&self.table)?,
            layout if !has_row => {
                self.table.tell_of_unread("no port", layout.as_ref().map(|layout| &layout.payload))
            }
            _ => {}
        }
        Ok(has_row)
    }

    /// `time` is the column of the dates, if the header does not name it.
    fn lay_out(&mut self, time: Option<usize>) -> Result<()> {
        let headings = self.table.headings(&self.options)?;
        let mut layout = TableLayout::new(&self.table, headings, time)?;
        let header = self.table.header.clone().unwrap_or_default();
        if let Some(before) = self.layout.as_ref().filter(|before| before.has_dates()) {
            let unread = before.payload.unused();
            (0..self.columns)
                .filter(|&index| !unread.contains(&header.get(index)))
                .for_each(|index| layout.payload.mark_read(index));
            layout.day = before.day;
        }
        for (name, ..) in
            self.table.notation.times.units.iter_mut().filter(|(name, ..)| name == "time")
        {
            layout.time.map_or("time", |time| header.get(time)).clone_into(name);
        }
        layout.time.into_iter().for_each(|time| self.table.set_label_column(time));
        (self.table.asides.port, self.columns, self.layout) =
            (layout.port, header.len(), Some(layout));
        Ok(())
    }

    fn explain(&self, mut misread: ParseError) -> Error {
        if let (Some(field), None) = (misread.missing, &misread.place) {
            misread.cause = match &self.layout {
                None => format!("the row ends before its `{field}`"),
                Some(_) if ["time", "port"].contains(&field) => {
                    format!("the payload's own `{field}` needs a column `value.{field}`")
                }
                Some(layout) => layout.payload.lacks(field, &self.table.notation),
            };
        }
        self.table.misread(self.table.line, &misread)
    }
}

fn input<I>(table: &Table, payload: PayloadPlace<'_>, read: ReadInput<'_, I>) -> Read<I> {
    RowReading::attempt(table, &|row| read(EventRow { row, payload }))
}

/// A row, as a variant of an enum of ports.
struct EventRow<'a> {
    row: RowReading<'a>,
    payload: PayloadPlace<'a>,
}

/// Where its port and its payload are.
#[derive(Clone, Copy)]
enum PayloadPlace<'a> {
    Under(&'a TableLayout),
    /// With no header, from this cell on.
    From(usize),
}

fn port(text: &str, ports: &'static [&'static str]) -> Read<&'static str> {
    let known = ports.iter().copied();
    let cause = match (names::position(text, known.clone()), ports) {
        (Some(index), _) => return Ok(ports[index]),
        (None, []) => return Err(ParseError::new("the model has no input port")),
        (None, [only]) if text.is_empty() => return Ok(only),
        (None, _) if text.is_empty() => format!(
            "say which port: {}; name their column with `--column port=NAME`",
            names::list(known)
        ),
        (None, _) => names::unknown("input port", text, known),
    };
    Err(ParseError::new(cause).within("port"))
}

impl<'de> Deserializer<'de> for EventRow<'_> {
    type Error = ParseError;

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        ports: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        let (reading, row) = (self.row, self.row.cells);
        let next = &match self.payload {
            PayloadPlace::From(start) => Cell::new(start),
            PayloadPlace::Under(layout) => {
                let name = port(layout.port.map_or("", |index| row.get(index)), ports)?;
                let data = Columns { column: &layout.payload, port: Some(name), row: reading };
                return visitor.visit_enum(DatumVariant { name, data });
            }
        };
        let word = row.get(next.get());
        let is_named = !matches!(ports, [only] if !names::same(word, only));
        let name = port(if is_named { word } else { "" }, ports)?;
        let start = next.get() + usize::from(is_named);
        next.set(start);
        let data = Words { row: reading, next, field: "value", depth: 0 };
        let input = visitor.visit_enum(DatumVariant { name, data })?;
        // CD++ has a value on every line, even for a port that carries none.
        let spare = usize::from(is_named && next.get() == start);
        if row.len() > next.get() + spare {
            let extra = quoted(row.get(next.get() + spare));
            return Err(ParseError::new(format_args!(
                "{extra} is more than the port `{name}` takes"
            )));
        }
        Ok(input)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(ParseError::new("the model has no input port"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
