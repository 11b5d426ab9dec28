//! Rows as input events.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::Path;

use devs_runtime::Time;
use serde::de::{DeserializeOwned, Deserializer, Visitor};

use super::columns::Columns;
use super::date::{Dates, Origin, is_stamp, ordered};
use super::layout::{self, TableLayout};
use super::lines::Lines;
use super::replay::Replay;
use super::table::Table;
use super::words::Words;
use crate::error::{Error, Result, tell};
use crate::formats::data::{DatumVariant, Decimal, ParseError, Read};
use crate::formats::names::{self, quoted};

/// The most events in a file, which is held in memory to be sorted.
const MOST_EVENTS: usize = 200_000_000;

/// What a file cannot say about itself.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct InputOptions {
    /// The timestamp or the time in the input file that is date 0
    #[arg(long, value_name = "WHEN")]
    pub(crate) origin: Option<Origin>,
    /// The decimal mark, where a file leaves it in doubt
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal: Option<Decimal>,
}

impl InputOptions {
    /// The same, as flags.
    pub(crate) fn flags(self) -> impl Iterator<Item = String> {
        let decimal = self.decimal.map(|mark| format!("--decimal={mark:?}").to_lowercase());
        self.origin.map(|origin| format!("--origin={origin}")).into_iter().chain(decimal)
    }
}

/// One row of a file. Its date is exact if the two bounds are equal.
#[derive(Clone, Debug)]
pub(crate) struct InputEvent<I> {
    pub(crate) earliest: Time,
    pub(crate) latest: Time,
    #[allow(dead_code, reason = "a run has no use for it")]
    pub(crate) line: u64,
    pub(crate) input: I,
}

type Uncertain<I> = (RangeInclusive<Time>, I);

/// Reads events one at a time, in the order of the file, never further ahead than one row.
pub(crate) struct EventReader {
    table: Table,
    layout: Option<TableLayout>,
    origin: Option<Origin>,
    started: bool,
    /// In a row without a header, the first cell that has not been read.
    next_word: Cell<usize>,
}

impl EventReader {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path, options: InputOptions) -> Result<Self> {
        Self::new(Lines::open(path)?, options)
    }

    pub(crate) fn new(lines: Lines, options: InputOptions) -> Result<Self> {
        let table = Table::open(lines, options.decimal, &layout::is_header, &layout::is_data)?;
        let layout = table.header.as_ref().map(TableLayout::of);
        Ok(Self { table, layout, origin: options.origin, started: false, next_word: Cell::new(0) })
    }

    /// The next event; `I` is an enum of input ports.
    pub(crate) fn next<I: DeserializeOwned>(&mut self) -> Result<Option<InputEvent<I>>> {
        let Some((earliest, latest)) = self.advance()? else { return Ok(None) };
        let read = |omit_empty| I::deserialize(EventRow { reader: self, omit_empty });
        let input = match read(true) {
            // The field has no default, but its type may be able to read an empty cell.
            Err(ParseError { missing: Some(_), .. }) if self.layout.is_some() => read(false),
            input => input,
        };
        let input = input.map_err(|misread| self.explain(misread))?;
        Ok(Some(InputEvent { earliest, latest, line: self.table.line, input }))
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
        let mut replay = Replay::new(&self.table, self.layout.as_ref(), self.origin.is_some());
        while let Some(event) = self.next()? {
            if events.len() == MOST_EVENTS || events.try_reserve(1).is_err() {
                return Err(self.too_many());
            }
            events.push((event.earliest..=event.latest, event.input));
            replay.add(&self.table, self.date_words());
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

    fn advance(&mut self) -> Result<Option<(Time, Time)>> {
        let has_row = self.table.advance()?;
        let is_first = !std::mem::replace(&mut self.started, true);
        if is_first {
            layout::check_titles(&self.table, has_row)?;
        }
        if has_row {
            return self.dates().map(Some).map_err(|misread| self.explain(misread));
        }
        let unused = self.layout.as_ref().map(|layout| layout.payload.unused()).unwrap_or_default();
        let file = self.table.name();
        if is_first {
            tell("note", format_args!("{file} holds no events"));
        } else if !unused.is_empty() {
            let columns = names::list(unused.into_iter());
            tell("note", format_args!("{file}: no port reads the column {columns}"));
        }
        Ok(None)
    }

    /// In a row without a header, how many cells the date takes.
    fn date_words(&self) -> usize {
        let row = &self.table.row;
        // Blanks split `2024-03-01 08:30:00` and `5.5 ± 0.5`.
        let is_day = row.get(0).len() == 10 && is_stamp(row.get(0)) && row.get(1).contains(':');
        let mut words = 1 + usize::from(is_day);
        if ["..", "±", "+-", "+/-"].contains(&row.get(words)) {
            words += 2;
        }
        words
    }

    fn dates(&self) -> Read<(Time, Time)> {
        let Table { row, notation, .. } = &self.table;
        let read = |column, text| Dates { origin: self.origin, notation, column }.interval(text);
        let Some(layout) = &self.layout else {
            let words = self.date_words();
            self.next_word.set(words);
            return match words {
                1 => read("time", row.get(0)),
                _ => read("time", &row.iter().take(words).collect::<Vec<_>>().join(" ")),
            };
        };
        let time = layout.time.map_or("", |index| row.get(index));
        match layout.bounds.map(|(earliest, latest)| (row.get(earliest), row.get(latest))) {
            None | Some(("", "")) => read("time", time),
            Some((earliest, latest)) => {
                let latest = if latest.is_empty() { earliest } else { latest };
                ordered(read("earliest", earliest)?.0, read("latest", latest)?.1)
            }
        }
    }

    fn explain(&self, mut misread: ParseError) -> Error {
        if let (Some(field), None) = (misread.missing, &misread.place) {
            misread.cause = match &self.layout {
                None => format!("the row ends before its `{field}`"),
                Some(_) if ["time", "port"].contains(&field) => {
                    format!("the payload's own `{field}` needs a column `value.{field}`")
                }
                Some(layout) => match names::nearest(field, layout.payload.unused().into_iter()) {
                    Some(near) => format!("no column is `{field}`; is it {}?", quoted(near)),
                    None => format!("the header has no column `{field}`"),
                },
            };
        }
        self.table.misread(self.table.line, &misread)
    }
}

/// The current row, as a variant of an enum of ports.
struct EventRow<'a> {
    reader: &'a EventReader,
    omit_empty: bool,
}

fn port(text: &str, ports: &'static [&'static str]) -> Read<&'static str> {
    let known = ports.iter().copied();
    let cause = match (names::position(text, known.clone()), ports) {
        (Some(index), _) => return Ok(ports[index]),
        (None, []) => return Err(ParseError::new("the model has no input port")),
        (None, [only]) if text.is_empty() => return Ok(only),
        (None, _) if text.is_empty() => format!("say which port: {}", names::list(known)),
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
        let EventReader { table: Table { row, notation, .. }, layout, next_word: next, .. } =
            self.reader;
        if let Some(layout) = layout {
            let name = port(layout.port.map_or("", |index| row.get(index)), ports)?;
            let (column, omit_empty) = (&layout.payload, self.omit_empty);
            let data = Columns { column, port: Some(name), row, notation, omit_empty };
            return visitor.visit_enum(DatumVariant { name, data });
        }
        let word = row.get(next.get());
        let is_named = !matches!(ports, [only] if !names::same(word, only));
        let name = port(if is_named { word } else { "" }, ports)?;
        let start = next.get() + usize::from(is_named);
        next.set(start);
        let data = Words { row, next, notation, field: "value", depth: 0 };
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
