//! Facilities through which each job follows its route.

use std::sync::Arc;

use devs_macros::coupled;
use devs_runtime::{Payload, RandomStream, Time};

use super::error::require;
use super::{
    Facility, Job, Prioritised, QueueingError, RandomTime, Timetable, Timing, VisitOutcome,
    VisitRecord,
};

coupled! {
    /// A job shop: each job visits the facilities on its route, and gets that step's service at each.
    ///
    /// A job that is not served at a step leaves the network there.
    ///
    /// ```
    /// use devs::models::queueing::*;
    /// use devs::prelude::*;
    ///
    /// let step = |facility, service| (facility, RandomTime::constant(Time::secs(service)));
    /// let routes = [vec![step(0, 2), step(1, 3), step(0, 1)], vec![step(1, 4)]];
    /// let mut sim = Simulation::new(Network::new([1, 1].map(Facility::on_routes), routes)?);
    /// sim.inject(Time::ZERO, NetworkInput::Arrive((0, Job::default())))?;
    /// sim.inject(Time::ZERO, NetworkInput::Arrive((1, Job::default())))?;
    /// let outputs = sim.run_until(Time::NEVER)?;
    /// let [.., (date, NetworkOutput::Visit(whole)), _] = outputs[..] else { panic!() };
    /// assert_eq!((date, whole.wait, whole.service), (Time::secs(8), Time::secs(2), Time::secs(6)));
    /// # Ok::<(), devs::BoxError>(())
    /// ```
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct Network<J: Prioritised + PartialEq + Payload + Sync = Job> {
        /// A job comes in, with the number of its route.
        #[input] arrive: (usize, J),
        /// A facility's number, and how many servers it is to have.
        #[input] set_servers: (usize, usize),
        /// A job has come to the end of its route.
        #[output] depart: J,
        /// A job leaves, and is not done.
        #[output] reject: J,
        /// A job has left a facility.
        #[output] step: StepRecord<J>,
        /// A job has left the network, either way. The durations are the sums over its steps.
        #[output] visit: VisitRecord<J>,
        /// Where jobs wait and are served.
        pub facilities: Vec<Facility<Routed<J>, ByRoute>>,
        #[data] routes: ByRoute,
    }
    couplings {
        self.arrive((route, job)) -> facilities[routes.first(route)].arrive(Routed::new(job, route));
        self.set_servers((facility, servers)) -> facilities[facility].set_servers(servers);
        facilities[i].visit(visit) -> self.step(Routed::step(visit, i));
        facilities[*].visit(visit) -> facilities[j in routes.next(&visit)].arrive(Routed::onward(visit));
        facilities[*].depart(routed) -> self.depart(routed.job) if routes.after(&routed).is_none();
        facilities[*].reject(routed) -> self.reject(routed.job);
        facilities[*].visit(visit) -> self.visit(Routed::whole(visit)) if routes.next(&visit).is_none();
    }
}

impl<J: Prioritised + PartialEq + Payload + Sync> Network<J> {
    /// Facilities from [`Facility::on_routes`], and routes whose steps are each a facility's number,
    /// from 0, and the service there.
    ///
    /// # Errors
    /// If a route is empty or names no facility, or a facility is [blocking](Facility::blocking).
    pub fn new(
        facilities: impl IntoIterator<Item = Facility<Routed<J>, ByRoute>>,
        routes: impl IntoIterator<Item = Vec<(usize, RandomTime)>>,
    ) -> Result<Self, QueueingError> {
        let (mut facilities, routes) = (Vec::from_iter(facilities), ByRoute::new(routes));
        for (route, steps) in routes.0.iter().enumerate() {
            require(!steps.is_empty(), || format!("route {route} has no step"))?;
            for (facility, _) in steps {
                let count = facilities.len();
                require(*facility < count, || {
                    format!(
                        "route {route} goes to facility {facility}, but there are {count}, from 0"
                    )
                })?;
            }
        }
        for (number, facility) in facilities.iter_mut().enumerate() {
            require(!facility.is_blocking(), || {
                format!("facility {number} is blocking, which a network does not allow")
            })?;
            *facility.service_mut() = routes.clone();
        }
        Ok(Self { facilities, routes })
    }
}

impl<J: Prioritised + PartialEq + Payload + Sync> Facility<Routed<J>, ByRoute> {
    /// A facility for a [`Network`], whose routes give the service times.
    pub fn on_routes(servers: impl Into<Timetable<usize>>) -> Self {
        Self::new(servers, ByRoute::new([]))
    }
}

/// One job's stay at a facility of a [`Network`]: `mean(step.visit.wait) by step.facility`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StepRecord<J = Job> {
    /// The facility's number.
    pub facility: usize,
    /// The stay.
    pub visit: VisitRecord<J>,
}

/// A job on its way through a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Routed<J = Job> {
    /// The job.
    pub job: J,
    /// The number of its route.
    pub route: u32,
    /// How many steps it has behind it.
    pub step: u32,
    /// Its wait, service and repairs in those steps.
    before: [Time; 3],
}

impl<J> Routed<J> {
    fn new(job: J, route: usize) -> Self {
        Self { job, route: route as u32, step: 0, before: [Time::ZERO; 3] }
    }

    #[inline]
    fn onward(visit: VisitRecord<Self>) -> Self {
        let Self { job, route, step, before: [wait, service, down] } = visit.job;
        let before = [wait + visit.wait, service + visit.service, down + visit.down];
        Self { job, route, step: step + 1, before }
    }

    #[inline]
    fn step(visit: VisitRecord<Self>, facility: usize) -> StepRecord<J> {
        let VisitRecord { job: Self { job, .. }, outcome, arrived, wait, service, down, blocked } =
            visit;
        let visit = VisitRecord { job, outcome, arrived, wait, service, down, blocked };
        StepRecord { facility, visit }
    }

    #[inline]
    fn whole(visit: VisitRecord<Self>) -> VisitRecord<J> {
        let arrived = visit.arrived - visit.job.before.iter().sum();
        let VisitRecord { outcome, blocked, .. } = visit;
        let Self { job, before: [wait, service, down], .. } = Self::onward(visit);
        VisitRecord { job, outcome, arrived, wait, service, down, blocked }
    }
}

impl<J: Prioritised> Prioritised for Routed<J> {
    fn rank(&self) -> u64 {
        self.job.rank()
    }
}

/// The routes of a [`Network`], as the timing of its facilities.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ByRoute(Arc<[Vec<(usize, RandomTime)>]>);

impl ByRoute {
    fn new(routes: impl IntoIterator<Item = Vec<(usize, RandomTime)>>) -> Self {
        Self(routes.into_iter().collect())
    }

    #[inline]
    fn first(&self, route: usize) -> usize {
        let count = self.0.len();
        assert!(route < count, "a job is to take route {route}, but there are {count}, from 0");
        self.0[route][0].0
    }

    #[inline]
    fn after<J>(&self, routed: &Routed<J>) -> Option<usize> {
        self.0[routed.route as usize].get(routed.step as usize + 1).map(|step| step.0)
    }

    #[inline]
    fn next<J>(&self, visit: &VisitRecord<Routed<J>>) -> Option<usize> {
        self.after(&visit.job).filter(|_| visit.outcome == VisitOutcome::Served)
    }
}

impl<J> Timing<Routed<J>> for ByRoute {
    #[inline]
    fn draw(&mut self, routed: &Routed<J>, rng: &mut RandomStream) -> Time {
        self.0[routed.route as usize][routed.step as usize].1.sample(rng)
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for ByRoute {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0[..].serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for ByRoute {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::new)
    }
}
