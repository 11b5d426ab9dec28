//! Values as text for people.

use core::fmt;

use super::Value;

/// A plain value as one would type it, with nothing for `Empty`; then `[1, 2]` and `{x: 1, y: 2}`.
///
/// A float has the fewest digits that read back to it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.pad(""),
            Self::Bool(flag) => flag.fmt(f),
            Self::Int(number) => number.fmt(f),
            Self::Float(number) if is_extreme(*number) => fmt::LowerExp::fmt(number, f),
            Self::Float(number) => number.fmt(f),
            Self::Time(time) => time.fmt(f),
            Self::Text(text) => f.pad(text),
            Self::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("]")
            }
            Self::Record(fields) => {
                f.write_str("{")?;
                for (index, (name, field)) in fields.iter().enumerate() {
                    write!(f, "{}{name}: {field}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("}")
            }
        }
    }
}

/// Whether plain notation would be mostly zeros.
fn is_extreme(number: f64) -> bool {
    number != 0.0 && !(1e-7..1e16).contains(&number.abs())
}
