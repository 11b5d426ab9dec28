//! The class of each model in the paper's catalogue.

use std::num::NonZeroU64;

use devs::explore::{Explorer, Pieces, pieces};
use devs::models::catalogue::*;
use devs::prelude::*;
use devs::{Forkable, Input};

const ALL: std::ops::RangeInclusive<Time> = Time::ZERO..=Time::NEVER;

/// The next event after `input`, given that one exact piece covers every elapsed time.
#[track_caller]
fn one_piece<M: Model<State: Clone> + Forkable>(model: M, input: Input<M>) -> Next {
    match pieces(model, &[input], ALL).unwrap() {
        Pieces::Constant { pieces, exact: true } if pieces.len() == 1 => pieces[0].next,
        _ => panic!("it is not constant"),
    }
}

/// The states at the two elapsed times that show `model` not to be piecewise constant.
#[track_caller]
fn witness<M: Model<State: Clone + std::fmt::Debug>>(model: M, input: Input<M>) -> [String; 2] {
    let Pieces::Varies(pair) = pieces(model, &[input], ALL).unwrap() else {
        panic!("it is constant")
    };
    assert_eq!(*pair[0].elapsed.start() + Time::TICK, *pair[1].elapsed.start());
    pair.map(|piece| format!("{:?}", piece.state))
}

fn trace<M: Model>(model: M, inputs: impl IntoIterator<Item = (u64, Input<M>)>) -> String {
    let mut simulation = Simulation::new(model);
    inputs.into_iter().for_each(|(at, input)| simulation.inject(Time::secs(at), input).unwrap());
    let outputs = simulation.run_until(Time::secs(200)).unwrap();
    outputs.iter().map(|(at, output)| format!("{at} {output:?}")).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_passive_model_is_forkable() {
    assert_eq!(one_piece(Passive::default(), PassiveInput::Poke), Next::After(Time::NEVER));
}

#[test]
fn storage_is_forkable() {
    use StorageInput::{Read, Store};
    assert_eq!(one_piece(Storage::new(1), Store(2)), Next::After(Time::NEVER));
    assert_eq!(one_piece(Storage::new(1), Read), Next::After(Time::ZERO));
    assert_eq!(
        trace(Storage::new(1), [(1, Read), (2, Store(7)), (3, Read)]),
        "1 Value(1), 3 Value(7)"
    );
}

#[test]
fn the_binary_and_n_ary_counters_are_forkable() {
    let ternary = Counter::new(NonZeroU64::new(3).unwrap());
    for (counter, carries) in
        [(Counter::binary(), "2 Carry, 4 Carry, 6 Carry"), (ternary, "3 Carry, 6 Carry")]
    {
        assert_eq!(one_piece(counter.clone(), CounterInput::Tick), Next::After(Time::NEVER));
        assert_eq!(trace(counter, (1..=6).map(|at| (at, CounterInput::Tick))), carries);
    }
}

#[test]
fn the_infinite_counter_is_forkable() {
    use InfiniteCounterInput::{Read, Tick};
    assert_eq!(one_piece(InfiniteCounter::default(), Tick), Next::After(Time::NEVER));
    assert_eq!(one_piece(InfiniteCounter::default(), Read), Next::After(Time::ZERO));
    let inputs = [(1, Tick), (2, Tick), (3, Read), (4, Read)];
    assert_eq!(trace(InfiniteCounter::default(), inputs), "3 Total(2), 4 Total(0)");
}

#[test]
fn the_accumulator_is_forkable() {
    use AccumulatorInput::{Add, Read};
    assert_eq!(one_piece(Accumulator::default(), Add(3)), Next::After(Time::NEVER));
    let inputs = [(1, Add(5)), (2, Add(-2)), (3, Read), (4, Read)];
    assert_eq!(trace(Accumulator::default(), inputs), "3 Total(3), 4 Total(0)");
}

#[test]
fn the_generator_is_forkable_with_keep_and_not_with_sigma() {
    let (period, poke) = (Time::secs(70), SourceInput::Poke);
    let [first, second] = witness(subtracting::Generator::new(period), poke.clone());
    assert!(first != second && second.contains("sigma: 69.99999999"), "{second}");
    assert_eq!(one_piece(keeping::Generator::new(period), poke.clone()), Next::Keep);
    let pokes = [3, 70, 71].map(|at| (at, poke.clone()));
    assert_eq!(trace(keeping::Generator::new(period), pokes.clone()), "70 Job(0), 140 Job(1)");
    assert_eq!(trace(subtracting::Generator::new(period), pokes), "70 Job(0), 140 Job(1)");
}

#[test]
fn the_processor_is_forkable_with_keep_and_not_with_sigma() {
    let (duration, job) = (Time::secs(4), WorkerInput::Job);
    let [first, second] = witness(subtracting::Processor::new(duration, [1]), job(2));
    assert_ne!(first, second);
    assert_eq!(one_piece(keeping::Processor::new(duration, [1]), job(2)), Next::Keep);
    assert_eq!(one_piece(keeping::Processor::new(duration, []), job(2)), Next::After(duration));
    let (jobs, done) = ([1, 2, 9].map(|at| (at, job(at))), "5 Done(1), 9 Done(2), 13 Done(9)");
    assert_eq!(trace(keeping::Processor::new(duration, []), jobs.clone()), done);
    assert_eq!(trace(subtracting::Processor::new(duration, []), jobs), done);
}

#[test]
fn the_schedule_preserving_light_is_forkable_with_keep_and_not_with_sigma() {
    let [first, second] = witness(subtracting::Light::default(), CrossingInput::Press);
    assert_ne!(first, second);
    assert_eq!(one_piece(keeping::Light::default(), CrossingInput::Press), Next::Keep);
    let presses = [50, 100].map(|at| (at, CrossingInput::Press));
    let changes = "90 Walk(true), 105 Walk(false), 150 Walk(true), 165 Walk(false)";
    assert_eq!(trace(keeping::Light::default(), presses.clone()), changes);
    assert_eq!(trace(subtracting::Light::default(), presses), changes);
}

#[test]
fn the_composition_of_a_and_b_has_three_pieces() {
    let found = pieces(Thresholds::default(), &[ThresholdsInput::Poke], ALL).unwrap();
    let Pieces::Constant { pieces, exact: true } = found else { panic!() };
    let pieces = pieces.iter().map(|p| (p.elapsed.clone(), (p.state.a.state(), p.state.b.state())));
    let [one, two] = [1, 2].map(Time::secs);
    assert_eq!(
        pieces.collect::<Vec<_>>(),
        [
            (Time::ZERO..=one, (1, 1)),
            (one + Time::TICK..=two, (2, 1)),
            (two + Time::TICK..=Time::MAX, (2, 2))
        ]
    );

    let explorer =
        Explorer::until(Time::NEVER).input(Time::ZERO..=Time::secs(3), ThresholdsInput::Poke);
    let exploration = explorer.explore(Thresholds::default()).unwrap();
    let conditions: Vec<_> = exploration.histories().map(|h| h.condition.to_string()).collect();
    assert_eq!(conditions, ["poke#1 ≤ 1", "1 < poke#1 ≤ 2", "poke#1 > 2"]);
}
