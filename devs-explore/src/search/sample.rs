//! Plain runs on some choices of the input dates, kept in the same graph as an exploration.

use devs_runtime::driver::{Driver, Steering, random_stream};
use devs_runtime::rand::RngExt;

use devs_runtime::{Error, Input, Model, Output, RandomStream, Time};

use super::recorder::{Gap, Recorder};
use super::{Explored, Explorer};
use crate::graph::{Edge, ROOT};
use crate::zone::{ORIGIN, Term, Zone};
use crate::{ExploreError, Limit, Measurement, Method};

pub(super) fn run<M: Model>(
    explorer: &Explorer<Input<M>>,
    count: usize,
    mut build: impl FnMut() -> M,
) -> Explored<M> {
    let steps = explorer.limits.steps;
    let too_long = |date| ExploreError::Limit { limit: Limit::Steps(steps), date, partial: None };
    if count > steps {
        return Err(too_long(Time::ZERO));
    }
    let mut start = || Driver::start(build(), explorer.settings.clone(), None);
    let first = start();
    let mut recorder = explorer.recorder(explorer.until, first.part())?;
    for _ in 0..count {
        recorder.graph.add_edge(Edge::quiet(ROOT, Term::constant(0), &Zone::new()));
    }
    let mut random = random_stream(&explorer.settings, "input dates");
    let drivers = std::iter::once(first).chain(std::iter::repeat_with(start));
    for (number, mut driver) in drivers.take(count).enumerate() {
        let choose = |input| {
            if number == 0 { Measurement::midpoint(input) } else { draw(input, &mut random) }
        };
        let witness: Vec<_> = recorder.graph.measurements.iter().map(choose).collect();
        match follow(explorer, &mut driver, (number, &witness), &mut recorder) {
            Ok(true) => recorder.graph.samples.push(witness),
            Ok(false) => return Err(too_long(driver.now())),
            Err(error) => return Err(ExploreError::Model { error, witness }),
        }
    }
    Ok(recorder.finish(Method::Sampled, 1))
}

/// The ends are where the extremes and most ties are, and a uniform draw would never find them.
fn draw(input: &Measurement, random: &mut RandomStream) -> Time {
    match random.random_range(0..4) {
        0 => input.earliest,
        1 => input.latest,
        _ => Time::from_ticks(random.random_range(input.earliest.ticks()..=input.latest.ticks())),
    }
}

/// Records one run from the root's edge `number`, and tells whether it fitted within the limit.
fn follow<M: Model>(
    explorer: &Explorer<Input<M>>,
    driver: &mut Driver<M>,
    (number, dates): (usize, &[Time]),
    recorder: &mut Recorder<Output<M>>,
) -> Result<bool, Error> {
    driver.failure().cloned().map_or(Ok(()), Err)?;
    for (&date, (_, input)) in dates.iter().zip(&explorer.inputs) {
        driver.inject(date, input.clone())?;
    }
    let mut waiting: Vec<_> = (0..dates.len()).collect();
    waiting.sort_by_key(|&index| dates[index]);
    let mut waiting = waiting.as_slice();
    let (zone, end) = (Zone::new(), recorder.graph.end().offset);
    let mut edge = Edge::quiet(ROOT, Term::constant(0), &zone);
    loop {
        let next = match (edge.stops, driver.stopped()) {
            (true, _) => edge.now.offset + 1,
            // It was `start` that stopped the run, and date zero is still to come.
            (false, true) => 0,
            (false, false) => driver.next_event().ticks().min(end),
        };
        let deadlines = &[Term::constant(next)];
        let last = &|date: Time| Term::constant(date.ticks());
        recorder.observe(driver, Gap { zone: &zone, deadlines, last }, &mut edge)?;
        let (node, stops) = (recorder.graph.add_node(&[ORIGIN], deadlines), edge.stops);
        edge.to = node;
        if edge.from == ROOT {
            recorder.graph.edges[number] = edge;
        } else {
            recorder.graph.add_edge(edge);
        }
        let fits = recorder.graph.edges.len() <= explorer.limits.steps;
        if stops || next == end || !fits {
            return Ok(fits);
        }

        let (date, first) = (Time::from_ticks(next), recorder.outputs.len());
        let mut sink = |_, output| {
            recorder.outputs.push(output);
            Ok(())
        };
        driver.run_until(date, Steering::new(None, &mut sink))?;
        let arrived;
        (arrived, waiting) =
            waiting.split_at(waiting.partition_point(|&index| dates[index] == date));
        edge = Edge {
            inputs: arrived.into(),
            outputs: first..recorder.outputs.len(),
            stops: driver.stopped(),
            ..Edge::quiet(node, Term::constant(next), &zone)
        };
    }
}
