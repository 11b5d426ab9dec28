//! A line and its servers as one atomic: its ports, its state and what it reports.

mod admission;
mod failures;
mod options;
mod rules;
mod service;
mod ticket;
mod waiting;

use std::collections::VecDeque;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Outputs, Payload, Time};

use self::failures::Failures;
pub use self::rules::{Discipline, OnInterrupt};
use self::ticket::Ticket;
use self::waiting::WaitingLine;
use super::sorted::SortedQueue;
use super::{Job, Prioritised, RandomTime, Timetable, Timing, VisitRecord};

/// A line and its servers, with rosters, impatient jobs, pre-emption, failures and blocking.
///
/// `T` gives each job's service and `P` its patience. Both are drawn as the job arrives, whatever
/// becomes of it, so scenarios with the same arrivals meet the same jobs unless servers fail or jobs
/// baulk.
///
/// At one date, in either mode: services end; patience runs out; the roster changes; servers fail
/// or are repaired; waiting jobs take the free servers; and only then are inputs taken.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// let desk = Facility::new(1, Time::secs(10)).patience(Time::secs(4));
/// let mut sim = Simulation::new(desk);
/// for id in 0..2 {
///     sim.inject(Time::secs(id), FacilityInput::Arrive(Job { id, ..Job::default() }))?;
/// }
/// let (date, FacilityOutput::Visit(visit)) = &sim.run_until(Time::NEVER)?[0] else { panic!() };
/// assert_eq!((*date, visit.job.id, visit.outcome), (Time::secs(5), 1, VisitOutcome::Reneged));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Facility<
    J: Prioritised + PartialEq + Payload + Sync = Job,
    T: Timing<J> = RandomTime,
    P: Timing<J> = RandomTime,
> {
    /// A job comes in, or is turned away.
    #[input]
    arrive: J,
    /// A job comes in as soon as there is room. Until then it counts as the sender's.
    #[input]
    offer: J,
    /// A job that blocks a server here has been taken. Any other job is passed over.
    #[input]
    release: J,
    /// The number of servers, from now until the roster next changes.
    #[input]
    set_servers: usize,
    /// A job's service is done.
    #[output]
    depart: J,
    /// A job leaves, and is not done.
    #[output]
    reject: J,
    /// A job that was offered has come in.
    #[output]
    accept: J,
    /// A job has left, either way.
    #[output]
    visit: VisitRecord<J>,
    service: T,
    patience: P,
    policy: Policy,
    roster: Timetable<usize>,
    /// When the next service ends.
    next_end: Time,
    /// When anything else is next due.
    next_other: Time,
    /// Whether no option is on that can interrupt a job, keep it on its server, or have it baulk.
    is_simple: bool,
    /// When the roster next changes.
    roster_change: Time,
    /// How many servers there are to be. More stay while they have jobs.
    servers: usize,
    /// How many have a job: in `serving`, `stalled` or `blocked`.
    occupied: usize,
    arrivals: u64,
    offered: VecDeque<J>,
    line: WaitingLine<J>,
    /// By the date at which they are done, and then by their numbers.
    serving: SortedQueue<(Time, u64), Ticket<J>>,
    /// On servers under repair.
    stalled: Vec<Ticket<J>>,
    blocked: VecDeque<Ticket<J>>,
    failures: Option<Failures>,
    /// What the last transitions have left to send.
    outbox: Vec<FacilityOutput<J>>,
}

/// The options that never change.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Policy {
    discipline: Discipline,
    capacity: Option<usize>,
    baulking: Vec<f64>,
    displaces: bool,
    blocks: bool,
    at_shift_end: Option<OnInterrupt>,
}

/// The number of servers that stands for no limit.
const UNLIMITED: usize = usize::MAX;

// Most events are one arrival or one departure at a simple facility. Those are inlined, and whatever
// else happens is a call that is given neither `cx` nor `out`, so that both stay in registers.
#[atomic]
impl<J: Prioritised + PartialEq + Payload + Sync, T: Timing<J>, P: Timing<J>> Atomic
    for Facility<J, T, P>
{
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        let now = cx.now();
        if let Err(error) = self.check_options() {
            cx.fail(error);
            return Time::NEVER;
        }
        self.is_simple = self.has_only_simple_options();
        self.follow_roster(now);
        self.advance(now, cx.rng());
        self.until_next(now)
    }

    #[inline(always)]
    fn output(&self, out: &mut Outputs<Self>, cx: &Cx<Self>) {
        if let Some(ticket) = self.only_departure(cx.now()) {
            if !self.policy.blocks {
                out.send(FacilityOutput::Visit(ticket.served(cx.now())));
            }
            out.send(FacilityOutput::Depart(ticket.job.clone()));
        } else {
            for output in self.outbox.iter().cloned().chain(self.leaving(cx.now())) {
                out.send(output);
            }
        }
    }

    #[inline(always)]
    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        let now = cx.now();
        if self.is_simple && self.offered.is_empty() && self.next_other != now {
            self.serve_next(now);
        } else {
            self.outbox.clear();
            self.advance(now, cx.rng());
        }
        self.until_next(now)
    }

    #[inline(always)]
    fn external(&mut self, mut bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        let now = cx.now();
        if self.next_end == now || self.next_other == now {
            self.catch_up(now, cx.rng());
        }
        match bag.next() {
            Some(FacilityInput::Arrive(job)) if bag.is_empty() => self.admit(job, now, cx.rng()),
            first => {
                let mut inputs = Vec::from_iter(first);
                bag.for_each(|input| inputs.push(input));
                if let Err(error) = self.take_all(inputs, now, cx.rng()) {
                    cx.fail(error);
                }
            }
        }
        Next::After(self.until_next(now))
    }

    /// How many jobs are in the line.
    #[observe]
    pub fn waiting(&self) -> usize {
        self.line.len()
    }

    /// How many jobs are in the line or on a server.
    #[observe]
    pub fn inside(&self) -> usize {
        self.line.len() + self.occupied
    }

    /// How many servers are at work. Utilisation is `mean(busy) / mean(present)`.
    #[observe]
    pub fn busy(&self) -> usize {
        self.serving.len()
    }

    /// How many servers hold a job that is done.
    #[observe]
    pub fn blocked(&self) -> usize {
        self.blocked.len()
    }

    /// How many of the servers present are under repair.
    #[observe]
    pub fn down(&self) -> usize {
        self.failures.as_ref().map_or(0, Failures::down)
    }

    /// How many servers there are, with those that stay to finish a job. If there is no limit, it
    /// is those with a job.
    #[observe]
    pub fn present(&self) -> usize {
        if self.servers == UNLIMITED { self.occupied } else { self.servers.max(self.occupied) }
    }
}
