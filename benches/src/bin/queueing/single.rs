//! The M/M/1 queue as a library call, made in three ways. Each gives the mean time in the system.

#[path = "../../../../examples/queue/model.rs"]
mod atomics;

use std::hint::black_box;

use devs::models::queueing::*;
use devs::prelude::*;

pub const LOAD: f64 = 0.8;

/// Takes the end date and a seed.
pub type Way = fn(Time, u64) -> f64;

pub const WAYS: [(&str, Way); 3] = [
    ("the two atomics of the example `queue`", two_atomics),
    ("`Arrivals` and `Facility`", facility),
    ("`Source` and `Station`", station),
];

coupled! {
    struct WithFacility { #[output] done: VisitRecord, arrivals: Arrivals, desk: Facility }
    couplings { arrivals.job -> desk.arrive; desk.visit -> self.done; }
}

coupled! {
    struct WithStation { #[output] done: Job, source: Source, desk: Station }
    couplings { source.job -> desk.arrive; desk.depart -> self.done; }
}

fn mean<M: Model>(
    model: M,
    until: Time,
    seed: u64,
    of: impl Fn(Time, devs::Output<M>) -> Time,
) -> f64 {
    let (mut sum, mut count) = (Time::ZERO, 0_u64);
    let mut sim = Simulation::with(black_box(model), Settings::default().seed(seed));
    sim.run_until_with(until, |date, done| (sum, count) = (sum + of(date, done), count + 1))
        .unwrap();
    sum.as_secs_f64() / count as f64
}

fn two_atomics(until: Time, seed: u64) -> f64 {
    let model = atomics::queue(atomics::Parameters::default()).unwrap();
    mean(model, until, seed, |_, atomics::QueueOutput::Done(job)| job.wait) + 1.0
}

fn facility(until: Time, seed: u64) -> f64 {
    let desk = Facility::new(1, RandomTime::exponential(Time::secs(1)));
    let model = WithFacility { arrivals: Arrivals::poisson(LOAD).unwrap(), desk };
    mean(model, until, seed, |_, WithFacilityOutput::Done(visit)| visit.wait) + 1.0
}

fn station(until: Time, seed: u64) -> f64 {
    let desk = Station::new(Queue::fifo(), Servers::new(1, Exponential::rate(1.0)));
    let model = WithStation { source: Source::poisson(LOAD), desk };
    mean(model, until, seed, |date, WithStationOutput::Done(job)| date - job.created)
}
