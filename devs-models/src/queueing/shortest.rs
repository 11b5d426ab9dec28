//! Joining the shortest line.

use std::marker::PhantomData;

use devs_macros::atomic;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload};

use super::Job;

/// Sends each job down the way that has the fewest, and among equals the first.
///
/// It counts the jobs that it has sent, less those that it is told have `left`. In one bag those
/// come first; in Classic DEVS, `select` the facilities first for the same effect.
///
/// ```
/// use devs::models::queueing::*;
/// use devs::prelude::*;
///
/// coupled! {
///     struct Tills { customers: Arrivals, choice: ShortestLine, tills: Vec<Facility> }
///     couplings {
///         customers.job -> choice.arrive;
///         choice.route((way, job)) -> tills[way].arrive(job);
///         tills[way].visit -> choice.left(way);
///     }
/// }
///
/// let tills = [100, 1].map(|service| Facility::new(1, Time::secs(service).into())).into();
/// let customers = Arrivals::new(Time::secs(2));
/// let mut sim = Simulation::new(Tills { customers, choice: ShortestLine::new(2), tills });
/// sim.run_until(Time::secs(51))?;
/// assert_eq!(sim.model().tills[0].inside(), 1);
/// # Ok::<(), devs::Error>(())
/// ```
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ShortestLine<J: Payload + Sync = Job> {
    /// A job comes in.
    #[input]
    arrive: J,
    /// A job has left this way. If none was there, the run fails.
    #[input]
    left: usize,
    /// A job, with the number of its way.
    #[output]
    route: (usize, J),
    lengths: Vec<usize>,
    jobs: PhantomData<J>,
}

impl<J: Payload + Sync> ShortestLine<J> {
    /// A router with the ways `0..ways`, all empty.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    #[track_caller]
    pub fn new(ways: usize) -> Self {
        assert!(ways > 0, "a router needs at least one way");
        Self { lengths: vec![0; ways], jobs: PhantomData }
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for ShortestLine<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag.iter() {
            let &ShortestLineInput::Left(way) = input else { continue };
            match self.lengths.get_mut(way) {
                Some(length @ 1..) => *length -= 1,
                _ => cx.fail(format!("a job has left way {way}, but none was sent there")),
            }
        }
        for input in bag {
            let ShortestLineInput::Arrive(job) = input else { continue };
            let way = (0..self.lengths.len()).min_by_key(|&way| self.lengths[way]).unwrap_or(0);
            self.lengths[way] += 1;
            cx.send(ShortestLineOutput::Route((way, job)));
        }
        Next::Keep
    }
}
