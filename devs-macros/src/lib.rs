//! The macros of `devs-dsl`.
