//! Input files as people save them: bytes to lines, lines to rows, rows to events.

mod asides;
mod column;
mod columns;
mod date;
mod events;
mod flags;
mod header;
mod headerless;
mod layout;
mod lines;
mod options;
mod reading;
mod records;
mod replay;
mod sheet;
mod source;
mod split;
mod start;
mod table;
mod words;

pub(crate) use events::EventReader;
pub(crate) use flags::InputFlags;
pub(crate) use lines::Lines;
pub use options::InputOptions;
pub(crate) use records::records;
pub(crate) use replay::Replay;
pub(crate) use split::Cells;
pub(crate) use start::{TableShape, is_number};
pub(crate) use table::Table;

/// The methods of a deserializer that read one cell, through `self.one(|datum| ...)`.
macro_rules! from_one_cell {
    ($($method:ident($($name:ident: $Type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($name: $Type,)* visitor: V) -> Read<V::Value> {
            self.one(|datum| datum.$method($($name,)* visitor))
        }
    )*};
}

/// Those of them that every source of cells shares.
macro_rules! plain_values_from_one_cell {
    () => {
        super::from_one_cell! {
            deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
            deserialize_i128() deserialize_u128() deserialize_f32() deserialize_f64()
            deserialize_bytes() deserialize_byte_buf() deserialize_identifier()
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }

        fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.visit_unit()
        }

        fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
            visitor.visit_unit()
        }

        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            name: &'static str,
            visitor: V,
        ) -> Read<V::Value> {
            if name == crate::formats::data::TIME {
                self.one(|datum| datum.deserialize_newtype_struct(name, visitor))
            } else {
                visitor.visit_newtype_struct(self)
            }
        }

        fn deserialize_tuple_struct<V: Visitor<'de>>(
            self,
            _: &str,
            length: usize,
            visitor: V,
        ) -> Read<V::Value> {
            self.deserialize_tuple(length, visitor)
        }
    };
}

use {from_one_cell, plain_values_from_one_cell};
