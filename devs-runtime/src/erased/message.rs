//! A message without its type.

use core::fmt;

use serde::Serialize;

use crate::{Fields, Message, Time, Value, ValueError};

/// An output on its way, whose payload is read only if it is asked for.
#[derive(Clone, Copy)]
pub struct DynMessage<'a>(&'a dyn Readable);

/// Without serde, only the port can be read.
trait Readable {
    fn position(&self) -> usize;
    fn port(&self) -> &'static str;

    fn read_fields(&self, _: &mut Fields) -> Result<bool, ValueError> {
        Err(ValueError(LACKING.into()))
    }

    fn tagged_value(&self) -> Result<Value, ValueError> {
        Err(ValueError(LACKING.into()))
    }

    fn number(&self, _field: &str) -> Option<f64> {
        None
    }
}

const LACKING: &str = "its fields are not known: every output of its sender needs serde's \
                       `Serialize`, and a type that does not depend on a parameter of the coupled model";

impl<T: Message + Serialize> Readable for T {
    fn position(&self) -> usize {
        Message::position(self)
    }

    fn port(&self) -> &'static str {
        Message::port(self)
    }

    fn read_fields(&self, fields: &mut Fields) -> Result<bool, ValueError> {
        fields.read(self)
    }

    fn tagged_value(&self) -> Result<Value, ValueError> {
        Value::from_serialize(self)
    }

    fn number(&self, field: &str) -> Option<f64> {
        crate::value::number::number(self, field)
    }
}

/// The position and the name of the port of a message that has no `Serialize`.
pub(crate) struct Opaque(pub(crate) usize, pub(crate) &'static str);

impl Readable for Opaque {
    fn position(&self) -> usize {
        self.0
    }

    fn port(&self) -> &'static str {
        self.1
    }
}

impl<'a> DynMessage<'a> {
    /// `message`, without its type.
    #[inline(always)]
    pub fn new<T: Message + Serialize>(message: &'a T) -> Self {
        Self(message)
    }

    pub(crate) fn opaque(port: &'a Opaque) -> Self {
        Self(port)
    }

    /// The name of the port.
    #[must_use]
    #[inline]
    pub fn port(self) -> &'static str {
        self.0.port()
    }

    /// The port's position among the outputs of its model.
    #[must_use]
    #[inline]
    pub fn position(self) -> usize {
        self.0.position()
    }

    /// The payload.
    ///
    /// # Errors
    /// If its `Serialize` fails. Within a model, also if that is lacking on some output of the sender.
    pub fn value(self) -> Result<Value, ValueError> {
        Ok(match self.0.tagged_value()? {
            Value::Record(mut variant) => {
                variant.pop().map_or(Value::Empty, |(_, payload)| payload)
            }
            _ => Value::Empty,
        })
    }

    /// Reads the payload into `fields`, and tells whether their names are others than before.
    ///
    /// # Errors
    /// As [`value`](Self::value).
    #[doc(hidden)]
    #[inline]
    pub fn read_fields(self, fields: &mut Fields) -> Result<bool, ValueError> {
        self.0.read_fields(fields)
    }

    /// A short way to one of the [`Fields`] that is a number, a time or a boolean, as an `f64`. An
    /// absent option is NaN. With `None`, which is given for all but plain structs, read the fields.
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub fn number(self, field: &str) -> Option<f64> {
        self.0.number(field)
    }
}

impl fmt::Debug for DynMessage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynMessage").field("port", &self.port()).finish_non_exhaustive()
    }
}

/// An output of a [`DynSimulation`](crate::DynSimulation).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DynOutput {
    /// The date.
    pub date: Time,
    /// The name of the port.
    pub port: &'static str,
    /// The payload.
    pub value: Value,
}
