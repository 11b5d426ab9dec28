//! Text and files, in and out: events, tables, samples, traces and diagrams.

pub(crate) mod data;
pub(crate) mod input;
pub(crate) mod names;
pub(crate) mod output;
pub(crate) mod structure;
