//! The laboratory, through the command lines of the examples and of a fixture.

mod checkout;
mod input_files;
mod run;
mod structure;
mod support;
