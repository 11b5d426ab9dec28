//! Between text and the user's own types, through serde.

pub(crate) mod clock;
mod datum;
mod exact;
pub(crate) mod json;
pub(crate) mod literal;
mod notation;
mod output;
pub(crate) mod parameters;
mod parse_error;
mod parts;
pub(crate) mod stamp;
mod times;

pub use clock::ClockForm;
pub(crate) use datum::{CellKind, Datum};
pub(crate) use exact::Exact;
pub use notation::DecimalMark;
pub(crate) use notation::{Notation, OptionSource, Written};
pub(crate) use output::{Emitted, OutputRow, RowReader};
pub(crate) use parse_error::ParseError;
pub(crate) use parts::DatumVariant;
pub use stamp::DateOrder;
pub use times::TimeUnit;
pub(crate) use times::{FIRST, TimeForms, WrittenTime};

pub(crate) type Read<T> = Result<T, ParseError>;

/// The name of the newtype as which a `Time` passes through serde.
pub(crate) const TIME: &str = "devs::Time";

/// Whether the type with this name is one that `Value::as_f64` takes for a number.
pub(crate) fn is_numeric(name: &str) -> bool {
    const NAMES: &str = "bool f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize Time";
    let name = name.strip_prefix("Option<").and_then(|rest| rest.strip_suffix('>')).unwrap_or(name);
    NAMES.split(' ').any(|known| known == name)
}
