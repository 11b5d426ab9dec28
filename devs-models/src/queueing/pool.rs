//! Resources that jobs hold while they go elsewhere.

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload};

use super::claims::Claims;
use super::{Job, Prioritised, VisitRecord};

/// Identical units, such as beds or pallets, that a job takes and gives back further on.
///
/// A job gets all its units at once, and none passes one that waits before it. In one bag the
/// releases come first. To want more than the pool has, or to release more than is held, fails the run.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// coupled! {
///     struct Ward { patients: Arrivals, beds: ResourcePool, surgery: Facility, recovery: Delay }
///     couplings {
///         patients.job(job) -> beds.acquire((job, 1));
///         beds.depart -> surgery.arrive;
///         surgery.depart -> recovery.arrive;
///         recovery.depart -> beds.release(1);
///     }
/// }
///
/// let mut sim = Simulation::new(Ward {
///     patients: Arrivals::new(Time::hours(1)),
///     beds: ResourcePool::new(3),
///     surgery: Facility::new(1, Time::mins(30).into()),
///     recovery: Delay::new(Time::hours(6)),
/// });
/// sim.run_until(Time::hours(5))?;
/// assert_eq!((sim.model().beds.held(), sim.model().beds.waiting()), (3, 2));
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ResourcePool<J: Prioritised + Payload + Sync = Job> {
    /// A job wants this many units.
    #[input]
    acquire: (J, u64),
    /// This many units come back.
    #[input]
    release: u64,
    /// A job has its units.
    #[output]
    depart: J,
    /// The same, with its wait.
    #[output]
    visit: VisitRecord<J>,
    units: u64,
    free: u64,
    claims: Claims<J>,
}

impl<J: Prioritised + Payload + Sync> ResourcePool<J> {
    /// A pool of `units`, first come first served.
    #[must_use]
    pub fn new(units: u64) -> Self {
        Self { units, free: units, claims: Claims::new() }
    }

    /// Serves the lowest [rank](Prioritised::rank) first.
    #[must_use]
    pub fn by_priority(mut self) -> Self {
        self.claims.by_rank = true;
        self
    }
}

#[atomic]
impl<J: Prioritised + Payload + Sync> Atomic for ResourcePool<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            match input {
                ResourcePoolInput::Acquire((job, units)) if units > self.units => {
                    cx.fail(format!("{job:?} wants {units} units of a pool of {}", self.units));
                }
                ResourcePoolInput::Acquire((job, units)) => self.claims.push(job, units, cx.now()),
                ResourcePoolInput::Release(units) if units > self.held() => {
                    cx.fail(format!("{units} units are released, but {} are held", self.held()));
                }
                ResourcePoolInput::Release(units) => self.free += units,
            }
        }
        while let Some(visit) = self.claims.serve(&mut self.free, cx.now()) {
            cx.send(ResourcePoolOutput::Depart(visit.job.clone()));
            cx.send(ResourcePoolOutput::Visit(visit));
        }
        Next::Keep
    }

    /// How many units jobs hold. Utilisation is `mean(held) / mean(units)`.
    #[observe]
    pub fn held(&self) -> u64 {
        self.units - self.free
    }

    /// How many units there are in all.
    #[observe]
    pub fn units(&self) -> u64 {
        self.units
    }

    /// How many jobs wait.
    #[observe]
    pub fn waiting(&self) -> usize {
        self.claims.len()
    }
}
