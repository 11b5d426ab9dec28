//! Rows as structs: the data that a model is built from.

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use super::column::Column;
use super::columns::Columns;
use super::header::headings;
use super::reading::RowReading;
use super::{Cells, InputOptions, Lines, Table, TableShape};
use crate::error::Error;
use crate::formats::data::{OptionSource, ParseError, Read};
use crate::formats::names::{self, quoted};

const MOST_ROWS: usize = 50_000_000;

/// Reads a table whose header names the fields of the struct `T`.
pub(crate) fn records<T: DeserializeOwned>(
    lines: Lines,
    options: &InputOptions,
) -> Result<Vec<T>, Error> {
    let mut fields = &[][..];
    let _ = T::deserialize(FieldNames(&mut fields));
    if fields.is_empty() {
        return Err(Error::input("a row must be a struct with named fields").at(lines.name()));
    }
    let (mut table, columns) = open(lines, options, fields)?;
    let (mut rows, mut columns, mut known) =
        (Vec::new(), columns, table.header.as_ref().map(Cells::len));
    while table.advance()? {
        if rows.len() == MOST_ROWS {
            return Err(table.refuse(format_args!("the limit is {MOST_ROWS} rows")));
        }
        // JSON Lines may bring more columns.
        if table.header.as_ref().map(Cells::len) != known {
            (columns, known) =
                (columns_of(&mut table, options)?, table.header.as_ref().map(Cells::len));
        }
        let row = RowReading::attempt(&table, &|row| {
            T::deserialize(Columns { column: &columns, port: None, row })
        });
        rows.push(row.map_err(|misread| explain(&table, &columns, misread))?);
    }
    if !rows.is_empty() {
        conclude(&table, &columns)?;
    }
    Ok(rows)
}

fn open(lines: Lines, options: &InputOptions, fields: &[&str]) -> Result<(Table, Column), Error> {
    let is_header = |cells: &Cells| {
        let headings = headings(cells, options);
        let is_named = |field: &&&str| {
            headings.iter().any(|heading| {
                names::same(heading.key.split('.').next().unwrap_or_default(), field)
            })
        };
        fields.iter().filter(is_named).count() * 2 >= fields.len()
    };
    let shape = TableShape {
        is_header: &is_header,
        is_data: &|_| false,
        takes_any_header: !options.columns.is_empty(),
    };
    let mut table = Table::open(lines, options, &shape, OptionSource::Code)?;
    if table.header.is_none() {
        let remedy = table.notation.remedy("give columns these names", "column");
        let cause = format!(
            "no line is a header with the columns {}{remedy}",
            names::list(fields.iter().copied())
        );
        return Err(Error::input(cause).at(table.name()));
    }
    let columns = columns_of(&mut table, options)?;
    if options.gaps || options.origin.is_some() {
        let time = columns.part("time").filter(|_| fields.contains(&"time"));
        table.notation.times.date_column =
            Some(time.map(|time| time.name.clone().into()).unwrap_or_default());
    }
    Ok((table, columns))
}

fn columns_of(table: &mut Table, options: &InputOptions) -> Result<Column, Error> {
    let mut columns = Column::default();
    for heading in table.headings(options)? {
        columns.add(
            table.header.as_ref().map_or("", |header| header.get(heading.index)),
            &heading.key,
            heading.index,
        );
    }
    Ok(columns)
}

fn explain(table: &Table, columns: &Column, mut misread: ParseError) -> Error {
    if let (Some(field), None) = (misread.missing, &misread.place) {
        misread.cause = columns.lacks(field, &table.notation);
    }
    table.misread(table.line, &misread)
}

fn conclude(table: &Table, columns: &Column) -> Result<(), Error> {
    let times = &table.notation.times;
    if times.date_column.is_some() && !times.is_date_read.get() {
        let column = times.date_column.as_ref().and_then(|column| column.get());
        let what = column.map_or("no field is".into(), |name| format!("{} is not", quoted(name)));
        return Err(Error::input(format_args!(
            "an origin or gaps are for dates, and {what} a `Time`"
        ))
        .at(table.name()));
    }
    table.tell_of_unread("nothing", Some(columns));
    Ok(())
}

/// Learns a struct's fields, and reads nothing.
struct FieldNames<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = ParseError;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(de::Error::custom("there is nothing to read"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
