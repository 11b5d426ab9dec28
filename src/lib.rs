//! DEVS models as plain Rust structs.

#[cfg(doctest)]
mod manual;

#[cfg(feature = "lab")]
pub use devs_lab as lab;
pub use devs_macros::{atomic, choice, coupled, ports};
#[cfg(feature = "models")]
pub use devs_models as models;
pub use devs_runtime::*;

/// What nearly every model needs: `use devs::prelude::*;`.
pub mod prelude {
    pub use devs_macros::{atomic, choice, coupled, ports};
    pub use devs_runtime::rand::RngExt as _;
    pub use devs_runtime::view::{TestBench, View, Views};
    pub use devs_runtime::{
        Atomic, Bag, Cx, Dynamic, Links, Many, Model, Next, Outputs, Payload, Settings, Simulation,
        Time,
    };
}
