//! The laboratory of `devs-dsl`.
