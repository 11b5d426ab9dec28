//! Rows as structs: the data that a model is built from.

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use super::columns::{Column, Columns};
use super::layout::without_unit;
use super::{Cells, Lines, Table};
use crate::error::Error;
use crate::formats::data::{ParseError, Read};
use crate::formats::names::{self, quoted};

const MOST_ROWS: usize = 50_000_000;

/// Reads a table whose header names the fields of the struct `T`.
pub(crate) fn records<T: DeserializeOwned>(lines: Lines) -> Result<Vec<T>, Error> {
    let mut fields = &[][..];
    let _ = T::deserialize(FieldNames(&mut fields));
    if fields.is_empty() {
        return Err(Error::input("a row must be a struct with named fields").at(lines.name()));
    }
    let is_header = |cells: &Cells| {
        let outer = |cell| without_unit(cell).0.split('.').next().unwrap_or_default();
        let named =
            fields.iter().filter(|field| cells.iter().any(|cell| names::same(outer(cell), field)));
        named.count() * 2 >= fields.len()
    };
    let mut table = Table::open(lines, None, &is_header, &|_| false)?;
    table.notation.lacks_flag();
    let Some(header) = &table.header else {
        let cause =
            format!("no line is a header with the columns {}", names::list(fields.iter().copied()));
        return Err(Error::input(cause).at(table.name()));
    };
    let mut columns = Column::default();
    for (index, name) in header.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        columns.add(name, without_unit(name).0, index);
    }
    let mut rows = Vec::new();
    while table.advance()? {
        if rows.len() == MOST_ROWS {
            return Err(table.refuse(format_args!("the limit is {MOST_ROWS} rows")));
        }
        rows.push(read_row(&table, &columns)?);
    }
    let unused = columns.unused();
    if !rows.is_empty() && !unused.is_empty() {
        let unused = names::list(unused.into_iter());
        table.note(format_args!("{}: nothing reads the column {unused}", table.name()));
    }
    Ok(rows)
}

fn read_row<T: DeserializeOwned>(table: &Table, column: &Column) -> Result<T, Error> {
    let Table { row, notation, .. } = table;
    let read =
        |omit_empty| T::deserialize(Columns { column, port: None, row, notation, omit_empty });
    let record = match read(true) {
        // The field has no default, but its type may be able to read an empty cell.
        Err(ParseError { missing: Some(_), .. }) => read(false),
        record => record,
    };
    record.map_err(|mut misread| {
        if let (Some(field), None) = (misread.missing, &misread.place) {
            let near = names::nearest(field, column.unused().into_iter());
            let hint = near.map(|near| format!("; is it {}?", quoted(near))).unwrap_or_default();
            misread.cause = format!("no column is `{field}`{hint}");
        }
        table.misread(table.line, &misread)
    })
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
