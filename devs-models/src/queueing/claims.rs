//! Jobs that wait for units of something.

use devs_runtime::Time;

use super::sorted::SortedQueue;
use super::{Prioritised, VisitOutcome, VisitRecord};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Claims<J> {
    /// By rank and number: the job, its units, and when it came.
    line: SortedQueue<(u64, u64), (J, u64, Time)>,
    numbered: u64,
    /// The units that all of them want.
    pub(super) units: u64,
    pub(super) by_rank: bool,
}

impl<J: Prioritised> Claims<J> {
    pub(super) fn new() -> Self {
        Self { line: SortedQueue::default(), numbered: 0, units: 0, by_rank: false }
    }

    pub(super) fn len(&self) -> usize {
        self.line.len()
    }

    pub(super) fn push(&mut self, job: J, units: u64, now: Time) {
        let rank = if self.by_rank { job.rank() } else { 0 };
        self.line.insert((rank, self.numbered), (job, units, now));
        self.numbered += 1;
        self.units = self.units.checked_add(units).expect("the units wanted do not fit in a u64");
    }

    /// Serves the first job from `available`, if that is enough for it.
    pub(super) fn serve(&mut self, available: &mut u64, now: Time) -> Option<VisitRecord<J>> {
        *available = available.checked_sub(self.line.first()?.1.1)?;
        self.pop(VisitOutcome::Served, now)
    }

    pub(super) fn pop(&mut self, outcome: VisitOutcome, now: Time) -> Option<VisitRecord<J>> {
        let (job, units, arrived) = self.line.pop_first()?;
        self.units -= units;
        Some(VisitRecord::waited(job, outcome, arrived, now))
    }
}
