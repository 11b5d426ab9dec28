//! The laboratory, through the command lines of the examples and of a fixture.

mod checkout;
mod checkpoints;
mod explore;
mod hard_use;
mod input_files;
mod library;
mod misleading;
mod optimize;
mod plans;
mod platforms;
mod queue;
mod ranks;
mod real_time;
mod released;
mod report;
mod resume;
mod run;
mod spread;
mod stored_studies;
mod structure;
mod stuck_runs;
mod support;
mod sweeps;
mod views;
