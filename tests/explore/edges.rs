//! Failures, refusals, and the ends of the range of time.

use devs::explore::{EventKind, ExploreError, Explorer, Limit, Property, QueryError};
use devs::models::catalogue::keeping::Processor;
use devs::models::catalogue::{Passive, PassiveInput, WorkerInput};
use devs::prelude::*;

use crate::crowds::Tally;
use crate::example::{Light, LightInput};

/// Waits as long as it is told, and fails on an input that comes more than 5 after the last.
#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Fragile {
    #[input]
    wait: Time,
}

#[atomic(forkable)]
impl Atomic for Fragile {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        if cx.elapsed() > Time::secs(5) {
            cx.fail("too late");
        }
        bag.into_iter().last().map_or(Next::Keep, |FragileInput::Wait(delay)| Next::After(delay))
    }
}

fn secs(first: u64, last: u64) -> std::ops::RangeInclusive<Time> {
    Time::secs(first)..=Time::secs(last)
}

/// The explorer's error, given that a plain run on its witness gives the same.
fn failure(inputs: &[(std::ops::RangeInclusive<Time>, Time)]) -> String {
    let inputs = || inputs.iter().map(|(dates, delay)| (dates.clone(), FragileInput::Wait(*delay)));
    let found = Explorer::until(Time::NEVER).inputs(inputs()).explore(Fragile {});
    let Err(ExploreError::Model { error, witness, .. }) = found else { panic!("{found:?}") };
    let mut simulation = Simulation::new(Fragile {});
    inputs().zip(witness).for_each(|((_, input), date)| simulation.inject(date, input).unwrap());
    assert_eq!(simulation.run_until(Time::NEVER).unwrap_err().to_string(), error.to_string());
    error.to_string()
}

#[test]
fn a_failure_in_one_history_has_a_witness_and_its_date() {
    let error = failure(&[(secs(1, 3), Time::NEVER), (secs(5, 7), Time::NEVER)]);
    assert!(error.starts_with("`Fragile` failed at date 7"), "{error}");
}

#[test]
fn a_delay_that_overflows_for_some_dates_is_a_failure() {
    for delay in [Time::MAX, Time::MAX - Time::secs(3)] {
        assert!(failure(&[(secs(0, 4), delay)]).contains("cannot schedule its next event"));
    }
}

#[test]
fn a_failure_after_a_delay_is_dated_from_the_input_that_set_it() {
    let explorer = Explorer::until(Time::NEVER).input(secs(2, 4), WorkerInput::Job(1));
    let queued = explorer.input(secs(5, 5), WorkerInput::Job(2));
    let half = Time::MAX / 2;
    let Err(ExploreError::Model { error, witness, .. }) = queued.explore(Processor::new(half, []))
    else {
        panic!("the second job ends beyond the last date")
    };
    assert_eq!(error.date(), witness[0] + half);
}

#[test]
fn a_delay_of_centuries_is_a_delay_like_any_other() {
    let delay = Time::MAX - Time::secs(4);
    let explorer = Explorer::until(Time::NEVER).input(secs(1, 4), WorkerInput::Job(1));
    let exploration = explorer.explore(Processor::new(delay, [])).unwrap();
    assert_eq!(exploration.dates_of(|_| true), Some(delay + Time::secs(1)..=Time::MAX));
}

#[test]
fn an_empty_or_endless_interval_and_an_unknown_view_are_refused() {
    let explore =
        |explorer: Explorer<_>| explorer.explore(Light::default()).unwrap_err().to_string();
    for dates in [secs(6, 5), Time::ZERO..=Time::NEVER] {
        let error = explore(Explorer::until(Time::secs(9)).input(dates, LightInput::Press));
        assert!(error.starts_with("`press#1` is dated from"), "{error}");
    }
    assert!(explore(Explorer::until(Time::secs(9)).view("color")).contains("colour"));
}

#[test]
fn a_question_about_what_was_not_explored_has_no_answer() {
    let exploration = Explorer::until(Time::secs(9)).explore(Light::default()).unwrap();
    let later = !Property::emits(|_| true).at(Time::secs(10));
    assert_eq!(exploration.check(&later), Err(QueryError::AfterTheEnd(Time::secs(10))));
    let unwatched = Property::throughout("colour", |_| true);
    assert_eq!(exploration.check(&unwatched), Err(QueryError::UnknownView("colour".into())));
}

