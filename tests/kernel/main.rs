//! The behaviour of the DSL and its simulators, a file for each subject.

mod advance;
mod answers;
mod bags;
mod cases;
mod classic;
mod clock;
mod context;
mod couplings;
mod culprits;
#[cfg(feature = "serde")]
mod damaged;
mod declarations;
#[cfg(feature = "serde")]
mod erased;
mod errors;
mod halves;
#[cfg(all(feature = "serde", feature = "threads"))]
mod initial_elapsed;
mod large_steps;
#[cfg(feature = "serde")]
mod messages;
mod monitors;
mod newcomers;
#[cfg(feature = "serde")]
mod one_rank;
mod parts;
mod question_order;
mod random;
mod reading;
mod real_time;
mod requests;
mod rewatching;
#[cfg(all(feature = "serde", feature = "threads"))]
mod select_function;
mod shapes;
mod shorthands;
#[cfg(feature = "serde")]
mod stored;
mod summaries;
#[cfg(feature = "threads")]
mod threads;
mod time;
mod traces;
#[cfg(feature = "serde")]
mod upgrades;
#[cfg(feature = "serde")]
mod values;
mod views;
mod warnings;
mod wide;
