//! A message without its type.

use core::fmt;

use serde::Serialize;

use crate::{Fields, Message, Time, Value, ValueError};

/// An output on its way, whose payload is read only if it is asked for.
#[derive(Clone, Copy)]
pub struct DynMessage<'a> {
    position: usize,
    port: &'static str,
    payload: Option<&'a dyn Readable>,
}

trait Readable {
    fn read_fields(&self, fields: &mut Fields) -> Result<bool, ValueError>;
    fn tagged_value(&self) -> Result<Value, ValueError>;
}

impl<T: Serialize> Readable for T {
    fn read_fields(&self, fields: &mut Fields) -> Result<bool, ValueError> {
        fields.read(self)
    }

    fn tagged_value(&self) -> Result<Value, ValueError> {
        Value::from_serialize(self)
    }
}

impl<'a> DynMessage<'a> {
    /// `message`, without its type.
    #[inline(always)]
    pub fn new<T: Message + Serialize>(message: &'a T) -> Self {
        Self { payload: Some(message), ..Self::opaque(message) }
    }

    #[inline(always)]
    pub(crate) fn opaque<T: Message>(message: &T) -> Self {
        Self { position: message.position(), port: message.port(), payload: None }
    }

    /// The name of the port.
    #[must_use]
    #[inline]
    pub fn port(self) -> &'static str {
        self.port
    }

    /// The port's position among the outputs of its model.
    #[must_use]
    #[inline]
    pub fn position(self) -> usize {
        self.position
    }

    /// The payload.
    ///
    /// # Errors
    /// If its `Serialize` fails. Within a model, also if that is lacking on some output of the sender.
    pub fn value(self) -> Result<Value, ValueError> {
        Ok(match self.readable()?.tagged_value()? {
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
    #[inline]
    pub fn read_fields(self, fields: &mut Fields) -> Result<bool, ValueError> {
        self.readable()?.read_fields(fields)
    }

    #[inline]
    fn readable(self) -> Result<&'a dyn Readable, ValueError> {
        const LACKING: &str = "its fields are not known: every output of its sender needs serde's \
                               `Serialize`, and a type that does not depend on a parameter of the coupled model";
        self.payload.ok_or_else(|| ValueError(LACKING.into()))
    }
}

impl fmt::Debug for DynMessage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynMessage").field("port", &self.port).finish_non_exhaustive()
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