#[test]
fn hundreds_of_overlapping_inputs_are_refused_at_once() {
    let inputs = (0..1000).map(|_| (secs(1, 9), PassiveInput::Poke));
    let error =
        Explorer::until(Time::NEVER).inputs(inputs).explore(Passive::default()).unwrap_err();
    assert!(matches!(error, ExploreError::Limit { limit: Limit::Inputs(_), .. }), "{error}");
}

#[test]
fn kept_states_are_listed_with_their_dates() {
    let explorer =
        Explorer::until(Time::secs(20)).input(secs(5, 6), LightInput::Press).keep_states();
    let exploration = explorer.explore(Light::default()).unwrap();
    let states = exploration.histories().flat_map(|history| history.events).filter_map(|event| {
        let EventKind::State(state) = event.kind else { return None };
        Some(format!("{}: {state}", event.date))
    });
    let expected = ["0: Light { colour: Red }", "press#1 + 5 in [10, 11]: Light { colour: White }"];
    assert_eq!(states.collect::<Vec<_>>(), expected);
}

coupled! {
    struct Agency {
        #[input] hire: (),
        #[input] job: u64,
        #[output] done: u64,
        staff: Dynamic<Processor>,
    }
    couplings {
        self.hire -> staff.add(Processor::new(Time::secs(2), []));
        self.job -> staff[*].job;
        staff[*].done -> self.done;
    }
}

#[test]
fn a_model_whose_parts_come_during_the_run_is_explored_unmerged() {
    let inputs = [(secs(1, 3), AgencyInput::Hire), (secs(2, 4), AgencyInput::Job(7))];
    let explorer = Explorer::until(Time::NEVER).inputs(inputs);
    let exploration = explorer.explore_unmerged(Agency { staff: Dynamic::new() }).unwrap();
    let sequences = exploration.sequences(10).unwrap();
    let mut found: Vec<_> =
        sequences.iter().map(|o| (o.outputs.len(), o.conditions[0].to_string())).collect();
    found.sort();
    assert_eq!(found, [(0, "job#1 − hire#1 ≤ 0".into()), (1, "job#1 − hire#1 > 0".into())]);
}

#[test]
fn the_limits_on_steps_branches_and_inputs_are_exact_and_name_their_remedy() {
    let explorer = || Explorer::until(Time::secs(55)).input(secs(44, 46), LightInput::Press);
    let whole = explorer().explore(Light::default()).unwrap();
    let error = |explorer: Explorer<_>| format!("{:?}", explorer.explore(Light::default()).err());
    let peak = whole.peak_branches();
    assert_eq!(error(explorer().max_branches(peak).max_steps(whole.steps())), "None");
    assert!(error(explorer().max_branches(peak - 1)).contains("or raise `max_branches`"));
    assert!(error(explorer().max_steps(2)).contains("or raise `max_steps`"));

    // Each sample is one step, before the first event.
    let sample = |count| Explorer::until(Time::secs(1)).max_steps(3).sample(count, Light::default);
    assert!(sample(3).is_ok() && sample(4).is_err());

    let inputs = (0..300).map(|_| (secs(1, 9), PassiveInput::Poke));
    let error = Explorer::until(Time::NEVER).inputs(inputs).explore(Passive::default());
    assert!(error.unwrap_err().to_string().contains("257 uncertain inputs matter at once"));
}

coupled! {
    struct Desk { #[input] wait: Time, tally: Tally, fragile: Fragile }
    couplings { self.wait -> fragile.wait; self.wait(_) -> tally.reading(0); }
}

#[test]
fn the_elapsed_time_of_each_type_is_its_own() {
    for (latest, is_late) in [(6, false), (7, true)] {
        let inputs =
            [secs(1, 3), secs(5, latest)].map(|dates| (dates, DeskInput::Wait(Time::NEVER)));
        let desk = Desk { tally: Tally::default(), fragile: Fragile {} };
        let found = Explorer::until(Time::secs(9)).inputs(inputs).explore(desk);
        assert_eq!(
            found.err().map(|error| error.to_string().contains("too late")),
            is_late.then_some(true)
        );
    }
}

#[atomic]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Flat {}

#[atomic(forkable)]
impl Atomic for Flat {
    fn start(&mut self, cx: &mut Cx<Self>) -> Time {
        cx.fail("no charge");
        Time::NEVER
    }
}

#[test]
fn a_failure_at_the_start_is_found_though_no_event_follows() {
    let explored = Explorer::until(Time::secs(9)).explore(Flat {}).unwrap_err();
    assert!(explored.to_string().contains("no charge"), "{explored}");
    let verified = devs::verify::Verifier::new(Flat {}).run().unwrap();
    assert!(verified.failure.unwrap().error.to_string().ends_with("no charge"));
}
