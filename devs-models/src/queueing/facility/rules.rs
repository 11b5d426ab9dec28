//! The choices that a facility offers.

/// The order in which a [`Facility`](super::Facility) takes the jobs that wait.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Discipline {
    /// First in, first out.
    #[default]
    Fifo,
    /// Last in, first out.
    Lifo,
    /// The lowest [rank](crate::queueing::Prioritised::rank) first, and among equals the first in.
    Priority,
    /// The same, and a job that finds no free server takes that of a job of higher rank.
    Preemptive(OnInterrupt),
}

/// What a job does when its service is cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum OnInterrupt {
    /// It later gets the rest of its service.
    Resume,
    /// It later gets its whole service again, with the same duration.
    Restart,
    /// It leaves through `reject`.
    Leave,
}
