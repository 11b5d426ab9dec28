//! The orders in which jobs wait.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;

use devs_runtime::Payload;

use super::Job;

/// Holds the jobs of a [`Queue`](super::Queue), and says which goes next.
pub trait Line: Debug + Send + Sync {
    /// What waits in it.
    type Job: Payload + Sync;

    /// Takes a job in.
    fn push(&mut self, job: Self::Job);

    /// Gives up the job whose turn it is, unless it is empty.
    fn pop(&mut self) -> Option<Self::Job>;

    /// When not all the jobs of a bag fit, those for which this is lowest get the places, and among
    /// equals the first. By default all are equal.
    fn admission_rank(&self, _job: &Self::Job) -> u64 {
        0
    }
}

/// First in, first out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fifo<J = Job>(pub(super) VecDeque<J>);

impl<J: Payload + Sync> Line for Fifo<J> {
    type Job = J;

    fn push(&mut self, job: J) {
        self.0.push_back(job);
    }

    fn pop(&mut self) -> Option<J> {
        self.0.pop_front()
    }
}

/// Last in, first out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Lifo<J = Job>(pub(super) Vec<J>);

impl<J: Payload + Sync> Line for Lifo<J> {
    type Job = J;

    fn push(&mut self, job: J) {
        self.0.push(job);
    }

    fn pop(&mut self) -> Option<J> {
        self.0.pop()
    }
}

/// A job that can wait in a [`Priority`] line or a [`Facility`](super::Facility).
pub trait Prioritised {
    /// The lowest goes first. For the earliest deadline or the shortest job, give a time's ticks.
    /// By default all jobs are equal.
    fn rank(&self) -> u64 {
        0
    }
}

impl Prioritised for Job {
    fn rank(&self) -> u64 {
        self.class.into()
    }
}

/// The lowest [rank](Prioritised::rank) first, and among equals the first in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Priority<J = Job>(pub(super) BTreeMap<u64, VecDeque<J>>);

impl<J: Prioritised + Payload + Sync> Line for Priority<J> {
    type Job = J;

    fn push(&mut self, job: J) {
        self.0.entry(job.rank()).or_default().push_back(job);
    }

    fn pop(&mut self) -> Option<J> {
        let mut first = self.0.first_entry()?;
        if first.get().len() == 1 {
            first.remove().pop_front()
        } else {
            first.get_mut().pop_front()
        }
    }

    fn admission_rank(&self, job: &J) -> u64 {
        job.rank()
    }
}
