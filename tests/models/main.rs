//! The model base and the papers' systems, each against something independent.

mod automata;
mod cells;
mod choice;
mod family;
mod hypercube;
mod papers;
mod petri;
mod pictures;
mod planning;
mod populations;
mod qss;
mod queueing;
mod signatures;
mod structure;
mod tables;

use devs::prelude::*;

/// Parallel DEVS and Classic DEVS.
fn modes() -> [Settings; 2] {
    [Settings::default(), Settings::default().classic()]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// The numbers that the observation `name` of `part` gives.
#[track_caller]
fn numbers(part: devs::inspect::Part<'_>, name: &str) -> Vec<f64> {
    let mut numbers = Vec::new();
    part.observe(name).unwrap().for_each_leaf(|_, leaf| numbers.push(leaf.as_f64().unwrap()));
    numbers
}

/// The part at `index` of the component `name`.
#[track_caller]
fn child<'a>(
    part: devs::inspect::Part<'a>,
    name: &str,
    index: Option<usize>,
) -> devs::inspect::Part<'a> {
    part.components().find(|each| each.name() == name).unwrap().member(index).unwrap()
}

/// Every line of the trace of a run.
fn trace<M: Model>(mut sim: Simulation<M>, end: Time) -> Vec<String> {
    let mut lines = Vec::new();
    let mut tracer = devs::view::Tracer::new(|event: &devs::inspect::Event<'_>| {
        lines.push(format!("{} {} {:?} {:?}", event.date, event.path, event.kind, event.part));
        Ok(())
    });
    sim.watched(&mut tracer).run_until(end).unwrap();
    lines
}

/// Compiles if the running form can be cloned and stored.
fn storable<M: Model<State: Clone + serde::Serialize + serde::de::DeserializeOwned>>() {}

/// Compiles if the explorer can fork the model and merge its branches.
fn explorable<M: Model<State: Clone + devs::StateEq> + devs::Forkable>() {}
