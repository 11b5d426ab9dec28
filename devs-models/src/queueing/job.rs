//! What flows through a network.

use devs_macros::ports;
use devs_runtime::Time;

/// What a [`Source`](super::Source) makes. A coupling can turn it into a type of your own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Job {
    /// Its number at its source, from 0.
    pub id: u64,
    /// Its source's class. In a priority queue the lowest goes first.
    pub class: u32,
    /// The date at which it was made.
    pub created: Time,
}

ports! {
    /// The ports of anything that jobs pass through.
    pub struct Stage<J> {
        /// A job comes in.
        #[input] arrive: J,
        /// A job is done.
        #[output] depart: J,
        /// A job found no room.
        #[output] reject: J,
    }
}
