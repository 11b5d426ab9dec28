//! Between text and the user's own types, through serde.

pub(crate) mod clock;
mod datum;
mod fields;
pub(crate) mod json;
pub(crate) mod literal;
mod misread;
mod notation;
pub(crate) mod parameters;
mod parts;

pub(crate) use datum::Datum;
pub(crate) use fields::Emitted;
pub(crate) use misread::Misread;
pub use notation::Decimal;
pub(crate) use notation::Notation;
pub(crate) use parts::Variant;

pub(crate) type Read<T> = Result<T, Misread>;

/// The name of the newtype as which a `Time` passes through serde.
pub(crate) const TIME: &str = "devs::Time";
