//! The runtime of `devs-dsl`.

mod time;
mod value;

pub use time::{Time, TimeError};
pub use value::Value;
#[cfg(feature = "serde")]
pub use value::ValueError;
