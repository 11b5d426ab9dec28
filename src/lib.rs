//! DEVS models as plain Rust structs.

#[cfg(feature = "lab")]
pub use devs_lab as lab;
#[cfg(feature = "models")]
pub use devs_models as models;
pub use devs_runtime::*;
