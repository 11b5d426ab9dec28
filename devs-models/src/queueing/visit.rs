//! What a part reports of each job.

use devs_runtime::Time;

use super::Job;

/// One job's stay at a part, sent as it leaves. The four durations add up to the stay.
///
/// Couple it to an output of the top model, and a plan can measure it:
/// `mean(visit.wait where visit.outcome == Served) by visit.job.class`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct VisitRecord<J = Job> {
    /// The job.
    pub job: J,
    /// How the stay ended.
    pub outcome: VisitOutcome,
    /// The date at which it came.
    pub arrived: Time,
    /// The time in the line, including any after an interruption.
    pub wait: Time,
    /// The time for which it was worked on, including work that was lost.
    pub service: Time,
    /// The time on a server under repair.
    pub down: Time,
    /// The time on a server after its service, until the next part took it.
    pub blocked: Time,
}

/// How a job's stay ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
// A record is copied a word at a time, and a word that was written in parts is slow to read.
#[repr(u64)]
pub enum VisitOutcome {
    /// It got all that it came for.
    Served,
    /// It found no room, or no stock.
    Rejected,
    /// It saw the line, and did not join.
    Baulked,
    /// Its patience ran out in the line.
    Reneged,
    /// A more urgent job took its place in a full line.
    Displaced,
    /// Its service was cut short, under [`OnInterrupt::Leave`](super::OnInterrupt::Leave).
    Interrupted,
}

impl<J> VisitRecord<J> {
    /// A stay that was all waiting.
    pub(super) fn waited(job: J, outcome: VisitOutcome, arrived: Time, now: Time) -> Self {
        let (wait, zero) = (now - arrived, Time::ZERO);
        Self { job, outcome, arrived, wait, service: zero, down: zero, blocked: zero }
    }
}
