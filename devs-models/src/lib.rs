//! The model base of `devs-dsl`.
