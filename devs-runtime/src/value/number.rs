//! One number out of a message, without reading the rest.

use core::fmt;

use serde::ser::{self, Impossible, Serialize, Serializer};

use crate::Time;
use crate::time::stored;

/// The field `name` of a variant of an enum of ports, if it is a plain number within plain structs.
#[inline(always)]
pub(crate) fn number<T: Serialize + ?Sized>(message: &T, name: &str) -> Option<f64> {
    message.serialize(Finder::<PORT> { name }).ok()
}

const PORT: u8 = 0;
const PAYLOAD: u8 = 1;
const FIELD: u8 = 2;
const TICKS: u8 = 3;

/// Looks for the rest of a dotted name. `AT` is how far it has come.
#[derive(Clone, Copy)]
struct Finder<'a, const AT: u8> {
    name: &'a str,
}

#[derive(Debug)]
struct NotFound;

impl fmt::Display for NotFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("there is no such number")
    }
}

impl core::error::Error for NotFound {}

impl ser::Error for NotFound {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

type Found<T = f64> = Result<T, NotFound>;

impl<const AT: u8> Finder<'_, AT> {
    #[inline(always)]
    fn here(self, number: f64) -> Found {
        let wanted = if AT == PAYLOAD { "value" } else { "" };
        if AT == TICKS || self.name == wanted { Ok(number) } else { Err(NotFound) }
    }
}

macro_rules! methods {
    ($($method:ident($($name:tt: $Type:ty),*) $(-> $Part:ident)? $(=> $number:expr)?;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $name: $Type)*) -> Found<methods!(@type $($Part)?)> {
            methods!(@value self $($number)?)
        }
    )*};
    (@type) => { f64 };
    (@type $Part:ident) => { Self::$Part };
    (@value $this:ident) => { Err(NotFound) };
    (@value $this:ident $number:expr) => { $this.here($number) };
}

impl<'a, const AT: u8> Serializer for Finder<'a, AT> {
    type Ok = f64;
    type Error = NotFound;
    type SerializeSeq = Impossible<f64, NotFound>;
    type SerializeTuple = Impossible<f64, NotFound>;
    type SerializeTupleStruct = Impossible<f64, NotFound>;
    type SerializeTupleVariant = Impossible<f64, NotFound>;
    type SerializeMap = Impossible<f64, NotFound>;
    type SerializeStruct = FieldFinder<'a>;
    type SerializeStructVariant = Impossible<f64, NotFound>;

    methods! {
        serialize_bool(flag: bool) => u8::from(flag).into();
        serialize_i8(it: i8) => it.into(); serialize_i16(it: i16) => it.into();
        serialize_i32(it: i32) => it.into(); serialize_i64(it: i64) => it as f64;
        serialize_u8(it: u8) => it.into(); serialize_u16(it: u16) => it.into();
        serialize_u32(it: u32) => it.into(); serialize_f64(it: f64) => it;
        serialize_u64(it: u64) => if AT == TICKS { Time::from_ticks(it).as_secs_f64() } else { it as f64 };
        serialize_none() => f64::NAN;
        serialize_f32(_: f32); serialize_char(_: char); serialize_str(_: &str); serialize_bytes(_: &[u8]);
        serialize_unit(); serialize_unit_struct(_: &'static str);
        serialize_unit_variant(_: &'static str, _: u32, _: &'static str);
        serialize_seq(_: Option<usize>) -> SerializeSeq;
        serialize_map(_: Option<usize>) -> SerializeMap;
        serialize_tuple(_: usize) -> SerializeTuple;
        serialize_tuple_struct(_: &'static str, _: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(_: &'static str, _: u32, _: &'static str, _: usize) -> SerializeTupleVariant;
        serialize_struct_variant(_: &'static str, _: u32, _: &'static str, _: usize) -> SerializeStructVariant;
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        AT != TICKS
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Found {
        self.here(0.0)?;
        inner.serialize(Finder::<FIELD> { name: "" })
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        inner: &T,
    ) -> Found {
        if name != stored::NAME {
            return inner.serialize(self);
        }
        self.here(0.0)?;
        inner.serialize(Finder::<TICKS> { name: "" })
    }

    #[inline(always)]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        inner: &T,
    ) -> Found {
        if AT == PORT {
            inner.serialize(Finder::<PAYLOAD> { name: self.name })
        } else {
            Err(NotFound)
        }
    }

    #[inline(always)]
    fn serialize_struct(self, _: &'static str, _: usize) -> Found<FieldFinder<'a>> {
        // In a row, these two are not the payload's own fields.
        let is_taken = AT == PAYLOAD && matches!(self.name, "time" | "port");
        if is_taken { Err(NotFound) } else { Ok(FieldFinder { name: self.name, found: None }) }
    }
}

struct FieldFinder<'a> {
    name: &'a str,
    found: Option<f64>,
}

impl ser::SerializeStruct for FieldFinder<'_> {
    type Ok = f64;
    type Error = NotFound;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &'static str,
        field: &T,
    ) -> Found<()> {
        if self.name == key {
            self.found = Some(field.serialize(Finder::<FIELD> { name: "" })?);
        } else if let Some(name) =
            self.name.strip_prefix(key).and_then(|rest| rest.strip_prefix('.'))
        {
            self.found = Some(field.serialize(Finder::<FIELD> { name })?);
        }
        Ok(())
    }

    #[inline(always)]
    fn end(self) -> Found {
        self.found.ok_or(NotFound)
    }
}
