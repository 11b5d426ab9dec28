//! What the textbook's parts do when things happen at one date, or beyond the last.

use devs::models::queueing::*;
use devs::prelude::*;
use devs::rand::rngs::SmallRng;
use devs::rand::{RngExt, SeedableRng};
use devs::rand_distr::Exp;

use crate::modes;

coupled! {
    struct Fed<M: Model<Ports = Stage<Job>>> {
        #[output] lost: Job,
        sources: Vec<Source<Time>>,
        system: M,
    }
    couplings { sources[*].job -> system.arrive; system.reject -> self.lost; }
}

fn lost<M: Model<Ports = Stage<Job>>>(streams: usize, system: M, mode: &Settings) -> usize {
    let sources = vec![Source::periodic(Time::secs(1)); streams];
    let mut sim = Simulation::with(Fed { sources, system }, mode.clone());
    sim.run_until(Time::secs(24)).unwrap().len()
}

#[test]
fn with_no_waiting_room_only_what_cannot_be_served_is_lost() {
    for mode in modes() {
        for (streams, count, expected) in [(1, 1, 0), (2, 2, 0), (3, 2, 24)] {
            let servers = || Servers::new(count, Time::secs(1));
            let station = Station::new(Queue::fifo().capacity(0), servers());
            assert_eq!(lost(streams, station, &mode), expected);
            assert_eq!(lost(streams, servers(), &mode), expected);
        }
    }
}

fn served_and_rejected<L: Line<Job = Job>>(queue: Queue<L>) -> [Vec<u32>; 2] {
    let mut sim = Simulation::new(Station::new(queue, Servers::new(1, Time::secs(10))));
    for class in [5, 7, 0, 3] {
        sim.inject(Time::ZERO, StageInput::Arrive(Job { class, ..Job::default() })).unwrap();
    }
    let mut classes = [Vec::new(), Vec::new()];
    for (_, output) in sim.run_until(Time::NEVER).unwrap() {
        match output {
            StageOutput::Depart(job) => classes[0].push(job.class),
            StageOutput::Reject(job) => classes[1].push(job.class),
        }
    }
    classes
}

#[test]
fn of_one_bag_a_priority_queue_keeps_the_most_urgent_and_the_others_the_first() {
    assert_eq!(served_and_rejected(Queue::priority().capacity(0)), [vec![0], vec![5, 7, 3]]);
    assert_eq!(served_and_rejected(Queue::priority().capacity(1)), [[0, 3], [5, 7]]);
    assert_eq!(served_and_rejected(Queue::fifo().capacity(1)), [[5, 7], [0, 3]]);
    assert_eq!(served_and_rejected(Queue::lifo().capacity(1)), [[7, 5], [0, 3]]);
}

coupled! {
    struct Lanes {
        #[input] put: u32,
        #[input] close: usize,
        #[output] done: u32,
        lanes: Dynamic<Delay<u32>>,
    }
    couplings { self.put -> lanes[0].arrive; self.close -> lanes.remove; lanes[*].depart -> self.done; }
}

#[test]
fn a_delay_that_is_removed_at_a_jobs_date_hands_it_on() {
    for mode in modes() {
        for (closed, done) in [(5, 1), (6, 3), (7, 4)] {
            let lanes = vec![Delay::new(Time::secs(5))].into();
            let mut sim = Simulation::with(Lanes { lanes }, mode.clone());
            for date in [0, 1, 1, 2] {
                sim.inject(Time::secs(date), LanesInput::Put(0)).unwrap();
            }
            sim.inject(Time::secs(closed), LanesInput::Close(0)).unwrap();
            assert_eq!(sim.run_until(Time::NEVER).unwrap().len(), done);
        }
    }
}

#[test]
fn a_delay_keeps_dates_and_order_when_jobs_are_ticks_apart() {
    let mut rng = SmallRng::seed_from_u64(1);
    for (mode, delay) in modes().into_iter().flat_map(|mode| (0..5).map(move |d| (mode.clone(), d)))
    {
        let mut sim = Simulation::with(Delay::new(Time::from_ticks(delay)), mode);
        let (mut date, mut expected) = (0, Vec::new());
        for job in 0..200 {
            date += rng.random_range(0..4);
            sim.inject(Time::from_ticks(date), StageInput::Arrive(job)).unwrap();
            expected.push((date + delay, job));
        }
        let left = sim.run_until(Time::NEVER).unwrap().into_iter();
        let left = left.map(|(date, output)| match output {
            StageOutput::Depart(job) => (date.ticks(), job),
            StageOutput::Reject(job) => panic!("{job} is rejected"),
        });
        assert_eq!(Vec::from_iter(left), expected);
    }
}

#[test]
fn a_draw_beyond_the_horizon_never_comes() {
    fn whole_run<M: Model>(model: M, seed: u64) -> usize {
        let mut sim = Simulation::with(model, Settings::default().seed(seed));
        sim.run_until(Time::NEVER).unwrap().len()
    }
    // The horizon is 1.84 mean gaps away.
    let (rate, mut jobs) = (1e-10, [0; 4]);
    let gaps = RandomTime::exponential(Time::secs(10_000_000_000));
    for seed in 0..400 {
        jobs[0] += whole_run(Source::poisson(rate), seed);
        jobs[1] += whole_run(Source::new(Random(Exp::new(rate).unwrap())), seed);
        jobs[2] += whole_run(Arrivals::poisson(rate).unwrap(), seed);
        jobs[3] += whole_run(Arrivals::new(gaps.clone()), seed);
        let sources = vec![Source::periodic(Time::MAX / 3)];
        whole_run(Fed { sources, system: Servers::unlimited(Exponential::rate(rate)) }, seed);
    }
    assert!(jobs.iter().all(|count| (650..830).contains(count)), "{jobs:?}");
}
