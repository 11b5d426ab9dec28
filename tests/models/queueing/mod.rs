//! The queueing parts, against closed forms, worked cases and SimPy.

mod arrivals;
mod durations;
mod facility;
mod flow;
mod runs;
mod simpy;
mod textbook;
mod theory;
mod ties;

use devs::models::queueing::*;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

fn secs(secs: f64) -> Time {
    Time::from_secs_f64(secs)
}

fn exponential(mean: f64) -> RandomTime {
    RandomTime::exponential(secs(mean))
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

/// A job that brings its own durations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Task {
    id: u64,
    rank: u64,
    work: [Time; 2],
    patience: Time,
}

impl Prioritised for Task {
    fn rank(&self) -> u64 {
        self.rank
    }
}

/// One of a task's durations.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Own {
    Work(usize),
    Patience,
}

impl Timing<Task> for Own {
    fn draw(&mut self, task: &Task, _: &mut devs::RandomStream) -> Time {
        match *self {
            Self::Work(nth) => task.work[nth],
            Self::Patience => task.patience,
        }
    }
}

type Desk = Facility<Task, Own, Own>;

fn desk(servers: impl Into<Timetable<usize>>) -> Desk {
    Facility::new(servers, Own::Work(0)).patience(Own::Patience)
}

/// What makes a run of `model` on `inputs` at date 0 fail.
#[track_caller]
fn failure<M: Model>(model: M, inputs: impl IntoIterator<Item = devs::Input<M>>) -> String {
    let mut sim = Simulation::new(model);
    // A model that has failed as it started refuses its inputs.
    inputs.into_iter().for_each(|input| drop(sim.inject(Time::ZERO, input)));
    sim.run_until(Time::secs(100)).unwrap_err().to_string()
}
