//! The behaviour of the DSL and its simulators, a file for each subject.

mod advance;
mod answers;
mod bags;
mod cases;
mod classic;
mod clock;
mod context;
mod couplings;
mod declarations;
#[cfg(feature = "serde")]
mod erased;
mod errors;
#[cfg(all(feature = "serde", feature = "threads"))]
mod initial_elapsed;
mod large_steps;
mod parts;
mod random;
mod reading;
mod real_time;
mod requests;
#[cfg(all(feature = "serde", feature = "threads"))]
mod select_function;
mod shorthands;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "threads")]
mod threads;
mod time;
mod traces;
mod views;
mod warnings;
