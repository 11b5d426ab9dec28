//! Choosing where a job goes. To route by what a job holds, index a coupling with it instead.

use std::marker::PhantomData;

use devs_macros::{atomic, ports};
use devs_runtime::rand::RngExt;
use devs_runtime::{Atomic, Bag, Cx, Next, Payload};

use super::Job;

ports! {
    /// The ports of a router: `router.route((i, job)) -> stations[i].arrive(job)`.
    pub struct Router<J> {
        /// A job comes in.
        #[input] arrive: J,
        /// A job, with the number of its way.
        #[output] route: (usize, J),
    }
}

/// Sends jobs down each way in turn.
#[atomic(ports = Router<J>)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundRobin<J: Payload + Sync = Job> {
    ways: usize,
    next: usize,
    jobs: PhantomData<J>,
}

impl<J: Payload + Sync> RoundRobin<J> {
    /// A router with the ways `0..ways`.
    ///
    /// # Panics
    /// If there is none.
    #[must_use]
    #[track_caller]
    pub fn new(ways: usize) -> Self {
        assert!(ways > 0, "a router needs at least one way");
        Self { ways, next: 0, jobs: PhantomData }
    }
}

#[atomic(forkable)]
impl<J: Payload + Sync> Atomic for RoundRobin<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for RouterInput::Arrive(job) in bag {
            cx.send(RouterOutput::Route((self.next, job)));
            self.next = (self.next + 1) % self.ways;
        }
        Next::Keep
    }
}

/// Sends each job down a way drawn at random.
#[atomic(ports = Router<J>)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RandomRouter<J: Payload + Sync = Job> {
    /// The running sums of the weights, scaled so that the last is 1.
    bounds: Vec<f64>,
    jobs: PhantomData<J>,
}

impl<J: Payload + Sync> RandomRouter<J> {
    /// A router with one way for each weight, taken in proportion to it.
    ///
    /// # Panics
    /// If a weight is negative or not finite, or none is above zero.
    #[track_caller]
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let (mut bounds, mut sum) = (Vec::new(), 0.0);
        for weight in weights {
            sum += weight;
            assert!(
                weight >= 0.0 && sum.is_finite(),
                "a weight must be finite and not negative, not {weight}"
            );
            bounds.push(sum);
        }
        assert!(sum > 0.0, "a router needs a weight above zero");
        bounds.iter_mut().for_each(|bound| *bound /= sum);
        Self { bounds, jobs: PhantomData }
    }
}

#[atomic]
impl<J: Payload + Sync> Atomic for RandomRouter<J> {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for RouterInput::Arrive(job) in bag {
            let drawn: f64 = cx.rng().random();
            cx.send(RouterOutput::Route((
                self.bounds.partition_point(|&bound| bound <= drawn),
                job,
            )));
        }
        Next::Keep
    }
}
